"""Writes a file for the user: whole, or not at all."""

import os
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
    target = check_place(path)
    draft = target.parent / f".cdlogic-{os.urandom(4).hex()}"
    try:
        try:
            draft.write_bytes(content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}", hint=_HINT) from None
