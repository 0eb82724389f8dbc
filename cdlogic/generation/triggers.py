"""Trigger rules: which of the words that have no meaning an input may need."""

from collections.abc import Iterator

from cdlogic.generation.meaning import InputRelation, InputVariable, Meaning
from cdlogic.generation.names import meet_parts
from cdlogic.generation.resources import Resources
from cdlogic.grammar.transfer.matching import ItemKind, MrsItem, TransferMatcher
from cdlogic.limits import Deadline
from cdlogic.structures.signature import TOP

_MOST_REMEMBERED = 20_000


class Triggers:
    """Runs one grammar's trigger rules."""

    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self._hierarchy = resources.grammar.hierarchy
        self._matcher = TransferMatcher(self._hierarchy, resources.triggers)
        self._useful = [
            number
            for number, rule in enumerate(resources.triggers.rules)
            if rule.trigger in resources.named and rule.trigger not in resources.settings.ignored
        ]
        self._fitting: dict[object, int] = {}

    def fired(self, meaning: Meaning, deadline: Deadline) -> dict[str, list[bytes]]:
        """The names of the entries that may be used, each with constraints of which one must hold.

        An entry that may be used anywhere has none.
        """
        if not self._useful:
            return {}
        matcher = self._matcher
        matcher.space.clear()
        nodes = {v: self._resources.reader.loaded(matcher.space, v) for v in meaning.names}
        items = dict(enumerate(self._items(meaning, nodes)))
        given = ("LTOP", meaning.top), ("INDEX", meaning.hook_index)
        hook = {name: nodes[variable] for name, variable in given if variable}
        found: dict[str, list[bytes]] = {}
        for number in matcher.fillable(self._useful, [item.slots for item in items.values()]):
            rule = matcher.rules[number]
            if found.get(rule.trigger) == []:
                continue
            for match in matcher.matches(number, items, hook, deadline):
                if not rule.constrains:
                    found[rule.trigger] = []
                    break
                constraint = matcher.constraint(number, match, items, hook)
                if constraint not in found.setdefault(rule.trigger, []):
                    found[rule.trigger].append(constraint)
        return found

    def _items(self, meaning: Meaning, nodes: dict[InputVariable, int]) -> Iterator[MrsItem]:
        hierarchy, matcher = self._hierarchy, self._matcher
        for relation in meaning.relations:
            yield self._item(relation, nodes)
        ends = hierarchy.feature("HARG"), hierarchy.feature("LARG")
        for high, kind, low in meaning.hcons:
            slots = matcher.slots_for(ItemKind(True, hierarchy.types.get(kind, TOP), ends))
            yield MrsItem(slots, {ends[0]: nodes[high], ends[1]: nodes[low]}, kind == "qeq")

    def _item(self, relation: InputRelation, nodes: dict[InputVariable, int]) -> MrsItem:
        resources, matcher = self._resources, self._matcher
        roles = {
            role: nodes[value]
            if isinstance(value, InputVariable)
            else resources.reader.loaded(matcher.space, value)
            for role, value in relation.roles
        }
        slots = 0
        for predicate in self._types_of(relation.predicate):
            slots |= matcher.slots_for(ItemKind(False, predicate, tuple(roles)))
        values = [(r, v.graph if isinstance(v, InputVariable) else v) for r, v in relation.roles]
        key = slots, *values
        if key not in self._fitting:
            if len(self._fitting) > _MOST_REMEMBERED:
                self._fitting.clear()
            self._fitting[key] = matcher.fitting(MrsItem(slots, roles, False))
        return MrsItem(self._fitting[key], roles, False)

    def _types_of(self, predicate: str) -> list[int]:
        """What a rule may have for a predicate. An MRS does not show if a string ends in `_rel`."""
        if self._resources.settings.semi:
            return list(map(self._hierarchy.literal, meet_parts(predicate)))
        declared = self._resources.names.declared_type(predicate)
        strings = [self._hierarchy.literal(predicate + ending) for ending in ("", "_rel")]
        return [declared, *strings] if declared else strings
