"""The chart's structures as numbers, and their unification as a table that fills on demand.

Equal structures are one *state*, wherever they occur. So packing compares two ints, and a
unification is done once for all the spans and sentences that call for it. A context-free
grammar soon stops unifying altogether.

A passive state is a finished phrase. An active one is a rule that still needs daughters.
"""

from typing import Any

from cdlogic.structures import patches
from cdlogic.structures import signature as _signature
from cdlogic.structures import workspace as _workspace
from cdlogic.structures.ints import Ints, PairTable
from cdlogic.structures.template import MOTHER
from cdlogic.structures.workspace import Workspace

FAILS = -1
PEEKS = -2  # the outcome depends on a list item that was blanked

# The traits of an active state: two flags, under the number of daughters that it needs.
LEFTWARD = 1
SPANNING = 2
DAUGHTER = 4

_MISSING = _workspace.MISSING
_MOTHER = MOTHER
_DELETED = _signature.DELETED


class States:
    """`drop` flags the features that no state keeps. `category` is the feature that the chart
    indexes by, or -1. `quick_paths` are compared before unifying, likeliest failure first.

    What has choices, or needs more than unifying, is an `extra` that a subclass deals with.
    """

    def __init__(
        self, space: Workspace, drop: int, category: int, quick_paths: list[tuple[int, ...]]
    ) -> None:
        self.space = space
        self.drop = drop
        self.graphs: list[bytes] = []
        self.extras: list[Any] = []
        self.rules: list[Any] = []
        self.transitions: dict[tuple[int, int, bool], Any] = {}
        self.traits = Ints()
        self.categories = Ints()
        self.list_item = -1
        self.inline = True  # atoms lose their sharing
        self.looser_types: dict[int, int] = {}
        # If set, a larger phrase loses its deepest values, though none above that depth.
        self.most_nodes = self.least_depth = 0
        self.budget = 0  # for clashes, which a subclass may pass over at a cost
        self._costs = Ints()
        self._graph_bytes = 0
        self._category = category
        self._numbers: dict[object, int] = {}
        self._steps = PairTable()

        # The paths form a tree, of which each slot is (the slot above, a feature).
        slots: dict[tuple[int, ...], int] = {(): 0}
        self._tree = Ints()
        self._tree.push_pair(0, 0)
        self._ranked = Ints()
        for path in quick_paths:
            for length in range(1, len(path) + 1):
                if path[:length] not in slots:
                    slots[path[:length]] = len(slots)
                    self._tree.push_pair(slots[path[: length - 1]], path[length - 1])
            self._ranked.push(slots[path])
        self._found = Ints(len(slots))
        # A passive state has a type for every path. An active one has a count, and then
        # (path, type) wherever its next daughter is constrained.
        self._checks = Ints()
        self._check_at = Ints()

    def memory(self) -> int:
        """Roughly how many bytes the table holds."""
        entries = 36 * self._steps.count + 200 * len(self.graphs) + 2000 * len(self.transitions)
        return self._graph_bytes + 4 * self._checks.size + entries

    def traits_of(self, state: int) -> int:
        return self.traits.at[state]

    def category_of(self, state: int) -> int:
        return self.categories.at[state]

    def value_of(self, state: int) -> tuple[bytes, Any]:
        return self.graphs[state], self.extras[state]

    def intern(self, graph: bytes, traits: int, extra: Any, rule: object) -> int:
        """The number of a state. An active one belongs to one `rule`; a passive one to None."""
        key = (graph, traits, extra, rule) if traits or extra is not None else graph
        state = self._numbers.setdefault(key, self.traits.size)
        if state == self.traits.size:
            self.graphs.append(graph)
            self.extras.append(extra)
            self.rules.append(rule)
            self.traits.push(traits)
            if self.budget:
                self._costs.push(extra.cost)
            self._graph_bytes += len(graph)
            checkpoint = self.space.checkpoint()
            root = self.space.load(graph)
            self._index(self.space.arc(root, _MOTHER + (traits >> 2)) if traits else root, traits)
            self.space.undo(checkpoint)
        return state

    def mother_of(self, graph: bytes) -> int:
        """The passive state of a template that has no extra and needs no daughter."""
        self.space.clear()
        mother = self.space.arc(self.space.load(graph), _MOTHER)
        return self.intern(self.space.freeze(mother, self.drop, self.inline), 0, None, None)

    def open_rule(self, graph: bytes, traits: int, rule: object) -> int:
        """The first state of a rule that has no extra."""
        space = self.space
        space.clear()
        root = space.load(graph)
        arcs = [(_MOTHER, space.without(space.arc(root, _MOTHER), _MISSING, _DELETED))]
        for feature in range(_MOTHER + 1, _MOTHER + 1 + (traits >> 2)):
            arcs.append((feature, space.arc(root, feature)))
        return self.intern(
            space.freeze(space.build(0, arcs), self.drop, self.inline), traits, None, rule
        )

    def _index(self, value: int, traits: int) -> None:
        space = self.space
        if self._category < 0:
            self.categories.push(0)
        else:
            category = space.arc(value, self._category)
            self.categories.push(space.type_of(value if category == _MISSING else category))
        found = self._found.at
        found[0] = value
        for slot in range(1, self._tree.size >> 1):
            above = found[self._tree.at[2 * slot]]
            found[slot] = (
                above if above == _MISSING else space.arc(above, self._tree.at[2 * slot + 1])
            )
        start = self._checks.size
        self._check_at.push(start)
        if traits:
            self._checks.push(0)
        for rank in range(self._ranked.size):
            value = found[self._ranked.at[rank]]
            type_ = 0 if value == _MISSING else space.type_of(value)
            if type_ == 1:
                type_ = 0  # OPAQUE: only the unifier can say what follows
            if not traits:
                self._checks.push(type_)
            elif type_:
                self._checks.push_pair(rank, type_)
                self._checks.at[start] += 1

    def may_fit(self, active: int, passive: int) -> bool:
        """The quick check: false only if the unification would fail."""
        if self.budget:
            slack = self.budget - self._costs.at[active] - self._costs.at[passive]
            if slack:
                return slack > 0
        checks = self._checks.at
        wanted = self._check_at.at[active]
        offered = self._check_at.at[passive]
        for index in range(checks[wanted]):
            first = checks[wanted + 2 + 2 * index]
            second = checks[offered + checks[wanted + 1 + 2 * index]]
            if first != second and self.space.signature.meet_of(first, second) < 0:
                return False
        return True

    def step(self, active: int, passive: int, blank: bool = False) -> int:
        """The state after the passive one has served as the next daughter, or FAILS or PEEKS.

        With `blank`, a finished phrase forgets the list items that only restricted features show.
        """
        return self.next_state(active, passive, blank)

    def next_state(self, active: int, passive: int, blank: bool) -> int:
        if not self.may_fit(active, passive):
            return -1
        result = self._steps.get(2 * active + blank, passive)
        if result < -2:
            if self.extras[active] is None and self.extras[passive] is None:
                result = self._combine(active, passive, blank)
            else:
                result = self.combine_with_extras(active, passive, blank)
            if self.space.peeked:
                result = -2
            self._steps.put(2 * active + blank, passive, result)
        return result

    def _combine(self, active: int, passive: int, blank: bool) -> int:
        space = self.space
        space.clear()
        traits = self.traits.at[active]
        root = space.load(self.graphs[active])
        daughter = space.load(self.graphs[passive])
        feature = _MOTHER + (traits >> 2)
        if not space.unify(space.arc(root, feature), daughter):
            return -1
        if space.signature.typed and space.is_cyclic(daughter):
            return -1
        if traits >> 2 > 1:
            rest = space.freeze(space.without(root, feature), self.drop, self.inline)
            return self.intern(rest, traits - 4, None, self.rules[active])
        mother = space.arc(root, _MOTHER)
        if blank:
            cells = patches.hidden_cells(space, mother, [], self.list_item)
            patches.blank_items(space, cells, self.list_item)
        mother = self.loosened(mother)
        if self.most_nodes:
            space.prune(mother, self.drop | _DELETED, self.most_nodes, self.least_depth)
        return self.intern(space.freeze(mother, self.drop | _DELETED, self.inline), 0, None, None)

    def loosened(self, mother: int) -> int:
        """The mother with the type that `looser_types` gives for its own, if it gives one."""
        looser = self.looser_types.get(self.space.type_of(mother))
        return mother if looser is None else self.space.build(looser, self.space.arcs(mother))

    def combine_with_extras(self, active: int, passive: int, blank: bool) -> int:
        raise NotImplementedError
