"""A forest as a CP-SAT model that its user can add to. Importing this imports OR-Tools."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from numbers import Rational, Real

from ortools.sat.python import cp_model

from cdlogic.api.conditions import Requirement, condition, is_packed_away
from cdlogic.api.tree import Tree
from cdlogic.errors import InputError
from cdlogic.forest.cpsat import CompiledForest
from cdlogic.forest.edges import Edge
from cdlogic.forest.forest import PackedForest
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.cpsat import solve
from cdlogic.turns import takes_turns

_OBJECTIVE_BITS = 50


@takes_turns(but=("solve",))  # while the solver runs, other threads may parse
class ForestModel:
    """`model` is an OR-Tools `CpModel` with one solution for each reading.

    `levels` has the Booleans of the words' quasi-trees, as in `levels["ferme@3 phrasal"]["NP"]`.
    """

    def __init__(
        self,
        forest: PackedForest,
        compiled: CompiledForest,
        first_reading: Callable[[list[Edge]], Tree],
        limits: Limits,
        has_all_features: bool,
    ) -> None:
        self.model = compiled.model
        self.levels = compiled.levels
        self._forest = forest
        self._lock = forest.grammar.lock
        self._compiled = compiled
        self._first_reading = first_reading
        self._limits = limits
        self._has_all_features = has_all_features

    def literal(self, wish: Requirement) -> cp_model.IntVar:
        """A Boolean that is true where the reading has this alternative, phrase, level or name."""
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

    def maximize(self, weights: Mapping[Requirement, float]) -> None:
        """Set the objective. The weight of a name counts for each use of that rule or entry."""
        for wish, weight in weights.items():
            if not (
                isinstance(weight, Rational) or (isinstance(weight, Real) and math.isfinite(weight))
            ):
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
    exact = list(map(_exact, weights))
    largest = max(map(abs, exact), default=Fraction())
    bits = largest.numerator.bit_length() - largest.denominator.bit_length() + 1
    shift = _OBJECTIVE_BITS - bits - len(exact).bit_length()
    if shift >= 0 and all(weight.denominator == 1 for weight in exact):
        shift = 0
    return [round(weight * Fraction(2) ** shift) for weight in exact]


def _exact(weight: Real | float) -> Fraction:
    """An integer may be too large for a float, and NumPy's would overflow in a `Fraction`."""
    if isinstance(weight, Rational):
        return Fraction(int(weight.numerator), int(weight.denominator))
    return Fraction(float(weight))
