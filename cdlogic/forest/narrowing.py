"""Makes new forests from a placed one: with some facts, without them, or reweighted.

No reading is listed. Each edge is split into copies by the facts that hold below it, and the new
forest is the goal's copies that are wanted, with all that they reach.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from cdlogic.forest.edges import Edge, Step, bottom_up, count, inside_of
from cdlogic.forest.facts import USE, Fact, Facts, StepTest
from cdlogic.forest.placed import Span, addressed, span_of, with_steps
from cdlogic.limits import Deadline
from cdlogic.logic.elimination import live_values
from cdlogic.logic.formula import TRUE, Formula, Not
from cdlogic.logic.weights import ONE, ZERO, Weights, satisfying
from cdlogic.structures.projection import Transition


class Condition(NamedTuple):
    """What picks out an alternative's readings: they have one fact, and lack the other if any."""

    having: Fact
    lacking: Fact | None = None

    @property
    def claim(self) -> "Claim":
        return Claim((self.having,), (self.lacking,) if self.lacking else ())


class Claim(NamedTuple):
    """A statement about a reading: that it has all of some facts, and none of some others."""

    having: tuple[Fact, ...] = ()
    lacking: tuple[Fact, ...] = ()


def narrowed(
    edges: list[Edge], facts: Facts, condition: Condition, wanted: bool, deadline: Deadline
) -> list[Edge]:
    """The placed forest of the readings that meet the condition, or of those that do not."""
    return sorted_by(edges, facts, [condition.claim], deadline).forest(wanted)


class Sorting(NamedTuple):
    """A forest's readings by the claims that they meet. Bit n of a number is for claim n."""

    goal: Edge
    tops: list[tuple[int, Edge]]
    deadline: Deadline

    def counts(self) -> dict[int, int]:
        """The number of readings for each set of claims that is met."""
        counts: dict[int, int] = {}
        for met, top in self.tops:
            counts[met] = counts.get(met, 0) + top.scale()
        return counts

    def forest(self, wanted: bool) -> list[Edge]:
        """The placed forest of those that meet some claim, or of those that meet none."""
        steps = [step for met, top in self.tops if bool(met) == wanted for step in top.steps]
        order = bottom_up(with_steps(self.goal, steps))
        count(order, self.deadline)
        return order


def sorted_by(
    edges: list[Edge], facts: Facts, claims: Sequence[Claim], deadline: Deadline
) -> Sorting:
    """The readings of a placed forest, divided by which of the claims they meet."""
    flags = _Flags(claims)
    copies = _Flagged(edges, facts, flags, deadline).of_goal
    return Sorting(edges[-1], [(flags.met(each), top) for each, top in copies.items()], deadline)


class _Flags:
    """What a part of a reading says of some claims, as bits.

    A claim has a bit for "cannot be met", and one for each fact that it wants. Once the first is
    set the others are cleared, so that an edge is not split in a way for each subset of the facts.
    """

    def __init__(self, claims: Sequence[Claim]) -> None:
        self.set_by: dict[Fact, int] = defaultdict(int)
        self._claims: list[tuple[int, int]] = []
        self._spans: dict[int, Span] = {}
        self._due: dict[Span, int] = {}
        self._settled: dict[tuple[int, int], int] = {}
        bit = 1
        for having, lacking in claims:
            failed, wanted = bit, 0
            for fact in lacking:
                self.set_by[fact] |= failed
            for fact in having:
                bit <<= 1
                self.set_by[fact] |= bit
                wanted |= bit
                if fact.kind != USE and fact.start < fact.end:
                    self._spans[bit] = fact.span
            self._claims.append((failed, wanted))
            bit <<= 1

    def due(self, span: Span) -> int:
        """The wanted facts that a phrase over this span has by now, or never will."""
        if span not in self._due:
            self._due[span] = sum(
                bit
                for bit, (start, end) in self._spans.items()
                if span[0] <= start and end <= span[1] and (start, end) != span
            )
        return self._due[span]

    def settled(self, flags: int, due: int) -> int:
        result = self._settled.get((flags, due))
        if result is None:
            result = flags
            for failed, wanted in self._claims:
                if flags & failed or wanted & due & ~flags:
                    result = result & ~wanted | failed
            self._settled[flags, due] = result
        return result

    def met(self, flags: int) -> int:
        claims = enumerate(self._claims)
        return sum(1 << n for n, (failed, wanted) in claims if flags & (failed | wanted) == wanted)


class _Flagged:
    """A forest with each edge split by the flags of its readings. `of_goal` has the goal's."""

    def __init__(self, edges: list[Edge], facts: Facts, flags: _Flags, deadline: Deadline) -> None:
        self._deadline = deadline
        self._copies: dict[Edge | None, dict[int, Edge]] = {}
        tests: dict[Span | None, list[tuple[Fact, StepTest]]] = defaultdict(list)
        for fact in flags.set_by:
            span = None if fact.kind == USE else fact.span
            tests[span].append((fact, facts.test(fact)))
        addresses = addressed(edges, deadline) if any(f.address for f in flags.set_by) else {}
        # Most edges are far from any fact, and stay as they are. These are their flags.
        whole: dict[Edge | None, int] = {None: 0}
        for edge in addresses or edges:
            deadline.check()
            span = span_of(edge)
            own = [
                (flags.set_by[fact], test)
                for fact, test in tests[None] + tests[span]
                if not fact.address or fact.address == addresses[edge]
            ]
            due = flags.due(span) if edge.complete else 0
            steps: dict[int, list[Step]] = {}
            for step in edge.steps:
                left, right, _ = step
                if not own and left in whole and right in whole:
                    variants: Iterable[tuple[int, Step]] = [(whole[left] | whole[right], step)]
                else:
                    variants = self._variants(step, [(b, test(edge, step)) for b, test in own])
                for found, variant in variants:
                    steps.setdefault(flags.settled(found, due), []).append(variant)
            if len(steps) == 1 and edge.steps in steps.values():
                (whole[edge],) = steps
                self.of_goal = self._copies[edge] = {whole[edge]: edge}
                continue
            self.of_goal = self._copies[edge] = {
                f: with_steps(edge, each) for f, each in steps.items()
            }
            count(list(self.of_goal.values()), deadline)

    def _variants(
        self, step: Step, holding: list[tuple[int, Formula | None]]
    ) -> Iterator[tuple[int, Step]]:
        left, right, transition = step
        own: list[tuple[int, Transition | None]] = [(0, transition)]
        for bits, holds in holding:
            if holds == TRUE:
                own = [(flags | bits, each) for flags, each in own]
            elif holds is not None and transition:
                sides = [
                    (flag, satisfying([side], transition.sizes))
                    for flag, side in ((bits, holds), (0, Not(holds)))
                ]
                both = [(f | flag, weighted(t, side)) for f, t in own for flag, side in sides]
                own = [(flags, each) for flags, each in both if each.allowed.scale]
        lefts, rights = (
            self._copies[part].items() if part else [(0, None)] for part in (left, right)
        )
        for flags, each in own:
            for left_flags, new_left in lefts:
                for right_flags, new_right in rights:
                    variant = (new_left, new_right, each)
                    if variant == step or has_readings(variant, self._deadline):
                        yield flags | left_flags | right_flags, variant


def has_readings(step: Step, deadline: Deadline) -> bool:
    """Whether a step has any reading, once its parts are counted."""
    inside, transition = inside_of(step, deadline), step[2]
    if isinstance(inside, int):
        return bool(inside)
    if transition is None:
        return bool(inside.scale)
    return live_values(inside, transition.result_sizes, deadline) is not None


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
            copies[edge] = with_steps(edge, steps)
    order = bottom_up(copies[edges[-1]])
    count(order, deadline)
    return order


def weighted(transition: Transition | None, weights: Weights) -> Transition:
    """A transition with further weights on its variables. None is one with no variables."""
    if transition is None:
        return Transition((), (0, 0), weights)
    counts = transition.left_count, transition.right_count
    return Transition(transition.sizes, counts, transition.allowed * weights, transition.outputs)
