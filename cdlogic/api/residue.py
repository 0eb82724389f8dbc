"""What stays open: the `Residue` of one forest or structure, and the `Survey` of many sentences."""

import os
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Protocol

from cdlogic.analysis.residue.ambiguity import Ambiguity, Culprit, Unused
from cdlogic.analysis.residue.choices import OpenChoice
from cdlogic.analysis.residue.dependence import Conflict
from cdlogic.analysis.residue.findings import ForestFindings
from cdlogic.analysis.residue.identical import Identical
from cdlogic.analysis.residue.splits import ChoiceSource, OpenChoices
from cdlogic.display import residue as wording
from cdlogic.display.counts import counted
from cdlogic.display.digest import conflicts_of_leads, groups_of_leads
from cdlogic.drawable import Drawable
from cdlogic.errors import CdlogicError, InputError, did_you_mean
from cdlogic.formats import table
from cdlogic.grammar.grammar import CompiledGrammar

if TYPE_CHECKING:
    from cdlogic.api.forest import Forest

_PARTS = ("choices", "identical", "forced", "groups", "conflicts")
_COLUMNS = ("input", "choice", "kind", "start", "end", "alternative", "readings", "total")


class _Findings(ChoiceSource, Protocol):
    """What computes a residue's members: on a forest, on a structure, or from a pickled copy."""

    text: str
    forced: list[OpenChoice]

    def groups(self) -> list[list[OpenChoice]]: ...

    def conflicts(self) -> Iterator[Conflict]: ...

    def identical(self) -> list[Identical]: ...


def _write_rows(rows: list[dict[str, object]], path: str | os.PathLike[str]) -> None:
    table.dump(rows, tuple(rows[0]) if rows else _COLUMNS, path)


class Residue(Drawable):
    """The choices that are still open, each alternative with its exact number of readings.

    Get one from the `residue` of a `Forest`, a `Structure` or `Realizations`. It iterates over its
    `choices`, has their `len`, and prints as a report. Its other members are found on first use,
    and raise `LimitError` if that takes too long.

    Attributes:
        readings: The number of readings, or of a structure's models.
        choices: The open choices, each with at least two alternatives that have readings.
        forced: The entries and disjunctions of which every reading takes the same alternative.

    >>> residue = cdlogic.structure("[CASE=(acc | dat), NUM=(sg | pl)]").residue()
    >>> residue.readings, [choice.label for choice in residue]
    (4, ['CASE', 'NUM'])
    """

    _unit = "reading"

    def __init__(self, findings: _Findings) -> None:
        self._findings = findings
        self.readings = findings.readings
        self.choices = OpenChoices(findings)
        self.forced = tuple(findings.forced)

    @cached_property
    def groups(self) -> tuple[tuple[OpenChoice, ...], ...]:
        """The choices in sets that are independent of each other.

        A selection in one set leaves the shares of the others as they were. Sets that are tied only
        three or more at a time, as by a parity, are all joined into one.
        """
        return tuple(map(tuple, self._findings.groups()))

    @cached_property
    def conflicts(self) -> tuple[Conflict, ...]:
        """The pairs of entries and alternatives that no reading has together."""
        return tuple(self._findings.conflicts())

    @cached_property
    def identical(self) -> tuple[Identical, ...]:
        """Pairs of entries, rules or alternatives that give the same reading once resolved.

        Each pair is true, but one that is the same only in a rare context may be missed.
        """
        return tuple(self._findings.identical())

    def relate(self, seconds: float | None = None) -> None:
        """Find `groups` and `conflicts` now. On a forest they can take a pass for each choice.

        Args:
            seconds: The time for both, in place of the limit. A structure's residue ignores it.

        Raises:
            LimitError: If the time runs out. The other members can still be read.
        """
        if isinstance(self._findings, ForestFindings):
            self._findings.relate(seconds)

    def pretty(self, *members: str, most: int | None = None, whole: bool = False) -> str:
        """The report that the commands print under a sentence, indented as there.

        Args:
            *members: The parts to show, of `choices`, `identical`, `forced`, `groups` and
                `conflicts`. By default, the first two.
            most: Show at most so many choices, alternatives of each, and identical pairs.
            whole: Show every choice, in the order of `choices`. Otherwise those that settle most
                come first, and those that follow from them are folded.

        Returns:
            Lines of text, or "" if there is nothing to show.

        Raises:
            InputError: If a member is not one of those five.
            LimitError: If finding a member takes too long.

        >>> print(cdlogic.structure("[CASE=(acc | dat | gen)]").residue().pretty(most=2))
          CASE  (value)
            1  acc
            1  dat
            and 1 more
        """
        parts = (self._lines(each, most, whole) for each in members or _PARTS[:2])
        return "\n".join(chain.from_iterable(parts))

    def _lines(self, member: str, most: int | None, whole: bool) -> Iterator[str]:
        choices = self.choices
        match member:
            case "choices":
                return wording.residue_lines(choices, most, whole)
            case "identical":
                return wording.identical_lines(self.identical, most)
            case "forced":
                return wording.forced_lines(self.forced)
            case "groups":
                groups = self.groups if whole else groups_of_leads(choices, self.groups)
                return wording.group_lines(groups)
            case "conflicts":
                conflicts = self.conflicts if whole else conflicts_of_leads(choices, self.conflicts)
                return wording.conflict_lines(conflicts)
        hint = did_you_mean(member, _PARTS, f"The parts are {', '.join(_PARTS)}.")
        raise InputError(f"a residue's report has no part '{member}'", hint=hint)

    def rows(self) -> list[dict[str, object]]:
        """A table with a row for each alternative, ready for `pandas.DataFrame`.

        Returns:
            The rows. In each, `input` has `total` readings; the `choice` has a `kind` and the
            vertices `start` and `end`; and `readings` of them take the `alternative`.
            With a model, that has a `probability` too.
        """
        text, total = self._findings.text, self.readings
        return [
            dict(
                zip(
                    _COLUMNS,
                    (text, c.label, c.kind, c.start, c.end, a.label, a.readings, total),
                    strict=True,
                )
            )
            | ({} if a.probability is None else {"probability": a.probability})
            for c in self.choices
            for a in c.alternatives
        ]

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write `rows` as CSV. Text that a spreadsheet would run as a formula gets a leading `'`.

        Args:
            path: The file to write.

        Raises:
            InputError: If it cannot be written.
        """
        _write_rows(self.rows(), path)

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.choices = OpenChoices(self._findings)

    def __iter__(self) -> Iterator[OpenChoice]:
        return iter(self.choices)

    def __len__(self) -> int:
        return len(self.choices)

    def __repr__(self) -> str:
        total = counted(self.readings, self._unit)
        return "\n".join(filter(None, [total, self.pretty(whole=True)]))


class Survey(Drawable):
    """What causes the ambiguity of some sentences, and what none of their readings uses.

    Get one from `Grammar.survey`. It prints as a report.

    Attributes:
        failures: The sentences that went past a limit and so count for nothing, with their errors.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._ambiguity = Ambiguity(grammar)
        self._rows: list[dict[str, object]] = []
        self.failures: list[tuple[str, CdlogicError]] = []

    def add(self, forest: "Forest") -> Residue:
        """Count one more sentence, such as a lattice or a narrowed forest.

        Args:
            forest: Its readings, from the survey's grammar.

        Returns:
            The residue of that forest.

        Raises:
            InputError: If the forest is another grammar's.
            LimitError: If finding the residue takes too long.
        """
        if forest._packed.grammar is not self._grammar:
            raise InputError("this forest does not come from the survey's grammar")
        with forest._lock:
            findings = forest._findings()
            self._ambiguity.add(forest._packed, findings.all)
        residue = Residue(findings)
        self._rows += residue.rows()
        return residue

    @property
    def culprits(self) -> tuple[Culprit, ...]:
        """The entries and rules that stand in open choices, those that cause most first."""
        return tuple(self._ambiguity.culprits())

    @property
    def unused(self) -> tuple[Unused, ...]:
        """The rules, the entries of words that occur, and the alternatives that no reading has."""
        return tuple(self._ambiguity.unused())

    def rows(self) -> list[dict[str, object]]:
        """The rows of all the sentences' residues."""
        return list(self._rows)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write `rows` as CSV. Text that a spreadsheet would run as a formula gets a leading `'`.

        Args:
            path: The file to write.

        Raises:
            InputError: If it cannot be written.
        """
        _write_rows(self._rows, path)

    def __repr__(self) -> str:
        return "\n".join(wording.survey_lines(self.culprits, self.unused))
