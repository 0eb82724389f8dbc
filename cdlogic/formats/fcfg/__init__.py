"""Reads NLTK's .cfg, .pcfg and .fcfg grammars, with disjunctions and controls. See docs/fcfg.md.

Read `rules.py` first. It takes a line at a time, and leaves each category to `brackets.py`.
"""

from pathlib import Path

from cdlogic.formats.fcfg.brackets import read_structure
from cdlogic.formats.fcfg.cursor import Cursor
from cdlogic.formats.fcfg.rules import RuleReader
from cdlogic.grammar.description import PhraseStructureDescription
from cdlogic.limits import Limits
from cdlogic.source import Source
from cdlogic.structures.terms import Definition

__all__ = ["load", "loads", "loads_structure", "read"]

_DEFAULT_LIMITS = Limits()


def read(source: Source, format: str, limits: Limits) -> PhraseStructureDescription:
    """The grammar in a source whose format is `cfg`, `pcfg` or `fcfg`."""
    return RuleReader(Cursor(source, limits.nesting), format).read()


def load(path: str | Path, limits: Limits = _DEFAULT_LIMITS) -> PhraseStructureDescription:
    """The grammar in a file, read as .fcfg unless it is named .cfg or .pcfg."""
    extension = Path(path).suffix.lower()[1:]
    return read(Source.read(path), extension if extension in ("cfg", "pcfg") else "fcfg", limits)


def loads(
    text: str, name: str = "<text>", features: bool = True, limits: Limits = _DEFAULT_LIMITS
) -> PhraseStructureDescription:
    """The grammar in `text`, read as .fcfg, or as .cfg without `features`."""
    return read(Source(name, text), "fcfg" if features else "cfg", limits)


def loads_structure(
    text: str, name: str = "<structure>", limits: Limits = _DEFAULT_LIMITS
) -> Definition:
    """One structure in .fcfg brackets, with its own `:where` if it has one."""
    cursor = Cursor(Source(name, text), limits.nesting)
    body = read_structure(cursor, 0)
    controls = cursor.controls() if cursor.sees_controls() else ()
    if cursor.peek():
        hint = "Give one structure, such as NP[CASE=(nom | acc)], then any controls after ':where'."
        raise cursor.expected("the end of the structure", hint)
    return Definition(name, body, controls, cursor.source, body.at, len(cursor.text.rstrip()))
