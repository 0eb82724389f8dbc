"""Reads YY, DELPH-IN's format for a lattice of tokens.

A token's fields become those of a `Token`, in this order: its number, start and end vertex (`id`,
`start`, `end`); optionally `<from:to>` (`characters`); its paths, which are ignored; its `form`,
and optionally the surface form, which goes into the lattice's `text`; the position of the
inflection, which is ignored; `"null"` or its affix `rules`; and optionally `tags` with their
probabilities.

    >>> lattice = loads('(1, 0, 1, <0:4>, 1, "dog" "Dogs", 0, "plural", "NNS" 0.9)')
    >>> lattice.text, lattice.tokens[0].form, lattice.tokens[0].rules, lattice.tokens[0].tags
    ('Dogs', 'dog', ('plural',), (('NNS', 0.9),))
"""

# PyDelphin passes over whatever it cannot read, keeps escapes, and splits strings at spaces. So
# each token is first checked here, field by field, and handed over with its strings numbered.

import re
from pathlib import Path

from delphin.tokens import YYTokenLattice

from cdlogic.errors import InputError
from cdlogic.limits import Limits, too_many_words
from cdlogic.source import Source
from cdlogic.words.lattice import Lattice, Token

__all__ = ["load", "loads"]

_INTEGER = r"-?[0-9]{1,18}"
_STRING = r'"(?:[^"\\]|\\.)*+"'
_NUMBER = r"[-+]?(?:[0-9]{1,18}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?"
_COMMA = ("a comma", ",")
_FIELDS = [
    (expected, re.compile(rf"(?:{pattern})\s*", re.S))
    for expected, pattern in (
        ("'('", r"\("),
        ("the token's number", _INTEGER),
        _COMMA,
        ("the start vertex", _INTEGER),
        _COMMA,
        ("the end vertex", _INTEGER),
        _COMMA,
        ("offsets such as <0:4>, and a comma", rf"<\s*{_INTEGER}\s*:\s*{_INTEGER}\s*>\s*,|(?!<)"),
        ("a path number", rf"{_INTEGER}(?:\s+{_INTEGER})*"),
        _COMMA,
        ("the form, in quotes", rf"{_STRING}(?:\s*{_STRING})?"),
        _COMMA,
        ("the position of the inflection", _INTEGER),
        _COMMA,
        ('"null" or rules, in quotes', rf"(?:{_STRING}\s*)+"),
        ("a tag in quotes and its probability", rf",\s*(?:(?:{_STRING}\s*)+{_NUMBER}\s*)+|(?!,)"),
        ("')'", r"\)"),
    )
]
_LINK, _FORM, _RULES, _TAGS = 7, 10, 14, 15
_TAGGED = re.compile(rf"((?:{_STRING}\s*)+)({_NUMBER})", re.S)
_QUOTED = re.compile(_STRING, re.S)
_ESCAPE = re.compile(r"\\(.)", re.S)
_HINT = 'A token is written (1, 0, 1, <0:4>, 1, "form", 0, "null", "TAG" 1.0).'
_LONGEST_GAP = 10_000


def load(path: str | Path) -> Lattice:
    """Reads a file of YY tokens.

    Args:
        path: The file, which holds one lattice.

    Returns:
        The lattice, whose text is put together from its tokens.

    Raises:
        InputError: If the file cannot be read, a token is malformed, or the tokens make no path.
    """
    return _lattice(Source.read(path))


def loads(text: str, name: str = "<yy>", *, limits: Limits | None = None) -> Lattice:
    """Reads the YY tokens of one sentence.

    Args:
        text: The tokens.
        name: What errors call the text.
        limits: If given, their `words` bounds the length of the lattice.

    Returns:
        The lattice, whose text is put together from its tokens.

    Raises:
        InputError: If a token is malformed, or the tokens make no path.
        LimitError: At the first word that is one too many.
    """
    return _lattice(Source(name, text), limits)


def _lattice(source: Source, limits: Limits | None = None) -> Lattice:
    tokens, surfaces = [], []
    ends = set()
    at = len(source.text) - len(source.text.lstrip())
    while at < len(source.text):
        start, fields = at, []
        for expected, pattern in _FIELDS:
            field = pattern.match(source.text, at)
            if field is None:
                raise source.error(at, f"expected {expected}", _HINT)
            fields.append(field[0])
            at = field.end()
        token, surface = _token(fields)
        try:
            Lattice([token])
        except InputError as error:
            raise source.error(start, error.message, error.hint) from None
        ends.add(token.end)
        if limits and len(ends) > limits.words:
            raise too_many_words(limits)
        tokens.append(token)
        surfaces.append(surface)
    try:
        return Lattice(tokens, _text(tokens, surfaces))
    except InputError as error:
        raise source.error(0, error.message, error.hint) from None


def _token(fields: list[str]) -> tuple[Token, str]:
    """The token, and how it was written in the text."""
    strings: list[str] = []

    def numbered(quoted: re.Match[str]) -> str:
        strings.append(_ESCAPE.sub(r"\1", quoted[0][1:-1]))
        return f'"{len(strings) - 1}" '

    fields[_LINK] = "".join(fields[_LINK].split())
    # Tags may share the probability that follows them.
    pairs = [
        f"{tag} {float(probability):.17e}"
        for tags, probability in _TAGGED.findall(fields[_TAGS])
        for tag in _QUOTED.findall(tags)
    ]
    fields[_TAGS] = ", " + " ".join(pairs) if pairs else ""
    for index in (_FORM, _RULES, _TAGS):
        fields[index] = _QUOTED.sub(numbered, fields[index])
    [read] = YYTokenLattice.from_string("".join(fields)).tokens
    form = strings[int(read.form)]
    rules = (strings[int(rule)] for rule in read.lrules)
    token = Token(
        read.start,
        read.end,
        form,
        read.lnk.data if read.lnk and min(read.lnk.data) >= 0 else None,
        read.id,
        tuple((strings[int(tag)], probability) for tag, probability in read.pos),
        tuple(rule.removeprefix("$") or rule for rule in rules if rule.lower() != "null"),
    )
    return token, form if read.surface is None else strings[int(read.surface)]


def _text(tokens: list[Token], surfaces: list[str]) -> str:
    """The first token from each vertex, at its own offset if that is possible."""
    text, vertex = "", None
    for token, surface in sorted(
        zip(tokens, surfaces, strict=True), key=lambda pair: pair[0].start
    ):
        if vertex is None or token.start >= vertex:
            gap = token.characters[0] - len(text) if token.characters else -1
            text += " " * (gap if 0 <= gap <= _LONGEST_GAP else bool(text)) + surface
            vertex = token.end
    return text
