"""The files that make up one grammar, and the warnings about them."""

import os
from pathlib import Path

from cdlogic.errors import CdlogicWarning, InputError, Location
from cdlogic.grammar.skipped import Skipped
from cdlogic.source import Source


class Files:
    """The files and warnings of one grammar as it is read.

    Each file is read once. Those that were looked for in vain are `absent`, so that a cache can
    tell when it is stale.
    """

    def __init__(self, first: Source) -> None:
        self.sources = [first]
        self.absent: list[str] = []
        self.warnings: list[CdlogicWarning] = []
        self.skipped: list[Skipped] = []
        self.deferred: list[tuple[str, str, str, int]] = []
        """The includes that only generation follows: see `Settings.generation_includes`."""
        self.mixed: set[Source] = set()
        """The files that hold anything but lexical entries in one piece."""
        self._by_path = {_identity(first.name): first}
        self._seen: set[tuple[Source | Location | None, int, str]] = set()

    def read(self, path: Path, named_at: Location | None = None) -> Source:
        """The one `Source` of a file, by whatever path. An error is located at `named_at`."""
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
        """As `read`, but None if there is no such file."""
        try:
            return self.read(path)
        except InputError:
            if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on an overlong name
                raise
            return None

    def warn(self, source: Source, at: int, message: str, hint: str, kind: str = "") -> None:
        """Adds a warning, unless the same one is there already."""
        if (source, at, message) not in self._seen:
            self._seen.add((source, at, message))
            self.warnings.append(source.warning(at, message, hint, kind))

    def skip(self, source: Source, at: int, end: int, message: str, hint: str) -> None:
        """Warns that the text from `at` to `end` does not define what it seems to."""
        self.warn(source, at, message, hint)
        self.skipped.append(Skipped(source.warning(at, message, hint), source.text[at:end]))

    def tolerate(self, error: InputError, consequence: str) -> CdlogicWarning:
        """Turns an error that the grammar can live with into a warning."""
        message = f"{error.message}; {consequence}"
        warning = CdlogicWarning(message, error.location, error.hint, consequence)
        if (error.location, 0, message) not in self._seen:
            self._seen.add((error.location, 0, message))
            self.warnings.append(warning)
        return warning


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
