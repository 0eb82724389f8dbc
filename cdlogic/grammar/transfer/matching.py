"""Applies transfer rules to an MRS whose variables are nodes of a workspace.

As in ACE, a slot's roles are unified with the item's, and a role that the item lacks asks nothing.
A match may not make two variables one, except the two ends of a qeq.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, reduce
from itertools import accumulate, combinations
from operator import or_
from typing import TYPE_CHECKING, NamedTuple

from cdlogic.errors import InputError
from cdlogic.grammar.transfer.rules import RuleSet, Sorts, entails, predicate_name
from cdlogic.limits import Deadline
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import NO_MEET, TOP
from cdlogic.structures.template import aside_feature
from cdlogic.structures.workspace import MISSING, Workspace

if TYPE_CHECKING:
    import regex

Hook = Mapping[str, int]
"""The variables of an MRS under LTOP and INDEX, as far as it has them."""


class ItemKind(NamedTuple):
    """All of an item that decides which slots it may fill, without the values of its roles."""

    is_constraint: bool
    type: int
    """That of a relation's PRED, or a handle constraint's own."""
    roles: tuple[int, ...]


class MrsItem(NamedTuple):
    """A relation or a handle constraint: the slots that it may fill, and its value for each role.

    A set of slots is a number with one bit for each slot of each rule.
    """

    slots: int
    roles: dict[int, int]
    is_qeq: bool


def _compiled(pattern: str) -> "regex.Pattern[str]":
    from cdlogic.words.boost import compile_regex

    return compile_regex(pattern)


def bits_of(slots: int) -> Iterator[int]:
    """The number of each slot of a set."""
    while slots:
        yield (slots & -slots).bit_length() - 1
        slots &= slots - 1


class TransferMatcher:
    """Matches the rules of one set, in its own `space`, where it changes no node.

    A rule is named by its place in `rules`, and `first_slots` has the number of its first slot.
    """

    def __init__(self, hierarchy: Hierarchy, rule_set: RuleSet) -> None:
        self.hierarchy = hierarchy
        self.space = Workspace(hierarchy)
        self.rules = rule_set.rules
        self.settings = settings = rule_set.settings
        self.sorts = Sorts(hierarchy, settings)
        self.first_slots = [0, *accumulate(len(rule.slots) for rule in self.rules)]
        self.slots_for = cache(self._slots_for)
        self._known = rule_set.predicates
        self._required = [
            (1 << rule.required) - 1 << first
            for rule, first in zip(self.rules, self.first_slots, strict=False)
        ]
        self._owners = [n for n, rule in enumerate(self.rules) for _ in rule.slots]
        self._slots = [slot for rule in self.rules for slot in rule.slots]
        self._shaped = cache(self._with_shape)
        self._pred = hierarchy.feature("PRED")
        self._variable = hierarchy.types.get(settings.variable_type, TOP)
        self._ignored = set(map(hierarchy.feature, settings.deleted_roles))
        self._by_name: dict[str | None, int] = defaultdict(int)
        self._by_pattern: dict[str, int] = defaultdict(int)
        self._compiled = cache(_compiled)
        for number, slot in enumerate(self._slots):
            if slot.pattern:
                self._by_pattern[slot.pattern] |= 1 << number
            for name in [None] if slot.names is None else slot.names:
                self._by_name[name] |= 1 << number

    def name_of(self, predicate: int) -> str:
        """The name under which the rules know a type of PRED."""
        return predicate_name(self.hierarchy, predicate, self._known is not None)

    def is_variable(self, value: int) -> bool:
        return value >= 0 and self.hierarchy.is_below(self.space.type_of(value), self._variable)

    def read(self, node: int, is_constraint: bool) -> tuple[ItemKind, MrsItem]:
        """The item at a node of a sign's list of relations or of handle constraints."""
        space = self.space
        roles = {f: value for f, value in space.arcs(node) if f not in self._ignored}
        type_ = space.type_of(node) if is_constraint else space.type_at(node, (self._pred,))
        kind = ItemKind(is_constraint, type_, tuple(roles))
        is_qeq = is_constraint and self.hierarchy.names[type_] == "qeq"
        return kind, MrsItem(self.slots_for(kind), roles, is_qeq)

    def _slots_for(self, kind: ItemKind) -> int:
        hierarchy = self.hierarchy
        if kind.is_constraint:
            return self._shaped(True, kind.type)
        # A relation of an MRS has no type but the one that its roles imply.
        implied = [hierarchy.introducers.get(role, TOP) for role in kind.roles]
        slots = self._shaped(False, reduce(self._meet, implied, TOP))
        name = self.name_of(kind.type)
        if self._known is None:
            unfit = (n for n in bits_of(slots) if not self._meets(self._slots[n].predicate, kind))
            slots -= sum(1 << n for n in unfit)
        elif f"\n{name.lower()}\n" in self._known:
            slots &= self._by_name.get(name.lower(), 0) | self._by_name.get(None, 0)
        else:
            return 0
        for pattern, bits in self._by_pattern.items():
            if slots & bits and not self._compiled(pattern).search(name):
                slots &= ~bits
        return slots

    def _meet(self, first: int, second: int) -> int:
        return NO_MEET if NO_MEET in (first, second) else self.hierarchy.meet(first, second)

    def _meets(self, predicate: int, kind: ItemKind) -> bool:
        return self._meet(predicate, kind.type) != NO_MEET

    def _with_shape(self, is_constraint: bool, type_: int) -> int:
        return sum(
            1 << number
            for number, slot in enumerate(self._slots)
            if slot.is_constraint == is_constraint and self._meet(slot.type, type_) != NO_MEET
        )

    def fillable(self, rules: Iterable[int], slots: Iterable[int]) -> list[int]:
        """The rules whose INPUT and CONTEXT slots are all in some of these sets."""
        empty = ~reduce(or_, slots, 0)
        return [number for number in rules if not self._required[number] & empty]

    def deciding_roles(self, item: MrsItem) -> set[int]:
        """The roles of an item on which it may yet depend whether it fills one of its slots."""
        space, found = self.space, set()
        for number in bits_of(item.slots):
            owner, mark = self._owners[number], space.checkpoint()
            root = space.load(self.rules[owner].graph)
            node = space.arc(root, aside_feature(number - self.first_slots[owner]))
            for role, wanted in space.arcs(node):
                is_private = role in self._slots[number].private
                if role in item.roles and not (
                    is_private and entails(space, item.roles[role], wanted)
                ):
                    found.add(role)
            space.undo(mark)
        return found

    def results(
        self, rules: Sequence[int], items: Sequence[MrsItem], hook: Hook, deadline: Deadline
    ) -> Iterator[frozenset[int]]:
        """Lazily, what may be left of the items, by their places, after these rules in turn.

        A rule applies in every way that it can, and unless it is optional, for as long as it can.
        """
        rules = self.fillable(rules, (item.slots for item in items))
        fresh = {name: self.space.new(self._variable) for name in hook}
        # How many rules are done with, the items that are left, and the lost parts of the hook.
        pending = [(0, frozenset(range(len(items))), frozenset[str]())]
        seen = set(pending)
        while pending:
            done, left, lost = pending.pop()
            if done == len(rules):
                yield left
                continue
            rule, rest = self.rules[rules[done]], {n: items[n] for n in left}
            now = {name: (fresh if name in lost else hook)[name] for name in hook}
            sequels = [
                (done, left.difference(match[: rule.inputs]), lost.union(rule.loses))
                for match in self.matches(rules[done], rest, now, deadline)
            ]
            if sequels and rule.adds:
                message = f"{rule.name} applies here, but its OUTPUT is not supported"
                raise InputError(message, rule.place.location, "Give it OUTPUT.RELS <! !> alone.")
            if rule.is_optional or not sequels:
                sequels.insert(0, (done + 1, left, lost))
            pending += [each for each in dict.fromkeys(sequels) if each not in seen]
            seen.update(sequels)

    def matches(
        self, number: int, items: Mapping[int, MrsItem], hook: Hook, deadline: Deadline
    ) -> Iterator[tuple[int, ...]]:
        """Each way in which a rule applies: the key of the item in each INPUT and CONTEXT slot."""
        rule = self.rules[number]
        for match in self._extended(number, (), rule.required, items, hook, deadline):
            filtered = self._extended(number, match, len(rule.slots), items, hook, deadline)
            if rule.required == len(rule.slots) or next(filtered, None) is None:
                yield match

    def _extended(
        self,
        number: int,
        start: tuple[int, ...],
        length: int,
        items: Mapping[int, MrsItem],
        hook: Hook,
        deadline: Deadline,
    ) -> Iterator[tuple[int, ...]]:
        pending = [start]
        while pending:
            deadline.check()
            match = pending.pop()
            if match and not self._unifies(number, match, len(match) == length, items, hook):
                continue
            if len(match) == length:
                yield match
                continue
            slot = 1 << self.first_slots[number] + len(match)
            pending += [(*match, n) for n in items if items[n].slots & slot and n not in match]

    def fitting(self, item: MrsItem) -> int:
        """Those of an item's slots whose roles unify with its own."""
        space, slots = self.space, item.slots
        for number in bits_of(slots):
            owner, mark = self._owners[number], space.checkpoint()
            root = space.load(self.rules[owner].graph)
            roles = space.arcs(space.arc(root, aside_feature(number - self.first_slots[owner])))
            if not all(space.unify(node, item.roles[r]) for r, node in roles if r in item.roles):
                slots -= 1 << number
            space.undo(mark)
        return slots

    def constraint(
        self, number: int, match: tuple[int, ...], items: Mapping[int, MrsItem], hook: Hook
    ) -> bytes:
        """The graph of a rule's TRIGGER-CONSTRAINT, with what one of its matches puts into it."""
        mark = self.space.checkpoint()
        nodes = self._loaded(number)
        self._fits(number, nodes, match, False, items, hook)
        graph = self.space.freeze(nodes[-1])
        self.space.undo(mark)
        return graph

    def _loaded(self, number: int) -> list[int]:
        arcs = self.space.arcs(self.space.load(self.rules[number].graph))
        return [node for _, node in reversed(arcs)]

    def _unifies(
        self,
        number: int,
        match: tuple[int, ...],
        is_whole: bool,
        items: Mapping[int, MrsItem],
        hook: Hook,
    ) -> bool:
        mark = self.space.checkpoint()
        fits = self._fits(number, self._loaded(number), match, is_whole, items, hook)
        self.space.undo(mark)
        return fits

    def _fits(
        self,
        number: int,
        nodes: list[int],
        match: tuple[int, ...],
        is_whole: bool,
        items: Mapping[int, MrsItem],
        hook: Hook,
    ) -> bool:
        space, rule = self.space, self.rules[number]
        others = nodes[len(rule.slots) :]
        pairs = [
            (wanted, items[key].roles.get(role, MISSING))
            for key, node in zip(match, nodes, strict=False)
            for role, wanted in space.arcs(node)
        ]
        pairs += [(node, hook.get(n, MISSING)) for n, node in zip(rule.hook, others, strict=False)]
        flagged = zip(rule.flags, others[len(rule.hook) :], strict=False) if is_whole else ()
        given = {value: self.is_variable(value) for _, value in pairs if value != MISSING}
        return (
            all(self._meets_flag(flag, node, pairs) for flag, node in flagged)
            and all(value == MISSING or space.unify(wanted, value) for wanted, value in pairs)
            and all(
                space.find(one) != space.find(other) or self._is_bridged(one, other, items)
                for one, other in combinations(given, 2)
                if given[one] or given[other]
            )
        )

    def _meets_flag(self, flag: str, node: int, pairs: list[tuple[int, int]]) -> bool:
        """A flagged variable must be there, with the rule's sort or, for SUBSUME, one below it."""
        values = [value for wanted, value in pairs if wanted == node]
        if not values or MISSING in values:
            return False
        wanted, found, sorts = self.space.type_of(node), self.space.type_of(values[-1]), self.sorts
        if flag == "EQUAL":
            return sorts.sort_of(wanted) == sorts.sort_of(found)
        # With a SEM-I, ACE looks for the sorts among the predicates, and lets any variable pass.
        return self._known is not None or self.hierarchy.is_below(sorts.coarse(found), wanted)

    def _is_bridged(self, one: int, other: int, items: Mapping[int, MrsItem]) -> bool:
        return self.settings.bridges_qeqs and any(
            item.is_qeq and {one, other} <= {*item.roles.values()} for item in items.values()
        )
