"""Changes to the text of sources, applied so that every other byte stays as it was."""

import os
import re
from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate
from pathlib import Path

from cdlogic.errors import CdlogicWarning
from cdlogic.formats.scanning import line_start
from cdlogic.source import Source, as_read

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]*")
_LINE_END = re.compile(r"\r\n|\r|\n")
_DECLARED_ENCODING = re.compile(rb"coding[:=][ \t]*([-\w.]+)", re.I)
_UNICODE = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_REST_OF_LINE = re.compile(r"[ \t]*(?:\n|\Z)")


class Edits:
    """What a rewrite changes. Spans are offsets in `Source.text`, and do not overlap."""

    def __init__(self, definitions: int, warnings: Iterable[CdlogicWarning]) -> None:
        self.definitions_before = self.definitions_after = definitions
        self.warnings = list(warnings)
        self._by_file: dict[str, tuple[Source, dict[tuple[int, int], str]]] = {}

    def __bool__(self) -> bool:
        return bool(self._by_file)

    def replace(self, source: Source, at: int, end: int, text: str) -> None:
        """Puts `text` in the place of a span."""
        _, changes = self._by_file.setdefault(os.path.realpath(source.name), (source, {}))
        changes[at, end] = text

    def remove(self, source: Source, at: int, end: int) -> None:
        """Deletes a span. If it has its lines to itself they go, and a spare blank one too."""
        text = source.text
        start = line_start(text, at)
        if not text[start:at].strip() and (rest := _REST_OF_LINE.match(text, end)):
            at, end = start, rest.end()
            if text.endswith("\n\n", 0, at) and text.startswith("\n", end):
                end += 1
        self.replace(source, at, end, "")

    def applied(self, path: Path) -> bytes:
        """The bytes of a file's copy, in the encoding and with the line ends of the original."""
        found = self._by_file.get(os.path.realpath(path))
        return _edited(*found) if found else Source.read(path).data


def _edited(source: Source, changes: dict[tuple[int, int], str]) -> bytes:
    encoding = _encoding(source)
    raw = _RawText(source, source.data.decode(encoding, "surrogateescape"))
    newline = first[0] if (first := _LINE_END.search(raw.text)) else "\n"
    pieces, done = [], 0
    for (at, end), text in sorted(changes.items()):
        pieces.append(raw.text[done : raw.offset(at)].encode(encoding, "surrogateescape"))
        try:
            pieces.append(text.replace("\n", newline).encode(encoding))
        except UnicodeEncodeError as error:
            message = f"'{error.object[error.start]}' has to go here, but {encoding} lacks it"
            raise source.error(at, message, "Save the file as UTF-8.") from None
        done = raw.offset(end)
    return b"".join([*pieces, raw.text[done:].encode(encoding, "surrogateescape")])


def _encoding(source: Source) -> str:
    """The encoding that gives the text as it was read. A byte order mark stays in the text."""
    declared = [name.decode() for name in _DECLARED_ENCODING.findall(source.data[:400])]
    for encoding in (*_UNICODE, *declared, "cp1252", "latin-1"):
        try:
            if as_read(source.data.decode(encoding)) == source.text:
                return encoding
        except (LookupError, UnicodeError):
            continue
    return "utf-8"  # with stray bytes of another encoding, which are carried over


class _RawText:
    """A file's text before its marks, line ends and accents were normalized.

    `offset` finds a place of `Source.text` in it.
    """

    def __init__(self, source: Source, text: str) -> None:
        self.text = text
        self._lines = _LINE.findall(text)
        self._starts = [0, *accumulate(map(len, self._lines))]
        self._read_lines = source.text.split("\n")
        self._read_starts = [0, *accumulate(len(line) + 1 for line in self._read_lines)]

    def offset(self, read_offset: int) -> int:
        number = bisect_right(self._read_starts, read_offset) - 1
        column = read_offset - self._read_starts[number]
        line = self._lines[number].rstrip("\r\n")
        if line != self._read_lines[number]:
            cuts = range(len(line) + 1)
            column = bisect_right(cuts, column, key=lambda cut: len(as_read(line[:cut]))) - 1
        return self._starts[number] + column
