"""A factor: a diagram together with the variables that it is about.

The diagram tests *positions* in the factor's scope, not the variables themselves. "These two
agree" is then one diagram whichever two they are: moving a factor copies nothing, and what was
worked out for one small shape is remembered for all factors of that shape.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, ParamSpec, TypeAlias, TypeVar

from cdlogic.limits import NO_DEADLINE, Deadline
from cdlogic.logic import diagram as dd
from cdlogic.logic.diagram import Diagram
from cdlogic.logic.formula import (
    And,
    Connective,
    Formula,
    Iff,
    Is,
    Not,
    fold,
    forbidden_values,
    variables,
)

SMALL_SCOPE = 4
SHAPES_REMEMBERED = 4096

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
Scope: TypeAlias = tuple[int, ...]


class Factor(NamedTuple):
    """A function from the values of a few variables to a weight."""

    scope: Scope
    """Variables in rising order."""
    diagram: Diagram
    """Its variable k stands for `scope[k]`."""

    def over(self, positions: Mapping[int, int], deadline: Deadline = NO_DEADLINE) -> Diagram:
        """The diagram with each variable of the scope at its place in `positions`."""
        names = [positions[variable] for variable in self.scope]
        if not names or names[-1] == len(names) - 1:
            return self.diagram
        return dd.rewritten(self.diagram, names, deadline=deadline)


def positions_in(scope: Iterable[int]) -> dict[int, int]:
    return {variable: position for position, variable in enumerate(scope)}


def remembered(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """`function` with a bounded cache. Keep it for small shapes, since it keeps them alive."""
    return lru_cache(SHAPES_REMEMBERED)(function)  # type: ignore[return-value]


def product(factors: Sequence[Factor], scope: Scope, deadline: Deadline) -> Diagram:
    """All the `factors` as one diagram over the positions of `scope`."""
    positions = positions_in(scope)
    return dd.combine_all(dd.times, [f.over(positions, deadline) for f in factors], 1, deadline)


def _lowest_terms(diagram: Diagram, deadline: Deadline = NO_DEADLINE) -> tuple[int, Scope, Diagram]:
    """The common divisor of the leaves, the positions tested, and the diagram with no slack."""
    if isinstance(diagram, int):
        return diagram, (), 1
    nodes = dd.nodes(diagram)
    tested = tuple(sorted({node.variable for node in nodes}))
    divisor = math.gcd(*{c for node in nodes for c in node.children if isinstance(c, int)})
    if divisor > 1 or tested[-1] >= len(tested):
        diagram = dd.rewritten(diagram, positions_in(tested), lambda w: w // divisor, deadline)
    return divisor, tested, diagram


def _times(left: Diagram, right: Diagram) -> Diagram:
    return dd.combine(dd.times, left, right)


_small_lowest_terms = remembered(_lowest_terms)
_small_times = remembered(_times)


def absorb(normal: dict[Scope, Diagram], factor: Factor, deadline: Deadline) -> int:
    """Multiply `factor` into factors in lowest terms, one a scope. Return the constant left."""
    scope, diagram = factor
    scale = 1
    while True:
        small = len(scope) <= SMALL_SCOPE
        other = normal.pop(scope, None)
        if other is not None and small:
            diagram = _small_times(diagram, other)
        elif other is not None:
            diagram = dd.combine(dd.times, diagram, other, deadline)
        divisor, tested, diagram = (
            _small_lowest_terms(diagram) if small else _lowest_terms(diagram, deadline)
        )
        scale *= divisor
        if len(tested) < len(scope):
            scope = tuple([scope[position] for position in tested])
        if not scope:
            return scale
        if scope not in normal:
            normal[scope] = diagram
            return scale


def _clause(tests: tuple[tuple[int, int], ...]) -> Diagram:
    return dd.cube([(position, *test) for position, test in enumerate(tests)], 0, 1)


_small_clause = remembered(_clause)


def indicator(formula: Formula, sizes: Sequence[int], deadline: Deadline) -> Factor:
    """The factor that is 1 where `formula` holds and 0 elsewhere."""
    forbidden = forbidden_values(formula, sizes)
    if forbidden is not None:
        scope = tuple(sorted(forbidden))
        tests = tuple([(sizes[variable], forbidden[variable]) for variable in scope])
        return Factor(scope, (_small_clause if len(scope) <= SMALL_SCOPE else _clause)(tests))
    scope = tuple(sorted(variables(formula)))
    positions = positions_in(scope)

    def test(literal: Is) -> Diagram:
        variable = literal.variable
        return dd.cube([(positions[variable], sizes[variable], literal.values)], 1, 0)

    def join(connective: Connective, parts: list[Diagram]) -> Diagram:
        deadline.check()
        if isinstance(connective, Not):
            return dd.negation(parts[0], deadline)
        if isinstance(connective, Iff):
            return dd.combine(dd.same, parts[0], parts[1], deadline)
        if isinstance(connective, And):
            return dd.combine_all(dd.times, parts, 1, deadline)
        return dd.combine_all(dd.either, parts, 0, deadline)

    return Factor(scope, fold(formula, test, join))


def _moved(
    diagram: Diagram,
    ranks: Scope | None,
    values: tuple[tuple[int, ...], ...],
    deadline: Deadline = NO_DEADLINE,
) -> Diagram:
    if values:
        diagram = dd.sliced(diagram, dict(enumerate(values)))
    return diagram if ranks is None else dd.reordered(diagram, ranks, deadline)


_small_moved = remembered(_moved)


def moved(factor: Factor, names: Scope, values: tuple[Scope, ...], deadline: Deadline) -> Factor:
    """`factor` with new `names` for its scope, and only the `values` listed, if any are."""
    scope = tuple(sorted(names))
    ranks = None if scope == names else tuple(map(positions_in(scope).__getitem__, names))
    if ranks is None and not values:
        return Factor(scope, factor.diagram)
    if len(scope) <= SMALL_SCOPE:
        return Factor(scope, _small_moved(factor.diagram, ranks, values))
    return Factor(scope, _moved(factor.diagram, ranks, values, deadline))
