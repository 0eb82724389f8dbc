"""Reads single definitions again, in a file that has been read before."""

import sys

from cdlogic.formats.tdl.affixes import LetterSets
from cdlogic.formats.tdl.files import Files
from cdlogic.formats.tdl.scanner import TdlScanner
from cdlogic.formats.tdl.statements import Defined, StatementReader
from cdlogic.grammar.description import Settings
from cdlogic.source import Source
from cdlogic.structures.terms import Definition


def definition_at(source: Source, at: int, settings: Settings) -> Definition:
    """The definition or addendum that starts at this offset. Its warnings were given before."""
    files = Files(source)
    scanner = TdlScanner(source, files, LetterSets(files))
    statement = StatementReader(scanner, settings, sys.maxsize, at).read(as_setting=False)
    assert isinstance(statement, Defined)
    return statement.definition
