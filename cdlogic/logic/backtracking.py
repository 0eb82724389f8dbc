"""A network as python-constraint problems, one for each independent part.

The library searches by backtracking with forward checking. It evaluates the formulas themselves,
with no diagram and no encoding, so it is a second opinion on both the counter and CP-SAT. It learns
nothing from a failure, which is why the parts are kept apart: in one problem, a contradiction in
the last part would be found again for every model of the others.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import constraint

from cdlogic.limits import NO_DEADLINE, Deadline
from cdlogic.logic.buckets import independent_parts
from cdlogic.logic.formula import And, Connective, Formula, Iff, Is, Not, conjuncts, fold, variables
from cdlogic.logic.network import Network


class _ScopedFormula(NamedTuple):
    """A constraint, with the variables that it tests."""

    formula: Formula
    scope: list[int]


def _truth_so_far(connective: Connective, parts: list[bool | None]) -> bool | None:
    """Three-valued logic, in which None is "not known yet"."""
    if isinstance(connective, Not):
        return None if parts[0] is None else not parts[0]
    if isinstance(connective, Iff):
        return None if None in parts else parts[0] == parts[1]
    decisive = not isinstance(connective, And)
    if decisive in parts:
        return decisive
    return None if None in parts else not decisive


def _may_hold(formula: Formula, known: Mapping[int, object]) -> bool:
    def test(literal: Is) -> bool | None:
        value = known[literal.variable]
        return bool(literal.values >> value & 1) if isinstance(value, int) else None

    return fold(formula, test, _truth_so_far) is not False


class _InOrder(constraint.OptimizedBacktrackingSolver):  # type: ignore[misc]
    """The library's solver, made to assign variables as they were added: neighbours together."""

    def getSortedVariables(self, domains: Mapping[int, object], _constraints: object) -> list[int]:
        return list(domains)


class _Part:
    """An independent part of a network: variables that constraints connect, and the search."""

    def __init__(
        self, rules: Sequence[_ScopedFormula], sizes: Sequence[int], deadline: Deadline
    ) -> None:
        self._rules = rules
        self._sizes = sizes
        self._deadline = deadline
        self._rules_on: dict[int, list[int]] = {}
        for number, rule in enumerate(rules):
            for variable in rule.scope:
                self._rules_on.setdefault(variable, []).append(number)

    def _outward_from(self, start: int) -> list[int]:
        """Breadth first, so that a bad value fails soon after it is tried."""
        order = [start]
        placed = {start}
        followed: set[int] = set()
        for variable in order:
            for number in self._rules_on[variable]:
                if number not in followed:
                    followed.add(number)
                    order += [other for other in self._rules[number].scope if other not in placed]
                    placed.update(self._rules[number].scope)
        return order

    def _constraint(self, rule: _ScopedFormula) -> object:
        def allows(*values: object) -> bool:
            # The library is compiled: this is where the deadline and Ctrl-C get their turn.
            self._deadline.check()
            return _may_hold(rule.formula, dict(zip(rule.scope, values, strict=True)))

        return constraint.FunctionConstraint(allows, assigned=False)

    def _search(
        self, start: int, avoided: Mapping[int, int], banned: int | None
    ) -> Iterator[dict[int, int]]:
        """The models in which `start` is not `banned`, with `avoided` values tried last."""
        problem = constraint.Problem(_InOrder())
        for variable in self._outward_from(start):
            values = [v for v in range(self._sizes[variable]) if (variable, v) != (start, banned)]
            if not values:
                return
            # The library takes values from the end of a domain.
            last = [value for value in values if value == avoided.get(variable)]
            problem.addVariable(variable, last + [v for v in reversed(values) if v not in last])
        for rule in self._rules:
            problem.addConstraint(self._constraint(rule), rule.scope)
        yield from problem.getSolutionIter()

    def models(self) -> Iterator[dict[int, int]]:
        busiest = max(self._rules_on, key=lambda variable: len(self._rules_on[variable]))
        return self._search(busiest, {}, None)

    def forced(self, model: dict[int, int]) -> dict[int, int]:
        candidates = model
        for variable, value in model.items():
            if variable in candidates:
                other = next(self._search(variable, candidates, value), None)
                if other is not None:
                    candidates = {v: kept for v, kept in candidates.items() if other[v] == kept}
        return candidates


class BacktrackingSolver:
    """The `Solver` that searches with python-constraint, one independent part at a time."""

    def __init__(self, network: Network, deadline: Deadline = NO_DEADLINE) -> None:
        sizes = network.sizes
        # A test that always passes gives a variable that nothing constrains a part of its own.
        domains = [Is(variable, (1 << size) - 1) for variable, size in enumerate(sizes)]
        formulas = conjuncts([*domains, *network.constraints()])
        rules = [_ScopedFormula(formula, sorted(variables(formula))) for formula in formulas]
        # The library would take a constraint on no variable to be about all of them.
        self._absurd = any(not _may_hold(rule.formula, {}) for rule in rules if not rule.scope)
        rules = [rule for rule in rules if rule.scope]
        self._parts = [
            _Part([rules[number] for number in numbers], sizes, deadline)
            for numbers in independent_parts([rule.scope for rule in rules])
        ]
        self._count = len(sizes)
        self._deadline = deadline

    def satisfiable(self) -> bool:
        return next(self.models(), None) is not None

    def models(self) -> Iterator[tuple[int, ...]]:
        if self._absurd:
            return
        searches = [part.models() for part in self._parts]
        values: dict[int, int] = {}
        for search in searches:
            first = next(search, None)
            if first is None:
                return
            values.update(first)
        # An odometer: itertools.product would list every part before giving anything.
        while True:
            self._deadline.check()
            yield tuple(values[variable] for variable in range(self._count))
            for wheel in reversed(range(len(searches))):
                following = next(searches[wheel], None)
                if following is not None:
                    values.update(following)
                    break
                searches[wheel] = self._parts[wheel].models()
                values.update(next(searches[wheel]))
            else:
                return

    def forced(self) -> dict[int, int] | None:
        if self._absurd:
            return None
        forced: dict[int, int] = {}
        for part in self._parts:
            model = next(part.models(), None)
            if model is None:
                return None
            forced.update(part.forced(model))
        return dict(sorted(forced.items()))
