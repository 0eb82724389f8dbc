"""Draws readings, and notes which alternatives each takes. If they are few, it takes them all."""

import random
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from cdlogic.analysis.residue.choices import OpenChoice, condition_of
from cdlogic.forest.edges import Edge, Step, as_weights, inside_of
from cdlogic.forest.facts import CATEGORY, PHRASE, UNARY, VALUE, Fact, Facts, structural_fact
from cdlogic.forest.placed import span_of
from cdlogic.limits import Deadline
from cdlogic.logic.elimination import unrank
from cdlogic.logic.formula import TRUE, Formula, holds

_MOST_LISTED, _DRAWN, _FEWEST_DRAWN = 2000, 512, 64
_MOST_WORDS_DRAWN = 20_000  # over all the readings, so that a long sentence gets fewer

# One way to make an edge: the edge, the values of its open choices, and a number among those ways.
_Way = tuple[Edge, tuple[int, ...], int]


class Sample(NamedTuple):
    """Some readings, numbered from 0 up to `size`. If it `is_whole`, they are all that there are.

    `takers` has, for each alternative of each choice, the numbers of the readings that take it.
    """

    size: int
    is_whole: bool
    takers: dict[OpenChoice, list[tuple[int, ...]]]


def drawn(readings: int, words: int) -> Sequence[int]:
    """The indexes of the readings to look at: all, or a uniform draw that is always the same."""
    if readings <= _MOST_LISTED:
        return range(readings)
    generator = random.Random(0)
    size = max(_FEWEST_DRAWN, min(_DRAWN, _MOST_WORDS_DRAWN // max(words, 1)))
    return [generator.randrange(readings) for _ in range(size)]


def forest_sample(
    edges: list[Edge], facts: Facts, choices: Sequence[OpenChoice], deadline: Deadline
) -> Sample:
    """A sample of a placed and counted forest, for some of its open choices."""
    goal = edges[-1]
    conditions = {c: list(filter(None, map(condition_of, c.alternatives))) for c in choices}
    wanted = dict.fromkeys(f for row in conditions.values() for each in row for f in each if f)
    walker = _Walker(facts, list(wanted), deadline)
    indexes = drawn(goal.scale(), goal.end - goal.start)
    having: dict[Fact | None, set[int]] = {None: set(), **{fact: set() for fact in wanted}}
    for number, index in enumerate(indexes):
        for fact in walker.facts_of((goal, (), index)):
            having[fact].add(number)
    takers = {
        choice: [tuple(sorted(having[each.having] - having[each.lacking])) for each in row]
        for choice, row in conditions.items()
    }
    return Sample(len(indexes), len(indexes) == goal.scale(), takers)


class _Walker:
    """Finds which of some facts a reading has. Readings share parts, and each is walked once."""

    def __init__(self, facts: Facts, wanted: list[Fact], deadline: Deadline) -> None:
        self._facts = facts
        self._wanted = wanted
        self._deadline = deadline
        self._bits = {fact: 1 << rank for rank, fact in enumerate(wanted)}
        self._tested: dict[tuple[int, int, str], list[Fact]] = {}
        for fact in wanted:
            if fact.kind in (UNARY, VALUE, CATEGORY, PHRASE):
                name = fact.name if fact.kind in (UNARY, VALUE) else ""
                self._tested.setdefault((*fact.span, name), []).append(fact)
        self._found: dict[_Way, int] = {}
        self._bounds: dict[tuple[Edge, tuple[int, ...]], list[int]] = {}
        self._tests: dict[tuple[Edge, int], list[tuple[int, Formula]]] = {}

    def facts_of(self, top: _Way) -> Iterator[Fact]:
        found = self._found
        pending: list[tuple[_Way, tuple[int, list[_Way]] | None]] = [(top, None)]
        while pending:
            way, opened = pending.pop()
            if opened:
                bits, parts = opened
                for part in parts:
                    bits |= found[part]
                found[way] = bits
            elif way not in found:
                opened = self._opened(*way)
                pending += [(way, opened), *((part, None) for part in opened[1])]
        self._deadline.check()
        bits = found[top]
        while bits:
            rank = bits.bit_length() - 1
            yield self._wanted[rank]
            bits ^= 1 << rank

    def _opened(self, edge: Edge, values: tuple[int, ...], index: int) -> tuple[int, list[_Way]]:
        """The facts of the step that a way takes, and the ways of that step's parts."""
        rank, index = self._step_of(edge, values, index)
        left, right, transition = edge.steps[rank]
        model: Sequence[int] = values
        left_values: tuple[int, ...] = ()
        if transition is not None:
            joint = transition.joint(as_weights(left), as_weights(right))
            pairs = zip(transition.outputs, values, strict=True)
            fixed = {old: order[value] for (old, order), value in pairs}
            model, index = unrank(joint, transition.sizes, fixed, index, self._deadline)
            left_values = tuple(model[: transition.left_count])
            values = tuple(model[transition.left_count :][: transition.right_count])
        if (edge, rank) not in self._tests:
            self._tests[edge, rank] = list(self._tests_of(edge, edge.steps[rank]))
        bits = 0
        for bit, test in self._tests[edge, rank]:
            if test is TRUE or holds(test, model):
                bits |= bit
        if right is None or left is None:
            return bits, [(right, values, index)] if right else []
        left_index, index = divmod(index, as_weights(right).at(values))
        return bits, [(left, left_values, left_index), (right, values, index)]

    def _step_of(self, edge: Edge, values: tuple[int, ...], index: int) -> tuple[int, int]:
        """The rank of the step that a way takes, and the way's number among those of that step."""
        if len(edge.steps) == 1:
            return 0, index
        if (edge, values) not in self._bounds:
            insides = (inside_of(step, self._deadline) for step in edge.steps[:-1])
            counts = (each if isinstance(each, int) else each.at(values) for each in insides)
            self._bounds[edge, values] = list(accumulate(counts, initial=0))
        bounds = self._bounds[edge, values]
        rank = bisect_right(bounds, index) - 1
        return rank, index - bounds[rank]

    def _tests_of(self, edge: Edge, step: Step) -> Iterator[tuple[int, Formula]]:
        own = structural_fact(edge, step)
        if own and own.kind != UNARY and own in self._bits:
            yield self._bits[own], TRUE
        names = [""] if edge.complete else []
        names += [edge.definition.name] if edge.definition else []
        for name in names:
            for fact in self._tested.get((*span_of(edge), name), ()):
                if (test := self._facts.test(fact)(edge, step)) is not None:
                    yield self._bits[fact], test
