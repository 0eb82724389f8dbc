"""A checksum of each definition of a TDL grammar, by which a later run knows what was edited.

It is kept in a file of the profile that `relations` does not list, so other tools pass over it.
The text is only cut at each `name :=`, since reading a large lexicon's terms would take seconds.
Comments, docstrings, layout, order and the file that a definition stands in do not count.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path, PurePath
from typing import NamedTuple
from zlib import crc32

from cdlogic.collector import collector_paused
from cdlogic.errors import Location
from cdlogic.source import Source

FILE_NAME = "cdlogic-digests"
_HEADING = "cdlogic digests 1\n"
_WHOLE_FILE = re.compile(rf"{_HEADING}(?:[0-9a-f]{{8}}\n)++")
_STRING = r'"(?:[^"\\\n]++|\\.)*+"'
_IGNORED = re.compile(rf'"""(?s:.*?)"""|{_STRING}|;.*+|#\|(?s:.*?)\|#')
# Where a definition starts, or else a directive or a letter set.
_CUT = re.compile(r'(?<!\S)(?:([^\s"&,<>\[\]:]++)\s*+:[=<+]|:(?:begin|end|include)\b|%\()')
_ADDENDUM = 1  # starts the checksum of a piece whose name has several


class _Piece(NamedTuple):
    """The text of one definition or addendum without its white space, and where it starts."""

    text: bytes
    source: Source
    at: int


def dumps(sources: Sequence[Source]) -> str:
    """The text of the file: a heading, then the checksums in order, one a line."""
    sums = set()
    for pieces in _by_name(sources).values():
        sums.add(_whole(pieces))
        if len(pieces) > 1:
            sums.update(crc32(piece.text, _ADDENDUM) for piece in pieces)
    return _HEADING + "".join(f"{each:08x}\n" for each in sorted(sums))


class Vintage(NamedTuple):
    """What a profile tells of the grammar that made it: its `checksums`, and when it was `saved`.

    Either is None if it cannot be read, since they only help to explain a run.
    """

    checksums: str | None = None
    saved: float | None = None

    @classmethod
    def of(cls, folder: Path) -> "Vintage":
        checksums = saved = None
        with suppress(OSError, ValueError):
            saved = max(file.stat().st_mtime for file in folder.glob("parse*"))
            checksums = (folder / FILE_NAME).read_text(encoding="ascii")
        return cls(checksums if checksums and _WHOLE_FILE.fullmatch(checksums) else None, saved)

    def older_files(self, sources: Sequence[Source]) -> set[str]:
        """The names of those that have not been saved since."""
        with suppress(OSError):
            return {s.name for s in sources if Path(s.name).stat().st_mtime < (self.saved or 0)}
        return set()


def edited(sources: Sequence[Source], checksums: str) -> dict[str, Location]:
    """The definitions that are new or differ, by name, with the place of the piece that does.

    What stands outside any definition, such as a table of irregular forms, has its file's name.
    """
    found, earlier = {}, {int(line, 16) for line in checksums.removeprefix(_HEADING).split()}
    for name, pieces in _by_name(sources).items():
        if _whole(pieces) not in earlier:
            known = (
                crc32(p.text) in earlier or crc32(p.text, _ADDENDUM) in earlier for p in pieces
            )
            piece = min(zip(known, pieces, strict=True), key=lambda pair: pair[0])[1]
            found[name] = piece.source.locate(piece.at)
    return found


def _whole(pieces: Sequence[_Piece]) -> int:
    return crc32(pieces[0].text if len(pieces) == 1 else b"".join(sorted(p.text for p in pieces)))


@collector_paused()
def _by_name(sources: Sequence[Source]) -> dict[str, list[_Piece]]:
    found = defaultdict(list)
    for source in sources:
        file = PurePath(source.name)
        if file.suffix in (".tab", ".rpp", ".vpm"):
            found[file.name].append(_Piece(source.data, source, 0))
            continue
        for name, piece in _pieces(source):
            found[name or file.name].append(piece)
    return found


def _pieces(source: Source) -> Iterator[tuple[str | None, _Piece]]:
    text = _IGNORED.sub(_blanked, source.text)
    cuts = [(None, 0), *((cut[1], cut.start()) for cut in _CUT.finditer(text)), (None, len(text))]
    for (name, start), (_, end) in pairwise(cuts):
        if packed := "".join(text[start:end].split()).encode(errors="surrogatepass"):
            yield name and name.lower(), _Piece(packed, source, start)


def _blanked(found: re.Match[str]) -> str:
    """Spaces for a comment, so that offsets hold. A string's own spaces are marked, to stay."""
    text = found[0]
    is_string = text[0] == '"' and not text.startswith('"""')
    return text.replace(" ", "\0") if is_string else " " * len(text)
