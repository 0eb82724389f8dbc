"""The part of a unified structure that can bear on one of its values."""

from collections import defaultdict
from collections.abc import Sequence

from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.workspace import Workspace


class Guide:
    """The nodes from which `target` can be reached, and the `arcs` between them.

    A definition can only say something of a value along a path to it, so a tracer goes nowhere
    else. That leaves it a few dozen nodes of an entry's thousands.
    """

    def __init__(
        self, hierarchy: Hierarchy, space: Workspace, roots: Sequence[int], target: int
    ) -> None:
        self._hierarchy = hierarchy
        self._space = space
        self.target = target
        entering = defaultdict(list)
        for node in space.reachable(list(roots)):
            for feature, value in space.arcs(node):
                entering[value].append((node, feature))
        self.arcs: dict[int, dict[int, int]] = {target: {}}
        pending = [target]
        for value in pending:
            for node, feature in entering[value]:
                if node not in self.arcs:
                    self.arcs[node] = {}
                    pending.append(node)
                self.arcs[node][feature] = value

    def may_be(self, node: int, type_: int) -> bool:
        """False where a feature did not bring its type, as one that two types introduce."""
        found = self._space.type_of(node)
        return node == self.target or found == TOP or self._hierarchy.is_below(found, type_)
