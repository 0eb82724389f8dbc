"""A unifier of written definitions that keeps a reason for every type and every sharing.

A *spot* is one path in one definition that is being traced. Spots that turn out to hold one value
form a class, as in union-find, and a second forest records why each two were joined: the
proof-producing congruence closure of Nieuwenhuis and Oliveras. A type that is *given* to a spot
has its definition *applied* there, which gives further types, and so on.

Reasons are found in the order in which a reader would look for them: inheritance and named types
first, then the types that features imply, then meets, and tags last.
"""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from cdlogic.grammar.provenance.clauses import FEATURE, PARENT, Clause, Typing, clauses_of
from cdlogic.grammar.provenance.guide import Guide
from cdlogic.source import Source
from cdlogic.structures.catalogue import TYPE
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import CONSTRAINED, DELETED, DISJUNCTIVE, TOP
from cdlogic.structures.terms import Definition, Term

_MOST_SPOTS = 200_000  # without a guide, a faulty type may unfold for ever
_CLAUSES: "WeakKeyDictionary[Hierarchy, dict[int, list[tuple[Definition, Clause]]]]" = (
    WeakKeyDictionary()
)

Selections = Mapping[tuple[Source, int, int], int]
"""The rank that a disjunction takes, by its file, its offset and the guide's node that it is at."""


class Spot:
    """One path in one traced definition, which is number `part`. `node` is its guide's node.

    `type`, `givens`, `arcs` and `brought` describe a whole class, and are kept on its leader.
    """

    __slots__ = (
        *("arcs", "brought", "children", "givens", "leader"),
        *("node", "part", "proof", "size", "type"),
    )

    def __init__(self, part: int, node: int) -> None:
        self.part = part
        self.node = node
        self.children: dict[int, Spot] = {}
        self.proof: tuple[Spot, _Reason] | None = None
        self.leader: Spot | None = None
        self.size = 1
        self.type = TOP
        self.givens: list[Given] = []
        self.arcs: dict[int, tuple[Spot, Spot]] = {}  # a member that has the feature, and its value
        self.brought: set[int] = set()

    def find(self) -> "Spot":
        spot = self
        while spot.leader:
            spot = spot.leader
        return spot


class Applied(NamedTuple):
    """A definition at a spot. `because` gave it its type, several if by a meet, none if traced."""

    definition: Definition
    kind: str  # `type`, `addendum` or `instance`
    because: tuple["Given", ...]
    depth: int  # the definitions between it and the traced definition


class Given(NamedTuple):
    """A type that one term of an applied definition gives to a spot."""

    typing: Typing
    clause: Clause
    use: Applied
    spot: Spot

    @property
    def type(self) -> int:
        return self.typing.type


class Coreference(NamedTuple):
    """Two occurrences of a tag in one applied definition. `tag` is the later one."""

    tag: Term
    paths: tuple[tuple[int, ...], tuple[int, ...]]
    use: Applied
    part: int


class Attachment(NamedTuple):
    """A daughter in its place in a rule, both by their numbers."""

    parent: int
    daughter: int


class _Congruence(NamedTuple):
    """Two spots are one because they are the values of a feature at these two, which are one."""

    first: Spot
    second: Spot


_Reason = Coreference | Attachment | _Congruence


class Collision(NamedTuple):
    """Two types that had no meet at a spot, and all that had been given there by then."""

    types: tuple[int, int]
    givens: list[Given]


class Tracer:
    """Like the kernel under `why`, it passes over a clash by forgetting both types."""

    def __init__(self, hierarchy: Hierarchy, guide: Guide | None) -> None:
        self.collisions: list[Collision] = []
        self._hierarchy = hierarchy
        self._guide = guide
        self._clauses = _CLAUSES.setdefault(hierarchy, {})
        self._selections: dict[int, Selections] = {}
        self._spots = 0
        self._named: deque[Given] = deque()
        self._implied: deque[Given] = deque()
        self._met: deque[Spot] = deque()
        self._merges: deque[tuple[Spot, Spot, _Reason]] = deque()

    def start(self, part: int, node: int, selections: Selections) -> Spot:
        """The top of a definition to trace, of which nothing is said yet."""
        self._selections[part] = selections
        return Spot(part, node)

    def add_instance(self, top: Spot, pieces: Sequence[Definition], infers: bool) -> None:
        for index, piece in enumerate(pieces):
            use = Applied(piece, "addendum" if index else "instance", (), 0)
            self._write(use, clauses_of(self._hierarchy, piece, False, infers), top)
        self._settle()

    def add_type(self, top: Spot, type_: int) -> None:
        top.type = type_
        self._bring(type_, top, ())
        self._settle()

    def attach(self, slot: Spot, daughter: Spot) -> None:
        self._merges.append((slot, daughter, Attachment(slot.part, daughter.part)))
        self._settle()

    def follow(self, spot: Spot, path: Iterable[int]) -> Spot | None:
        """The spot at a path, or None if the guide does not go there."""
        for feature in path:
            if (child := self._child(spot, feature)) is None:
                return None
            spot = child
        self._settle()
        return spot

    def delete_daughters(self, top: Spot) -> None:
        """Takes off a finished phrase the features that a mother does not keep."""
        pending, seen = [top.find()], {top.find()}
        for leader in pending:
            for feature, (_, child) in list(leader.arcs.items()):
                if self._hierarchy.flags_of_feature(feature) & DELETED:
                    del leader.arcs[feature]
                elif (below := child.find()) not in seen:
                    seen.add(below)
                    pending.append(below)

    def _settle(self) -> None:
        while self._spots < _MOST_SPOTS:
            if self._named:
                given = self._named.popleft()
                self._bring(given.type, given.spot, (given,))
            elif self._implied:
                self._give(self._implied.popleft())
            elif self._met:
                self._bring_meet(self._met.popleft().find())
            elif self._merges:
                self._merge(*self._merges.popleft())
            else:
                break

    def _write(self, use: Applied, top: Clause, at: Spot) -> None:
        tags: dict[str, tuple[Spot, Clause, Term]] = {}
        pending = [(top, at)]
        for clause, spot in pending:
            for typing in clause.typings:
                if typing.way != FEATURE:
                    self._give(Given(typing, clause, use, spot))
                elif self._guide is None or self._guide.may_be(spot.node, typing.type):
                    self._implied.append(Given(typing, clause, use, spot))
            for tag in clause.tags:
                first, there, other = tags.setdefault(tag.text, (spot, clause, tag))
                if first is not spot:
                    later = tag if tag.at > other.at else other
                    reason = Coreference(later, (there.path, clause.path), use, spot.part)
                    self._merges.append((first, spot, reason))
            for term, alternatives in clause.choices:
                rank = self._selections[spot.part].get((use.definition.source, term.at, spot.node))
                pending += [(alternatives[rank], spot)] if rank is not None else []
            for feature, below in clause.below.items():
                if child := self._child(spot, feature):
                    pending.append((below, child))

    def _child(self, spot: Spot, feature: int) -> Spot | None:
        if feature in spot.children:
            return spot.children[feature]
        node = self._guide.arcs[spot.node].get(feature) if self._guide else 0
        if node is None:
            return None
        self._spots += 1
        spot.children[feature] = child = Spot(spot.part, node)
        holder, twin = spot.find().arcs.setdefault(feature, (spot, child))
        if twin is not child:
            self._merges.appendleft((twin, child, _Congruence(holder, spot)))
        return child

    def _give(self, given: Given) -> None:
        leader = given.spot.find()
        if given.typing.way != PARENT:
            leader.givens.append(given)
            self._narrow(leader, given.type)
        if given.type not in leader.brought:
            self._named.append(given)

    def _narrow(self, leader: Spot, type_: int) -> None:
        meet = self._hierarchy.meet(leader.type, type_)
        if meet < 0:
            self.collisions.append(Collision((leader.type, type_), leader.givens.copy()))
        elif meet not in (leader.type, type_):
            self._met.append(leader)
        leader.type = max(meet, TOP)

    def _bring_meet(self, leader: Spot) -> None:
        hierarchy = self._hierarchy
        if leader.type not in leader.brought and self._has_definition(leader.type):
            behind = most_specific(hierarchy, above(hierarchy, leader.type, leader.givens))
            if because := tuple({given.type: given for given in reversed(behind)}.values()):
                self._bring(leader.type, because[0].spot, because)

    def _has_definition(self, type_: int) -> bool:
        return bool(self._hierarchy.flags_of_type(type_) & (CONSTRAINED | DISJUNCTIVE))

    def _bring(self, type_: int, spot: Spot, because: tuple[Given, ...]) -> None:
        """Writes a type's own definition at a spot. That names its parents, which follow."""
        hierarchy, brought = self._hierarchy, spot.find().brought
        if type_ in brought:
            return
        brought.add(type_)
        if not self._has_definition(type_):
            return
        if type_ >= hierarchy.declared_count:  # a meet that nobody declared
            for parent in hierarchy.parents[type_]:
                self._bring(parent, spot, because)
            return
        if type_ not in self._clauses:
            pieces = hierarchy.catalogue.pieces(TYPE, hierarchy.names[type_])
            self._clauses[type_] = [(p, clauses_of(hierarchy, p, True, True)) for p in pieces]
        depth = because[0].use.depth + 1 if because else 0
        for index, (piece, clause) in enumerate(self._clauses[type_]):
            self._write(
                Applied(piece, "addendum" if index else "type", because, depth), clause, spot
            )

    def _merge(self, first: Spot, second: Spot, reason: _Reason) -> None:
        kept, lost = first.find(), second.find()
        if kept is lost:
            return
        if kept.size < lost.size:
            first, second, kept, lost = second, first, lost, kept
        _make_root(second)
        second.proof = (first, reason)
        lost.leader = kept
        kept.size += lost.size
        kept.givens += lost.givens
        kept.brought |= lost.brought
        self._narrow(kept, lost.type)
        for feature, (holder, child) in lost.arcs.items():
            other, twin = kept.arcs.setdefault(feature, (holder, child))
            if twin is not child:
                self._merges.appendleft((twin, child, _Congruence(other, holder)))


def above(hierarchy: Hierarchy, type_: int, givens: Iterable[Given]) -> list[Given]:
    """Those that give this type or one of its supertypes."""
    return [given for given in givens if hierarchy.is_below(type_, given.type)]


def most_specific(hierarchy: Hierarchy, givens: Sequence[Given]) -> list[Given]:
    """Those whose type no other one narrows."""
    types = {given.type for given in givens}
    lowest = {t for t in types if not any(u != t and hierarchy.is_below(u, t) for u in types)}
    return [given for given in givens if given.type in lowest]


def ties_between(first: Spot, second: Spot) -> list[Coreference | Attachment]:
    """Why two spots of one class hold one value, in order from the first to the second."""
    found: list[Coreference | Attachment] = []
    seen: set[int] = set()
    pending = _reasons(first, second)[::-1]
    while pending:
        near, reason = pending.pop()
        if id(reason) in seen:
            continue
        seen.add(id(reason))
        if not isinstance(reason, _Congruence):
            found.append(reason)
        elif near in reason.first.children.values():
            pending += _reasons(reason.first, reason.second)[::-1]
        else:
            pending += _reasons(reason.second, reason.first)[::-1]
    return found


def _reasons(first: Spot, second: Spot) -> list[tuple[Spot, _Reason]]:
    """The edges of the proof forest between two spots, each with its end nearer to the first."""
    _make_root(second)
    edges = []
    while first.proof:
        edges.append((first, first.proof[1]))
        first = first.proof[0]
    return edges


def _make_root(spot: Spot) -> None:
    """Turns the edges above a spot around."""
    edge, spot.proof = spot.proof, None
    while edge:
        higher, reason = edge
        edge, higher.proof = higher.proof, (spot, reason)
        spot = higher
