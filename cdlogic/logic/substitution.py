"""Moves constraints off a variable that another one determines.

When two words agree, each choice of one is tied to a choice of the other. Summing the first
word's choices out one by one would melt all its controls into a single diagram. Restated on the
second word's choices, they stay as small and as separate as they were written.
"""

from collections import Counter
from collections.abc import Collection, Sequence

from cdlogic.limits import Deadline
from cdlogic.logic import diagram as dd
from cdlogic.logic.factor import Factor, moved
from cdlogic.logic.weights import Weights, normalised

# The variable that takes over, and for each of its values the value of the one that it replaces.
_Replacement = tuple[int, tuple[int, ...]]


def substituted(
    weights: Weights, sizes: Sequence[int], kept: Collection[int], deadline: Deadline
) -> Weights:
    """The same function, with as little as can be said about the variables that are not kept."""
    replaced: set[int] = set()
    while replacements := _replacements(weights, sizes, kept, replaced):
        replaced.update(replacements)
        factors = [_restated(f, replacements, sizes, deadline) for f in weights.factors]
        weights = normalised(weights.scale, factors, (), deadline)
    return weights


def _replacements(
    weights: Weights, sizes: Sequence[int], kept: Collection[int], replaced: set[int]
) -> dict[int, _Replacement]:
    ties = Counter(v for factor in weights.factors if len(factor.scope) > 1 for v in factor.scope)
    found: dict[int, _Replacement] = {}
    targets: set[int] = set()
    for scope, diagram in weights.factors:
        if len(scope) != 2 or any(v in replaced or v in found for v in scope):
            continue
        for position in (1, 0):
            old, new = scope[position], scope[1 - position]
            if ties[old] > 1 and old not in kept and old not in targets:
                values = _determined(diagram, position, sizes[old], sizes[new])
                if values is not None:
                    found[old] = new, values
                    targets.add(new)
                    break
    return found


def _determined(
    diagram: dd.Diagram, position: int, size: int, other_size: int
) -> tuple[int, ...] | None:
    """For each value of the other variable, the one value that the diagram leaves this one."""
    values = []
    for other in range(other_size):
        pairs = ((other, own) if position else (own, other) for own in range(size))
        possible = [pair[position] for pair in pairs if dd.value_at(diagram, pair)]
        if len(possible) > 1:
            return None
        values.append(possible[0] if possible else 0)
    return tuple(values)


def _restated(
    factor: Factor, replacements: dict[int, _Replacement], sizes: Sequence[int], deadline: Deadline
) -> Factor:
    if replacements.keys().isdisjoint(factor.scope):
        return factor
    names = list(factor.scope)
    values = [tuple(range(sizes[variable])) for variable in names]
    for position, variable in enumerate(factor.scope):
        # The tie itself has both variables, and so stays as it is.
        if variable in replacements and replacements[variable][0] not in names:
            names[position], values[position] = replacements[variable]
    return moved(factor, tuple(names), tuple(values), deadline)
