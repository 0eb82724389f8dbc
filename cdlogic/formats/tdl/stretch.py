"""Reads just the edited stretch of a file of lexical entries."""

from collections.abc import Collection
from typing import NamedTuple

from cdlogic.formats.tdl.affixes import LetterSets
from cdlogic.formats.tdl.files import Files
from cdlogic.formats.tdl.scanner import TdlScanner
from cdlogic.formats.tdl.statements import Defined, StatementReader
from cdlogic.grammar.description import Settings
from cdlogic.source import Source
from cdlogic.structures.terms import Definition


class Stretch(NamedTuple):
    """An edited part of a file: `definitions` replace all from `start` to `end` in the old text."""

    start: int
    end: int
    definitions: list[Definition]


def read_stretch(
    old: str, ends: Collection[int], source: Source, settings: Settings, nesting: int
) -> Stretch | None:
    """The part of `source` that differs from `old`, or None unless it is all plain entries.

    `ends` are where definitions end in `old`. Reading starts after the last one before the edit. It
    goes on until it ends a definition where the old text did and the same text follows, since an
    edit may open a comment or a string.
    """
    new = source.text
    same_head = _common_length(old, new)
    same_tail = _common_length(old[same_head:][::-1], new[same_head:][::-1])
    # What follows a dot directly may make it part of a name.
    start = max((end for end in ends if end < same_head and old[end].isspace()), default=0)
    files = Files(source)
    reader = StatementReader(TdlScanner(source, files, LetterSets(files)), settings, nesting, start)
    definitions = []
    end = len(old)
    while (statement := reader.read(as_setting=False)) is not None:
        if not isinstance(statement, Defined) or statement.is_addendum or statement.affix:
            return None
        definitions.append(statement.definition)
        left = len(new) - statement.definition.end
        if left <= same_tail and len(old) - left in ends:
            end = len(old) - left
            break
    return None if files.warnings or files.mixed else Stretch(start, end, definitions)


def _common_length(first: str, second: str) -> int:
    """Of their longest common prefix. Halving lets slices do the comparing."""
    low, high = 0, min(len(first), len(second))
    while low < high:
        middle = (low + high + 1) // 2
        if first[low:middle] == second[low:middle]:
            low = middle
        else:
            high = middle - 1
    return low
