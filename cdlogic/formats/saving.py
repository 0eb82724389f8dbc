"""Writes a file: whole, or not at all."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from cdlogic.errors import InputError

_HINT = "Name a file in a folder that exists and can be written."


def check_place(path: str | os.PathLike[str]) -> Path:
    """Where the file would go. A long run asks first, so as not to fail at its end."""
    target = Path(os.path.realpath(path))
    if not os.path.isdir(target.parent):  # noqa: PTH112, Path.is_dir raises on a long name
        raise InputError(f"cannot write {path}: No such file or directory", hint=_HINT)
    if os.path.lexists(target) and not target.is_file():
        raise InputError(f"cannot write {path}: it is not an ordinary file", hint=_HINT)
    return target


def save(path: str | os.PathLike[str], content: bytes) -> None:
    """For a file that the user named."""
    try:
        replace(check_place(path), [content])
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write {path}: {reason}", hint=_HINT) from None


def replace(target: Path, parts: Iterable[bytes | memoryview]) -> None:
    """Atomically. After an OSError, `target` is as it was."""
    draft = target.parent / f".cdlogic-{os.urandom(8).hex()}"
    try:
        with draft.open("wb") as file:
            file.writelines(parts)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
