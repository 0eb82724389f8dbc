"""Clashes that follow from another: two types clash, and so do the values that they bring.

With `third-sg := agr & [ NUM sg ]` and `plural := agr & [ NUM pl ]`, the unifier passes over a
clash at AGR and one at AGR.NUM. Giving up either type mends both, so they are one clash.
"""

from collections.abc import Sequence

from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.workspace import MISSING, Workspace

ANY_NUMBER = 1 << 30

Forgiven = tuple[int, int, int]  # a node, and the two types that met there


def brought_clashes(hierarchy: Hierarchy, first: int, second: int) -> list[tuple[int, int]]:
    """The types that clash within two clashing types, whatever else is written."""
    space = Workspace(hierarchy, guarded=False)
    one, other = space.instance(first), space.instance(second)
    space.tolerance = ANY_NUMBER
    space.unify(one, other)
    return [(wanted, offered) for _, wanted, offered in space.forgiven[1:]]


def followers(hierarchy: Hierarchy, space: Workspace, clashes: Sequence[Forgiven]) -> set[int]:
    """The indices of the clashes that go away with one of the two types of another."""
    found: set[int] = set()
    for index, (node, *types) in enumerate(clashes):
        if index not in found and space.arcs(node):
            sides = (_brought(hierarchy, space, node, type_) for type_ in types)
            mended = [
                {i for i, (at, *pair) in enumerate(clashes) if side.get(space.find(at)) in pair}
                for side in sides
            ]
            found |= max((each - found - {index} for each in mended), key=len)
    return found


def _brought(hierarchy: Hierarchy, space: Workspace, top: int, type_: int) -> dict[int, int]:
    """For each node below `top`, the type that `type_` alone would give it."""
    alone = Workspace(hierarchy, guarded=False)
    types: dict[int, int] = {}
    pending = [(top, alone.instance(type_))]
    for node, model in pending:
        for feature, value in alone.arcs(model):
            below = space.arc(node, feature)
            if below != MISSING and below not in types:
                types[below] = alone.type_of(value)
                pending.append((below, value))
    return types
