"""Unitex's Alphabet.txt: on each line a capital and a small letter, one letter, or `#` and a range.

>>> alphabet = loads("Aa\\nAà\\nß\\n#가힣")
>>> alphabet.pairs, alphabet.ranges
((('A', 'a'), ('A', 'à')), (('ß', 'ß'), ('가', '힣')))
"""

from pathlib import Path

from cdlogic.errors import InputError, Location
from cdlogic.source import Source
from cdlogic.words.alphabet import Alphabet

_HINT = "Write a capital and its small letter (Ee), one letter, or # and the ends of a range (#az)."


def load(path: str | Path) -> Alphabet:
    """The alphabet in a file."""
    return _read(Source.read(path))


def loads(text: str, name: str = "<alphabet>") -> Alphabet:
    """The alphabet in a text, which errors call `name`."""
    return _read(Source(name, text))


def _read(source: Source) -> Alphabet:
    pairs, ranges = [], []
    for number, whole in enumerate(source.text.split("\n"), 1):
        line = whole.strip(" \t")
        if len(line) == 1:
            ranges.append((line, line))
        elif len(line) == 2 and not line.startswith("#"):
            pairs.append((line[0], line[1]))
        elif len(line) == 3 and line.startswith("#") and line[1] <= line[2]:
            ranges.append((line[1], line[2]))
        elif line:
            is_range = len(line) == 3 and line.startswith("#")
            message = "this range runs backward" if is_range else "this is no line of an alphabet"
            raise InputError(message, Location(source.name, number, 1, whole), _HINT)
    if not pairs and not ranges:
        raise source.error(0, "this alphabet has no letters", _HINT)
    return Alphabet(pairs, ranges)
