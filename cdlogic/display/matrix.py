"""A structure as a tree of values to show, with each disjunction as deep down as it can go."""

from collections import Counter

from cdlogic.structures.signature import TOP
from cdlogic.structures.template import Group
from cdlogic.structures.workspace import Workspace


class ShownValue:
    """A node of a structure, with the disjunctions that are shown on it.

    Each of its `disjunctions` is a variable, with a value for each alternative. Such a value is
    `selected_by` a mask of the variable's values. A node is `shared` if two arcs lead to it.
    """

    __slots__ = ("arcs", "disjunctions", "selected_by", "shared", "type")

    def __init__(self, type_: int = TOP) -> None:
        self.type = type_
        self.arcs: dict[int, ShownValue] = {}
        self.disjunctions: list[tuple[int, list[ShownValue]]] = []
        self.shared = False
        self.selected_by = 0


def matrix(space: Workspace, graph: bytes, groups: tuple[Group, ...] = ()) -> ShownValue:
    """The root value of a graph with its groups of alternatives. The workspace is cleared."""
    root = _values(space, graph)
    for group in groups:
        _attach(space, root, group, ())
    return root


def _values(space: Workspace, graph: bytes) -> ShownValue:
    if not graph:
        return ShownValue()
    space.clear()
    root = space.load(graph)
    values = {node: ShownValue(space.type_of(node)) for node in space.reachable([root])}
    entered = Counter([root])
    for node, value in values.items():
        for feature, child in space.arcs(node):
            value.arcs[feature] = values.get(child) or ShownValue(space.type_of(child))
            entered[child] += 1
    for node, value in values.items():
        value.shared = entered[node] > 1
    return values[root]


def _attach(space: Workspace, node: ShownValue, group: Group, path: tuple[int, ...]) -> None:
    """`node` is where `path` leads, and every patch of the group goes through it."""
    roots = [_down(_values(space, patch), path) for patch in group.patches() if patch]
    while roots and all(
        len(root.arcs) == 1 and root.arcs.keys() == roots[0].arcs.keys() and not root.shared
        for root in roots
    ):
        if any(root.type != roots[0].type or node.type not in (TOP, root.type) for root in roots):
            break
        [feature] = roots[0].arcs
        node.type = roots[0].type
        node = node.arcs.setdefault(feature, ShownValue())
        roots = [root.arcs[feature] for root in roots]
        path += (feature,)
    alternatives = []
    for mask, patch, nested in group.alternatives:
        alternatives.append(_down(_values(space, patch), path))
        alternatives[-1].selected_by = mask
        for inner in nested:
            _attach(space, alternatives[-1], inner, path)
    node.disjunctions.append((group.variable, alternatives))


def _down(value: ShownValue, path: tuple[int, ...]) -> ShownValue:
    for feature in path:
        value = value.arcs.get(feature) or ShownValue()
    return value
