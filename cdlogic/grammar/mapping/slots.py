"""Which inputs and contexts of chart-mapping rules an item may fit, without unifying it.

Few tokens have the same graph, since it holds their offsets. But they have few types at any one
path. So what each type rules out at a path is remembered, from one sentence to the next, as a bit
for each slot. That covers the slots' own types there, and their regular expressions.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from cdlogic.grammar.grammar import MappingRule
from cdlogic.grammar.mapping.board import BoardItem
from cdlogic.limits import exceeded
from cdlogic.structures.hierarchy import Hierarchy, StandInError
from cdlogic.structures.ints import Ints, PairTable
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import aside_feature
from cdlogic.structures.workspace import MISSING, Workspace
from cdlogic.words.boost import compile_regex
from cdlogic.words.needed import needed_characters
from cdlogic.words.timed_regex import longest_harmless

_MOST_TYPED_PATHS = 24
_MOST_PATHS_OF_A_SLOT = 300
_MOST_VALUES = 10_000
_MISSING = MISSING  # declared in the .pxd, which makes it a C int


class _SlotRegex:
    """A regular expression at the path of probe number `probe`, and the `slots` that have it.

    It is compiled only once a string has the characters that it needs.
    """

    def __init__(self, boost: str, probe: int) -> None:
        self.probe = probe
        self.slots = 0
        self._boost = boost
        self._needs = needed_characters(boost)
        self._compiled: Any = None
        self._longest_untimed = -1

    def match(self, string: str, seconds: float) -> Any:
        for needed in self._needs:
            if needed.isdisjoint(string):
                return None
        if self._compiled is None:
            self._longest_untimed = longest_harmless(self._boost)
            self._compiled = compile_regex(self._boost)
        if len(string) <= self._longest_untimed:
            return self._compiled.fullmatch(string)
        try:
            return self._compiled.fullmatch(string, timeout=seconds)
        except TimeoutError:
            raise exceeded("seconds", f"stopped after {seconds:g} seconds") from None


class Slot:
    """An input or a context of a rule: its bit, and its regular expressions in the rule's order."""

    def __init__(self, bit: int) -> None:
        self.bit = bit
        self.regexes: list[_SlotRegex] = []


class _PathValue:
    """A type at a path. `slots` has those that it is not yet known to rule out.

    If it is a string, `matches` has the regular expressions that it was found to match.
    """

    def __init__(self, slots: int, string: str | None) -> None:
        self.slots = slots
        self.string = string
        self.matches: dict[_SlotRegex, Any] = {}


class _Probe:
    """A path that tells items apart.

    `wanted` has the slots that ask for each type there, and `spelled` those that ask for a string
    by a regular expression.
    """

    def __init__(self, path: tuple[int, ...]) -> None:
        self.path = Ints()
        for feature in path:
            self.path.push(feature)
        self.wanted: dict[int, int] = {}
        self.spelled = 0


class SlotIndex:
    """A quick check of items against all the slots of some rules. `slots` lists each rule's.

    It decides regular expressions exactly. Of types it sees only some, so an item that it admits
    must still be unified.
    """

    def __init__(self, hierarchy: Hierarchy, rules: Sequence[MappingRule]) -> None:
        self._hierarchy = hierarchy
        self._space = Workspace(hierarchy)
        self._seconds = 0.0
        self._values: list[_PathValue] = []
        self._places = PairTable()  # in `_values`, by the number of a probe and a type
        self._all = 0
        self.slots: list[list[Slot]] = []
        for rule in rules:
            self.slots.append([Slot((self._all + 1) << number) for number in range(rule.matched)])
            self._all = ((self._all + 1) << rule.matched) - 1
        probes = self._spelled_probes(rules)
        self._spelled = len(probes)
        self._add_types(rules, probes)
        self._probes = list(probes.values())

    def _spelled_probes(self, rules: Sequence[MappingRule]) -> dict[tuple[int, ...], _Probe]:
        probes: dict[tuple[int, ...], _Probe] = {}
        regexes: dict[tuple[tuple[int, ...], str], _SlotRegex] = {}
        for rule, slots in zip(rules, self.slots, strict=True):
            for number, path, boost in rule.patterns:
                probe = probes.setdefault(path, _Probe(path))
                if (path, boost) not in regexes:
                    regexes[path, boost] = _SlotRegex(boost, list(probes).index(path))
                regex, slot = regexes[path, boost], slots[number]
                slot.regexes.append(regex)
                regex.slots |= slot.bit
                probe.spelled |= slot.bit
        return probes

    def _add_types(
        self, rules: Sequence[MappingRule], probes: dict[tuple[int, ...], _Probe]
    ) -> None:
        """Probes the paths at which the most slots ask for more than any item has."""
        space = self._space
        usual = self._hierarchy.declared_values()
        wanted: dict[tuple[int, ...], dict[int, int]] = defaultdict(dict)
        askers = Counter[tuple[int, ...]]()
        for rule, slots in zip(rules, self.slots, strict=True):
            space.clear()
            root = space.load(rule.graph)
            for number, slot in enumerate(slots):
                pending: list[tuple[tuple[int, ...], int]]
                pending = [((), space.arc(root, aside_feature(number)))]
                for above, node in pending:
                    for feature, value in space.arcs(node):
                        path, type_ = (*above, feature), space.type_of(value)
                        if type_ != TOP and type_ != usual.get(feature):
                            wanted[path][type_] = wanted[path].get(type_, 0) | slot.bit
                            askers[path] += 1
                        if len(pending) < _MOST_PATHS_OF_A_SLOT:
                            pending.append((path, value))
        for path in [*probes, *dict(askers.most_common(_MOST_TYPED_PATHS))]:
            probes.setdefault(path, _Probe(path)).wanted = wanted[path]

    def begin(self, seconds: float) -> None:
        """Starts a sentence, in which a regular expression may take so many seconds."""
        self._seconds = seconds
        if len(self._values) > _MOST_VALUES:
            self._values, self._places = [], PairTable()

    def describe(self, item: BoardItem) -> None:
        """Fills in an item's `slots` and `values`."""
        space = self._space
        space.clear()
        root = space.load(item.graph)
        slots = self._all
        item.values = [None] * self._spelled
        for number in range(len(self._probes)):
            probe = self._probes[number]
            node = root
            for step in range(probe.path.size):
                node = space.arc(node, probe.path.at[step])
            type_ = 0 if node == _MISSING else space.type_of(node)
            place = self._places.get(number, type_)
            if place < 0:
                place = len(self._values)
                self._values.append(self._value(probe, type_))
                self._places.put(number, type_, place)
            value = self._values[place]
            if value.slots is not self._all:
                slots &= value.slots
            if number < self._spelled:
                item.values[number] = value
        item.slots = slots

    def _value(self, probe: _Probe, type_: int) -> _PathValue:
        hierarchy = self._hierarchy
        string = hierarchy.names[type_] if hierarchy.is_literal(type_) else None
        if probe.spelled and hierarchy.is_stand_in(type_):
            raise StandInError
        refused = probe.spelled if string is None else 0
        for wanted, slots in probe.wanted.items():
            # Not `meet`, which would keep each of these pairs for good.
            if type_ not in (TOP, wanted) and hierarchy.find_meet(wanted, type_) < 0:
                refused |= slots
        return _PathValue(self._all & ~refused if refused else self._all, string)

    def admits(self, slot: Slot, item: BoardItem) -> bool:
        """Whether a described item matches the slot's regular expressions, and may unify."""
        if not item.slots & slot.bit:
            return False
        if item.is_known:
            return True
        for regex in slot.regexes:
            value = item.values[regex.probe]
            if regex not in value.matches:
                found = value.slots & slot.bit and regex.match(value.string, self._seconds)
                if found is None:
                    value.slots &= ~regex.slots
                if not found:
                    return False
                value.matches[regex] = found
        return True

    def captures(self, slot: Slot, item: BoardItem) -> list[Any]:
        """The match of each regular expression of a slot that admits the item."""
        return [item.values[regex.probe].matches[regex] for regex in slot.regexes]
