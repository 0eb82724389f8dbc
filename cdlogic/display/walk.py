"""Works through a tree from its leaves up, with no recursion."""

from collections.abc import Callable, Sequence
from typing import TypeVar

_Node = TypeVar("_Node")
_Result = TypeVar("_Result")


def bottom_up(
    root: _Node,
    parts_of: Callable[[_Node], Sequence[_Node]],
    combine: Callable[[_Node, list[_Result]], _Result],
) -> _Result:
    """Fold a tree: `combine` gets each node with the results of its parts.

    `parts_of` sees the nodes in reading order, and `combine` sees each after its parts.
    """
    done: list[_Result] = []
    pending: list[tuple[_Node, int | None]] = [(root, None)]
    while pending:
        node, first = pending.pop()
        if first is None:
            pending.append((node, len(done)))
            pending += ((part, None) for part in reversed(parts_of(node)))
        else:
            done[first:] = [combine(node, done[first:])]
    return done[0]
