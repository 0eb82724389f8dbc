"""Orders open choices so that the first few tell most readings apart, and finds those that follow.

Each next choice is the one that says most about a reading, in bits, once those before it are
known. A *partition* of a sample is a number for each of its readings, equal where the readings
agree. On a large forest the order rests on a sample, but that a choice follows is always exact.

There a choice is folded only if one other settles it, which random weights confirm. The sample is
the same in every run. If drawing or confirming takes too long, that step is left out.
"""

import heapq
import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import compress
from typing import NamedTuple

from cdlogic.analysis.residue.choices import OpenChoice
from cdlogic.analysis.residue.sample import Sample
from cdlogic.analysis.residue.splits import OpenChoices, marks_of, sample_of

_MOST_PICKED_BY_SAMPLE = 24
_LEAST_READINGS_IN_A_CELL = 8  # on average; with fewer, any choice would seem to follow
_STEPS = 5  # an estimate is rounded up to a fifth, so that chance does not order equal choices
# Which unary rule applies is mostly a sign of some other choice, which is easier to read.
_WORTH_OF_A_RULE = 0.6

_Partition = Sequence[int]


class Ranked(NamedTuple):
    """A choice by its index, and those that it settles `alone`, or `jointly` with earlier ones."""

    choice: int
    alone: list[int]
    jointly: list[int]


def ranked(residue: OpenChoices, choices: Sequence[OpenChoice]) -> list[Ranked]:
    """Some of a residue's choices, each either ranked or under the ranked one that settles it.

    Of equally good ones the earlier comes first. So it does if there is no sample in time.
    """
    sample = sample_of(residue) if len(choices) > 1 else None
    if sample is None:
        return [Ranked(index, [], []) for index in range(len(choices))]
    return _Ranking(residue, choices, sample).run()


class _Ranking:
    """One greedy run. What a choice adds only shrinks, so it is weighed again only when it leads.

    `_known` has what the picked choices say. In a whole sample that is one partition. Otherwise a
    new one starts whenever the last gets too fine, and a choice adds the least that it adds to any.
    """

    def __init__(self, residue: OpenChoices, choices: Sequence[OpenChoice], sample: Sample) -> None:
        self._choices = choices
        self._sample = sample
        self._readings = residue.readings
        marks = marks_of(residue)
        self._marks = [marks[choice] for choice in choices]
        self._columns = [_column(sample.takers[choice], sample.size) for choice in choices]
        self._known: list[_Partition] = []
        self._picked: list[tuple[Ranked, _Partition]] = []

    def run(self) -> list[Ranked]:
        queue = [(-self._gain(index), index, 0) for index in range(len(self._choices))]
        heapq.heapify(queue)
        rest: list[Ranked] = []
        while queue:
            _, index, weighed_after = heapq.heappop(queue)
            if weighed_after == len(self._picked):
                if self._sample.is_whole or len(self._picked) < _MOST_PICKED_BY_SAMPLE:
                    self._pick(index)
                else:
                    rest.append(Ranked(index, [], []))
            elif not self._is_folded(index):
                heapq.heappush(queue, (-self._gain(index), index, len(self._picked)))
        return [each for each, _ in self._picked] + rest

    def _gain(self, index: int) -> float:
        """The bits that a choice adds. It says nothing of a reading that takes no alternative."""
        choice, column = self._choices[index], self._columns[index]
        counts = [each.readings for each in choice.alternatives]
        bits = _entropy(counts) * (sum(counts) / self._readings)
        if self._known and (taken := list(filter(None, column))):
            views = (list(compress(cells, column)) for cells in self._known)
            added = min(_bits(zip(cells, taken, strict=True)) - _bits(cells) for cells in views)
            if self._sample.is_whole:
                bits = added * len(taken) / len(column)
            elif len(taken) >= _LEAST_READINGS_IN_A_CELL and (seen := _bits(taken)):
                bits *= math.ceil(_STEPS * added / seen - 1e-6) / _STEPS
        return round(bits * (_WORTH_OF_A_RULE if choice.kind == "rule" else 1), 9)

    def _pick(self, index: int) -> None:
        cells = self._columns[index]
        if self._known:
            numbers: dict[tuple[int, int], int] = {}
            pairs = zip(self._known[-1], cells, strict=True)
            joint = [numbers.setdefault(pair, len(numbers)) for pair in pairs]
            if self._sample.is_whole or len(numbers) * _LEAST_READINGS_IN_A_CELL <= len(joint):
                cells = joint
                self._known.pop()
        self._known.append(cells)
        self._picked.append((Ranked(index, [], []), cells))

    def _is_folded(self, index: int) -> bool:
        """Puts a choice under the first picked one that settles it, if any does."""
        column, is_whole = self._columns[index], self._sample.is_whole
        for each, _ in self._picked:
            if _settles(self._columns[each.choice], column) and (
                is_whole or self._always_settles(each.choice, index)
            ):
                each.alone.append(index)
                return True
        for each, cells in self._picked if is_whole else ():
            if _settles(cells, column):
                each.jointly.append(index)
                return True
        return False

    def _always_settles(self, leader: int, follower: int) -> bool:
        """Whether the follower's alternatives are the unions of the leader's that the sample shows.

        Marks add up as readings do. If every reading takes an alternative, one may be the rest.
        """
        column, choice = self._columns[follower], self._choices[follower]
        sums = [0] * len(choice.alternatives)
        takers = self._sample.takers[self._choices[leader]]
        for readings, mark in zip(takers, self._marks[leader], strict=True):
            if readings and column[readings[0]]:
                sums[column[readings[0]].bit_length() - 1] += mark
        wrong = sum(one != other for one, other in zip(sums, self._marks[follower], strict=True))
        return wrong <= (sum(each.readings for each in choice.alternatives) == self._readings)


def _column(takers: list[tuple[int, ...]], size: int) -> _Partition:
    """For each reading, the mask of the alternatives that it takes."""
    column = [0] * size
    for rank, readings in enumerate(takers):
        for reading in readings:
            column[reading] |= 1 << rank
    return column


def _settles(cells: _Partition, column: _Partition) -> bool:
    seen: dict[int, int] = {}
    return all(seen.setdefault(c, value) == value for c, value in zip(cells, column, strict=True))


def _bits(values: Iterable[object]) -> float:
    return _entropy(Counter(values).values())


def _entropy(counts: Collection[int]) -> float:
    total = sum(counts)
    return sum(count / total * (math.log2(total) - math.log2(count)) for count in counts)
