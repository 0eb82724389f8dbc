"""Writes a copy of a grammar: never over the original, and only once it is whole."""

import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from cdlogic.errors import InputError
from cdlogic.formats.saving import keep_permissions, replace

_ELSEWHERE = "Give another place for the copy."


def check_file(output: Path, inputs: Sequence[Path]) -> None:
    """Raises unless `output` can take the copy of a one-file grammar, and is none of `inputs`."""
    with _reported(output):
        target = _real(output)
        if target.is_dir():
            raise InputError(f"{output} is a folder", hint="Give a file name, such as copy.fcfg.")
        if target.exists() and not target.is_file():
            raise InputError(f"{output} is not an ordinary file", hint=_ELSEWHERE)
        _refuse_inputs([output], inputs)


def check_folder(output: Path, inputs: Sequence[Path], force: bool) -> None:
    """Raises if `output` is a file, holds one of `inputs`, or without `force` is not empty."""
    with _reported(output):
        folder = _real(output)
        if not folder.exists():
            return
        if not folder.is_dir():
            raise InputError(f"{output} is a file", hint="The copy of a TDL grammar is a folder.")
        for path in inputs:
            if any(folder.samefile(above) for above in (*path.parents, *_real(path).parents)):
                raise InputError(f"{output} holds the grammar's own {path.name}", hint=_ELSEWHERE)
        if not force and any(folder.iterdir()):
            hint = "Give a new folder, or --force to write over the files in this one."
            raise InputError(f"the folder {output} is not empty", hint=hint)


def write_file(output: Path, content: bytes) -> None:
    """Writes a file atomically, and makes the folders above it."""
    with _reported(output):
        target = _real(output)
        if not target.parent.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
        replace(target, [content])


def write_folder(
    output: Path,
    contents: Mapping[Path, bytes],
    inputs: Sequence[Path],
    check: Callable[[Path], None],
) -> None:
    """Writes files by their paths in `output`, once `check` has passed a draft of the folder.

    Files of an existing folder that the copy has no file for stay where they are.
    """
    folder = _real(output)
    with _reported(output):
        _refuse_inputs((output / place for place in contents), inputs)
        for place in contents:
            target = folder / place
            if target.is_dir() or any(above.is_file() for above in target.parents):
                raise InputError(f"something in {output} is in the way of {place}", hint=_ELSEWHERE)
        with _staging(folder) as staging:
            draft = staging / "copy"
            for place, content in contents.items():
                (draft / place).parent.mkdir(parents=True, exist_ok=True)
                (draft / place).write_bytes(content)
            check(draft)
            # An existing folder is kept, since it may be someone's working directory.
            for place in contents if folder.exists() else [Path()]:
                _move(draft / place, folder / place)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _move(draft: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    keep_permissions(target, draft)
    draft.replace(target)


def _refuse_inputs(targets: Iterable[Path], inputs: Sequence[Path]) -> None:
    for target in map(_real, targets):
        for path in inputs if target.exists() else ():
            if target.samefile(path):
                raise InputError(
                    f"the copy would overwrite the grammar's own {path}", hint=_ELSEWHERE
                )


@contextmanager
def _staging(target: Path) -> Iterator[Path]:
    """A folder on the target's file system, from where a rename is atomic."""
    nearest = next(folder for folder in (target, *target.parents) if folder.is_dir())
    with tempfile.TemporaryDirectory(prefix=".cdlogic-", dir=nearest) as name:
        yield Path(name)


@contextmanager
def _reported(output: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write {output}: {reason}", hint=_ELSEWHERE) from None
