"""The tools that work on a grammar's files: `check`, `factor` and `expand`."""

import os
from pathlib import Path

import attrs

from cdlogic.analysis.lint.finding import Finding
from cdlogic.api.arguments import GrammarText, Named, file_of, origin_of
from cdlogic.api.guard import within_python_limits
from cdlogic.collector import collector_paused
from cdlogic.display.warnings import by_kind
from cdlogic.errors import CdlogicWarning
from cdlogic.formats import grammars
from cdlogic.limits import Limits


def check(
    grammar: Named, *, limits: Limits | None = None, strict: bool = False
) -> tuple[Finding, ...]:
    """Find the likely mistakes in a grammar. Its files are read again, without the cache.

    Args:
        grammar: What `load` takes or gives.
        limits: The limits on reading and checking it.
        strict: Give the severity of an error to whatever would make a strict load fail.

    Returns:
        The findings, by file and line.

    Raises:
        InputError: If the grammar cannot be loaded.
        LimitError: If the work goes past a limit.

    >>> grammar = cdlogic.loads("S[A=$a(x | y)] -> 'w' :where $a=x")
    >>> [finding.kind for finding in cdlogic.check(grammar)]
    ['feature-used-once', 'dead-alternative']
    """
    from cdlogic.analysis.lint.run import lint

    limits = limits or Limits()
    origin = origin_of(grammar)
    given, format = (
        origin if isinstance(origin, GrammarText) else (origin, grammars.format_of(origin))
    )
    # The cache is of no use: it keeps neither the text's structure nor what the compiler drops.
    with within_python_limits(), collector_paused():
        description = grammars.read(given, format, limits)
        return lint(description, grammars.compile_description(description), limits, strict)


@attrs.frozen
class Rewrite:
    """The report on a copy of a grammar that `factor` or `expand` wrote.

    Attributes:
        output: The file or folder of the copy.
        definitions_before: The original's productions, or its instances in TDL.
        definitions_after: Those of the copy.
        warnings: All that is doubtful in the copy, or that could not be rewritten.
    """

    output: Path
    definitions_before: int
    definitions_after: int
    warnings: tuple[CdlogicWarning, ...]

    @property
    def digest(self) -> tuple[CdlogicWarning, ...]:
        """One warning for each kind in `warnings`, whose hint tells of the others."""
        return tuple(by_kind(self.warnings))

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
    """Write a copy of a grammar in which entries with the same spelling are one, with choices.

    Args:
        grammar: What `load` takes or gives.
        output: A file for .fcfg, or a folder for TDL.
        limits: The limits on reading and rewriting it.
        force: Let that folder hold files already.

    Returns:
        A report on the copy, in which every sentence has as many readings as before.

    Raises:
        InputError: If the grammar has no file or does not load, or `output` cannot be written.
        LimitError: If the work goes past a limit.
    """
    return _rewrite(grammar, Path(output), limits or Limits(), force, factoring=True)


def expand(
    grammar: Named,
    output: str | os.PathLike[str],
    *,
    limits: Limits | None = None,
    force: bool = False,
) -> Rewrite:
    """Write a copy of a grammar without choices: a plain definition for each model.

    Args:
        grammar: What `load` takes or gives.
        output: A file for .fcfg, or a folder for TDL.
        limits: The limits on reading and rewriting it.
        force: Let that folder hold files already.

    Returns:
        A report on the copy, in which every sentence has as many readings as before.

    Raises:
        InputError: If the grammar has no file or does not load, or `output` cannot be written.
        LimitError: If the work goes past a limit.
    """
    return _rewrite(grammar, Path(output), limits or Limits(), force, factoring=False)


def _rewrite(grammar: Named, output: Path, limits: Limits, force: bool, factoring: bool) -> Rewrite:
    from cdlogic.rewriting.copies import write_copy

    path = file_of(grammar)
    with within_python_limits(), collector_paused():
        edits = write_copy(path, output, limits, force, factoring)
    warnings = {str(warning): warning for warning in edits.warnings}
    before, after = edits.definitions_before, edits.definitions_after
    return Rewrite(output, before, after, tuple(warnings.values()))
