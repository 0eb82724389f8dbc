"""A user's requirements and weights, in the CP-SAT model of a forest. This imports OR-Tools."""

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from numbers import Rational, Real

from ortools.sat.python import cp_model

from cdlogic.analysis.conditions import Requirement, condition, hides, paths_of
from cdlogic.analysis.narrowed import NarrowedForest
from cdlogic.errors import InputError
from cdlogic.forest.cpsat import CompiledForest
from cdlogic.forest.edges import Edge
from cdlogic.forest.ranking.ranking import Ranking, Scorer
from cdlogic.limits import Deadline, Limits

_OBJECTIVE_BITS = 50


def literal_of(
    forest: NarrowedForest, compiled: CompiledForest, requirement: Requirement
) -> cp_model.IntVar:
    """A Boolean of the forest's compiled model that is true where the reading meets this."""
    having, lacking = wanted = condition(forest.packed, requirement)
    if hides(forest.packed.grammar, paths_of([wanted.claim])) and not forest.has_all_features:
        hint = "Use an alternative of the residue; require, forbid and best take this Phrase."
        raise InputError(f"the model lacks {having.name}, which packing leaves out", hint=hint)
    literal = compiled.has(having)
    if lacking is None:
        return literal
    both = compiled.model.new_bool_var("")
    compiled.model.add_min_equality(both, [literal, 1 - compiled.has(lacking)])
    return both


def maximize(
    forest: NarrowedForest, compiled: CompiledForest, weights: Mapping[Requirement, float]
) -> None:
    """Set the model's objective. The weight of a name counts for each use, and any other once."""
    for wanted, weight in weights.items():
        if not (
            isinstance(weight, Rational) or (isinstance(weight, Real) and math.isfinite(weight))
        ):
            raise InputError(f"the weight of {wanted!r} must be a finite number, not {weight!r}")
    terms = [
        (weight, literal)
        for wanted, weight in weights.items()
        for literal in (
            compiled.occurrences(condition(forest.packed, wanted).having)
            if isinstance(wanted, str)
            else [literal_of(forest, compiled, wanted)]
        )
    ]
    whole = _whole_numbers([weight for weight, _ in terms])
    compiled.model.maximize(cp_model.LinearExpr.weighted_sum([each for _, each in terms], whole))


def maximize_score(compiled: CompiledForest, scorer: Scorer, limits: Limits) -> None:
    """Make a model's score the objective. The forest must have readings, and one label a step.

    Each arc of the ranking gets a Boolean, and a step is taken exactly when one of its arcs is.
    """
    model, deadline = compiled.model, Deadline(limits.seconds)
    ranking = Ranking(scorer, compiled.goal, limits, deadline)
    graph = ranking.graph
    taken: list[cp_model.IntVar] = []
    users: dict[int, list[cp_model.IntVar]] = defaultdict(list)
    arcs: dict[tuple[Edge, int], list[cp_model.IntVar]] = defaultdict(list)
    for node in range(graph.node_count):
        deadline.check()
        own = {arc: model.new_bool_var("") for arc in graph.arcs_of(node)}
        model.add(sum(own.values()) == (sum(users.pop(node)) if node else 1))
        for arc, literal in own.items():
            left, right, origin = graph.arc(arc)
            edge, step = ranking.origins[origin]
            for literals in (taken, users[left], users[right], arcs[edge, id(step)]):
                literals.append(literal)
    for key, literal in compiled.step_literals().items():
        model.add(literal == sum(arcs[key]))
    scores = graph.scores(ranking.weights)
    # A probability of 0 must lose against any reading without one.
    worst = -1 - 2 * sum(abs(score) for score in scores if score > -math.inf)
    whole = _whole_numbers([max(score, worst) for score in scores])
    model.maximize(cp_model.LinearExpr.weighted_sum(taken, whole))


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
