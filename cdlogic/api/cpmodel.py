"""A forest as a CP-SAT model that its user can add to. Importing this imports OR-Tools."""

import math
from collections.abc import Callable, Mapping
from numbers import Real

from ortools.sat.python import cp_model

from cdlogic.analysis.forest_model import CompiledForest
from cdlogic.api.conditions import Wish, condition, is_packed_away
from cdlogic.api.tree import Tree
from cdlogic.errors import InputError
from cdlogic.forest.edges import Edge
from cdlogic.forest.forest import Forest
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.cpsat import solve

_OBJECTIVE_BITS = 50


class ForestModel:
    """`model` is an OR-Tools `CpModel` with one solution for each reading."""

    def __init__(
        self,
        forest: Forest,
        compiled: CompiledForest,
        first_reading: Callable[[list[Edge]], Tree],
        limits: Limits,
        has_all_features: bool,
    ) -> None:
        self.model = compiled.model
        self._forest = forest
        self._compiled = compiled
        self._first_reading = first_reading
        self._limits = limits
        self._has_all_features = has_all_features

    def literal(self, wish: Wish) -> cp_model.IntVar:
        """A Boolean that is true where the reading has this alternative, phrase, rule or entry."""
        having, lacking = wanted = condition(self._forest, wish)
        if is_packed_away(self._forest.grammar, wanted) and not self._has_all_features:
            hint = "Use an alternative of the residue; require, forbid and best take this Phrase."
            raise InputError(f"the model lacks {having.name}, which packing leaves out", hint=hint)
        literal = self._compiled.has(having)
        if lacking is None:
            return literal
        both = self.model.new_bool_var("")
        self.model.add_min_equality(both, [literal, 1 - self._compiled.has(lacking)])
        return both

    def maximize(self, weights: Mapping[Wish, float]) -> None:
        """Set the objective. The weight of a name counts for each use of that rule or entry."""
        for wish, weight in weights.items():
            if not isinstance(weight, Real) or not math.isfinite(weight):
                raise InputError(f"the weight of {wish!r} must be a finite number, not {weight!r}")
        terms = [
            (weight, literal)
            for wish, weight in weights.items()
            for literal in (
                self._compiled.occurrences(condition(self._forest, wish).having)
                if isinstance(wish, str)
                else [self.literal(wish)]
            )
        ]
        whole = _whole_numbers([weight for weight, _ in terms])
        self.model.maximize(cp_model.LinearExpr.weighted_sum([each for _, each in terms], whole))

    def solve(self) -> Tree | None:
        """A reading that meets all that was added, the best if there is an objective."""
        solver = solve(self.model, Deadline(self._limits.seconds))
        return None if solver is None else self.reading(solver)

    def reading(self, solver: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Tree:
        """The reading of the solution that a solver of your own holds."""
        return self._first_reading(self._compiled.solution(solver, Deadline(self._limits.seconds)))


def _whole_numbers(weights: list[float]) -> list[int]:
    """With fractions, CP-SAT would stop within 0.0001 of the best, however small they are."""
    largest = max(map(abs, weights), default=0)
    shift = _OBJECTIVE_BITS - math.frexp(largest)[1] - len(weights).bit_length()
    if shift >= 0 and all(weight == int(weight) for weight in weights):
        shift = 0
    return [round(math.ldexp(weight, shift)) for weight in weights]
