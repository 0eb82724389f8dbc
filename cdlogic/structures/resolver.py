"""Delayed evaluation: what is left of the choices after the definite parts were unified.

Each alternative is tried on the definite graph. One that fails becomes a conflict, and a sole
survivor becomes definite. Groups whose patches touch different places stay apart. Where they
meet, one group is split on, and the others are resolved again under each of its alternatives.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from cdlogic.limits import Deadline, exceeded
from cdlogic.logic.formula import Context, Formula, Is, conflict
from cdlogic.structures import patches
from cdlogic.structures.template import Disjunct, Group
from cdlogic.structures.workspace import Workspace

_MOST_CASES_PER_EDGE = 10


class AnchoredGroup(NamedTuple):
    """A group, and the node that its patches are rooted at."""

    anchor: int
    group: Group


class View(NamedTuple):
    """What a `Resolver` gives back of the workspace: the graph below `root`.

    `drop` and `inline` are as for `Workspace.freeze`.
    """

    root: int
    drop: int = 0
    inline: bool = True
    list_item: int | None = None  # the feature FIRST, if hidden list items are to be blanked


class Resolved(NamedTuple):
    """A definite graph, and the groups that are still open on it."""

    graph: bytes
    groups: tuple[Group, ...]


class _Footprint:
    """The places of the graph that a group may write to or open a new path to."""

    def __init__(self) -> None:
        self.narrowed: set[int] = set()
        self.added: set[tuple[int, int]] = set()
        self.exposed: set[int] = set()


class Resolver:
    """Carries choices through a unification, without multiplying independent ones out.

    The caller unifies the definite graphs in `space`, then hands the groups of both to `resolve`.
    Take `[A=(a | b), B=(a | b | c)]`, which has two groups.

    - Unified with `[A=a]`, the first group loses `b`, so `a` becomes definite. The second group
      writes to another node, and stays as it is.
    - Unified with `[A=?x, B=?x]`, every alternative still fits alone, but both groups now write
      to one node. So the first is split on, and under each of its alternatives the second has a
      sole survivor. One group is left, `a | b`, and conflicts tie the second variable to it.

    `conflicts` gathers a clause for each failure. The groups alone may allow too much: the models
    are the assignments that also meet these clauses. In a typed grammar, an alternative also fails
    if it makes a cycle below the node `whole`, unless that is None. Splitting can take exponential
    time, so `most_edges` and `deadline` bound it with a `LimitError`.
    """

    def __init__(
        self, space: Workspace, whole: int | None, view: View, deadline: Deadline, most_edges: int
    ) -> None:
        self._space = space
        self._whole = whole if space.signature.typed else None
        self._view = view
        self._deadline = deadline
        self._cases_left = most_edges // _MOST_CASES_PER_EDGE + 1000
        self._blanks: list[int] | None = None
        self.conflicts: list[Formula] = []

    def resolve(self, anchored: list[AnchoredGroup]) -> Resolved | None:
        """The view's graph and its open groups, or None if no model is left.

        The workspace is left as it was.
        """
        checkpoint = self._space.checkpoint()
        resolved = self._resolve(anchored, {}, ())
        self._space.undo(checkpoint)
        return resolved

    def _resolve(
        self, anchored: list[AnchoredGroup], domains: dict[int, int], context: Context
    ) -> Resolved | None:
        still_open = self._propagate(anchored, domains, context)
        if still_open is None:
            self.conflicts.append(conflict(context))
            return None
        parts = list(self._independent_parts(still_open))
        if self._blanks is None:
            self._choose_blanks([footprint for _, footprint in still_open])
        graph = self._freeze()
        groups = []
        for pivot, others in parts:
            alternatives = tuple(self._split(graph, pivot, others, domains, context))
            if not alternatives:
                return None
            if any(patch or nested for _, patch, nested in alternatives):
                groups.append(Group(pivot.group.variable, alternatives))
        return Resolved(graph, tuple(groups))

    def _propagate(
        self, anchored: list[AnchoredGroup], domains: dict[int, int], context: Context
    ) -> list[tuple[AnchoredGroup, _Footprint]] | None:
        """Drop dead alternatives and commit sole survivors, until nothing changes."""
        changed = True
        while changed:
            changed = False
            still_open: list[tuple[AnchoredGroup, _Footprint]] = []
            pending = anchored[::-1]
            while pending:
                self._deadline.check()
                anchor, (variable, alternatives) = pending.pop()
                footprint = _Footprint()
                alive = []
                for alternative in alternatives:
                    if not alternative.values & domains.get(variable, -1):
                        continue
                    if self._try(anchor, alternative, footprint):
                        alive.append(alternative)
                    else:
                        self.conflicts.append(
                            conflict((*context, Is(variable, alternative.values)))
                        )
                        domains[variable] = domains.get(variable, -1) & ~alternative.values
                        changed = changed or bool(still_open)
                if not alive:
                    return None
                if len(alive) > 1:
                    still_open.append(
                        (AnchoredGroup(anchor, Group(variable, tuple(alive))), footprint)
                    )
                    continue
                self._apply(anchor, alive[0].patch)
                pending += (AnchoredGroup(anchor, nested) for nested in reversed(alive[0].groups))
                changed = changed or bool(still_open)
            anchored = [each for each, _ in still_open]
        return still_open

    def _apply(self, anchor: int, patch: bytes) -> bool:
        return not patch or self._space.unify(anchor, self._space.load(patch))

    def _try(
        self, anchor: int, alternative: Disjunct, footprint: _Footprint, since: int | None = None
    ) -> bool:
        """Whether the alternative fits. If so, it and what is nested in it leave marks."""
        space = self._space
        checkpoint = space.checkpoint()
        since = checkpoint if since is None else since
        fits = self._apply(anchor, alternative.patch)
        if fits:
            narrowed, added, exposed = patches.changes(space, since)
            # Only a new path to an old node can close a cycle.
            fits = not (exposed and self._whole is not None and space.is_cyclic(self._whole))
        if fits:
            footprint.narrowed.update(narrowed)
            footprint.added.update(added)
            footprint.exposed.update(exposed)
            for group in alternative.groups:
                for nested in group.alternatives:
                    self._try(anchor, nested, footprint, since)
        space.undo(checkpoint)
        if fits and since == checkpoint and alternative.groups and space.signature.typed:
            footprint.exposed.update(self._below(footprint.narrowed))
        return fits

    def _below(self, nodes: set[int]) -> list[int]:
        """Two patches that narrow one node may reach a type that constrains all below it."""
        space = self._space
        return space.reachable([value for node in nodes for _, value in space.arcs(node)])

    def _independent_parts(
        self, still_open: list[tuple[AnchoredGroup, _Footprint]]
    ) -> Iterator[tuple[AnchoredGroup, list[AnchoredGroup]]]:
        """Each set of groups whose footprints overlap: the one to split on, and the others."""
        if self._space.signature.typed:
            writers = Counter(node for _, marks in still_open for node in marks.narrowed)
            for _, marks in still_open:
                if contested := {node for node in marks.narrowed if writers[node] > 1}:
                    marks.exposed.update(self._below(contested))
        exposed = {node for _, marks in still_open for node in marks.exposed}
        visitors: dict[Hashable, list[int]] = defaultdict(list)
        places = []
        for index, (_, marks) in enumerate(still_open):
            own: set[Hashable] = {*marks.exposed}
            own.update(node if node in exposed else (node, None) for node in marks.narrowed)
            own.update(arc[0] if arc[0] in exposed else arc for arc in marks.added)
            places.append(own)
            for place in own:
                visitors[place].append(index)

        crowding = [sum(len(visitors[place]) - 1 for place in own) for own in places]
        assigned: set[int] = set()
        for first in range(len(still_open)):
            if first in assigned:
                continue
            part = [first]
            assigned.add(first)
            for index in part:
                for place in places[index]:
                    fresh = [other for other in visitors.pop(place, ()) if other not in assigned]
                    assigned.update(fresh)
                    part += fresh
            # Of the most entangled groups take the middle one, which halves a chain.
            most = max(crowding[index] for index in part)
            busiest = [index for index in part if crowding[index] == most]
            pivot = busiest[(len(busiest) - 1) // 2]
            yield still_open[pivot][0], [still_open[i][0] for i in sorted(part) if i != pivot]

    def _split(
        self,
        base: bytes,
        pivot: AnchoredGroup,
        others: list[AnchoredGroup],
        domains: dict[int, int],
        context: Context,
    ) -> Iterator[Disjunct]:
        space = self._space
        anchor, (variable, alternatives) = pivot
        for values, patch, nested in alternatives:
            self._count_case()
            checkpoint = space.checkpoint()
            self._apply(anchor, patch)
            if others or nested:
                inner = self._resolve(
                    [*(AnchoredGroup(anchor, group) for group in nested), *others],
                    {**domains, variable: domains.get(variable, -1) & values},
                    (*context, Is(variable, values)),
                )
            else:
                inner = Resolved(self._freeze(), ())
            space.undo(checkpoint)
            if inner:
                yield Disjunct(values, patches.difference(space, base, inner.graph), inner.groups)

    def _count_case(self) -> None:
        self._deadline.check()
        self._cases_left -= 1
        if self._cases_left < 0:
            raise exceeded("edges", "too many disjunctions constrain the same shared values")

    def _choose_blanks(self, footprints: list[_Footprint]) -> None:
        """The same items must be blanked under every alternative, or none would be a patch."""
        self._blanks = []
        if self._view.list_item is not None:
            shown = [node for footprint in footprints for node in footprint.exposed]
            self._blanks = patches.hidden_cells(
                self._space, self._view.root, shown, self._view.list_item
            )

    def _freeze(self) -> bytes:
        space, view = self._space, self._view
        if not self._blanks or view.list_item is None:
            return space.freeze(view.root, view.drop, view.inline)
        checkpoint = space.checkpoint()
        patches.blank_items(space, self._blanks, view.list_item)
        graph = space.freeze(view.root, view.drop, view.inline)
        space.undo(checkpoint)
        return graph


def cases(groups: tuple[Group, ...]) -> Iterator[tuple[Context, tuple[bytes, ...]]]:
    """Multiply groups out: each way to select in all of them, with its patches, outer first."""
    pending: list[tuple[tuple[Group, ...], Context, tuple[bytes, ...]]] = [(groups, (), ())]
    while pending:
        rest, context, chosen = pending.pop()
        if not rest:
            yield context, chosen
            continue
        variable, alternatives = rest[0]
        for values, patch, nested in reversed(alternatives):
            if all(test.variable != variable or test.values & values for test in context):
                selected = (*context, Is(variable, values))
                pending.append((nested + rest[1:], selected, (*chosen, patch)))


def outcomes(
    resolver: Resolver, space: Workspace, anchored: list[AnchoredGroup], deadline: Deadline
) -> Iterator[tuple[Context, bytes]]:
    """Each graph that the resolver's view can come to, after the selections that give it."""
    resolved = resolver.resolve(anchored)
    if resolved:
        for context, chosen in cases(resolved.groups):
            deadline.check()
            yield context, patched(space, resolved.graph, chosen)


def patched(space: Workspace, base: bytes, chosen: tuple[bytes, ...], inline: bool = True) -> bytes:
    """The graph `base` with patches applied, which a `Resolver` must have found to fit together."""
    checkpoint = space.checkpoint()
    root = space.load(base)
    for patch in chosen:
        if patch and not space.unify(root, space.load(patch)):
            raise ValueError("these patches were not resolved together")
    graph = space.freeze(root, 0, inline)
    space.undo(checkpoint)
    return graph
