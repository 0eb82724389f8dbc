"""Sums within one diagram, each in a single pass over its nodes.

The one subtlety is that a reduced diagram skips the variables that make no difference. An edge
that jumps over summed variables stands for all their values, so it is multiplied by their sizes.
"""

from collections.abc import Sequence

from cdlogic.limits import Deadline
from cdlogic.logic import diagram as dd
from cdlogic.logic.diagram import DecisionNode, Diagram


def sum_out(
    diagram: Diagram, summed: Sequence[int], sizes: Sequence[int], deadline: Deadline
) -> Diagram:
    """Sum over every value of the variables `summed`, which are in rising order."""
    if not summed:
        return diagram
    done: dict[Diagram, Diagram] = {}
    sums: dd.Memo = {}
    products: dd.Memo = {}
    is_summed = set(summed)
    bottom_up = dd.nodes(diagram, summed[-1])
    # For each variable tested: the number of assignments of the summed variables after it.
    after: dict[int, int] = {}
    from_here: dict[int, int] = {}
    room = 1
    for variable in sorted(is_summed.union([node.variable for node in bottom_up]), reverse=True):
        after[variable] = room
        if variable in is_summed:
            room *= sizes[variable]
        from_here[variable] = room

    def below(child: Diagram, room: int) -> Diagram:
        if not isinstance(child, DecisionNode):
            return child * room
        skipped = room // from_here.get(child.variable, 1)
        result = done.get(child, child)
        if skipped == 1:
            return result
        return dd.combine(dd.times, result, skipped, deadline, products)

    for step, node in enumerate(bottom_up):
        if not step % dd.STEPS_BETWEEN_CHECKS:
            dd.check(step, deadline)
        variable = node.variable
        children = [below(child, after[variable]) for child in node.children]
        if variable in is_summed:
            result = children.pop()
            for child in children:
                result = dd.combine(dd.plus, result, child, deadline, sums)
            done[node] = result
        else:
            done[node] = dd.branch(variable, tuple(children))
    return below(diagram, room)


def exists(diagram: Diagram, summed: Sequence[int], deadline: Deadline) -> Diagram:
    """Eliminates variables from a diagram of 0 and 1: it is 1 where some value of them gives 1."""
    if not summed:
        return diagram
    done: dict[Diagram, Diagram] = {}
    memo: dd.Memo = {}
    is_summed = set(summed)
    for step, node in enumerate(dd.nodes(diagram, summed[-1])):
        if not step % dd.STEPS_BETWEEN_CHECKS:
            dd.check(step, deadline)
        children = [done.get(child, child) for child in node.children]
        if node.variable in is_summed:
            result = children.pop()
            for child in children:
                result = dd.combine(dd.either, result, child, deadline, memo)
            done[node] = result
        else:
            done[node] = dd.branch(node.variable, tuple(children))
    return done.get(diagram, diagram)


class Totals:
    """The total weight under each node of a diagram that tests only variables of `scope`."""

    def __init__(self, diagram: Diagram, scope: Sequence[int], sizes: Sequence[int]) -> None:
        self._diagram = diagram
        self._scope = scope
        self._sizes = sizes
        self._nodes = dd.nodes(diagram)
        # Assignments of the variables after each one, and of those from it on.
        self._after: dict[int, int] = {}
        self._from: dict[int, int] = {}
        room = 1
        for variable in reversed(scope):
            self._after[variable] = room
            room = self._from[variable] = room * sizes[variable]
        self._room = room
        self._totals: dict[DecisionNode, int] = {}
        for node in self._nodes:
            room = self._after[node.variable]
            self._totals[node] = sum([self._under(child, room) for child in node.children])

    def _under(self, diagram: Diagram, room: int) -> int:
        """The total of `diagram` over the last variables, which have `room` assignments."""
        if isinstance(diagram, DecisionNode):
            return self._totals[diagram] * (room // self._from[diagram.variable])
        return diagram * room

    def by_value(self) -> dict[int, list[int]]:
        """For each variable and value, the total of the assignments that select it."""
        rows = {variable: [0] * self._sizes[variable] for variable in self._scope}
        ways_to = dict.fromkeys(self._nodes, 0)
        if isinstance(self._diagram, DecisionNode):
            ways_to[self._diagram] = self._room // self._from[self._diagram.variable]
        for node in reversed(self._nodes):
            ways, room, row = ways_to[node], self._after[node.variable], rows[node.variable]
            for value, child in enumerate(node.children):
                row[value] += ways * self._under(child, room)
                if isinstance(child, DecisionNode):
                    ways_to[child] += ways * (room // self._from[child.variable])
        # The weight that never met a test on a variable is shared evenly by its values.
        total = self._under(self._diagram, self._room)
        for row in rows.values():
            share = (total - sum(row)) // len(row)
            row[:] = [weight + share for weight in row]
        return rows

    def select(self, index: int, assignment: list[int]) -> int:
        """Write the assignment that `index` falls in. Return how far into its weight it falls."""
        diagram = self._diagram
        for variable in self._scope:
            room = self._after[variable]
            if isinstance(diagram, DecisionNode) and diagram.variable == variable:
                value = 0
                while index >= (weight := self._under(diagram.children[value], room)):
                    index -= weight
                    value += 1
                assignment[variable] = value
                diagram = diagram.children[value]
            else:
                assignment[variable], index = divmod(index, self._under(diagram, room))
        return index
