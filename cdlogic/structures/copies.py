"""Copies the choices of types into the entries and rules that use those types.

Gives each place of a template its copy of the choices of its type, in the models that have it.

Alternatives can make a place, narrow it, join it to another or turn it into a daughter, alone or
together. So a place gets its copy once no open group can reach it. Where one can, the group is
split on, and the others that reach the same nodes go under each of its alternatives. Groups that
reach different nodes stay apart, and those that have nothing to do with such types are left alone.
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from cdlogic.errors import LimitError
from cdlogic.logic.buckets import independent_parts
from cdlogic.logic.formula import Context, Is
from cdlogic.structures import patches
from cdlogic.structures.places import FeatureNumbers, Places
from cdlogic.structures.template import MOTHER, Disjunct, Group
from cdlogic.structures.terms import Definition
from cdlogic.structures.workspace import Workspace

_MOST_CASES = 50_000


class Layers(Protocol):
    """What a `Copier` needs of the builder, which keeps the definitions and numbers the choices."""

    def lacks(self, path: FeatureNumbers, type_: int, context: Context) -> bool:
        """Whether the place has yet to get some of the choices of its type."""

    def copy(
        self, path: FeatureNumbers, type_: int, context: Context
    ) -> tuple[bytes, tuple[Group, ...]]:
        """The choices that the place lacks, as a patch and its groups."""

    def forbid(self, context: Context) -> None:
        """These selections do not unify."""


class _Reach(NamedTuple):
    """A group, with the nodes that it can change and the types that those can get."""

    group: Group
    nodes: set[int]
    new_arcs: set[tuple[int, int]]
    types: set[int]


class Copier:
    """Adds to one template the choices of the types at its places.

    The template lies in `space`, with the patches of the context at hand applied.
    """

    def __init__(
        self, space: Workspace, places: Places, layers: Layers, definition: Definition
    ) -> None:
        self._space = space
        self._places = places
        self._layers = layers
        self._definition = definition
        self._root = 0
        self._cases = 0

    def complete(self, graph: bytes, groups: tuple[Group, ...]) -> tuple[bytes, tuple[Group, ...]]:
        """The graph and groups of the template, once every place has its copy."""
        self._space.clear()
        self._root = self._space.load(graph)
        completed = self._completed(list(groups), (), set())
        return (graph, groups) if completed is None else (self._graph(), completed)

    def _graph(self) -> bytes:
        return self._space.freeze(self._root)

    def _completed(
        self, groups: list[Group], context: Context, elsewhere: set[int]
    ) -> tuple[Group, ...] | None:
        """None if nothing changes. The nodes in `elsewhere` are another branch's concern."""
        changed = False
        while True:
            reaches = [self._reach(group, context) for group in groups]
            unsettled = elsewhere.union(*(reach.nodes for reach in reaches))
            ready = self._ready(context, unsettled)
            if not ready:
                break
            changed = True
            for path, type_ in ready:
                patch, brought = self._layers.copy(path, type_, context)
                self._space.unify(self._root, self._space.load(patch))
                groups += brought
        completed: list[Group] = []
        for part in _overlapping(reaches):
            split = None
            if any(self._places.may_have_choices(t) for reach in part for t in reach.types):
                others = unsettled.difference(*(reach.nodes for reach in part))
                split = self._split(part, context, others)
            changed |= split is not None
            completed += [split] if split else [reach.group for reach in part]
        return tuple(completed) if changed else None

    def _ready(self, context: Context, unsettled: set[int]) -> list[tuple[FeatureNumbers, int]]:
        """The places that lack choices, but for those that the choices of another may change."""
        space, places = self._space, self._places
        mother = space.arc(self._root, MOTHER)
        wanted = set(places.choosing(space, mother)).difference(map(space.find, unsettled))
        lacking = {}
        for path, node in places.walk(space, mother):
            if not wanted:
                break
            if node in wanted:
                wanted.remove(node)
                if self._layers.lacks(path, space.type_of(node), context):
                    lacking[node] = path
        below = set(space.reachable([value for node in lacking for _, value in space.arcs(node)]))
        return [(path, space.type_of(node)) for node, path in lacking.items() if node not in below]

    def _reach(self, group: Group, context: Context) -> _Reach:
        reach = _Reach(group, set(), set(), set())
        since = self._space.checkpoint()
        self._trace(group, context, since, reach)
        self._space.undo(since)
        # A type brings its constraint, so a change may run down to any node below.
        reach.nodes.update(self._space.reachable(list(reach.nodes)))
        return reach

    def _trace(self, group: Group, context: Context, since: int, reach: _Reach) -> None:
        space = self._space
        for _, patch, nested in _possible(group, context):
            checkpoint = space.checkpoint()
            if space.unify(self._root, space.load(patch)):
                narrowed, added, exposed = patches.changes(space, since)
                reach.nodes.update(narrowed, exposed)
                reach.new_arcs.update(added)
                values = [*narrowed, *exposed, *(space.arc(*arc) for arc in added)]
                reach.types.update(map(space.type_of, space.reachable(values)))
                for inner in nested:
                    self._trace(inner, context, since, reach)
            space.undo(checkpoint)

    def _split(self, part: list[_Reach], context: Context, elsewhere: set[int]) -> Group | None:
        """The widest of the groups, with the others under it. None if nothing changes."""
        space = self._space
        most = max(len(reach.nodes) for reach in part)
        widest = [reach for reach in part if len(reach.nodes) == most]
        pivot = widest[(len(widest) - 1) // 2]  # the middle one halves a chain
        others = [reach.group for reach in part if reach is not pivot]
        variable, base = pivot.group.variable, self._graph()
        alternatives, dead, changed = [], [], False
        for values, patch, nested in _possible(pivot.group, context):
            self._count_case()
            inner, groups = (*context, Is(variable, values)), (*nested, *others)
            checkpoint = space.checkpoint()
            loaded = space.load(patch)
            before = self._places.marks(space, [self._root, loaded])
            if space.unify(self._root, loaded) and not space.is_cyclic(self._root):
                had = {(space.find(node), above) for node, above in before}
                completed = self._completed(list(groups), inner, elsewhere)
                # A patch must name the type that it meets in, or the unifier's guard refuses it.
                has_met = not had.issuperset(self._places.marks(space, [self._root]))
                if completed is not None or has_met:
                    changed, patch = True, self._extended(patch, base)
                alternatives.append(Disjunct(values, patch, completed or groups))
            else:
                dead.append(inner)
            space.undo(checkpoint)
        if not changed:
            return None
        for each in dead:
            self._layers.forbid(each)
        return Group(variable, tuple(alternatives))

    def _extended(self, patch: bytes, base: bytes) -> bytes:
        """The patch, with all that the structure has gained over the base."""
        space = self._space
        gained = patches.difference(space, base, self._graph())
        root = space.load(patch)
        if gained:
            space.unify(root, space.load(gained))
        return space.freeze(root)

    def _count_case(self) -> None:
        self._cases += 1
        if self._cases > _MOST_CASES:
            raise LimitError(
                f"too many disjunctions of {self._definition.name} decide together "
                "where its types with choices are",
                self._definition.location,
                "Give disjunctions that vary together one name, or split the definition.",
            )


def _possible(group: Group, context: Context) -> Iterator[Disjunct]:
    allowed = -1
    for test in context:
        if test.variable == group.variable:
            allowed &= test.values
    return (each for each in group.alternatives if each.values & allowed)


def _overlapping(reaches: list[_Reach]) -> Iterator[list[_Reach]]:
    """The connected sets of reaches that have a node or a new arc in common."""
    parts = independent_parts([{*reach.nodes, *reach.new_arcs} for reach in reaches])
    return ([reaches[index] for index in part] for part in parts)
