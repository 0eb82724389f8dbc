"""Propagation over the branches of quasi-trees, with the reason for each removal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import attrs

from cdlogic.forest.levels import LEVELS
from cdlogic.grammar.outline import propagation
from cdlogic.grammar.outline.propagation import Propagator
from cdlogic.grammar.outline.table import BOUNDARY, Valence, packed
from cdlogic.limits import Deadline
from cdlogic.quasitrees.model import (
    SIDES,
    Branch,
    Constraint,
    Derived,
    LevelNode,
    NodeMatcher,
    Option,
    Restriction,
    Selection,
    Subcategorization,
    Tie,
    WordSlot,
    is_unknown,
)

_WHERE = {
    propagation.NEED_BEFORE: "before it",
    propagation.NEED_AFTER: "after it",
    propagation.NEED_ANYWHERE: "elsewhere in the sentence",
}


@attrs.define(eq=False)
class Arc:
    """One branch of one word, as an arc of the lattice. `removed` says why it is dead, if it is.

    In its valence, each arc that leaves a vertex has a distinct bit as its kind.
    """

    number: int
    slot: WordSlot
    option: Option
    branch: Branch
    valence: Valence
    ruled_out: str | None
    """Why it cannot be used, whatever stands around it."""
    removed: str | None = None


class Arcs:
    """All the branches, in the order of their start, with what propagation made of them.

    `slots` is sorted by span. A word after the last, or a constraint on single words, can be
    added with `take`. That prepares only the arcs that it touches; the sweep over all is compiled.
    """

    def __init__(
        self,
        slots: Sequence[WordSlot],
        constraints: Sequence[Constraint],
        derived: Derived,
        matcher: NodeMatcher,
        deadline: Deadline,
    ) -> None:
        self.first = slots[0].start if slots else 0
        self.last = self.first
        self.all: list[Arc] = []
        self.of_slot: dict[WordSlot, list[Arc]] = {}
        self.ranks: dict[WordSlot, int] = {}
        self.leaving: dict[int, list[Arc]] = defaultdict(list)
        self.ties: list[Tie] = []
        self._arriving: dict[int, list[WordSlot]] = defaultdict(list)
        self._departing: dict[int, list[WordSlot]] = defaultdict(list)
        self._matcher = matcher
        self._derived = derived
        self._selections = [each for each in constraints if isinstance(each, Selection)]
        self._needs = [each for each in constraints if isinstance(each, Subcategorization)]
        # What a need binds depends on its head, so then each head has a group of its own.
        self._groups = list(dict.fromkeys(g for slot in slots for g in self._groups_of(slot)))
        self._allowed: dict[int, dict[object, int]] = defaultdict(dict)
        self._touched: set[WordSlot] = set()
        self._tied: dict[Arc, str] = {}
        for slot in slots:
            deadline.check()
            self._add_arcs(slot)
        self.openers = self._kinds_within(self.first, derived.openers)
        self._kinds = 2 * max(map(len, self.leaving.values()), default=0) + 31
        self._table = packed(self._kinds, len(derived.groups) + len(self._groups), self.openers, [])
        self._numbers: dict[Valence, int] = {}
        self._propagator = Propagator(self._table)
        for arc in self.all:
            deadline.check()
            self._propagator.add_arc(arc.slot.start - self.first, arc.slot.end - self.first, 0)
            self._prepare(arc)
        for each in constraints:
            if isinstance(each, Restriction | Tie):
                self.take(each)

    def take(self, addition: WordSlot | Constraint) -> bool:
        """Add a word or a constraint. False, with nothing changed, if that needs new `Arcs`."""
        if isinstance(addition, WordSlot):
            return self._append(addition)
        if isinstance(addition, Tie):
            self.ties.append(addition)
        elif isinstance(addition, Restriction):
            self._restrict(addition)
        return isinstance(addition, Restriction | Tie)

    def _append(self, slot: WordSlot) -> bool:
        latest = next(reversed(self.of_slot), None)
        kinds = len(self.leaving[slot.start]) + sum(len(each.branches) for each in slot.options)
        if (
            latest is None
            or (slot.start, slot.end) < (latest.start, latest.end)
            or slot.start == self.first
            or kinds >= self._kinds
            or not all(group in self._groups for group in self._groups_of(slot))
        ):
            return False
        self._touched.update(self._arriving[self.last], self._departing[slot.end])
        self._add_arcs(slot)
        self._allowed.pop(slot.start, None)
        for _ in self.of_slot[slot]:
            self._propagator.add_arc(slot.start - self.first, slot.end - self.first, 0)
        for each in (*self._arriving[slot.start], slot):
            for arc in self.of_slot[each]:
                self._prepare(arc)
        return True

    def _groups_of(self, slot: WordSlot) -> Iterator[tuple[Subcategorization, LevelNode | None]]:
        for need in self._needs:
            if not self._matcher.binds(need.head, need.needed):
                yield need, None
                continue
            heads = (branch.nodes[0] for option in slot.options for branch in option.branches)
            yield from ((need, head) for head in heads if self._matcher.matches(head, need.head))

    def _add_arcs(self, slot: WordSlot) -> None:
        self.last = max(self.last, slot.end)
        self._arriving[slot.end].append(slot)
        self._departing[slot.start].append(slot)
        self._touched.add(slot)
        self.ranks[slot] = len(self.ranks)
        arcs = self.of_slot[slot] = []
        for option in slot.options:
            for branch in option.branches:
                kind = 2 << len(self.leaving[slot.start])
                valence = Valence(kind, 0, *self._offers_and_needs(branch))
                arcs.append(Arc(len(self.all), slot, option, branch, valence, branch.removed))
                self.all.append(arcs[-1])
                self.leaving[slot.start].append(arcs[-1])

    def _offers_and_needs(self, branch: Branch) -> list[int]:
        matcher, nodes, first = self._matcher, branch.nodes, len(self._derived.groups)
        offers, needs = branch.profile.offers & (1 << first) - 1, list(branch.profile[3:])
        for bit, (need, head) in enumerate(self._groups, first):
            offers |= self._agree(head, need.head, nodes[need.level], need.needed) << bit
            is_head = matcher.matches(nodes[0], need.head) if head is None else nodes[0] == head
            needs[SIDES.index(need.side)] |= is_head << bit
        return [offers, *needs]

    def _agree(
        self, node: LevelNode, pattern: LevelNode, other: LevelNode, other_pattern: LevelNode
    ) -> bool:
        return is_unknown(other) or self._matcher.agree(node, pattern, other, other_pattern)

    def _prepare(self, arc: Arc) -> None:
        """Work out what may follow it, and tell the propagator."""
        arc.valence = arc.valence._replace(followers=self._followers(arc))
        if arc.valence not in self._numbers:
            self._numbers[arc.valence] = self._table.add(arc.valence)
        self._propagator.set_arc(arc.number, self._numbers[arc.valence], bool(arc.ruled_out))
        self._touched.add(arc.slot)

    def _restrict(self, restriction: Restriction) -> None:
        slot, node, level, wanted = attrs.astuple(restriction, recurse=False)
        for arc in self.of_slot.get(slot, ()):
            own = arc.branch.nodes[level]
            if not (arc.ruled_out or is_unknown(own) or self._matcher.matches(own, node) == wanted):
                verb = "requires" if wanted else "forbids"
                arc.ruled_out = f"a constraint {verb} {node} at its {LEVELS[level]} level"
                self._prepare(arc)

    def _kinds_within(self, vertex: int, derived_kinds: int) -> int:
        """The arcs that leave a vertex and have one of these kinds in the grammar's outline."""
        allowed = self._allowed[vertex]
        if derived_kinds not in allowed:
            arcs = self.leaving[vertex]
            kinds = sum(a.valence.kind for a in arcs if a.branch.profile.kind & derived_kinds)
            allowed[derived_kinds] = kinds | derived_kinds & BOUNDARY
        return allowed[derived_kinds]

    def _followers(self, arc: Arc) -> int:
        vertex, agree = arc.slot.end, self._agree
        followers = self._kinds_within(vertex, arc.branch.profile.followers)
        allowed = self._allowed[vertex]
        for each in self._selections:
            node = arc.branch.nodes[each.level]
            if self._matcher.matches(node, each.left):
                if (each, node) not in allowed:
                    allowed[each, node] = BOUNDARY + sum(
                        other.valence.kind
                        for other in self.leaving[vertex]
                        if any(
                            agree(node, each.left, other.branch.nodes[each.level], right)
                            for right in each.right
                        )
                    )
                followers &= allowed[each, node]
        return followers

    def partners(self, tie: Tie, arc: Arc) -> list[Arc] | None:
        """The arcs of the tie's other word that go with this one. None if the tie asks nothing."""
        node = arc.branch.nodes[tie.level]
        if arc.slot is not tie.slot or not self._matcher.matches(node, tie.node):
            return None
        return [
            other
            for other in self.of_slot.get(tie.other, ())
            if self._agree(node, tie.node, other.branch.nodes[tie.other_level], tie.other_node)
        ]

    def settle(self, deadline: Deadline) -> set[WordSlot]:
        """Propagate, and give the words whose arcs may have changed since the last time."""
        tied, self._tied = self._tied, {}
        while True:
            deadline.check()
            for arc in tied:
                is_out = bool(arc.ruled_out) or arc in self._tied
                self._propagator.set_arc(arc.number, self._numbers[arc.valence], is_out)
                self._touched.add(arc.slot)
            changed = self._propagator.run_again(self.last - self.first)
            self._touched.update(self.all[number].slot for number in changed)
            tied = dict(each for tie in self.ties for each in self._against(tie))
            if not tied:
                break
            self._tied |= tied
        touched, self._touched = self._touched, set()
        for slot in touched:
            for arc in self.of_slot[slot]:
                arc.removed = arc.ruled_out or self._tied.get(arc) or self._reason(arc)
        return touched

    def _against(self, tie: Tie) -> Iterator[tuple[Arc, str]]:
        """The living arcs that a tie rules out."""
        arcs = [*filter(self._is_alive, self.of_slot.get(tie.slot, ()))]
        partners = [self.partners(tie, arc) for arc in arcs]
        demand = f"{tie.other_node} at the {LEVELS[tie.other_level]} level"
        for arc, each in zip(arcs, partners, strict=True):
            if each is not None and not any(map(self._is_alive, each)):
                yield arc, f"it needs {demand} of '{tie.other.form}'"
        if arcs and None not in partners and self._is_on_every_path(tie.slot):
            wanted = {other for each in partners for other in each or ()}
            for other in filter(self._is_alive, self.of_slot.get(tie.other, ())):
                if other not in wanted:
                    yield other, f"'{tie.slot.form}' demands {demand}"

    def _is_alive(self, arc: Arc) -> bool:
        return not self._propagator.outcome(arc.number)

    def _is_on_every_path(self, slot: WordSlot) -> bool:
        rivals = (s for s in self.of_slot if s.start <= slot.start < s.end and s is not slot)
        return not any(self._is_alive(arc) for rival in rivals for arc in self.of_slot[rival])

    def _reason(self, arc: Arc) -> str | None:
        group, why = divmod(self._propagator.outcome(arc.number), propagation.REASONS)
        is_derived = group < len(self._derived.groups)  # a declared need is worth naming
        if why == propagation.NEED_BEFORE and is_derived and arc.slot.start == self.first:
            return "it cannot start a sentence"
        if why in _WHERE:
            names = self._derived.groups
            name = (
                names[group] if group < len(names) else self._groups[group - len(names)][0].needed
            )
            return f"it needs {name} {_WHERE[why]}"
        if why == propagation.NOTHING_BEFORE:
            if arc.slot.start == self.first:
                return "it cannot start a sentence"
            return _unsupported(self._arriving[arc.slot.start], "precede")
        if why == propagation.NOTHING_AFTER:
            if arc.slot.end == self.last:
                return "it cannot end a sentence"
            return _unsupported(self._departing[arc.slot.end], "follow")
        return None


def _unsupported(neighbours: list[WordSlot], relation: str) -> str:
    if not neighbours:
        return f"there is no word to {relation} it"
    names = " or ".join(dict.fromkeys(f"'{slot.form}'" for slot in neighbours))
    return f"nothing that remains of {names} can {relation} it"
