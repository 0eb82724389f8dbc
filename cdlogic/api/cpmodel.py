"""A forest as a CP-SAT model that its user can add to. Importing this imports OR-Tools."""

from collections.abc import Callable, Mapping

from ortools.sat.python import cp_model

from cdlogic.analysis.forest_model import CompiledForest
from cdlogic.api.conditions import Wish, condition
from cdlogic.api.tree import Tree
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.cpsat import solve
from cdlogic.parsing.edges import Edge
from cdlogic.parsing.forest import Forest


class ForestModel:
    """`model` is an OR-Tools `CpModel` with one solution for each reading."""

    def __init__(
        self,
        forest: Forest,
        compiled: CompiledForest,
        first_reading: Callable[[list[Edge]], Tree],
        limits: Limits,
    ) -> None:
        self.model = compiled.model
        self._forest = forest
        self._compiled = compiled
        self._first_reading = first_reading
        self._limits = limits

    def literal(self, wish: Wish) -> cp_model.IntVar:
        """A Boolean that is true where the reading has this alternative, phrase, rule or entry."""
        having, lacking = condition(self._forest, wish)
        literal = self._compiled.has(having)
        if lacking is None:
            return literal
        both = self.model.new_bool_var("")
        self.model.add_min_equality(both, [literal, 1 - self._compiled.has(lacking)])
        return both

    def maximize(self, weights: Mapping[Wish, float]) -> None:
        """Set the objective. The weight of a name counts for each use of that rule or entry."""
        terms = [
            weight * literal
            for wish, weight in weights.items()
            for literal in (
                self._compiled.occurrences(condition(self._forest, wish).having)
                if isinstance(wish, str)
                else [self.literal(wish)]
            )
        ]
        self.model.maximize(sum(terms))

    def solve(self) -> Tree | None:
        """A reading that meets all that was added, the best if there is an objective."""
        solver = solve(self.model, Deadline(self._limits.seconds))
        return None if solver is None else self.reading(solver)

    def reading(self, solver: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Tree:
        """The reading of the solution that a solver of your own holds."""
        return self._first_reading(self._compiled.solution(solver, Deadline(self._limits.seconds)))
