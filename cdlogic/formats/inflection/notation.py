"""Paradigms as text. docs/inflection.md defines the notation.

    category Nb: s, p
    word N1: <E> / s | s / p
    compound NC_NXXXX:
        <$1:Nb=$n> <$2> <$3> <$4> <$5> / <Nb=$n>

A paradigm becomes the graph that Unitex's editor would have been used to draw.
"""

import re
from typing import NamedTuple

from cdlogic.errors import InputError, Location, did_you_mean
from cdlogic.source import Source
from cdlogic.words.inflection.graph import END, START, BoxItem, Graph, GraphBox
from cdlogic.words.inflection.morphology import ABSENT, Morphology

VERSION = 1

_QUOTED = r'"(?:[^"\\]|\\["\\])*+"'
_NAME = rf'{_QUOTED}|[^\s"#:|()/]+'
_STATEMENT = re.compile(rf"([^\s:#]+)(?:[ \t]+({_NAME})[ \t]*(:)?)?")
_TOKEN = re.compile(
    rf"""(?P<skip>\s+|\#.*) | (?P<mark>[()|]) | /(?P<output>[^()|\#]*) | :(?P<call>{_NAME})
    | (?P<quoted>{_QUOTED}) | <(?P<angle>(?:<E>|[^<>])*+)> | (?P<text>[^\s"\#:|()/<]+)""",
    re.VERBOSE,
)
# Kept free, so that later versions can give them a meaning.
_RESERVED = re.compile(r"[\[\]{}*?!@&~^%;,+>\\`]")
_RESERVED_IN_WORD = re.compile(rf"{_RESERVED.pattern}|[ABE-KM-OQSTVX-Z]")
_WORD_OUTPUT = re.compile(r"(?:\+[^\s+:<>/\"]+)*(?::?[^\s+:<>/\"]+(?::[^\s+:<>/\"]+)*)?")
_VALUE = re.compile(r"\s*(<E>|[\w.-]+)(?:\s*=\s*([^\s,:/\\()]))?\s*")
_KEYWORDS = ("paradigms", "category", "word", "compound")
_UNKNOWN = {
    '"': 'this quotation is not closed, or has a \\ before something other than \\ or "',
    "<": "this < is not closed",
    ":": "this call names no paradigm",
}


def read(source: Source, morphology: Morphology) -> list[Graph]:
    """The paradigms of a text, as graphs. Its categories are added to `morphology`."""
    graphs = []
    for head, *body in _statements(source):
        found = _STATEMENT.match(head.text)
        keyword = found[1] if found else ""
        if not found or keyword not in _KEYWORDS:
            otherwise = "Start with category, word or compound, or indent the line."
            raise InputError("unknown statement", head, did_you_mean(keyword, _KEYWORDS, otherwise))
        pieces = [_at(head, found.end()), *body]
        if keyword == "paradigms":
            _check_version(found[2], pieces)
        elif not found[3]:
            hint = f'Write {keyword} NAME: with a colon. Quote a name such as "V(1)".'
            raise InputError(f"this {keyword} has no name, or no colon after it", pieces[0], hint)
        elif keyword == "category":
            _category(found[2], pieces, morphology)
        else:
            graphs.append(_Paradigm(_unquoted(found[2]), keyword == "compound", head).of(pieces))
    return graphs


def _at(line: Location, offset: int) -> Location:
    return line._replace(column=offset + 1)


def _rest(piece: Location) -> str:
    return piece.text[piece.column - 1 :].partition("#")[0]


def _unquoted(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text[1:-1]) if text.startswith('"') else text


def _statements(source: Source) -> list[list[Location]]:
    """A statement is a line that starts at the margin, and the indented ones under it."""
    statements: list[list[Location]] = []
    for number, text in enumerate(source.text.split("\n"), 1):
        line = Location(source.name, number, 1, text)
        if not _rest(line).strip():
            continue
        if not text[0].isspace():
            statements.append([])
        elif not statements:
            raise InputError("this line belongs to no statement", line, "Start it at the margin.")
        statements[-1].append(line)
    return statements


def _check_version(version: str | None, pieces: list[Location]) -> None:
    if version != str(VERSION) or any(_rest(piece).strip() for piece in pieces):
        raise InputError(
            f"this is not version {VERSION} of the notation",
            _at(pieces[0], 0),
            f"Write `paradigms {VERSION}`. A later version needs a later cdlogic.",
        )


def _category(name: str, pieces: list[Location], morphology: Morphology) -> None:
    hint = "Write it as in category Case: Nom=M, Gen=D. A value of one character is its own letter."
    letters: list[tuple[str, str, Location]] = []
    for piece in pieces:
        for part in re.finditer(r"[^,\s][^,]*", _rest(piece)):
            place = _at(piece, piece.column - 1 + part.start())
            found = _VALUE.fullmatch(part[0])
            if not found or (found[1] == ABSENT and found[2]):
                raise InputError(f"'{part[0].strip()}' is no value", place, hint)
            value, letter = found[1], found[2] or found[1]
            if len(letter) > 1 and value != ABSENT:
                raise InputError(f"the value {value} needs a letter", place, hint)
            letters.append((value, letter, place))
    if not letters or not re.fullmatch(r"[\w.-]+", name):
        raise InputError("a category needs a plain name and values", _at(pieces[0], 0), hint)
    morphology.add_category(name, [value for value, _, _ in letters], _at(pieces[0], 0))
    for value, letter, place in letters:
        if value != ABSENT:
            morphology.add_letter(letter, name, value, place)


class _Group(NamedTuple):
    """Alternatives that leave the box `before` and meet at the box `after`."""

    before: int
    after: int
    opened: Location


class _Paradigm:
    """Builds the graph of one `word` or `compound` statement, a box for each token."""

    def __init__(self, name: str, is_compound: bool, head: Location) -> None:
        self._name, self._is_compound = name, is_compound
        self._links: list[list[int]] = []
        self._boxes: list[GraphBox] = []
        self._groups = [_Group(START, END, head)]
        self._last = self._box(head)
        self._box(head)
        self._has_output = False

    def of(self, pieces: list[Location]) -> Graph:
        for piece in pieces:
            self._line(piece)
        place = self._groups[-1].opened
        if len(self._groups) > 1:
            raise InputError("this ( is not closed", place, "Add a ).")
        if not self._links[START]:
            raise InputError(f"{self._name} has no path", place, "Indent its paths under it.")
        return Graph(self._name, self._boxes, self._is_compound)

    def _line(self, piece: Location) -> None:
        at = piece.column - 1
        while at < len(piece.text):
            place, token = _at(piece, at), _TOKEN.match(piece.text, at)
            if not token:
                raise InputError(_UNKNOWN[piece.text[at]], place, 'Quote plain text, as in "<".')
            kind = token.lastgroup
            if kind and kind != "skip":
                self._token(kind, token[kind], place)
            at = token.end()
        if len(self._groups) == 1 and _rest(piece).strip():
            self._end_alternative(_at(piece, len(piece.text)))

    def _token(self, kind: str, text: str, place: Location) -> None:
        if kind == "mark" and text != "(":
            if text == ")" and len(self._groups) == 1:
                raise InputError("this ) closes nothing", place, 'For the sign, write ")".')
            self._end_alternative(place)
            if text == ")":
                self._last = self._groups.pop().after
        elif self._has_output:
            raise InputError("an output ends its alternative", place, "Put | or ) before this.")
        elif kind == "mark":
            self._append(place)
            self._groups.append(_Group(self._last, self._box(place), place))
        elif kind == "output":
            self._append(place, output=self._output(text.strip(), place))
            self._has_output = True
        elif kind == "angle":
            self._append(place, () if text == "E" else (BoxItem("angle", text),))
        elif kind == "text":
            self._append(place, (self._bare(text, place),))
        else:
            self._append(place, (BoxItem("call" if kind == "call" else "quoted", _unquoted(text)),))

    def _bare(self, text: str, place: Location) -> BoxItem:
        found = (_RESERVED if self._is_compound else _RESERVED_IN_WORD).search(text)
        if self._is_compound and not found:
            found = re.search(r"\$", text)
        if found:
            unit = " A unit is written <$1>." if self._is_compound else ""
            raise InputError(
                f"'{found[0]}' has no meaning here",
                _at(place, place.column - 1 + found.start()),
                f"To write it as text, quote it.{unit}",
            )
        return BoxItem("text", text)

    def _output(self, text: str, place: Location) -> str:
        if self._is_compound:
            if not re.fullmatch(r"<(?:<E>|[^<>])+>", text):
                raise InputError("this is no output", place, "Write it as in / <Gen=$g;Nb=p>.")
        elif not text or not _WORD_OUTPUT.fullmatch(text):
            raise InputError("this is no output", place, "Write it as in / ms:mp or / +Pro:ms.")
        return text

    def _end_alternative(self, place: Location) -> None:
        group = self._groups[-1]
        if self._last == group.before:
            raise InputError("an alternative is missing", place, "For an empty one, write <E>.")
        self._links[self._last].append(group.after)
        self._last, self._has_output = group.before, False

    def _append(self, place: Location, items: tuple[BoxItem, ...] = (), output: str = "") -> None:
        self._links[self._last].append(len(self._boxes))
        self._last = self._box(place, items, output)

    def _box(self, place: Location, items: tuple[BoxItem, ...] = (), output: str = "") -> int:
        self._links.append([])
        self._boxes.append(GraphBox((items,), output, self._links[-1], place))
        return len(self._boxes) - 1
