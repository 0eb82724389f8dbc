"""The files that make up one grammar, and the warnings about them."""

import os
from collections import Counter
from pathlib import Path

from cdlogic.errors import CdlogicWarning, InputError, Location
from cdlogic.source import Source

# A lexicon that is included twice would otherwise bury every other warning.
_WARNINGS_OF_A_KIND = 50


class Files:
    """Reads each file once, and records what a cache needs to tell when it is stale."""

    def __init__(self, first: Source) -> None:
        self.sources = [first]
        self.absent: list[str] = []
        self.warnings: list[CdlogicWarning] = []
        self.mixed: set[Source] = set()
        """The files that hold anything but lexical entries in one piece."""
        self._by_path = {_identity(first.name): first}
        self._warned: Counter[str] = Counter()
        self._seen: set[tuple[Source, int, str]] = set()

    def read(self, path: Path, named_at: Location | None = None) -> Source:
        identity = _identity(path)
        if identity not in self._by_path:
            try:
                source = Source.read(path, named_at)
            except InputError:
                if str(path) not in self.absent:
                    self.absent.append(str(path))
                raise
            self._by_path[identity] = source
            self.sources.append(source)
        source = self._by_path[identity]
        if str(path) != source.name:
            source.same_files.add((str(path), source.name))
        return source

    def read_if_present(self, path: Path) -> Source | None:
        try:
            return self.read(path)
        except InputError:
            if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on an overlong name
                raise
            return None

    def has_said_enough(self, hint: str) -> bool:
        """Whether warnings of this kind, which their hint identifies, are no longer recorded."""
        return self._warned[hint] >= _WARNINGS_OF_A_KIND

    def warn(self, source: Source, at: int, message: str, hint: str) -> None:
        if self.has_said_enough(hint) or (source, at, message) in self._seen:
            return
        self._seen.add((source, at, message))
        self._warned[hint] += 1
        if self.has_said_enough(hint):
            message += " (no more warnings of this kind follow)"
        self.warnings.append(source.warning(at, message, hint))

    def tolerate(self, error: InputError, consequence: str) -> None:
        """Turns an error in a file that the grammar can do without into a warning."""
        self.warnings.append(
            CdlogicWarning(f"{error.message}; {consequence}", error.location, error.hint)
        )


def beside(source: Source, name: str) -> Path:
    """The path that `name` means when `source` gives it."""
    path = Path(source.name).parent / name
    tidy = os.path.normpath(path)
    # `..` after a symbolic link does not lead back to where the link is.
    if ".." not in name or _identity(tidy) != _identity(path):
        return path
    source.same_files.add((str(path), tidy))
    return Path(tidy)


def _identity(path: str | Path) -> str:
    try:
        return os.path.realpath(path)
    except ValueError:
        return str(path)
