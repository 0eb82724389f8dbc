"""Reads DELPH-IN's Type Description Language, with disjunctions and controls added.

    >>> grammar = loads("den := det & [ CASE ( acc | dat ) ].")
    >>> list(grammar.types)
    ['den']

The reader checks syntax only: names are looked up, and values unified, when the grammar is built.
docs/tdl.md lists what is read.

Read `assembly.py` first. Each of these draws on the next: `definitions.py`, `includes.py`,
`statements.py`, `values.py` and `scanner.py`.
"""

from pathlib import Path

from cdlogic.collector import collector_paused
from cdlogic.formats.tdl.assembly import from_config, from_top_file
from cdlogic.formats.tdl.config import is_config
from cdlogic.formats.tdl.files import Files
from cdlogic.grammar.description import TypedDescription
from cdlogic.grammar.skipped import explained_by
from cdlogic.limits import Limits
from cdlogic.source import Source

__all__ = ["load", "loads"]

_DEFAULT_LIMITS = Limits()


def load(path: str | Path, limits: Limits = _DEFAULT_LIMITS) -> TypedDescription:
    """The grammar of an ACE config, or of a top-level .tdl file with the Matrix's settings."""
    source = Source.read(path)
    files = Files(source)
    with collector_paused(), explained_by(files.skipped):
        if is_config(source, files):
            return from_config(source, files, limits.nesting)
        return from_top_file(source, files, limits.nesting, on_disk=True)


def loads(text: str, name: str = "<string>", limits: Limits = _DEFAULT_LIMITS) -> TypedDescription:
    """The grammar of a top-level text. Its includes are relative to the folder of `name`."""
    source = Source(name, text)
    files = Files(source)
    with collector_paused(), explained_by(files.skipped):
        return from_top_file(source, files, limits.nesting, on_disk=False)
