"""Writes a file or a folder: whole, or not at all, and with the permissions that it had."""

import os
import re
import stat
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from cdlogic.errors import InputError

_HINT = "Name a file in a folder that exists and can be written."
_DRAFT = re.compile(r"\.cdlogic-(?:([0-9]{1,9})-)?[0-9a-f]+")
_MOST_SECONDS_TO_WRITE = 3600


def check_place(path: str | os.PathLike[str]) -> Path:
    """The real path of a file to write, or an error if there can be none.

    A long run asks first, so as not to fail at its end.
    """
    target = Path(os.path.realpath(path))
    if not os.path.isdir(target.parent):  # noqa: PTH112, Path.is_dir raises on a long name
        raise InputError(f"cannot write {path}: No such file or directory", hint=_HINT)
    if os.path.lexists(target) and not target.is_file():
        raise InputError(f"cannot write {path}: it is not an ordinary file", hint=_HINT)
    return target


def save(path: str | os.PathLike[str], content: bytes) -> None:
    """Writes a file that the user named, atomically. A failure is an `InputError`."""
    try:
        replace(check_place(path), [content])
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write {path}: {reason}", hint=_HINT) from None


def replace(target: Path, parts: Iterable[bytes | memoryview]) -> None:
    """Writes the parts to a draft, and renames that. After an OSError, `target` is as it was."""
    draft = target.parent / f".cdlogic-{os.getpid()}-{os.urandom(8).hex()}"
    try:
        with draft.open("wb") as file:
            keep_permissions(target, draft)  # first, since the content may be private
            file.writelines(parts)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def keep_permissions(old: Path, new: Path, added: int = 0) -> None:
    """Gives `new` the mode and the owners of `old`, if there is one and as far as we may."""
    with suppress(OSError):
        before = old.stat()
        if sys.platform != "win32":
            with suppress(OSError):
                os.chown(new, -1, before.st_gid)
                os.chown(new, before.st_uid, -1)
        new.chmod(stat.S_IMODE(before.st_mode) | added)


def exchange(draft: Path, folder: Path) -> Path:
    """Puts one folder in the place of another, and says where that other one is now."""
    if _exchanged_at_once(draft, folder):
        return draft
    aside = draft.with_name(f"{draft.name}.replaced")
    try:
        folder.rename(aside)
        draft.rename(folder)
    except BaseException:
        if not folder.exists():
            aside.rename(folder)
        raise
    return aside


def _exchanged_at_once(one: Path, other: Path) -> bool:
    """Between two renames, a kill would leave neither folder in the place."""
    with suppress(ImportError, AttributeError, OSError):
        import ctypes

        first, second, here, swap = os.fsencode(one), os.fsencode(other), -100, 2
        if sys.platform == "linux":
            return not ctypes.CDLL(None).renameat2(here, first, here, second, swap)
        if sys.platform == "darwin":
            return not ctypes.CDLL(None).renamex_np(first, second, swap)
    return False


def remove_abandoned_drafts(folder: Path) -> None:
    """Deletes the drafts that `replace` was writing in a folder when its process was killed."""
    for draft in folder.glob(".cdlogic-*"):
        with suppress(OSError):
            if (name := _DRAFT.fullmatch(draft.name)) and (
                (name[1] and _has_ended(int(name[1])))
                or time.time() - draft.stat().st_mtime > _MOST_SECONDS_TO_WRITE
            ):
                draft.unlink()


def _has_ended(process: int) -> bool:
    if os.name == "posix":  # where signal 0 only asks
        try:
            os.kill(process, 0)
        except OSError as error:
            return isinstance(error, ProcessLookupError)
    return False
