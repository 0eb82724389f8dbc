"""Exact counting without listing, by bucket elimination.

Multiplication distributes over addition, so a variable can be summed out of just the factors that
mention it. Doing so for one variable after another gives the total. The buckets form a tree, and
one walk back down it gives either the total for every value of every variable, or the assignment
with a given number.

Parts that share no variable are solved apart. A grammar produces the same small parts over and
over, so they are renumbered from 0 and their answers are remembered.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar, cast

from cdlogic.limits import NO_DEADLINE, Deadline
from cdlogic.logic import diagram as dd
from cdlogic.logic.buckets import WIDE_SCOPE, Bucket, independent_parts, neighbourly_order, plan
from cdlogic.logic.diagram import Diagram
from cdlogic.logic.factor import Factor, Scope, moved, positions_in, remembered
from cdlogic.logic.substitution import substituted
from cdlogic.logic.summation import Totals, exists, sum_out
from cdlogic.logic.weights import ZERO, Weights, normalised

# A part with at most this many assignments is remembered, and too quick to need a deadline.
_SMALL_PART = 1024


class _EliminationStep(NamedTuple):
    """A bucket, with the product of its factors before any variable is summed out."""

    bucket: Bucket
    product: Diagram


class _Tree(ABC):
    """The bucket tree of one independent part, with all variables but `keep` eliminated.

    Variables are numbered from 0. A subclass says what it is to eliminate one.
    """

    def __init__(
        self,
        factors: Sequence[Factor],
        sizes: Sequence[int],
        keep: Scope,
        deadline: Deadline = NO_DEADLINE,
    ) -> None:
        self._sizes = sizes
        self._deadline = deadline
        self._given = len(factors)
        self._diagrams = [dd.rewritten(d, scope, self._leaf, deadline) for scope, d in factors]
        self._steps: list[_EliminationStep] = []
        for bucket in plan([scope for scope, _ in factors], len(sizes), set(keep), deadline):
            product = self._product(bucket.inputs)
            self._steps.append(_EliminationStep(bucket, product))
            self._diagrams.append(self._eliminate(product, bucket.summed))

    @abstractmethod
    def _leaf(self, weight: int) -> int:
        """What stands for a weight of a given factor."""

    @abstractmethod
    def _eliminate(self, diagram: Diagram, variables: Sequence[int]) -> Diagram: ...

    @abstractmethod
    def _without(self, diagram: Diagram, message: Diagram) -> Diagram:
        """Undo a multiplication by `message`."""

    def _product(self, inputs: list[int]) -> Diagram:
        diagrams, deadline = self._diagrams, self._deadline
        if len(inputs) == 2:
            return dd.combine(dd.times, diagrams[inputs[0]], diagrams[inputs[1]], deadline)
        # Messages are the large ones, so each is walked as few times as can be.
        given = [diagrams[number] for number in inputs if number < self._given]
        messages = [diagrams[number] for number in inputs if number >= self._given]
        constraints = dd.combine_all(dd.times, given, 1, deadline)
        return dd.combine_all(dd.times, [constraints, *messages], 1, deadline)

    @property
    def total(self) -> int:
        """The last message, which is a constant if the factors are connected and none is kept."""
        return dd.value_at(self._diagrams[-1], ())

    def _by_value(self) -> list[list[int]]:
        """The walk back: each bucket is multiplied by what the rest of the tree says about it."""
        rows: list[list[int]] = [[] for _ in self._sizes]
        outside: dict[int, Diagram] = {len(self._diagrams) - 1: 1}
        for number, (bucket, product) in reversed(list(enumerate(self._steps, self._given))):
            self._deadline.check()
            whole = dd.combine(dd.times, product, outside.pop(number), self._deadline)
            scope = sorted(bucket.summed + bucket.passed_on)
            by_value = Totals(whole, scope, self._sizes).by_value()
            for variable in bucket.summed:
                rows[variable] = by_value[variable]
            for source in bucket.inputs:
                if source >= self._given:
                    shared = set(self._steps[source - self._given].bucket.passed_on)
                    seen = self._eliminate(whole, [v for v in scope if v not in shared])
                    outside[source] = self._without(seen, self._diagrams[source])
        return rows


class _Possibilities(_Tree):
    """A bucket tree that finds only whether weights are above 0, so diagrams share far more."""

    def _leaf(self, weight: int) -> int:
        return 1 if weight else 0

    def _eliminate(self, diagram: Diagram, variables: Sequence[int]) -> Diagram:
        return exists(diagram, variables, self._deadline)

    def _without(self, diagram: Diagram, message: Diagram) -> Diagram:
        # Meeting a condition twice is meeting it once, so there is nothing to undo.
        return diagram

    @cached_property
    def live_values(self) -> list[int]:
        return [sum(1 << value for value, w in enumerate(row) if w) for row in self._by_value()]


class _Counts(_Tree):
    """A bucket tree that sums weights exactly: for totals, marginals and the nth assignment."""

    def _leaf(self, weight: int) -> int:
        return weight

    def _eliminate(self, diagram: Diagram, variables: Sequence[int]) -> Diagram:
        return sum_out(diagram, variables, self._sizes, self._deadline)

    def _without(self, diagram: Diagram, message: Diagram) -> Diagram:
        return dd.combine(dd.over, diagram, message, self._deadline)

    @cached_property
    def marginals(self) -> list[list[int]]:
        return self._by_value()

    @cached_property
    def remainder(self) -> Weights:
        """What is left on the kept variables."""
        used = {number for bucket, _ in self._steps for number in bucket.inputs}
        factors = []
        for number, (bucket, _) in enumerate(self._steps, self._given):
            if number not in used:
                positions = positions_in(bucket.passed_on)
                message = dd.rewritten(self._diagrams[number], positions, deadline=self._deadline)
                factors.append(Factor(tuple(bucket.passed_on), message))
        return normalised(1, factors, (), self._deadline)

    def unrank(self, index: int, deadline: Deadline) -> tuple[list[int], int, int]:
        """The assignment that `index` falls in, how far into its weight, and that weight."""
        assignment = [0] * len(self._sizes)
        indices = {len(self._diagrams) - 1: index}
        offset, weight = 0, 1
        for number, (bucket, product) in reversed(list(enumerate(self._steps, self._given))):
            deadline.check()
            open_part = dd.sliced(product, {v: (assignment[v],) for v in bucket.passed_on})
            totals = Totals(open_part, bucket.summed, self._sizes)
            index = totals.select(indices.pop(number), assignment)
            # What is left of the index is a numeral with one digit for each input.
            for source in bucket.inputs:
                base = dd.value_at(self._diagrams[source], assignment)
                index, digit = divmod(index, base)
                if source >= self._given:
                    indices[source] = digit
                else:
                    offset, weight = offset * base + digit, weight * base
        return assignment, offset, weight


_Kind = TypeVar("_Kind", bound=_Tree)


@remembered
def _small_tree(
    kind: type[_Tree], factors: tuple[Factor, ...], sizes: tuple[int, ...], keep: Scope
) -> _Tree:
    return kind(factors, sizes, keep)


def _variable_order(factors: Sequence[Factor]) -> Scope:
    """The order of the variables in the diagrams of one part."""
    wide = [diagram for scope, diagram in factors if len(scope) > WIDE_SCOPE]
    if wide and all(map(dd.as_cube, wide)):
        # A wide clause draws the whole part into one diagram, which stays small only if related
        # variables are close. The clause itself is as small in any order.
        return neighbourly_order([factor.scope for factor in factors])
    return tuple(sorted({variable for factor in factors for variable in factor.scope}))


def _parts(
    kind: type[_Kind],
    factors: Sequence[Factor],
    sizes: Sequence[int],
    keep: Collection[int],
    deadline: Deadline,
) -> Iterator[tuple[Scope, _Kind]]:
    """Each independent part, solved, with the variables that its own numbers stand for."""
    scopes: list[Sequence[int]] = [factor.scope for factor in factors]
    if keep:
        # Kept variables are never summed, so they do not tie factors together.
        scopes = [[variable for variable in scope if variable not in keep] for scope in scopes]
    for numbers in independent_parts(scopes):
        deadline.check()
        if len(numbers) == 1:
            names, diagram = factors[numbers[0]]
            local = [Factor(tuple(range(len(names))), diagram)]
        else:
            members = [factors[number] for number in numbers]
            names = _variable_order(members)
            position_of = positions_in(names).__getitem__
            local = [moved(f, tuple(map(position_of, f.scope)), (), deadline) for f in members]
        own_sizes = tuple([sizes[variable] for variable in names])
        kept = tuple([k for k, variable in enumerate(names) if variable in keep]) if keep else ()
        if math.prod(own_sizes) <= _SMALL_PART:
            yield names, cast(_Kind, _small_tree(kind, tuple(local), own_sizes, kept))
        else:
            yield names, kind(local, own_sizes, kept, deadline)


def _unmentioned(weights: Weights, sizes: Sequence[int]) -> list[int]:
    mentioned = {variable for factor in weights.factors for variable in factor.scope}
    return [variable for variable in range(len(sizes)) if variable not in mentioned]


def project(
    weights: Weights, sizes: Sequence[int], keep: Collection[int], deadline: Deadline = NO_DEADLINE
) -> Weights:
    """Sum out every variable but those in `keep`, which keep their numbers."""
    kept = set(keep)
    weights = substituted(weights, sizes, kept, deadline)
    scale = weights.scale
    scale *= math.prod([sizes[v] for v in _unmentioned(weights, sizes) if v not in kept])
    untouched: list[Factor] = []
    summed: list[Factor] = []
    for factor in weights.factors:
        (untouched if kept.issuperset(factor.scope) else summed).append(factor)
    messages = []
    for names, part in _parts(_Counts, summed, sizes, kept, deadline):
        scale *= part.remainder.scale
        if not scale:
            return ZERO
        for message in part.remainder.factors:
            messages.append(moved(message, tuple([names[k] for k in message.scope]), (), deadline))
    return normalised(scale, messages, untouched, deadline)


def total(weights: Weights, sizes: Sequence[int], deadline: Deadline = NO_DEADLINE) -> int:
    """The sum of the weights of all assignments."""
    result = weights.scale * math.prod([sizes[v] for v in _unmentioned(weights, sizes)])
    for _, part in _parts(_Counts, weights.factors, sizes, (), deadline):
        result *= part.total
        if not result:
            break
    return result


def marginals(
    weights: Weights, sizes: Sequence[int], deadline: Deadline = NO_DEADLINE
) -> list[list[int]]:
    """For each variable and value, the total weight of the assignments that select it."""
    parts = list(_parts(_Counts, weights.factors, sizes, (), deadline))
    free = _unmentioned(weights, sizes)
    whole = weights.scale * math.prod([sizes[v] for v in free] + [p.total for _, p in parts])
    rows = [[0] * size for size in sizes]
    if not whole:
        return rows
    for variable in free:
        rows[variable] = [whole // sizes[variable]] * sizes[variable]
    for names, part in parts:
        others = whole // part.total
        for variable, row in zip(names, part.marginals, strict=True):
            rows[variable] = [weight * others for weight in row]
    return rows


def live_values(
    weights: Weights, sizes: Sequence[int], deadline: Deadline = NO_DEADLINE
) -> list[int] | None:
    """For each variable, the mask of its values that have any weight. None if the total is 0."""
    if not weights.scale or 0 in sizes:
        return None
    masks = [(1 << size) - 1 for size in sizes]
    for names, part in _parts(_Possibilities, weights.factors, sizes, (), deadline):
        if not part.total:
            return None
        for position, mask in enumerate(part.live_values):
            masks[names[position]] = mask
    return masks


class Numbering:
    """Numbers the models from 0 to `total`, so that the nth is found without listing the others.

    An assignment of weight w has w numbers. The counting is done once, for any number of look-ups.
    """

    def __init__(
        self, weights: Weights, sizes: Sequence[int], deadline: Deadline = NO_DEADLINE
    ) -> None:
        self._scale = weights.scale
        self._sizes = sizes
        self._deadline = deadline
        self._free = _unmentioned(weights, sizes)
        self._parts = list(_parts(_Counts, weights.factors, sizes, (), deadline))
        bases = [sizes[v] for v in self._free] + [part.total for _, part in self._parts]
        self.total = weights.scale * math.prod(bases)

    def unrank(self, index: int) -> tuple[list[int], int]:
        """The assignment that `index` falls in, and how far into its weight it falls."""
        if not 0 <= index < self.total:
            raise IndexError("the index is not below the total weight")
        assignment = [0] * len(self._sizes)
        index, offset = divmod(index, self._scale)
        for variable in reversed(self._free):
            index, assignment[variable] = divmod(index, self._sizes[variable])
        for names, part in reversed(self._parts):
            index, digit = divmod(index, part.total)
            values, own_offset, weight = part.unrank(digit, self._deadline)
            offset = offset * weight + own_offset
            for variable, value in zip(names, values, strict=True):
                assignment[variable] = value
        return assignment, offset


def unrank(
    weights: Weights,
    sizes: Sequence[int],
    fixed: Mapping[int, int],
    index: int,
    deadline: Deadline = NO_DEADLINE,
) -> tuple[list[int], int]:
    """As `Numbering.unrank`, among only the assignments that have the `fixed` values."""
    if fixed:
        outputs = [
            (variable, (fixed[variable],) if variable in fixed else tuple(range(size)))
            for variable, size in enumerate(sizes)
        ]
        weights = weights.renamed(outputs, deadline)
        sizes = [len(values) for _, values in outputs]
    assignment, offset = Numbering(weights, sizes, deadline).unrank(index)
    for variable, value in fixed.items():
        assignment[variable] = value
    return assignment, offset
