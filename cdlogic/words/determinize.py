"""The subset construction for acyclic graphs, so that each sequence of labels has one path."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import TypeVar

from cdlogic.limits import exceeded

_Label = TypeVar("_Label", bound=Hashable)
_Vertices = frozenset[int]


def determinized(
    arcs: Iterable[tuple[int, int, _Label | None]], last: int, most_vertices: int
) -> Iterator[tuple[int, int, _Label]]:
    """The arcs of a graph that spells each sequence of labels from 0 to `last` just once.

    An arc is a start, an end and a label; with None it spells nothing. All arcs go from a lower
    vertex to a higher, and the result's paths end at its highest. Past `most_vertices` it raises a
    `LimitError`.
    """
    leaving: dict[int, list[tuple[int, _Label | None]]] = defaultdict(list)
    for start, end, label in arcs:
        leaving[start].append((end, label))
    # Where each vertex leads without a label, less the vertices that are dead ends.
    closure: dict[int, _Vertices] = defaultdict(frozenset, {last: frozenset([last])})
    for vertex in sorted(leaving, reverse=True):
        for end, label in leaving[vertex]:
            if closure[end]:
                closure[vertex] |= closure[end] if label is None else {vertex}
    goal = frozenset([last])
    found: list[tuple[_Vertices, _Vertices, _Label]] = []
    pending = [closure[0] - goal]
    seen = {goal, *pending}
    for subset in pending:
        targets: dict[_Label, _Vertices] = defaultdict(frozenset)
        for vertex in sorted(subset):
            for end, label in leaving[vertex]:
                if label is not None:
                    targets[label] |= closure[end]
        for label, target in targets.items():
            for part in filter(None, (target - goal, target & goal)):
                found.append((subset, part, label))
                if part not in seen:
                    seen.add(part)
                    pending.append(part)
        if len(seen) > most_vertices + 1:
            raise exceeded("words", f"the lattice has over {most_vertices:,} places between words")
    # An arc raises the lowest member of a subset, so that orders them.
    number = {subset: n for n, subset in enumerate(sorted(seen, key=sorted))}
    return ((number[start], number[end], label) for start, end, label in found)
