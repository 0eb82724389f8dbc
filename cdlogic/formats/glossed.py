"""Test suites of glossed examples, as Ling 567 and other Grammar Matrix courses write them.

A header names the lines of each example. An example is a few fields and then those lines:

    Lines: orth gloss translat

    Source: author
    Judgment: g
    birds sing
    bird.PL sing
    Birds sing.
"""

import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from cdlogic.analysis.items import SuiteItem
from cdlogic.source import Source

_JUDGMENT = re.compile(r"^[^\S\n]*+judge?ments?[^\S\n]*+:[^\S\n]*+\S{0,13}+[^\S\n]*+$", re.I | re.M)
_OTHER_FIELD = re.compile(r"^[^\S\n]*+(?:lines|source|vetted|phenomena)[^\S\n]*+:", re.I | re.M)
_LINES = re.compile(r"^[^\S\n]*+lines[^\S\n]*+:(.*)", re.I | re.M)
_FIELD = re.compile(r"(source|vetted|judge?ments?|phenomen(?:a|on))\s*:\s*(.*)", re.I)
# A grammar is written for the most regular spelling that its suite gives.
_SPELLINGS = ("translit-seg", "orth-seg", "translit", "orth")
_JUDGMENTS = {
    **dict.fromkeys(("g", "grammatical"), True),
    **dict.fromkeys(("u", "ungrammatical", "*"), False),
}
_SHAPE = "An example is its fields, such as 'Judgment: g' or 'Judgment: u', and then its lines."


class _GlossedLine(NamedTuple):
    """A line of the suite, or the value of a field, with its line number and offset."""

    number: int
    at: int
    text: str


class _Example(NamedTuple):
    """One example: its fields, and the lines of text below them."""

    fields: dict[str, _GlossedLine]
    """By the first letter of their names."""
    lines: list[_GlossedLine]


def is_glossed(source: Source) -> bool:
    """Whether a suite is in this format: it has a judgment, and another of its fields."""
    return bool(_JUDGMENT.search(source.text) and _OTHER_FIELD.search(source.text))


def items(source: Source) -> list[SuiteItem]:
    """An item for each example, identified by the number of the line that is parsed."""
    rank, size = _layout(source)
    found = []
    for fields, lines in _examples(source):
        start = min(fields.values()).at
        if not lines:
            _warn(source, start, "this example has no sentence, so it is left out", _SHAPE)
            continue
        line = lines[rank] if rank < len(lines) else lines[0]
        if size and len(lines) != size and (rank or len(lines) > size):
            message = f"this example has {len(lines)} lines, but the header names {size}"
            _warn(source, line.at, message, "Check that this is the line to parse.")
        judgment = fields.get("j")
        grammatical = _JUDGMENTS.get(judgment.text.lower().strip("{}.")) if judgment else None
        if grammatical is None:
            message = "this example is judged neither g nor u, so any result passes"
            _warn(source, judgment.at if judgment else start, message, _SHAPE)
        is_bad = grammatical is False
        sentence = line.text.lstrip("* ") if is_bad else line.text
        found.append(SuiteItem(sentence, 0 if is_bad else None, grammatical, str(line.number)))
    return found


def _layout(source: Source) -> tuple[int, int]:
    """Which line of an example is parsed, and how many it has, or 0 if no header says."""
    header = _LINES.search(source.text)
    names = re.findall(r"[\w-]+", header[1].lower().replace("_", "-")) if header else []
    spellings = [name for name in _SPELLINGS if name in names]
    if header and len(spellings) > 1:
        message = (
            f"of the lines {' and '.join(spellings)}, {spellings[0]} is the one that is parsed"
        )
        hint = "To parse another, give the rest other names here, such as 'unused'."
        _warn(source, header.start(), message, hint)
    return names.index(spellings[0]) if spellings else 0, len(names)


def _examples(source: Source) -> Iterator[_Example]:
    """The first has a field besides `Source`, since the header may name a source too."""
    example, at, is_open, has_begun = _Example({}, []), 0, True, False
    for number, written in enumerate([*source.text.split("\n"), "Source:"], 1):
        line, at = _GlossedLine(number, at, written.strip()), at + len(written) + 1
        if field := _FIELD.fullmatch(line.text):
            name = field[1][0].lower()
            if example.lines or name in example.fields:
                if example.fields.keys() - {"s"} or (has_begun and example.lines):
                    has_begun = True
                    yield example
                example = _Example({}, [])
            example.fields[name], is_open = line._replace(text=field[2]), True
        elif not line.text:
            is_open = is_open and not example.lines
        elif line.text.startswith(("#", ";")):
            continue
        elif is_open:
            example.lines.append(line)
        elif has_begun or example.fields.keys() - {"s"}:
            _warn(source, line.at, "this line is in no example, so it is left out", _SHAPE)
    if len(example.fields) > 1:
        yield example


def _warn(source: Source, at: int, message: str, hint: str) -> None:
    warnings.warn(source.warning(at, message, hint), stacklevel=1)
