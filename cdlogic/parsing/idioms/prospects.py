"""What the idiom rules can still make of the items of a phrase, whatever is built around it.

A later item can share a variable with one of these only if the phrase still shows that variable.
So an item that lacks a partner which its slot calls for is dropped, and a group of items that
nothing more can join is rewritten at once. Both need to know which rules can apply in the sentence
at all, and that is judged from the kinds of item that its forest has.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, reduce
from itertools import permutations
from operator import or_
from typing import NamedTuple

from cdlogic.grammar.transfer.matching import MrsItem, TransferMatcher, bits_of
from cdlogic.grammar.transfer.rules import TransferRule
from cdlogic.structures.signature import NO_MEET, TOP
from cdlogic.structures.template import aside_feature
from cdlogic.structures.workspace import Workspace


class Sighting(NamedTuple):
    """An item of a sentence: the slots that it may fill, and the roles in which it has variables.

    A *wildcard* is a relation whose predicate is left open, so that it fits a slot of every rule.
    """

    slots: int
    roles: tuple[int, ...]
    is_wildcard: bool


class _Join(NamedTuple):
    """The item in a slot needs one in `other_slot`, with the same variable in the two roles."""

    role: int
    other_slot: int
    other_role: int


class SlotSorts:
    """The types that the slots ask for in their roles, which an item's values must meet.

    A value only becomes more specific, so one that does not meet a slot's type now never will.
    """

    def __init__(self, matcher: TransferMatcher) -> None:
        self.matcher = matcher
        self._asking: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        self._refusing = cache(self._slots_refusing)
        self.is_wildcard = cache(self._is_wildcard)
        space = Workspace(matcher.hierarchy)
        for rule, first in zip(matcher.rules, matcher.first_slots, strict=False):
            root = space.load(rule.graph)
            for number in range(len(rule.slots)):
                for role, wanted in space.arcs(space.arc(root, aside_feature(number))):
                    self._asking[role][space.type_of(wanted)] |= 1 << first + number

    def _slots_refusing(self, role: int, type_: int) -> int:
        meet = self.matcher.hierarchy.meet
        return sum(slots for t, slots in self._asking[role].items() if meet(t, type_) == NO_MEET)

    def _is_wildcard(self, predicate: int) -> bool:
        """Whether a type of PRED is as general as any that a relation may have."""
        hierarchy = self.matcher.hierarchy
        pred, space = hierarchy.feature("PRED"), Workspace(hierarchy)
        relation = space.instance(hierarchy.introducers.get(pred, TOP))
        return hierarchy.is_below(space.type_at(relation, (pred,)), predicate)

    def narrowed(self, slots: int, roles: Mapping[int, int]) -> int:
        """Those of the slots that an item with these values may fill."""
        for role, value in roles.items():
            slots &= ~self._refusing(role, self.matcher.space.type_of(value))
        return slots


class Prospects:
    """The idiom rules as far as they can apply to the items that were `seen`.

    No reading has more than so many `wildcards`, and each of those fills one slot of a match.

    Attributes:
        rules: The rules that have an item for each slot of their INPUT and CONTEXT.
        slots: The set of their slots.
        joins: For each of those slots, the partners that it needs.
        are_local: Whether each rule matches only items that variables join to each other.
        keeps_qeqs: Whether a qeq may stand in for a shared variable in some match.
    """

    def __init__(
        self, matcher: TransferMatcher, seen: Collection[Sighting], wildcards: int
    ) -> None:
        self._matcher = matcher
        self._seen = list(seen)
        definite = reduce(or_, (each.slots for each in seen if not each.is_wildcard), 0)
        self.rules = []
        self.slots = 0
        self.joins: dict[int, list[_Join]] = defaultdict(list)
        self.are_local = True
        self.keeps_qeqs = False
        for number in matcher.fillable(range(len(matcher.rules)), (each.slots for each in seen)):
            rule, first = matcher.rules[number], matcher.first_slots[number]
            if ((1 << rule.required) - 1 << first & ~definite).bit_count() <= wildcards:
                self.rules.append(number)
                self.slots |= (1 << len(rule.slots)) - 1 << first
                self._add_joins(rule, first)

    def is_like(self, other: "Prospects") -> bool:
        """Whether the two would treat every phrase alike."""
        return (self.rules, self.joins) == (other.rules, other.joins)

    def _add_joins(self, rule: TransferRule, first: int) -> None:
        places = defaultdict(list)
        for number, slot in enumerate(rule.slots, first):
            for role, variable in slot.variables:
                places[variable].append((number, role))
        links = []
        for shared in (each for each in places.values() if len(each) > 1):
            self.keeps_qeqs |= self._may_be_bridged(rule, shared[0][0] - first, shared[0][1])
            # An item that lacks the role fills the slot wherever it stands.
            firm = [
                (number, role)
                for number, role in shared
                if all(role in each.roles for each in self._seen if each.slots >> number & 1)
            ]
            for (one, role), (other, other_role) in permutations(firm, 2):
                if one != other and (other < first + rule.required or one >= first + rule.required):
                    self.joins[one].append(_Join(role, other, other_role))
                    links.append((one - first, other - first))
        for count in (rule.required, len(rule.slots)):
            parts = _groups(count, (link for link in links if max(link) < count))
            self.are_local &= len(parts) == 1 and not rule.hook

    def _may_be_bridged(self, rule: TransferRule, slot: int, role: int) -> bool:
        matcher, space = self._matcher, self._matcher.space
        space.clear()
        type_ = space.type_at(space.load(rule.graph), (aside_feature(slot), role))
        handle = matcher.sorts.type_of(matcher.settings.handle_sort) or TOP
        return matcher.settings.bridges_qeqs and matcher.hierarchy.meet(type_, handle) >= 0

    def usable(self, items: Sequence[MrsItem], shown: Collection[int]) -> list[MrsItem | None]:
        """Each item with only the slots that it may yet fill, or None if no rule can use it."""
        near: dict[int, set[int]] = defaultdict(set)
        for item in items:
            for value in item.roles.values():
                near[value] |= {*item.roles.values()} if self._bridges(item) else {value}

        def has_partner(value: int, join: _Join) -> bool:
            return any(each in shown for each in near[value]) or any(
                slots >> join.other_slot & 1 and other.roles.get(join.other_role) in near[value]
                for other, slots in zip(items, left, strict=True)
            )

        left, before = [item.slots for item in items], None
        while left != before:
            before = left.copy()
            for at, item in enumerate(items):
                for slot in bits_of(left[at]):
                    joins = (join for join in self.joins.get(slot, ()) if join.role in item.roles)
                    if not all(has_partner(item.roles[join.role], join) for join in joins):
                        left[at] -= 1 << slot
        used = {
            v for item, slots in zip(items, left, strict=True) if slots for v in item.roles.values()
        }
        return [
            item._replace(slots=slots)
            if slots
            or (self._bridges(item) and all(v in used or v in shown for v in item.roles.values()))
            else None
            for item, slots in zip(items, left, strict=True)
        ]

    def _bridges(self, item: MrsItem) -> bool:
        return item.is_qeq and self.keeps_qeqs

    def closed(self, items: Sequence[MrsItem], shown: set[int]) -> Iterator[list[int]]:
        """The places of each group of items that nothing outside it can join or change."""
        if not self.are_local:
            return
        owners: dict[int, int] = {}
        links = [
            (at, owners.setdefault(value, at))
            for at, item in enumerate(items)
            for value in item.roles.values()
            if value >= 0
        ]
        for group in _groups(len(items), links):
            values = [value for at in group for value in items[at].roles.values()]
            if shown.isdisjoint(self._matcher.space.reachable(values)):
                yield group


def _groups(count: int, links: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The numbers below `count`, in the connected components that the links make."""
    groups = [[number] for number in range(count)]
    for one, other in links:
        if (kept := groups[one]) is not (merged := groups[other]):
            kept += merged
            for number in merged:
                groups[number] = kept
    return [group for number, group in enumerate(groups) if group[0] == number]
