"""Weights: how many readings each assignment stands for, kept as a product.

Forty independent pairs of choices are forty small factors, never one table. The product is kept
in a normal form: constants and common divisors are in `scale`, each factor depends on all of its
scope, and there is one factor for each scope, in sorted order. Equal products therefore usually
compare equal, which is what lets a parser pack. Unequal `Weights` may still be the same function;
in particular, only counting shows that a product is 0 everywhere.
"""

import math
from collections.abc import Iterable, Sequence

import attrs

from cdlogic.limits import NO_DEADLINE, Deadline
from cdlogic.logic import diagram as dd
from cdlogic.logic.factor import SMALL_SCOPE, Factor, absorb, indicator, moved, product, remembered
from cdlogic.logic.formula import Assignment, Formula, conjuncts


@attrs.frozen
class Weights:
    """A function from assignments to integers: `scale` times the product of the `factors`."""

    scale: int
    factors: tuple[Factor, ...]

    def __mul__(self, other: "Weights") -> "Weights":
        return self.times(other)

    def times(self, other: "Weights", deadline: Deadline = NO_DEADLINE) -> "Weights":
        scale = self.scale * other.scale
        if not scale:
            return ZERO
        if not self.factors or not other.factors:
            return Weights(scale, self.factors or other.factors)
        if self.factors[-1].scope < other.factors[0].scope:
            return Weights(scale, self.factors + other.factors)
        return normalised(scale, other.factors, self.factors, deadline)

    def plus(self, other: "Weights", deadline: Deadline = NO_DEADLINE) -> "Weights":
        """The sum. Shared factors stay apart; the rest become one."""
        if not self.scale or not other.scale:
            return self if self.scale else other
        if self.factors == other.factors:
            return Weights(self.scale + other.scale, self.factors)
        shared = set(self.factors).intersection(other.factors)
        scope = _scope_of(f for f in self.factors + other.factors if f not in shared)
        divisor = math.gcd(self.scale, other.scale)

        def rest(term: Weights) -> dd.Diagram:
            own = product([f for f in term.factors if f not in shared], scope, deadline)
            return dd.combine(dd.times, own, term.scale // divisor, deadline)

        summed = dd.combine(dd.plus, rest(self), rest(other), deadline)
        return normalised(divisor, [Factor(scope, summed)], shared, deadline)

    def shifted(self, offset: int) -> "Weights":
        """The same weights on variables numbered `offset` higher."""
        if not offset or not self.factors:
            return self
        factors = [Factor(tuple([v + offset for v in scope]), d) for scope, d in self.factors]
        return Weights(self.scale, tuple(factors))

    def support(self) -> "Weights":
        """1 where the weight is above 0, and 0 elsewhere."""
        factors = tuple(
            Factor(scope, (_small_support if len(scope) <= SMALL_SCOPE else _support)(diagram))
            for scope, diagram in self.factors
        )
        scale = min(self.scale, 1)
        return Weights(scale, factors) if factors == self.factors else normalised(scale, factors)

    def complement(self, deadline: Deadline = NO_DEADLINE) -> "Weights":
        """1 where the weight is 0, and 0 elsewhere."""
        support = self.support()
        if not support.scale:
            return ONE
        scope = _scope_of(support.factors)
        whole = product(support.factors, scope, deadline)
        return normalised(1, [Factor(scope, dd.negation(whole, deadline))], (), deadline)

    def at(self, assignment: Assignment) -> int:
        """The weight of one assignment."""
        weight = self.scale
        for scope, diagram in self.factors:
            while isinstance(diagram, dd.DecisionNode):
                diagram = diagram.children[assignment[scope[diagram.variable]]]
            weight *= diagram
        return weight

    def renamed(
        self, outputs: Sequence[tuple[int, tuple[int, ...]]], deadline: Deadline = NO_DEADLINE
    ) -> "Weights":
        """The same weights on new variables, in any order, with some values dropped.

        If `outputs[k]` is `(old, values)`, variable k is `old` and its value j is `values[j]`.
        Each variable that a factor mentions must be listed, once.
        """
        if not self.factors:
            return self
        new_names = {old: new for new, (old, _) in enumerate(outputs)}
        factors = []
        for factor in self.factors:
            names = tuple([new_names[old] for old in factor.scope])
            factors.append(moved(factor, names, tuple([outputs[n][1] for n in names]), deadline))
        return normalised(self.scale, factors, (), deadline)


ONE = Weights(1, ())
ZERO = Weights(0, ())


def normalised(
    scale: int,
    factors: Iterable[Factor],
    already_normal: Iterable[Factor] = (),
    deadline: Deadline = NO_DEADLINE,
) -> Weights:
    """The product of `scale`, any `factors`, and some factors of one `Weights`."""
    normal = dict(already_normal)
    for factor in factors:
        deadline.check()
        scale *= absorb(normal, factor, deadline)
        if not scale:
            break
    return Weights(scale, tuple(map(Factor._make, sorted(normal.items())))) if scale else ZERO


def satisfying(
    formulas: Iterable[Formula], sizes: Sequence[int], deadline: Deadline = NO_DEADLINE
) -> Weights:
    """1 where all the `formulas` hold, and 0 elsewhere."""
    factors = (indicator(formula, sizes, deadline) for formula in conjuncts(formulas))
    return normalised(1, factors, (), deadline)


def _scope_of(factors: Iterable[Factor]) -> tuple[int, ...]:
    return tuple(sorted({variable for factor in factors for variable in factor.scope}))


def _support(diagram: dd.Diagram) -> dd.Diagram:
    return dd.rewritten(diagram, leaf=lambda weight: min(weight, 1))


_small_support = remembered(_support)
