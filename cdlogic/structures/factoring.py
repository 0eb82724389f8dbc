"""Describes a table of rows by few choices and controls, with exactly one model for each row.

The columns that vary fall into independent groups, whose rows multiply. A group becomes one choice
with an alternative for each of its rows, or several choices with controls, whichever is shorter.

    >>> choices, controls = factor_table(["acf", "ade", "adf", "bce", "bcf", "bde"])
    >>> [choice.alternatives for choice in choices]
    [(('a',), ('b',)), (('c',), ('d',)), (('f',), ('e',))]
    >>> len(controls)
    2

A row that is there twice has two models.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from cdlogic.limits import NO_DEADLINE, Deadline

ValueRow = Sequence[str]
Columns = tuple[int, ...]
# A combination that no row has: for some of the choices, the ranks that take part in it.
_Gap = dict[int, frozenset[int]]

# About what it takes to write an alternative and a test, in characters besides the value.
_PER_ALTERNATIVE = 3
_PER_TEST = 6
_LONGEST_TESTED_VALUE = 12
_MOST_COMBINATIONS_LISTED = 4096


class ColumnChoice(NamedTuple):
    """A choice that fills some columns of a table: each alternative has a cell for each.

    One with no column only repeats the rows.
    """

    columns: Columns
    alternatives: tuple[tuple[str, ...], ...]


class RankTest(NamedTuple):
    """The test that a choice takes one of these ranks, which count from 0."""

    choice: int
    ranks: frozenset[int]


class Control(NamedTuple):
    """An implication from all the premises to the conclusion, and back too if it is `mutual`."""

    premises: tuple[RankTest, ...]
    conclusion: RankTest
    mutual: bool = False


class Factoring(NamedTuple):
    """A table as choices and controls. A column that no choice fills is the same in all rows."""

    choices: list[ColumnChoice]
    controls: list[Control]


def factor_table(rows: Sequence[ValueRow], deadline: Deadline = NO_DEADLINE) -> Factoring:
    """Choices and controls that have exactly one model for each row."""
    groups = [_listed(rows, columns) for columns in independent_groups(rows)]
    result = Factoring([], [])
    for group in groups:
        separate = _separated(rows, group, len(result.choices), deadline)
        result.choices.extend(separate.choices if separate else [group])
        result.controls.extend(separate.controls if separate else [])
    repeats = len(rows) // math.prod(len(group.alternatives) for group in groups)
    if repeats > 1:
        result.choices.append(ColumnChoice((), ((),) * repeats))
    return result


def independent_groups(rows: Sequence[ValueRow]) -> list[Columns]:
    """The finest split of the varying columns such that the table is the product of its parts."""
    groups: list[Columns] = []
    for bundle in _bundles(rows, range(len(rows[0]))):
        # Comparing pairs would miss a column that depends on two others but on neither alone.
        seen = [*bundle, *(column for group in groups for column in group)]
        tied = [group for group in groups if not _is_independent(rows, group, seen)]
        groups = [group for group in groups if group not in tied]
        groups.append(tuple(sorted(sum(tied, bundle))))
    return sorted(groups)


def _cells(rows: Sequence[ValueRow], columns: Sequence[int]) -> list[tuple[str, ...]]:
    return [tuple(row[column] for column in columns) for row in rows]


def _ranks(rows: Sequence[ValueRow], column: int) -> tuple[int, ...]:
    """For each row, the number of its value, in order of first appearance."""
    numbers: dict[str, int] = {}
    return tuple(numbers.setdefault(row[column], len(numbers)) for row in rows)


def _bundles(rows: Sequence[ValueRow], columns: Sequence[int]) -> list[Columns]:
    """The varying columns, with those that always change together in one bundle."""
    by_pattern: dict[tuple[int, ...], list[int]] = {}
    for column in columns:
        by_pattern.setdefault(_ranks(rows, column), []).append(column)
    return [tuple(bundle) for pattern, bundle in by_pattern.items() if any(pattern)]


def _is_independent(rows: Sequence[ValueRow], group: Columns, among: Sequence[int]) -> bool:
    own = _cells(rows, group)
    rest = _cells(rows, [column for column in among if column not in group])
    own_counts, rest_counts = Counter(own), Counter(rest)
    return all(
        count * len(rows) == own_counts[left] * rest_counts[right]
        for (left, right), count in Counter(zip(own, rest, strict=True)).items()
    )


def _listed(rows: Sequence[ValueRow], columns: Columns) -> ColumnChoice:
    """One choice for these columns, less the repeats that the other columns account for."""
    counts = Counter(_cells(rows, columns))
    shared = math.gcd(*counts.values())
    return ColumnChoice(
        columns, tuple(cells for cells, n in counts.items() for _ in range(n // shared))
    )


def _size(choice: ColumnChoice) -> int:
    return sum(len(cell) + _PER_ALTERNATIVE for cells in choice.alternatives for cell in cells)


def _separated(
    rows: Sequence[ValueRow], group: ColumnChoice, first: int, deadline: Deadline
) -> Factoring | None:
    """The group as choices numbered from `first`, with controls, if that is shorter."""
    bundles = _bundles(rows, group.columns)
    if len(bundles) == 1 or len(set(group.alternatives)) < len(group.alternatives):
        return None
    choices = [ColumnChoice(each, tuple(dict.fromkeys(_cells(rows, each)))) for each in bundles]
    budget = _size(group) - sum(map(_size, choices))
    table = _RankTable([_ranks(rows, bundle[0]) for bundle in bundles])
    gaps: list[_Gap] = []
    spent = 0
    for gap in table.gaps():
        deadline.check()
        gaps.append(gap)
        spent += _control_size(_control(gap, table.sizes), choices)
        if spent > 3 * budget:  # too much to win back by dropping redundant ones
            return None
    controls = _with_equivalences(table.irredundant(gaps), table.sizes)
    if sum(_control_size(control, choices) for control in controls) >= budget:
        return None
    return Factoring(choices, [_shifted(control, first) for control in controls])


class _RankTable:
    """Finds the combinations of ranks that no row has, without listing them."""

    def __init__(self, columns: list[tuple[int, ...]]) -> None:
        self.sizes = [max(ranks) + 1 for ranks in columns]
        self._all_rows = (1 << len(columns[0])) - 1
        self._rows_with = [[0] * size for size in self.sizes]  # as bit masks
        for masks, ranks in zip(self._rows_with, columns, strict=True):
            for row, rank in enumerate(ranks):
                masks[rank] |= 1 << row

    def gaps(self) -> Iterator[_Gap]:
        """Gaps that cover them all: each branch that a tree of the rows lacks, made wide."""
        found: list[_Gap] = []
        level: list[tuple[tuple[int, ...], int]] = [((), self._all_rows)]
        for masks in self._rows_with:
            branches = [
                ((*ranks, rank), rows & mask)
                for ranks, rows in level
                for rank, mask in enumerate(masks)
            ]
            level = [branch for branch in branches if branch[1]]
            for ranks, rows in branches:
                if not rows and not any(_covers(gap, ranks) for gap in found):
                    found.append(self._widened(ranks))
                    yield found[-1]

    def _rows_in(self, gap: _Gap, ignored: int) -> int:
        rows = self._all_rows
        for choice, ranks in gap.items():
            if choice != ignored:
                rows &= sum(self._rows_with[choice][rank] for rank in ranks)
        return rows

    def _widened(self, ranks: tuple[int, ...]) -> _Gap:
        gap = {choice: frozenset([rank]) for choice, rank in enumerate(ranks)}
        # A test on a choice with many alternatives rules out little, so those go first.
        for choice in sorted(gap, key=lambda choice: -self.sizes[choice]):
            if not self._rows_in(gap, choice):
                del gap[choice]
        for choice in reversed(gap):
            others = self._rows_in(gap, choice)
            masks = self._rows_with[choice]
            gap[choice] = frozenset(rank for rank, mask in enumerate(masks) if not mask & others)
        return gap

    def irredundant(self, gaps: list[_Gap]) -> list[_Gap]:
        """Without the gaps that the others cover, longest first."""
        kept = list(gaps)
        for gap in sorted(gaps, key=len, reverse=True):
            sides = [gap.get(choice, range(size)) for choice, size in enumerate(self.sizes)]
            if math.prod(map(len, sides)) > _MOST_COMBINATIONS_LISTED:
                continue
            others = [other for other in kept if other is not gap]
            if all(any(_covers(other, ranks) for other in others) for ranks in product(*sides)):
                kept = others
        return kept


def _covers(gap: _Gap, ranks: tuple[int, ...]) -> bool:
    return all(choice < len(ranks) and ranks[choice] in among for choice, among in gap.items())


def _opposite(gap: _Gap, sizes: list[int]) -> _Gap:
    return {choice: frozenset(range(sizes[choice])) - ranks for choice, ranks in gap.items()}


def _control(gap: _Gap, sizes: list[int]) -> Control:
    """The implication that forbids a gap. It concludes on the choice that is left least room."""
    allowed = _opposite(gap, sizes)
    last = min(reversed(gap), key=lambda choice: len(allowed[choice]) - len(gap[choice]))
    premises = tuple(RankTest(*each) for each in gap.items() if each[0] != last)
    return Control(premises, RankTest(last, allowed[last]))


def _with_equivalences(gaps: list[_Gap], sizes: list[int]) -> list[Control]:
    controls = []
    for index, gap in enumerate(gaps):
        converse = _opposite(gap, sizes) if len(gap) == 2 else None
        if converse not in gaps[:index]:
            controls.append(_control(gap, sizes)._replace(mutual=converse in gaps))
    return controls


def _control_size(control: Control, choices: list[ColumnChoice]) -> int:
    size = 0
    for choice, ranks in (*control.premises, control.conclusion):
        alternatives = choices[choice].alternatives
        tested = min(ranks, frozenset(range(len(alternatives))) - ranks, key=len)
        lengths = (len(alternatives[rank][0]) for rank in tested)
        size += sum(_PER_TEST + min(length, _LONGEST_TESTED_VALUE) for length in lengths)
    return size


def _shifted(control: Control, offset: int) -> Control:
    *premises, conclusion = (
        RankTest(choice + offset, ranks)
        for choice, ranks in (*control.premises, control.conclusion)
    )
    return Control(tuple(premises), conclusion, control.mutual)
