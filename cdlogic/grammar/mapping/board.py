"""A lattice while rules rewrite it. The numbers of new vertices say nothing of their order."""

from collections.abc import Iterable
from graphlib import TopologicalSorter
from typing import Any


class BoardItem:
    """A token or a word between two vertices.

    A `SlotIndex` fills in `slots`, with a bit for each slot that the item may fit, and `values`,
    which is what it has at the paths that rules have regular expressions for. If the
    `slots` that take it are given, it `is_known` to fit just those, and needs no describing.
    """

    def __init__(self, start: int, end: int, graph: bytes, slots: int | None = None) -> None:
        self.start = start
        self.end = end
        self.graph = graph
        self.is_on_board = False
        self.is_known = slots is not None
        self.slots = slots or 0
        self.values: list[Any] = []


class Board:
    """The lattice that chart-mapping rules rewrite in place, from vertex 0 to vertex `last`.

    `items` keeps the order in which they came, which decides where a rule applies first.
    """

    def __init__(self, items: Iterable[BoardItem], last: int) -> None:
        self.last = last
        self.items: dict[BoardItem, None] = {}
        self._arcs: list[dict[int, int]] = [{} for _ in range(last + 1)]  # how many, by end
        self._reached: dict[int, set[int]] = {}
        self._is_ordered = True  # every item has led to a higher vertex
        for item in items:
            self.add(item)

    def new_vertex(self) -> int:
        self._arcs.append({})
        return len(self._arcs) - 1

    def add(self, item: BoardItem) -> None:
        self.items[item] = None
        item.is_on_board = True
        self._is_ordered = self._is_ordered and item.start < item.end
        arcs = self._arcs[item.start]
        if item.end not in arcs:
            self._reached.clear()
        arcs[item.end] = arcs.get(item.end, 0) + 1

    def remove(self, item: BoardItem) -> None:
        del self.items[item]
        item.is_on_board = False
        arcs = self._arcs[item.start]
        arcs[item.end] -= 1
        if not arcs[item.end]:
            del arcs[item.end]
            self._reached.clear()

    def find(self, start: int, end: int, graph: bytes) -> BoardItem | None:
        """The item with this span and graph, if there is one."""
        arcs = self._arcs[start]
        if end in arcs:
            for item in self.items:
                if item.start == start and item.end == end and item.graph == graph:
                    return item
        return None

    def leads(self, first: int, second: int) -> bool:
        """Whether the vertices are the same, or items lead from the first to the second."""
        if first == second:
            return True
        if self._is_ordered and first > second:
            return False
        arcs = self._arcs[first]
        if second in arcs:
            return True
        if first not in self._reached:
            reached = self._reached[first] = set()
            pending = [first]
            while pending:
                fresh = self._arcs[pending.pop()].keys() - reached
                reached |= fresh
                pending += fresh
        return second in self._reached[first]

    def covers(self, outer: BoardItem, inner: BoardItem) -> bool:
        """Whether one item starts no later than another, and ends no earlier."""
        if self._is_ordered and inner.end > outer.end:
            return False
        return self.leads(outer.start, inner.start) and self.leads(inner.end, outer.end)

    def numbers(self) -> dict[int, int]:
        """New numbers for the vertices in use, which rise along every item."""
        chain = [vertex for vertex in range(self.last) if vertex + 1 in self._arcs[vertex]]
        if len(chain) == self.last == len(self._arcs) - 1:
            return {vertex: vertex for vertex in range(self.last + 1)}
        sorter: TopologicalSorter[int] = TopologicalSorter()
        for item in self.items:
            sorter.add(item.end, item.start)
        inner = [vertex for vertex in sorter.static_order() if vertex not in (0, self.last)]
        ends = [self.last] if self.last else []
        return {vertex: number for number, vertex in enumerate([0, *inner, *ends])}
