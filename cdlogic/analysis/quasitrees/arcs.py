"""Propagation over the branches of quasi-trees, with the reason for each removal."""

from collections import defaultdict
from collections.abc import Sequence

import attrs

from cdlogic.analysis.quasitrees.model import (
    LEVELS,
    SIDES,
    Branch,
    Constraint,
    Derived,
    Matcher,
    Option,
    Restriction,
    Selection,
    Slot,
    Subcategorization,
)
from cdlogic.grammar.outline import propagation
from cdlogic.grammar.outline.propagation import Propagator
from cdlogic.grammar.outline.table import BOUNDARY, Profile, packed
from cdlogic.limits import Deadline

_WHERE = {
    propagation.NEED_BEFORE: "before it",
    propagation.NEED_AFTER: "after it",
    propagation.NEED_ANYWHERE: "elsewhere in the sentence",
}


@attrs.define(eq=False)
class Arc:
    """One branch of one word. Its kind is its own among the arcs that start where it does."""

    slot: Slot
    option: Option
    branch: Branch
    profile: Profile
    ruled_out: str | None
    """Why it cannot be used, whatever stands around it."""
    removed: str | None = None


class Arcs:
    """All the branches, in the order of their start, with what propagation made of them."""

    def __init__(
        self,
        slots: Sequence[Slot],
        constraints: Sequence[Constraint],
        derived: Derived,
        matches: Matcher,
        deadline: Deadline,
    ) -> None:
        self.slots = sorted(slots, key=lambda slot: (slot.start, slot.end))
        self.first = min((slot.start for slot in slots), default=0)
        self.last = max((slot.end for slot in slots), default=0)
        self._matches = matches
        self._deadline = deadline
        self._forms_before: dict[int, list[str]] = defaultdict(list)
        self._forms_after: dict[int, list[str]] = defaultdict(list)
        for slot in self.slots:
            self._forms_before[slot.end].append(slot.form)
            self._forms_after[slot.start].append(slot.form)
        self._selections = [each for each in constraints if isinstance(each, Selection)]
        self._needs = [each for each in constraints if isinstance(each, Subcategorization)]
        self._restrictions = [each for each in constraints if isinstance(each, Restriction)]
        self._groups = [*derived.groups, *(str(need.needed) for need in self._needs)]
        self._derived_groups = len(derived.groups)
        self.leaving: dict[int, list[Arc]] = defaultdict(list)
        self.all = [
            self._arc(slot, option, branch)
            for slot in self.slots
            for option in slot.options
            for branch in option.branches
        ]
        self._allowed: dict[tuple[int, object], int] = {}
        for arc in self.all:
            deadline.check()
            arc.profile = arc.profile._replace(followers=self._followers(arc))
        self.openers = self._kinds_within(self.first, derived.openers)
        self._propagate()

    def _arc(self, slot: Slot, option: Option, branch: Branch) -> Arc:
        self._deadline.check()
        offers = branch.profile.offers & (1 << self._derived_groups) - 1
        needs = list(branch.profile[3:])
        for bit, need in enumerate(self._needs, self._derived_groups):
            offers |= self._matches(branch.nodes[need.level], need.needed) << bit
            needs[SIDES.index(need.side)] |= self._matches(branch.nodes[0], need.head) << bit
        profile = Profile(2 << len(self.leaving[slot.start]), 0, offers, *needs)
        arc = Arc(slot, option, branch, profile, branch.removed or self._restricted(slot, branch))
        self.leaving[slot.start].append(arc)
        return arc

    def _restricted(self, slot: Slot, branch: Branch) -> str | None:
        for each in self._restrictions:
            if (
                each.slot is slot
                and self._matches(branch.nodes[each.level], each.node) != each.wanted
            ):
                verb = "requires" if each.wanted else "forbids"
                return f"a constraint {verb} {each.node} at its {LEVELS[each.level]} level"
        return None

    def _kinds_within(self, vertex: int, derived_kinds: int) -> int:
        """The arcs that leave a vertex and have one of these kinds in the grammar's outline."""
        if (vertex, derived_kinds) not in self._allowed:
            arcs = self.leaving[vertex]
            kinds = sum(a.profile.kind for a in arcs if a.branch.profile.kind & derived_kinds)
            self._allowed[vertex, derived_kinds] = kinds | derived_kinds & BOUNDARY
        return self._allowed[vertex, derived_kinds]

    def _followers(self, arc: Arc) -> int:
        vertex = arc.slot.end
        followers = self._kinds_within(vertex, arc.branch.profile.followers)
        for each in self._selections:
            if self._matches(arc.branch.nodes[each.level], each.left):
                if (vertex, each) not in self._allowed:
                    self._allowed[vertex, each] = BOUNDARY + sum(
                        other.profile.kind
                        for other in self.leaving[vertex]
                        if any(self._matches(other.branch.nodes[each.level], r) for r in each.right)
                    )
                followers &= self._allowed[vertex, each]
        return followers

    def _propagate(self) -> None:
        kinds = 1 + max(map(len, self.leaving.values()), default=0)
        usable = [arc for arc in self.all if not arc.ruled_out]
        profiles = [arc.profile for arc in usable]
        propagator = Propagator(packed(kinds, len(self._groups), self.openers, profiles))
        for index, arc in enumerate(usable):
            propagator.add_arc(arc.slot.start - self.first, arc.slot.end - self.first, index)
        propagator.run(self.last - self.first)
        for arc in self.all:
            arc.removed = arc.ruled_out
        for index, arc in enumerate(usable):
            arc.removed = self._reason(arc, propagator.outcome(index))

    def _reason(self, arc: Arc, outcome: int) -> str | None:
        group, why = divmod(outcome, propagation.REASONS)
        if why in _WHERE:
            return f"it needs {self._groups[group]} {_WHERE[why]}"
        if why == propagation.NOTHING_BEFORE:
            if arc.slot.start == self.first:
                return "it cannot start a sentence"
            return _unsupported(self._forms_before[arc.slot.start], "precede")
        if why == propagation.NOTHING_AFTER:
            if arc.slot.end == self.last:
                return "it cannot end a sentence"
            return _unsupported(self._forms_after[arc.slot.end], "follow")
        return None


def _unsupported(neighbours: list[str], relation: str) -> str:
    if not neighbours:
        return f"there is no word to {relation} it"
    names = " or ".join(f"'{form}'" for form in dict.fromkeys(neighbours))
    return f"nothing that remains of {names} can {relation} it"
