"""The tools that work on a grammar's files: `check`, `copy`, `factor` and `expand`."""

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

    An inherited control is reported once, at its type. Duplicates may differ in their names, their
    tags and the order of their features and alternatives, but affix rules must spell alike.

    Some findings are only advice, or are not made:

    - `tag-used-once` is advice if no name is one letter away. In a .fcfg a variable is reported
      only beside such a name, and as advice unless that is written once too.
    - `overlapping-alternatives` is advice unless both are types or atoms. It is not reported if a
      name or a control ties them to values that differ.
    - `captured-name`: with `noun := word & [ CASE $r( nom | acc ) ]`, a subtype or an entry may
      test `$r`, and may write it anywhere if it restates it at `CASE`. Writing it once elsewhere is
      advice, unless another definition does so too. Writing it elsewhere twice or with a control is
      a warning, and so is a second supertype with a `$r` of its own elsewhere.

    Some can be missed:

    - `duplicate` and `subsumed`, where both definitions have choices and several alternatives of
      one cover the same alternative of the other.
    - `overlapping-alternatives` reports one pair for each choice, passes over an alternative that
      shares a value through a tag, and does not ask whether any sentence has the value.
    - `never-applies` follows values up through rules only at the few paths that propagation uses.
    - `loop` tries a bounded number of chains of rules, and of each rule's models. It does not look
      at longer rules whose other daughters can be empty.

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


def copy(name: str, output: str | os.PathLike[str], *, force: bool = False) -> Path:
    """Write a copy of a shipped grammar to edit, with its lexicon, its suite and its patterns.

    Args:
        name: `en`, `de` or `fr`.
        output: The folder of the copy.
        force: Let that folder hold files already. Those of the same names are replaced.

    Returns:
        That folder, which `load` takes.

    Raises:
        InputError: If there is no such grammar, or `output` cannot be written.

    >>> cdlogic.load(cdlogic.copy("de", "my-de")).parse("sie sieht sie").count
    4
    """
    from cdlogic.rewriting.editable import write_editable

    write_editable(name, Path(output), force)
    return Path(output)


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

    It merges TDL entries with the same spelling, and .fcfg productions with the same word, category
    and slash. What they share stays definite. The places where they differ, their types included,
    fall into independent groups. Each group becomes a simple disjunction, a named one, or separate
    choices with controls, whichever is shortest. The search for controls is greedy and does not
    unify, so they may not be the fewest, and `check` may find one that the types make redundant.

    A missing feature becomes `?any` or `*top*`. Equal TDL entries stay two readings; equal
    productions stay one. A merged entry has the place and name of the first, less a number if `w_1`
    and `w_2` merge, and the comments and docstrings of all.

    These are left alone:

    - Entries that would grow by merging.
    - An entry that has choices, of its own or from its types and values, or has an addendum.
    - An entry that replaces an earlier definition, which would then count again.
    - An entry that a trigger rule or a setting names.
    - Productions whose re-entrance marks cross, or with a feature written twice.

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

    - An entry, a rule or a root with choices becomes `name_1`, `name_2` and so on, in the order of
      ranks, each with the affix patterns and the docstring. With one model it keeps its name; with
      none it goes. The config's roots and lists, irregular forms and trigger rules name each new
      definition.
    - In a type, `*top*` takes the place of the choices. Each model is written into the entries,
      rules and roots, at each place that has the type. A daughter or a label that names the type is
      unchanged, since it only tests.
    - Where NLTK could merge a model with another production, its mother gets a feature `MODEL=1`,
      which nothing tests.
    - A start symbol whose choices rule something out is an error, since NLTK has only one. So are
      more models in all than `limits.edges`, before any is listed.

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
