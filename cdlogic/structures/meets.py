"""Refuses, at load, a type with choices that a meet could reach while parsing.

Only the root of an entry or a rule takes on a type's choices. If two types without them met in
one that has some, the choices would be lost. `Workspace` guards against any case missed here.
"""

from collections.abc import Collection

from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, Group, Template
from cdlogic.structures.workspace import Workspace


class MeetAudit:
    def __init__(self, hierarchy: Hierarchy, disjunctive: Collection[int]) -> None:
        self._hierarchy = hierarchy
        self._disjunctive = disjunctive
        self._space = Workspace(hierarchy)
        self._roots: set[int] = set()
        self._values: set[int] = set()

    def note(self, template: Template) -> None:
        """Record the types that an entry or a rule has at its root, and those it has inside."""
        if self._disjunctive:
            self._note(template.graph, template.groups, TOP)

    def _note(self, graph: bytes, groups: tuple[Group, ...], outer: int) -> None:
        space = self._space
        space.clear()
        mother = space.arc(space.load(graph), MOTHER)
        own = self._hierarchy.meet(space.type_of(mother), outer)
        if own < 0:
            return
        inner = space.reachable([value for _, value in space.arcs(mother)])
        self._values.update(map(space.type_of, inner))
        narrowed = False
        for group in groups:
            for _, patch, nested in group.alternatives:
                space.clear()
                narrowed |= space.type_of(space.arc(space.load(patch), MOTHER)) not in (TOP, own)
                self._note(patch, nested, own)
        if not narrowed and (own != outer or outer == TOP):
            self._roots.add(own)

    def finish(self) -> None:
        hierarchy = self._hierarchy
        inherited = {source for root in self._roots for source in hierarchy.choice_sources(root)}
        for type_ in range(hierarchy.declared_count if self._disjunctive else 0):
            sources = hierarchy.choice_sources(type_)
            if not sources:
                continue
            above = sorted(value for value in self._values if hierarchy.is_below(type_, value))
            # Values that describe phrases, as a rule's daughters do, only ever meet in a phrase.
            starts = [root for root in self._roots if hierarchy.is_below(type_, root)]
            for start in starts if inherited.intersection(sources) else [TOP, *starts]:
                for value in above:
                    meet = hierarchy.meet(start, value)
                    hierarchy.check_meet(start, value, meet)
                    start = meet
