"""Finds where a structure's dead alternatives stood.

Unification drops them, and a disjunction with one survivor goes altogether. So a structure keeps
the disjunctions of those that it was made from, and their places are found by walking both.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cdlogic.display.matrix import ShownValue, matrix
from cdlogic.display.structures import one_line
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.template import Template
from cdlogic.structures.workspace import Workspace


class Ancestor(NamedTuple):
    """A structure that the one to be drawn was made from, by unifying or by following a path.

    Its variables start at `offset` among those of the drawn one, which is its value at `path`.
    """

    hierarchy: Hierarchy
    template: Template
    offset: int = 0
    path: tuple[str, ...] = ()


Texts = dict[int, str]
"""The alternatives of one disjunction, by rank from 0."""


def past_disjunctions(
    hierarchy: Hierarchy, root: ShownValue, ancestors: Iterable[Ancestor]
) -> dict[ShownValue, dict[int, Texts]]:
    """For each node, the disjunctions that were on it, by their variable."""
    found: dict[ShownValue, dict[int, Texts]] = {}
    for ancestor in ancestors:
        for old, new in _counterparts(ancestor, hierarchy, root):
            for variable, alternatives in old.disjunctions:
                found.setdefault(new, {})[variable + ancestor.offset] = {
                    rank: _text(ancestor.hierarchy, each)
                    for each in alternatives
                    for rank in ranks(each.selected_by)
                }
    return found


def ranks(mask: int) -> list[int]:
    """The positions of a mask's set bits, from the lowest."""
    return [rank for rank in range(mask.bit_length()) if mask >> rank & 1]


def _text(hierarchy: Hierarchy, value: ShownValue) -> str:
    says_something = value.type or value.arcs or value.disjunctions
    return one_line(hierarchy, value) if says_something else "_"


def _counterparts(
    ancestor: Ancestor, hierarchy: Hierarchy, root: ShownValue
) -> Iterator[tuple[ShownValue, ShownValue]]:
    earlier, (graph, groups, _) = ancestor.hierarchy, ancestor.template
    start = matrix(Workspace(earlier), graph, groups)
    for name in ancestor.path:
        start = start.arcs.get(earlier.features.get(name, -1)) or ShownValue()
    pending, seen = [(start, root)], {start}
    while pending:
        yield (pair := pending.pop())
        for feature, old in pair[0].arcs.items():
            new = pair[1].arcs.get(hierarchy.features.get(earlier.feature_names[feature], -1))
            if new and old not in seen:
                seen.add(old)
                pending.append((old, new))
