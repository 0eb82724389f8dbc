"""New forests from a placed one: with a fact, without it, or with its readings weighted."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cdlogic.analysis.facts import Fact, Facts, Test
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.elimination import live_values
from cdlogic.logic.formula import TRUE, Formula, Not
from cdlogic.logic.weights import ONE, ZERO, Weights, satisfying
from cdlogic.parsing.combiner import Combiner
from cdlogic.parsing.edges import Edge, Step, bottom_up, count, inside_of
from cdlogic.parsing.forest import Forest
from cdlogic.parsing.parser import Tables
from cdlogic.structures.projection import Transition


class Condition(NamedTuple):
    """A reading meets it if it has the one fact and lacks the other."""

    having: Fact
    lacking: Fact | None = None


class Claim(NamedTuple):
    """A reading meets it if it has all of some facts, and none of the others."""

    having: tuple[Fact, ...] = ()
    lacking: tuple[Fact, ...] = ()


def narrowed(
    edges: list[Edge], facts: Facts, condition: Condition, wanted: bool, deadline: Deadline
) -> list[Edge]:
    """The placed forest of the readings that meet the condition, or of those that do not."""
    claim = Claim((condition.having,), (condition.lacking,) if condition.lacking else ())
    return sorted_by(edges, facts, [claim], deadline).forest(lambda met: bool(met) == wanted)


class Sorting(NamedTuple):
    """A forest's readings by the claims that they meet. Bit n of a number is for claim n."""

    goal: Edge
    tops: list[tuple[int, Edge]]
    deadline: Deadline

    def counts(self) -> dict[int, int]:
        counts: dict[int, int] = {}
        for met, top in self.tops:
            counts[met] = counts.get(met, 0) + top.inside
        return counts

    def forest(self, keeps: Callable[[int], bool]) -> list[Edge]:
        steps = [step for met, top in self.tops if keeps(met) for step in top.steps]
        order = bottom_up(_like(self.goal, steps))
        count(order, self.deadline)
        return order


def sorted_by(
    edges: list[Edge], facts: Facts, claims: Sequence[Claim], deadline: Deadline
) -> Sorting:
    named = dict.fromkeys(fact for claim in claims for side in claim for fact in side)
    bits = {fact: 1 << bit for bit, fact in enumerate(named)}
    masks = [[sum({bits[fact] for fact in side}) for side in claim] for claim in claims]
    flagged = _Flagged(edges, [facts.test(fact) for fact in named], deadline)
    tops = [
        (sum(1 << n for n, (yes, no) in enumerate(masks) if not (yes & ~flags or no & flags)), top)
        for flags, top in flagged.copies[edges[-1]].items()
    ]
    return Sorting(edges[-1], tops, deadline)


def with_all_features(forest: Forest, limits: Limits) -> Forest:
    """The forest parsed again with no feature left out. It packs less, so it may be far larger."""
    tables = Tables(forest.grammar, Combiner(forest.grammar, 0))
    tables.begin(limits)
    return tables.parse(forest.lattice, propagate=False)


class _Flagged:
    """Each edge split by which of the facts its readings have."""

    def __init__(self, edges: list[Edge], tests: list[Test], deadline: Deadline) -> None:
        self._deadline = deadline
        self.copies: dict[Edge | None, dict[int, Edge]] = {}
        for edge in edges:
            deadline.check()
            steps: dict[int, list[Step]] = {}
            for step in edge.steps:
                for flags, variant in self._variants(step, [test(edge, step) for test in tests]):
                    steps.setdefault(flags, []).append(variant)
            if list(steps) == [0] and steps[0] == edge.steps:
                self.copies[edge] = {0: edge}
                continue
            self.copies[edge] = {flags: _like(edge, each) for flags, each in steps.items()}
            count(list(self.copies[edge].values()), deadline)

    def _variants(self, step: Step, holding: list[Formula | None]) -> Iterator[tuple[int, Step]]:
        left, right, transition = step
        own: list[tuple[int, Transition | None]] = [(0, transition)]
        for bit, holds in enumerate(holding):
            if holds == TRUE:
                own = [(flags | 1 << bit, each) for flags, each in own]
            elif holds is not None and transition:
                sides = ((1 << bit, holds), (0, Not(holds)))
                own = [
                    (flags | flag, weighted(each, satisfying([side], transition.sizes)))
                    for flags, each in own
                    for flag, side in sides
                ]
        lefts, rights = (
            self.copies[part].items() if part else [(0, None)] for part in (left, right)
        )
        for flags, each in own:
            for left_flags, new_left in lefts:
                for right_flags, new_right in rights:
                    variant = (new_left, new_right, each)
                    if variant == step or self._has_readings(variant):
                        yield flags | left_flags | right_flags, variant

    def _has_readings(self, step: Step) -> bool:
        inside, transition = inside_of(step, self._deadline), step[2]
        if isinstance(inside, int) or transition is None:
            return bool(inside)
        return live_values(inside, transition.result_sizes, self._deadline) is not None


def reweighted(
    edges: list[Edge], weight: Callable[[Edge, Step], Weights], deadline: Deadline
) -> list[Edge]:
    """The forest in which a reading counts as many times as the product of its steps' weights."""
    copies: dict[Edge | None, Edge] = {}
    for edge in edges:
        deadline.check()
        steps: list[Step] = []
        for step in edge.steps:
            left, right, transition = step
            if all(part is None or part in copies for part in (left, right)):
                factor = weight(edge, step)
                if factor != ZERO:
                    made = transition if factor == ONE else weighted(transition, factor)
                    steps.append((copies.get(left), copies.get(right), made))
        if steps or edge is edges[-1]:
            copies[edge] = _like(edge, steps)
    order = bottom_up(copies[edges[-1]])
    count(order, deadline)
    return order


def weighted(transition: Transition | None, weights: Weights) -> Transition:
    if transition is None:
        return Transition((), (0, 0), weights)
    counts = transition.left_count, transition.right_count
    return Transition(transition.sizes, counts, transition.allowed * weights, transition.outputs)


def _like(edge: Edge, steps: list[Step]) -> Edge:
    copy = Edge(edge.start, edge.end, edge.complete, edge.use, steps)
    copy.value = edge.value
    return copy
