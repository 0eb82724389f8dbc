"""Reads files of tree patterns and the methods that word them as questions.

docs/patterns.md gives the notation. Read `statements.py` first.
"""

import os
from pathlib import Path

from cdlogic.analysis.questions.phrasing.language import Patterns
from cdlogic.analysis.questions.phrasing.phraser import PatternPhraser
from cdlogic.analysis.questions.question import Phraser
from cdlogic.formats.patterns.statements import PatternFileReader
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.source import Source

__all__ = ["load", "loads", "phraser_for"]

_BESIDE_A_CONFIG = "questions.patterns"


def load(path: str | os.PathLike[str], grammar: CompiledGrammar) -> Patterns:
    """The patterns of a file, whose rules, categories, features and types must be the grammar's."""
    return PatternFileReader(grammar).read(Source.read(Path(path)))


def loads(text: str, grammar: CompiledGrammar) -> Patterns:
    """As `load`, from a text."""
    return PatternFileReader(grammar).read(Source("<string>", text))


def phraser_for(
    grammar: CompiledGrammar, path: str | os.PathLike[str] | None = None
) -> Phraser | None:
    """What words a grammar's questions, by the patterns in `path` or else by its own, if any."""
    path = _own_file(grammar) if path is None else path
    return None if path is None else PatternPhraser(grammar, load(path, grammar))


def _own_file(grammar: CompiledGrammar) -> Path | None:
    top = Path(grammar.sources[0].name)
    if not grammar.sources[0].is_file:
        return None
    own = top.with_name(_BESIDE_A_CONFIG) if top.stem == "config" else top.with_suffix(".patterns")
    return own if own.is_file() else None
