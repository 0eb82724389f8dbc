"""All that there is to say about the open choices of a forest, or of a lone structure."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import TYPE_CHECKING, TypeVar

import attrs

from cdlogic.analysis.residue.choices import Alternative, FactCounts, OpenChoice, value_choices
from cdlogic.analysis.residue.dependence import Conflict, Dependence, favouring, random_weights
from cdlogic.analysis.residue.identical import Identical, identical_readings
from cdlogic.analysis.residue.sample import Sample, drawn, forest_sample
from cdlogic.errors import LimitError
from cdlogic.forest.edges import Edge, bottom_up
from cdlogic.forest.facts import Facts
from cdlogic.forest.forest import PackedForest
from cdlogic.grammar.grammar import EntryUse, Rule
from cdlogic.limits import Deadline
from cdlogic.logic.buckets import independent_parts
from cdlogic.logic.elimination import Numbering, live_values, marginals, total
from cdlogic.logic.formula import Is
from cdlogic.logic.weights import satisfying
from cdlogic.structures.structure import Unified
from cdlogic.turns import takes_turns

if TYPE_CHECKING:
    from cdlogic.analysis.residue.chances import Weigher

_MOST_SECONDS_FOR_MARKS = 3.0
_MOST_SECONDS_FOR_A_COPY = 3.0
_Found = TypeVar("_Found")


@takes_turns()
class ForestFindings:
    """What the `Residue` of a forest reports.

    `all` its choices are found at once, with those that are `open` and those that are `forced`:
    they had rivals, but every reading agrees. The rest is found when asked for, each time within
    `seconds`. `edges` is the forest, placed. With a `weigher`, alternatives have their
    probabilities. It pickles as `CopiedFindings`.
    """

    def __init__(
        self,
        forest: PackedForest,
        edges: list[Edge],
        facts: Facts,
        seconds: float,
        weigher: "Weigher | None" = None,
    ) -> None:
        self._forest, self._edges, self._facts, self._seconds = forest, edges, facts, seconds
        self._lock = forest.grammar.lock
        self.readings = forest.count
        self.text = forest.lattice.text
        self._groups: list[list[OpenChoice]] = []
        self._conflicts: list[Conflict] | None = None
        deadline = Deadline(seconds)
        self.all = FactCounts(forest.lattice, edges, facts, deadline).choices()
        if weigher and forest.count:
            from cdlogic.analysis.residue.chances import FactChances

            chances = FactChances(forest.lattice, edges, facts, weigher, deadline)
            self.all = list(map(chances.added_to, self.all))
        self.open = [choice for choice in self.all if len(choice.alternatives) > 1]
        self.forced = [
            choice
            for choice in self.all
            if [each.readings for each in choice.alternatives] == [forest.count]
            and (choice.kind == "value" or (choice.kind == "entry" and self._had_rivals(choice)))
        ]

    def _had_rivals(self, choice: OpenChoice) -> bool:
        words = (
            w for each in self._forest.lookups if each.start == choice.start for w in each.words
        )
        entries = {
            edge.use.name
            for word in words
            for edge in bottom_up(word.edge)
            if isinstance(edge.use, EntryUse if self._forest.grammar.lexicon else Rule)
        }
        return len(entries) > 1

    def _dependence(self, seconds: float | None) -> Dependence:
        deadline = Deadline(seconds or self._seconds)
        return Dependence(self._forest.lattice, self._edges, self._facts, self.open, deadline)

    def marks(self) -> list[list[int]]:
        """For each open alternative, a number that only those with the same readings share."""
        return self._dependence(min(self._seconds, _MOST_SECONDS_FOR_MARKS)).marks()

    def sample(self) -> Sample:
        """Which open alternatives some readings take."""
        deadline = Deadline(min(self._seconds, _MOST_SECONDS_FOR_MARKS))
        return forest_sample(self._edges, self._facts, self.open, deadline)

    def relate(self, seconds: float | None = None) -> None:
        """Find the groups and the conflicts, both within this time."""
        dependence = self._dependence(seconds)
        self._groups = self._groups or dependence.groups()
        self._conflicts = [each for group in self._groups for each in dependence.conflicts(group)]

    def groups(self) -> list[list[OpenChoice]]:
        """The open choices, in sets that do not bear on each other."""
        self._groups = self._groups or self._dependence(None).groups()
        return self._groups

    def conflicts(self) -> Iterator[Conflict]:
        if self._conflicts is None:
            self.relate()
        return iter(self._conflicts or ())

    def identical(self) -> list[Identical]:
        if self.readings < 2:
            return []
        return identical_readings(self._forest, self._edges, self._facts, Deadline(self._seconds))

    def __reduce__(self) -> tuple[object, ...]:
        marks = sample = identical = None
        with suppress(LimitError):
            sample = self.sample()
        with suppress(LimitError):
            marks = None if sample and sample.is_whole else self.marks()
        with suppress(LimitError):
            identical = self.identical()
        with suppress(LimitError):
            if self._conflicts is None:
                self.relate(min(self._seconds, _MOST_SECONDS_FOR_A_COPY))
        groups = self._groups or (None if self.open else [])
        known = self.readings, self.text, self.open, self.forced
        return CopiedFindings, (*known, marks, sample, groups, self._conflicts, identical)


@attrs.frozen
class CopiedFindings:
    """A forest's findings after pickling, without the forest. None is what took too long."""

    readings: int
    text: str
    open: list[OpenChoice]
    forced: list[OpenChoice]
    _marks: list[list[int]] | None
    _sample: Sample | None
    _groups: list[list[OpenChoice]] | None
    _conflicts: list[Conflict] | None
    _identical: list[Identical] | None

    def marks(self) -> list[list[int]]:
        return _copied(self._marks, "choices")

    def sample(self) -> Sample:
        return _copied(self._sample, "choices")

    def groups(self) -> list[list[OpenChoice]]:
        return _copied(self._groups, "groups")

    def conflicts(self) -> Iterator[Conflict]:
        return iter(_copied(self._conflicts, "conflicts"))

    def identical(self) -> list[Identical]:
        return _copied(self._identical, "identical")


def _copied(found: _Found | None, member: str) -> _Found:
    if found is None:
        message = f"this copy of a residue lacks `{member}`, which took too long to find"
        raise LimitError(message, hint="Read that member before the residue is pickled or sent.")
    return found


class StructureFindings:
    """What the `Residue` of a lone structure reports, with the members of `ForestFindings`.

    Its readings are its models. `labels` has a distinct name for each of its choices.
    """

    def __init__(self, unified: Unified, labels: Sequence[str], text: str, seconds: float) -> None:
        self._weights, self._seconds = unified.weights, seconds
        network = unified.template.network
        self._sizes = network.sizes
        self.text = text
        self.readings = total(self._weights, self._sizes, Deadline(seconds))
        self._rows = marginals(self._weights, self._sizes, Deadline(seconds))
        # Labels are distinct, so they lead back to the variables.
        self._variables = {label: variable for variable, label in enumerate(labels)}
        every = list(value_choices(labels, network.choices, self._rows))
        self.open = [choice for choice in every if len(choice.alternatives) > 1]
        self.forced = [c for c in every if [a.readings for a in c.alternatives] == [self.readings]]

    def groups(self) -> list[list[OpenChoice]]:
        by_variable = {self._variables[choice.label]: choice for choice in self.open}
        varying = {v for v, row in enumerate(self._rows) if sum(map(bool, row)) > 1}
        scopes = [varying.intersection(factor.scope) for factor in self._weights.factors]
        scopes = [scope for scope in scopes if scope] + [{variable} for variable in by_variable]
        parts = ({v for index in part for v in scopes[index]} for part in independent_parts(scopes))
        groups = sorted(sorted(part & by_variable.keys()) for part in parts)
        return [[by_variable[variable] for variable in group] for group in groups if group]

    def conflicts(self) -> Iterator[Conflict]:
        deadline = Deadline(self._seconds)
        for group in self.groups():
            for index, choice in enumerate(group[:-1], 1):
                for test, alternative in self._tests(choice):
                    given = self._weights * satisfying([test], self._sizes)
                    live = live_values(given, self._sizes, deadline) or []
                    for other in group[index:]:
                        lost = [a for t, a in self._tests(other) if not live[t.variable] & t.values]
                        for each in lost if len(lost) < len(other.alternatives) else ():
                            yield Conflict((choice, other), (alternative, each))

    def marks(self) -> list[list[int]]:
        deadline = Deadline(min(self._seconds, _MOST_SECONDS_FOR_MARKS))
        tests = [[test for test, _ in self._tests(choice)] for choice in self.open]
        tilted = self._weights
        for test, weight in zip(chain(*tests), random_weights(), strict=False):
            deadline.check()
            tilted *= favouring(test, self._sizes, weight)
        rows = marginals(tilted, self._sizes, deadline)
        return [[rows[t.variable][t.values.bit_length() - 1] for t in each] for each in tests]

    def sample(self) -> Sample:
        deadline = Deadline(min(self._seconds, _MOST_SECONDS_FOR_MARKS))
        numbering = Numbering(self._weights, self._sizes, deadline)
        models = []
        for index in drawn(self.readings, len(self._sizes)):
            deadline.check()
            models.append(numbering.unrank(index)[0])
        takers = {
            choice: [
                tuple(
                    n for n, model in enumerate(models) if test.values >> model[test.variable] & 1
                )
                for test, _ in self._tests(choice)
            ]
            for choice in self.open
        }
        return Sample(len(models), len(models) == self.readings, takers)

    def _tests(self, choice: OpenChoice) -> Iterator[tuple[Is, Alternative]]:
        variable = self._variables[choice.label]
        values = (value for value, count in enumerate(self._rows[variable]) if count)
        # The value for "not live" comes last, and has no alternative.
        return zip(
            (Is(variable, 1 << value) for value in values), choice.alternatives, strict=False
        )

    def identical(self) -> list[Identical]:
        return []
