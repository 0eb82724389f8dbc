"""Which definitions are behind a clash: who wrote each value, and who tied the two together."""

from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

from cdlogic.analysis.why.brought import ANY_NUMBER
from cdlogic.analysis.why.clashes import Clash, Part
from cdlogic.grammar.provenance.guide import Guide
from cdlogic.grammar.provenance.selections import Disjunctions
from cdlogic.grammar.provenance.statements import (
    Hop,
    Statement,
    hops_to,
    names_daughter,
    statement_of,
    tie_hop,
)
from cdlogic.grammar.provenance.tracer import (
    Attachment,
    Coreference,
    Given,
    Selections,
    Spot,
    Tracer,
    ties_between,
)
from cdlogic.grammar.provenance.values import infers
from cdlogic.grammar.provenance.writers import clashing_writers, once_each, tags_among
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.template import MOTHER, selected_patches
from cdlogic.structures.terms import Definition
from cdlogic.structures.workspace import MISSING, Workspace


class Suspect(NamedTuple):
    """A definition that a clash depends on, and the line in it that matters.

    Its `role` is `value` if it writes one of the two values, `tie` if it writes a tag between them,
    `chain` if one of those is inherited or brought through it, and `instance` for an entry, a rule
    or a root that has them.
    """

    name: str
    file: str
    line: int
    role: str


class TracedClash:
    """One clash, traced through the definitions of its tree.

    `sides` has the writers of the wanted value and of the offered one: several for a meet, and
    none for a value that no definition wrote, such as a token's. `givens` is every type that was
    given to the value, `writers` those behind `sides`, and `ties` the way between the first two.
    """

    def __init__(self, hierarchy: Hierarchy, parts: Sequence[Part], clash: Clash) -> None:
        self._hierarchy = hierarchy
        self._parts = parts
        self._clash = clash
        self.givens: list[Given] = []
        self.writers: list[Given] = []
        self.ties: list[Coreference | Attachment] = []
        self.sides: tuple[list[Statement], list[Statement]]
        if not hierarchy.typed:
            self.sides = (
                self._production(clash.wanted_by, clash.wanted),
                self._production(clash.offered_by, clash.offered),
            )
        elif spot := _TracedTree(hierarchy, parts, clash).meeting_place():
            self.sides = self._traced_sides(spot)
        else:
            self.sides = ([], [])

    def _production(self, index: int, type_: int) -> list[Statement]:
        part, value = self._parts[index], self._hierarchy.show(type_)
        place = part.location
        return [Statement(part.name, place.file, place.line, "production", value)] if place else []

    def _traced_sides(self, spot: Spot) -> tuple[list[Statement], list[Statement]]:
        hierarchy, clash = self._hierarchy, self._clash
        self.givens = givens = spot.find().givens
        ours, theirs = (
            clashing_writers(hierarchy, clash.wanted, clash.offered, givens, spot, clash.wanted_by),
            clashing_writers(
                hierarchy, clash.offered, clash.wanted, givens, spot, clash.offered_by
            ),
        )
        self.writers = [given for pair in zip_longest(ours, theirs) for given in pair if given]
        one, other = (side[0].spot if side else spot for side in (ours, theirs))
        self.ties = ties_between(one, other)
        return (
            [self._statement(g, self._split(ties_between(g.spot, other))[0][::-1]) for g in ours],
            [self._statement(g, self._split(ties_between(one, g.spot))[1]) for g in theirs],
        )

    def _statement(self, given: Given, ties: list[Coreference | Attachment]) -> Statement:
        return statement_of(self._hierarchy, given, tags_among(ties))

    def _split(
        self, ties: list[Coreference | Attachment]
    ) -> tuple[list[Coreference | Attachment], list[Coreference | Attachment]]:
        """The ties on the way to the daughter that the clash came with, and those inside it."""
        cut = len(ties)
        for index, tie in enumerate(ties):
            if isinstance(tie, Attachment) and tie.parent == self._clash.parent:
                cut = index
        return ties[:cut], ties[cut:]

    def suspects(self) -> Iterator[Suspect]:
        """The definitions that the clash depends on, the nearest first, once for each role."""
        hierarchy, clash = self._hierarchy, self._clash
        for statement in filter(None, chain(*zip_longest(*self.sides))):
            yield Suspect(statement.name, statement.file, statement.line, "value")
        for given in once_each(self.givens):
            if min(hierarchy.meet(given.type, t) for t in (clash.wanted, clash.offered)) < 0:
                statement = statement_of(hierarchy, given, ())
                yield Suspect(statement.name, statement.file, statement.line, "value")
        # A tag close to an instance is used by fewer rules, and so is less well tried.
        tags = tags_among(self.ties)
        tags.sort(key=lambda tag: (names_daughter(hierarchy, tag), tag.use.depth))
        yield from (_suspect(tie_hop(hierarchy, tag), "tie") for tag in tags)
        passed = (each for tie in self.ties if isinstance(tie, Attachment) for each in tie)
        for index in (clash.offered_by, clash.wanted_by, clash.parent, *passed):
            if place := self._parts[index].location:
                yield Suspect(self._parts[index].name, place.file, place.line, "instance")
        for group in (self.writers, tags):
            chains = [hops_to(hierarchy, each.use)[::-1] for each in group]
            yield from (_suspect(hop, "chain") for hop in chain(*zip_longest(*chains)) if hop)


def _suspect(hop: Hop, role: str) -> Suspect:
    return Suspect(hop.name, hop.file, hop.line, role)


class _TracedTree:
    """The parts at and below the parent of a clash, unified again under the clash's model."""

    def __init__(self, hierarchy: Hierarchy, parts: Sequence[Part], clash: Clash) -> None:
        self._hierarchy = hierarchy
        self._parts = parts
        self._clash = clash
        self._space = Workspace(hierarchy, guarded=False)
        below = [clash.parent]
        for index in below:
            below += (daughter for _, daughter in parts[index].daughters)
        self._roots: dict[int, int] = {}
        for index in sorted(below):
            self._roots[index] = self._unified(index)

    def _model(self, index: int) -> Sequence[int]:
        start = sum(len(part.template.network.choices) for part in self._parts[:index])
        return self._clash.model[start : start + len(self._parts[index].template.network.choices)]

    def _unified(self, index: int) -> int:
        """Deleted daughters stay, so that a guide on this leads into every definition."""
        space, part = self._space, self._parts[index]
        root = space.load(part.template.graph)
        patches = selected_patches(part.template.groups, self._model(index))
        pairs = [(root, space.load(patch)) for patch in patches]
        for one, other in pairs:
            space.tolerance = ANY_NUMBER
            space.unify(one, other)
        for path, daughter in part.daughters:
            space.tolerance = ANY_NUMBER
            space.unify(space.follow(root, path), self._top(daughter))
        return root

    def _top(self, index: int) -> int:
        return self._space.follow(self._space.find(self._roots[index]), self._parts[index].value)

    def meeting_place(self) -> Spot | None:
        """The spot of the clash in its parent, once all is traced. None if it cannot be found."""
        clash, space = self._clash, self._space
        path = self._written_path(clash.parent, clash.route)
        if path is None or (target := space.follow(self._top(clash.parent), path)) == MISSING:
            return None
        guide = Guide(self._hierarchy, space, list(map(self._top, self._roots)), target)
        tracer = Tracer(self._hierarchy, guide)
        tops: dict[int, Spot] = {}
        for index in self._roots:
            if self._top(index) in guide.arcs:
                tops[index] = top = self._described(tracer, index)
                for place, daughter in self._parts[index].daughters:
                    within = self._written_path(index, place)
                    slot = None if within is None else tracer.follow(top, within)
                    if slot and daughter in tops:
                        tracer.delete_daughters(tops[daughter])
                        tracer.attach(slot, tops[daughter])
        return tracer.follow(tops[clash.parent], path)

    def _described(self, tracer: Tracer, index: int) -> Spot:
        part, node = self._parts[index], self._top(index)
        status, pieces = _definition_of(self._hierarchy, part)
        selections: Selections = {}
        if pieces and part.template.groups:
            disjunctions = Disjunctions(self._hierarchy, pieces, infers(status))
            if disjunctions.template.network.sizes == part.template.network.sizes:
                selections = disjunctions.selections(self._space, node, self._model(index))
        top = tracer.start(index, node, selections)
        tracer.add_instance(top, pieces, infers(status))
        return top

    def _written_path(self, index: int, route: tuple[int, ...]) -> tuple[int, ...] | None:
        """A path from a template's root as its definition has it, with a daughter under ARGS."""
        part = self._parts[index]
        if route[: len(part.value)] == part.value:
            return route[len(part.value) :]
        space, features = Workspace(self._hierarchy, guarded=False), self._hierarchy.features
        root = space.load(part.template.graph)
        args, first, rest = (features.get(name, MISSING) for name in ("ARGS", "FIRST", "REST"))
        cell: tuple[int, ...] = (args,)
        while route and (item := space.follow(root, (MOTHER, *cell, first))) != MISSING:
            if item == space.arc(root, route[0]):
                return (*cell, first, *route[1:])
            cell += (rest,)
        return None


def _definition_of(hierarchy: Hierarchy, part: Part) -> tuple[str, Sequence[Definition]]:
    """The status and the pieces of a part's instance. A name may be used under several statuses."""
    if part.pieces:
        return "lex-entry", part.pieces
    for status, pieces in hierarchy.catalogue.instances_named(part.name):
        if pieces[0].location == part.location:
            return status, pieces
    return "", ()
