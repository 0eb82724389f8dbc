"""Copies of a grammar with choices brought in, or multiplied out."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from cdlogic.api.arguments import Named, file_of
from cdlogic.api.guard import within_python_limits
from cdlogic.collector import collector_paused
from cdlogic.errors import CdlogicWarning, InputError
from cdlogic.formats import grammars
from cdlogic.limits import Limits
from cdlogic.source import Source

if TYPE_CHECKING:
    from cdlogic.rewriting.edits import Edits


@attrs.frozen
class Rewrite:
    """A copy that was written. A definition is a production, or an instance in TDL."""

    output: Path
    definitions_before: int
    definitions_after: int
    warnings: tuple[CdlogicWarning, ...]

    def __str__(self) -> str:
        noun = "definition" if self.definitions_after == 1 else "definitions"
        return f"{self.output}: {self.definitions_after:,} {noun}, from {self.definitions_before:,}"


def factor(
    grammar: Named,
    output: str | os.PathLike[str],
    *,
    limits: Limits | None = None,
    force: bool = False,
) -> Rewrite:
    """Write a copy in which entries with the same spelling are one entry with choices.

    `output` is a file for .fcfg and a folder for TDL. `force` lets that folder hold files already.
    """
    return _rewrite(grammar, Path(output), limits or Limits(), force, factoring=True)


def expand(
    grammar: Named,
    output: str | os.PathLike[str],
    *,
    limits: Limits | None = None,
    force: bool = False,
) -> Rewrite:
    """Write a copy that has a plain definition for each model. The arguments are `factor`'s."""
    return _rewrite(grammar, Path(output), limits or Limits(), force, factoring=False)


def _rewrite(grammar: Named, output: Path, limits: Limits, force: bool, factoring: bool) -> Rewrite:
    path = file_of(grammar)
    with within_python_limits(), collector_paused():
        if grammars.format_of(path) == "tdl":
            edits = _rewrite_tdl(path, output, limits, force, factoring)
        else:
            edits = _rewrite_fcfg(path, output, limits, factoring)
    warnings = {str(warning): warning for warning in edits.warnings}
    before, after = edits.definitions_before, edits.definitions_after
    return Rewrite(output, before, after, tuple(warnings.values()))


def _rewrite_fcfg(path: Path, output: Path, limits: Limits, factoring: bool) -> Edits:
    # Imported here, so that parsing with a cached grammar loads no reader.
    from cdlogic.formats import destination, fcfg
    from cdlogic.rewriting import fcfg_expand, fcfg_factor

    format = grammars.format_of(path)
    description = fcfg.read(Source.read(path), format, limits)
    destination.check_file(output, [path])
    edits = (fcfg_factor.factor if factoring else fcfg_expand.expand)(description, limits)
    if output.suffix.lower()[1:] in set(grammars.FORMATS) - {format}:
        message = f"{output} will not be read as a .{format} grammar"
        edits.warnings.append(CdlogicWarning(message, hint=f"End its name in .{format}."))
    destination.write_file(output, edits.applied(path))
    return edits


def _rewrite_tdl(path: Path, output: Path, limits: Limits, force: bool, factoring: bool) -> Edits:
    from cdlogic.formats import destination, tdl
    from cdlogic.rewriting import tdl_expand, tdl_factor
    from cdlogic.rewriting.tdl_layout import FileLayout

    layout = FileLayout(tdl.load(path, limits), limits)
    destination.check_folder(output, layout.files, force)
    edits = (tdl_factor.factor if factoring else tdl_expand.expand)(layout, limits)

    def check(draft: Path) -> None:
        """A type with choices may refuse what factoring wrote, and links may lead out of a copy."""
        try:
            if edits or any(file != file.resolve() for file in layout.files):
                grammars.load(draft, limits, use_cache=False)
        except InputError as error:
            message = f"the copy would not load, so it is not written: {error.message}"
            raise InputError(message, error.location, error.hint) from None

    destination.write_folder(output, layout.copies(edits, output), layout.files, check)
    return edits
