"""The places of a structure at which types bring their choices.

A *place* is a node, named by its first path: the shortest, and of those the first in the
alphabet. A *source* is a type whose own definition has choices or controls, and a place whose
type is at or below a source gets a copy of them. A *holder* is a type that has choices because
it states such a place among its values.

A *daughter*, which is an item of ARGS, is the exception. It will be unified with a word or a
phrase that has made its choices, so its type only tests, and so does all that its type holds.
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import compress

from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.workspace import MISSING, Workspace

FeatureNumbers = tuple[int, ...]
# A node, and a source at or above its type.
_Claim = tuple[int, int]


class Places:
    """Finds the nodes of a structure that get choices from their types. It caches by type."""

    def __init__(self, hierarchy: Hierarchy, sources: Collection[int]) -> None:
        self._hierarchy = hierarchy
        self._all_sources = sources
        self._space = Workspace(hierarchy, guarded=False)
        self._above: dict[int, list[int]] = {}
        self._sources: dict[int, list[int]] = {}
        self._held: dict[int, list[tuple[FeatureNumbers, int]]] = {}
        self._may_have_choices = {TOP: False}

    def above(self, type_: int) -> list[int]:
        """The sources and the holders at or above a type."""
        if type_ not in self._above:
            self._above[type_] = self._hierarchy.choice_sources(type_)
        return self._above[type_]

    def sources(self, type_: int) -> list[int]:
        """The sources at or above a type, highest first."""
        if type_ not in self._sources:
            self._sources[type_] = [each for each in self.above(type_) if each in self._all_sources]
        return self._sources[type_]

    def may_have_choices(self, type_: int) -> bool:
        """Whether a type has choices, or has a meet with a type that has."""
        if type_ not in self._may_have_choices:
            meets = (self._hierarchy.meet(type_, other) for other in self._hierarchy.choices_at)
            self._may_have_choices[type_] = any(meet >= 0 for meet in meets)
        return self._may_have_choices[type_]

    def daughters(self, space: Workspace, mother: int) -> set[int]:
        """The nodes of a mother's daughters, which are the items of ARGS, and of theirs."""
        features = self._hierarchy.features
        args, first, rest = (features.get(name, MISSING) for name in ("ARGS", "FIRST", "REST"))
        found = set()
        cells = [space.arc(mother, args)]
        for cell in cells:
            if (item := space.arc(cell, first)) != MISSING:
                cells.append(space.arc(cell, rest))
                if item not in found:
                    found.add(item)
                    cells.append(space.arc(item, args))
        return found

    def choosing(self, space: Workspace, mother: int) -> list[int]:
        """The nodes of an entry or a rule that get a copy of their type's choices."""
        claims = self._claims(space, mother)
        if daughters := self.daughters(space, mother):
            tested = self._held_by(space, daughters)
            if tested:
                tested -= set(self._inherited(space, mother, daughters))
            claims = [claim for claim in claims if claim not in tested]
        return list(dict.fromkeys(node for node, _ in claims))

    def is_holder(self, type_: int) -> bool:
        """Whether the type has a value with choices that it owes to no parent and no daughter."""
        space = Workspace(self._hierarchy, guarded=False)
        root = space.instance(type_)
        stated = self._stated(space, root)
        return bool(stated and stated - self._held_by(space, self.daughters(space, root)))

    def walk(
        self, space: Workspace, root: int, avoided: Collection[int] = ()
    ) -> Iterator[tuple[FeatureNumbers, int]]:
        """Each node with its first path, in the order of those paths."""
        names = self._hierarchy.feature_names
        queue: list[tuple[FeatureNumbers, int]] = [((), space.find(root))]
        seen = {space.find(root), *avoided}
        for path, node in queue:
            yield path, node
            for feature, value in sorted(space.arcs(node), key=lambda arc: names[arc[0]]):
                if value not in seen:
                    seen.add(value)
                    queue.append(((*path, feature), value))

    def marks(self, space: Workspace, roots: list[int]) -> list[tuple[int, int]]:
        """Each node at or below the roots, with each source and holder at or above its type."""
        nodes = space.reachable(roots)
        types = list(map(space.type_of, nodes))
        marked = set(filter(self.above, set(types)))
        pairs = compress(zip(nodes, types, strict=True), map(marked.__contains__, types))
        return [(node, above) for node, type_ in pairs for above in self.above(type_)]

    def _claims(self, space: Workspace, root: int) -> list[_Claim]:
        return [mark for mark in self.marks(space, [root]) if mark[1] in self._all_sources]

    def _held_at(self, space: Workspace, node: int, type_: int) -> Iterator[_Claim]:
        """What a node would hold if all that was known of it were that type."""
        if type_ not in self._held:
            own = self._space
            own.clear()
            root = own.instance(type_)
            places = self.walk(own, root) if self._claims(own, root) else ()
            self._held[type_] = [(p, s) for p, at in places for s in self.sources(own.type_of(at))]
        return ((space.follow(space.find(node), path), s) for path, s in self._held[type_])

    def _held_by(self, space: Workspace, nodes: Iterable[int]) -> set[_Claim]:
        return {each for node in nodes for each in self._held_at(space, node, space.type_of(node))}

    def _stated(self, space: Workspace, constraint: int) -> set[_Claim]:
        """What a type holds and none of its parents does."""
        stated = set(self._claims(space, constraint))
        for parent in self._hierarchy.parents[space.type_of(constraint)] if stated else ():
            stated.difference_update(self._held_at(space, constraint, parent))
        return stated

    def _inherited(self, space: Workspace, mother: int, daughters: set[int]) -> Iterator[_Claim]:
        """What the mother's types state of the mother itself, which a daughter may share.

        Each type is read alone, but with the rule's daughters: it may know one only as HEAD-DTR.
        """
        own = Workspace(self._hierarchy, guarded=False)
        for type_ in self.above(space.type_of(mother)):
            own.clear()
            root = own.instance(type_)
            images = {node: space.follow(mother, path) for path, node in self.walk(own, root)}
            own_daughters = {node for node, image in images.items() if image in daughters}
            outside = {node for _, node in self.walk(own, root, own_daughters)}
            for node, source in self._stated(own, root) - self._held_by(own, own_daughters):
                if node in outside:
                    yield images[node], source
