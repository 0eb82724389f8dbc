"""The folder that compiled grammars and dictionaries are kept in."""

import contextlib
import os
from collections.abc import Iterable
from pathlib import Path

from cdlogic.formats.saving import remove_abandoned_drafts, replace

_MOST_BYTES = 1 << 30


def folder() -> Path:
    """The folder that CDLOGIC_CACHE names, or else the user's own for caches. It may not exist."""
    chosen = os.environ.get("CDLOGIC_CACHE")
    if chosen:
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("cdlogic")


def write(target: Path, parts: Iterable[bytes | memoryview]) -> None:
    """Writes a cache file atomically, or silently not at all.

    The oldest files of its kind go when they take too much space.
    """
    with contextlib.suppress(OSError):
        target.parent.mkdir(parents=True, exist_ok=True)
        remove_abandoned_drafts(target.parent)
        replace(target, parts)
        _evict(target)


def _evict(newest: Path) -> None:
    alike = newest.parent.glob(f"*{newest.suffix}")
    files = [(file.stat(), file) for file in alike if file != newest]
    size = 0
    for stat, file in sorted(files, key=lambda pair: -pair[0].st_mtime):
        size += stat.st_size
        if size > _MOST_BYTES:
            file.unlink()
