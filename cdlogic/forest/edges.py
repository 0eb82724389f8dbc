"""The nodes of a packed forest, and the walks that order and count them.

An edge is a rule with some or all of its daughters. Each of its steps is one way to make it:

    (left, right, transition)   `left` took `right` as its next daughter
    (None, right, transition)   `right` as it is, now at a place in the lattice, or as a root
    (None, None, transition)    a leaf, whose `use` is a rule, an entry, a terminal or a spelling

The transition relates their open choices. If it is None, `left` has none and those of `right`
pass through. Edges below the level of words have no span, and many forests share them; the edge
that gives one a place has its tokens for `use`.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from cdlogic.errors import LimitError, LoopError
from cdlogic.limits import Deadline, exceeded
from cdlogic.logic.weights import Weights

if TYPE_CHECKING:
    from cdlogic.structures.projection import Transition

Step = tuple["Edge | None", "Edge | None", "Transition | None"]


class Edge:
    """`inside` is its number of readings: an int, or `Weights` over its open choices.

    `value` is the graph of a phrase and its `Choices` or None, as they are from the bottom up.
    """

    def __init__(self, start: int, end: int, complete: bool, use: Any, steps: list[Step]) -> None:
        self.start = start
        self.end = end
        self.complete = complete
        self.use = use
        self.steps = steps
        self.inside: Any = None
        self.value: Any = None

    def __repr__(self) -> str:
        return f"<Edge {self.start}:{self.end} with {len(self.steps)} steps>"


def leaf(use: object, transition: "Transition | None" = None, complete: bool = True) -> Edge:
    return Edge(-1, -1, complete, use, [(None, None, transition)])


def bottom_up(goal: Edge) -> list[Edge]:
    """The edges below the goal, each after its parts. A cycle is a `LoopError`."""
    order = []
    finished: dict[Edge, bool] = {}
    pending = [goal]
    while pending:
        edge = pending[-1]
        if edge in finished:
            pending.pop()
            if not finished[edge]:
                finished[edge] = True
                order.append(edge)
            continue
        finished[edge] = False
        for step in edge.steps:
            for part in (step[0], step[1]):
                if part is None:
                    continue
                state = finished.get(part)
                if state is None:
                    pending.append(part)
                elif not state:
                    raise _loop_through(part, pending, finished)
    return order


def _loop_through(first: Edge, pending: list[Edge], finished: dict[Edge, bool]) -> LimitError:
    # An edge may wait on the stack more than once; it was opened at its highest place.
    path = [edge for edge in dict.fromkeys(reversed(pending)) if finished.get(edge) is False]
    cycle = path[: path.index(first) + 1]
    rules = []
    for index, edge in enumerate(cycle):
        for left, right, _ in edge.steps:
            if edge.complete and left is not None and cycle[index - 1] in (left, right):
                rules.append(rule_of(left))
    return _loop(rules, "there are unboundedly many trees")


def rule_of(active: Edge) -> Any:
    """The rule that this unfinished edge stands for."""
    while active.use is None:
        active = active.steps[0][0]  # type: ignore[assignment]
    return active.use


def tower_error(top: Edge) -> LimitError:
    """The error for an edge that has too many rules below it over the same words."""
    rules = []
    edge: Edge | None = top
    while edge is not None and edge.steps[0][0] is not None:
        left, right = edge.steps[0][:2]
        assert left is not None and right is not None
        if edge.complete:
            rules.append(rule_of(left))
        same = [p for p in (right, left) if (p.start, p.end) == (top.start, top.end)]
        edge = same[0] if same else None
    repeated = [rule for rule in rules if rules.count(rule) > 2]
    if repeated:
        return _loop(repeated, f"they were stopped {len(rules)} deep over the same words")
    return exceeded("nesting", f"{len(rules)} rules are stacked over the same words")


def _loop(rules: Iterable[Any], consequence: str) -> LoopError:
    distinct = list(dict.fromkeys(rules))
    return LoopError(
        f"these rules loop, and {consequence}: " + "; ".join([rule.name for rule in distinct]),
        distinct[0].place.location,
        "Add a constraint that stops them from applying to their own result.",
    )


def as_weights(edge: Edge | None) -> Weights:
    inside = 1 if edge is None else edge.inside
    return Weights(inside, ()) if isinstance(inside, int) else inside


def inside_of(step: Step, deadline: Deadline) -> Any:
    """The readings of one step, once its parts are counted."""
    left, right, transition = step
    if transition is not None:
        weights = transition.inside(as_weights(left), as_weights(right), deadline)
        return weights if transition.outputs else weights.scale
    if right is None:
        return 1
    return right.inside if left is None else left.inside * right.inside


def count(order: list[Edge], deadline: Deadline) -> None:
    """Fill in `inside`, for edges that come after their parts."""
    done = 0
    for edge in order:
        if edge.inside is not None:
            continue
        total = None
        for step in edge.steps:
            done += 1
            if done & 255 == 0:
                deadline.check()
            inside = inside_of(step, deadline)
            if total is None:
                total = inside
            else:
                total = total + inside if isinstance(inside, int) else total.plus(inside, deadline)
        edge.inside = total or 0
