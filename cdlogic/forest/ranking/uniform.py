"""Splits a forest with choices until it can be weighed like one without.

With choices, how many models a step has may depend on the derivations of its parts, and an entry's
label on the selected alternative. Each function here gives a forest with the same readings, bottom
up and counted, in which one such dependence is gone. Most edges stay as they are.
"""

from collections.abc import Iterator

from cdlogic.forest.edges import Edge, Step, as_weights, bottom_up, count, inside_of
from cdlogic.forest.narrowing import has_readings, weighted
from cdlogic.forest.outside import Outsides
from cdlogic.forest.placed import with_steps
from cdlogic.forest.ranking.labels import NodeLabels
from cdlogic.grammar.grammar import EntryUse
from cdlogic.limits import NO_DEADLINE, Deadline, Limits, exceeded
from cdlogic.logic.elimination import live_values
from cdlogic.logic.factor import Factor
from cdlogic.logic.formula import And, Or
from cdlogic.logic.weights import ONE, Weights, satisfying
from cdlogic.structures.projection import Transition

_Factors = tuple[Factor, ...]


def by_type(
    labels: NodeLabels, use: EntryUse, transition: Transition | None
) -> list[tuple[str, Transition | None]]:
    """The lexical types that a step of an entry's leaf allows, each with its part of the step."""
    types = labels.lexical_types(use)
    if len(types) == 1 or transition is None:
        return [(next(iter(types)), transition)]
    parts = (
        (name, weighted(transition, satisfying([Or(tuple(map(And, contexts)))], transition.sizes)))
        for name, contexts in types.items()
    )
    live = [(name, part) for name, part in parts if live_values(part.allowed, part.sizes)]
    return [(name, transition if len(live) == 1 else part) for name, part in live]


def with_one_label(edges: list[Edge], labels: NodeLabels, deadline: Deadline) -> list[Edge]:
    """The forest in which each step of an entry has one lexical type."""
    copies: dict[Edge | None, Edge] = {}
    for edge in edges:
        use = edge.use
        if isinstance(use, EntryUse) and len(labels.lexical_types(use)) > 1:
            steps: list[Step] = [
                (None, None, part)
                for step in edge.steps
                for _, part in by_type(labels, use, step[2])
            ]
        elif copies:
            steps = [(copies.get(a, a), copies.get(b, b), each) for a, b, each in edge.steps]
        else:
            continue
        if steps != edge.steps:
            copies[edge] = with_steps(edge, steps)
    order = [copies.get(edge, edge) for edge in edges]
    count(order, deadline)
    return order


def with_one_inside(edges: list[Edge], limits: Limits, deadline: Deadline) -> list[Edge]:
    """The forest in which all derivations of an edge weigh its choices in the same proportions.

    A derivation's number of models is then the product of its steps' `multiplicity`.
    """
    copies: dict[Edge | None, list[Edge]] = {}
    made = 0
    for edge in edges:
        deadline.check()
        groups: dict[_Factors, list[Step]] = {}
        for step in edge.steps:
            for variant in _variants(step, copies):
                if has_readings(variant, deadline):
                    inside = inside_of(variant, deadline)
                    factors = () if isinstance(inside, int) else inside.factors
                    groups.setdefault(factors, []).append(variant)
        if list(groups.values()) != [edge.steps] and edge.steps:
            copies[edge] = [with_steps(edge, steps) for steps in groups.values()]
            count(copies[edge], deadline)
            made = _within(made + sum(map(len, groups.values())), limits)
    return bottom_up(copies[edges[-1]][0]) if edges[-1] in copies else edges


def _variants(step: Step, copies: dict[Edge | None, list[Edge]]) -> Iterator[Step]:
    left, right, transition = step
    for first in copies.get(left, [left]):
        for second in copies.get(right, [right]):
            yield first, second, transition


def multiplicity(step: Step) -> int:
    """What a step that has a transition multiplies the number of models by."""
    left, right, transition = step
    assert transition
    first, second = as_weights(left).factors, as_weights(right).factors
    if transition.factor is not None and not (first or second):
        return transition.factor
    return transition.inside(Weights(1, first), Weights(1, second), NO_DEADLINE).scale


def with_one_outside(edges: list[Edge], limits: Limits, deadline: Deadline) -> dict[Edge, Weights]:
    """The forest in which all that is around an edge weighs its choices in the same proportions.

    It gives each edge with those proportions. If the forest had one inside too, the selections at
    a step are distributed alike in all the derivations that take it.
    """
    outsides = Outsides(deadline)
    copies: dict[Edge, dict[_Factors, Edge]] = {edge: {} for edge in edges}
    found: dict[Edge, Weights] = {}

    def copy_of(edge: Edge, outside: Weights) -> Edge:
        copy = copies[edge].get(outside.factors)
        if copy is None:
            copy = copies[edge][outside.factors] = with_steps(edge, [])
            copy.inside, found[copy] = edge.inside, Weights(1, outside.factors)
        return copy

    top = copy_of(edges[-1], ONE)
    for edge in reversed(edges):
        deadline.check()
        _within(len(found), limits)
        for copy in copies[edge].values():
            for step in edge.steps:
                left, right, transition = step
                first, second = outsides.of_parts(step, found[copy])
                parts = left and copy_of(left, first), right and copy_of(right, second)
                copy.steps.append((*parts, transition))
    return {edge: found[edge] for edge in bottom_up(top)}


def _within(made: int, limits: Limits) -> int:
    if made > limits.edges:
        raise exceeded("edges", f"ranking these choices takes over {limits.edges:,} edges")
    return made
