"""What the idiom rules can still make of the items of a phrase, whatever is built around it.

A later item can share a variable with one of these only if the phrase still shows that variable.
So an item that lacks a partner which its slot calls for is dropped, and a group of items that
nothing more can join is rewritten at once. Both need to know which rules can apply in the sentence
at all, and that is judged from the kinds of item that its forest has.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from cdlogic.grammar.transfer.matching import ItemKind, MrsItem, TransferMatcher, bits_of
from cdlogic.grammar.transfer.rules import TransferRule
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import aside_feature

Sighting = tuple[ItemKind, tuple[int, ...]]
"""A kind of item that a sentence has, and the roles in which it has variables."""


class _Join(NamedTuple):
    """The item in a slot needs one in `other_slot`, with the same variable in the two roles."""

    role: int
    other_slot: int
    other_role: int


class Prospects:
    """The idiom rules as far as they can apply to the items that were `seen`.

    Attributes:
        rules: The rules that have an item for each slot of their INPUT and CONTEXT.
        slots: The set of their slots.
        joins: For each of those slots, the partners that it needs.
        are_local: Whether each rule matches only items that variables join to each other.
        keeps_qeqs: Whether a qeq may stand in for a shared variable in some match.
    """

    def __init__(self, matcher: TransferMatcher, seen: Iterable[Sighting]) -> None:
        self._matcher = matcher
        self._seen = [(slots, roles) for kind, roles in seen if (slots := matcher.slots_for(kind))]
        self.rules = matcher.fillable(range(len(matcher.rules)), (slots for slots, _ in self._seen))
        self.slots = 0
        self.joins: dict[int, list[_Join]] = defaultdict(list)
        self.are_local = True
        self.keeps_qeqs = False
        for number in self.rules:
            rule, first = matcher.rules[number], matcher.first_slots[number]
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
                if all(role in roles for slots, roles in self._seen if slots >> number & 1)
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
