"""The chart's inner loop: bottom-up over a lattice, on state numbers alone.

Vertices are taken from right to left, and each round builds all that starts at its vertex. So a
rule that has found a daughter can look at everything that may follow, and is dropped at once if
nothing can. Only rules that go leftward from their key daughter wait for later rounds.
"""

from collections.abc import Callable

from cdlogic.forest.edges import Edge, tower_error
from cdlogic.forest.word import Lookup, Word
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.parsing.chart.states import States
from cdlogic.structures.ints import Ints, PairTable

# The cells of a node.
_STATE, _START, _END, _NEXT, _LAST_STEP, _HEIGHT, _NODE_SIZE = range(7)
_NONE = -1
_UNKNOWN = -3


class RuleIndex:
    """The rules that a passive state can start. It serves every sentence.

    `rules_for` gives the active state and the leaf of each rule that starts with a category.
    """

    def __init__(self, states: States, rules_for: Callable[[int], list[tuple[int, Edge]]]) -> None:
        self.states = states
        self.leaves: list[Edge] = []
        self.actives = Ints()
        # For each state met so far: a count, then (rule, its result if that is known yet).
        self.starts = Ints()
        self._starts_at = PairTable()
        self._rules_for = rules_for
        self._ranges: dict[int, tuple[int, int]] = {}

    def starts_of(self, passive: int) -> int:
        at = self._starts_at.get(passive, 0)
        if at >= 0:
            return at
        category = self.states.categories.at[passive]
        if category not in self._ranges:
            first = self.actives.size
            for state, edge in self._rules_for(category):
                self.actives.push(state)
                self.leaves.append(edge)
            self._ranges[category] = first, self.actives.size
        first, end = self._ranges[category]
        at = self.starts.size
        self.starts.push(0)
        for rule in range(first, end):
            if self.states.may_fit(self.actives.at[rule], passive):
                self.starts.push_pair(rule, _UNKNOWN)
                self.starts.at[at] += 1
        self._starts_at.put(passive, 0, at)
        return at


class Chart:
    """A step is (left, right, the node's step before). Left is a node, or `-2 - rule`, or _NONE
    where right is the number of a word."""

    def __init__(self, rules: RuleIndex, last: int, limits: Limits, deadline: Deadline) -> None:
        self._rules = rules
        self._states = rules.states
        self._last = last
        self._limits = limits
        self._most_nodes = int(min(limits.edges, 1 << 26))
        self._most_height = int(min(limits.nesting, 1 << 30))
        self._deadline = deadline
        self._work = 0
        self._words: list[Word] = []
        self._lookups: list[Lookup] = []  # the one that each word came from
        self._nodes = Ints(512)
        self._steps = Ints(512)
        self._agenda = Ints()
        self._numbers = PairTable()  # (end, state) -> its latest node
        # Lists of nodes, linked through _NEXT, by vertex and category.
        self._passives = PairTable()
        self._empty_actives = PairTable()
        self._leftward_actives = PairTable()
        self._edges: dict[int, Edge] = {}

    @property
    def size(self) -> int:
        return self._nodes.size // _NODE_SIZE

    def fill(self, lookups: list[Lookup], rough: bool) -> list[tuple[int, int]]:
        """Parse, and give the node and the state of each phrase that spans the lattice.

        `lookups` is sorted by start. With `rough`, words go in with their rough states.
        """
        index = len(lookups) - 1
        while index >= 0:
            vertex = lookups[index].start
            while index >= 0 and lookups[index].start == vertex:
                lookup = lookups[index]
                index -= 1
                for word in lookup.words:
                    state = word.rough_state if rough else word.state
                    self._add(state, lookup.start, lookup.end, _NONE, len(self._words), 0)
                    self._words.append(word)
                    self._lookups.append(lookup)
            while self._agenda.size:
                self._agenda.size -= 1
                node = self._agenda.at[self._agenda.size]
                if self._states.traits.at[self._nodes.at[node + _STATE]]:
                    self._take_active(node)
                else:
                    self._take_passive(node)
        spanning = []
        nodes = self._nodes.at
        for index in range(self._nodes.size // _NODE_SIZE):
            node = index * _NODE_SIZE
            whole = nodes[node + _START] == 0 and nodes[node + _END] == self._last
            if whole and not self._states.traits.at[nodes[node + _STATE]]:
                spanning.append((node, nodes[node + _STATE]))
        return spanning

    def phrases(self) -> list[tuple[int, int, int]]:
        """The start, end and state of every phrase."""
        nodes = self._nodes.at
        return [
            (nodes[node + _START], nodes[node + _END], nodes[node + _STATE])
            for node in range(0, self._nodes.size, _NODE_SIZE)
            if not self._states.traits.at[nodes[node + _STATE]]
        ]

    def _take_passive(self, node: int) -> None:
        state = self._nodes.at[node + _STATE]
        start = self._nodes.at[node + _START]
        end = self._nodes.at[node + _END]
        category = self._states.categories.at[state]
        self._link(self._passives, start, category, node)
        self._start_rules(node, state, start, end)
        active = self._empty_actives.get(start, category)
        while active >= 0:
            self._advance(active, node, start, end)
            active = self._nodes.at[active + _NEXT]
        active = self._leftward_actives.get(end, category)
        while active >= 0:
            self._advance(active, node, start, self._nodes.at[active + _END])
            active = self._nodes.at[active + _NEXT]

    def _start_rules(self, node: int, state: int, start: int, end: int) -> None:
        rules = self._rules
        at = rules.starts_of(state)
        height = self._nodes.at[node + _HEIGHT]
        for index in range(rules.starts.at[at]):
            cell = at + 1 + 2 * index
            rule = rules.starts.at[cell]
            result = rules.starts.at[cell + 1]
            active = rules.actives.at[rule]
            if result != _NONE and self._has_room(self._states.traits.at[active], start, end):
                if result == _UNKNOWN:
                    self._tick()
                    result = rules.starts.at[cell + 1] = self._states.next_state(
                        active, state, False
                    )
                if result >= 0:
                    self._add(result, start, end, -2 - rule, node, height)

    def _has_room(self, traits: int, start: int, end: int) -> bool:
        """Whether a rule can still be finished once its next daughter brings it to this span."""
        if traits >> 2 == 1:
            return not traits & 2 or (start == 0 and end == self._last)
        if traits & 1:
            return start > 0 and (not traits & 2 or end == self._last)
        return not traits & 2 or start == 0

    def _take_active(self, node: int) -> None:
        state = self._nodes.at[node + _STATE]
        start = self._nodes.at[node + _START]
        end = self._nodes.at[node + _END]
        category = self._states.categories.at[state]
        if self._states.traits.at[state] & 1:
            self._link(self._leftward_actives, start, category, node)
            return
        if start == end:
            self._link(self._empty_actives, start, category, node)
        passive = self._passives.get(end, category)
        while passive >= 0:
            self._advance(node, passive, start, self._nodes.at[passive + _END])
            passive = self._nodes.at[passive + _NEXT]

    def _link(self, table: PairTable, vertex: int, category: int, node: int) -> None:
        self._nodes.at[node + _NEXT] = table.get(vertex, category)
        table.put(vertex, category, node)

    def _advance(self, active: int, passive: int, start: int, end: int) -> None:
        nodes = self._nodes.at
        state = nodes[active + _STATE]
        if not self._has_room(self._states.traits.at[state], start, end):
            return
        self._tick()
        result = self._states.next_state(state, nodes[passive + _STATE], False)
        if result < 0:
            return
        height = 0
        if nodes[active + _START] == start and nodes[active + _END] == end:
            height = nodes[active + _HEIGHT]
        if nodes[passive + _START] == start and nodes[passive + _END] == end:
            height = max(height, nodes[passive + _HEIGHT])
        self._add(result, start, end, active, passive, height)

    def _add(self, state: int, start: int, end: int, left: int, right: int, height: int) -> None:
        traits = self._states.traits.at[state]
        if traits and not traits & 1 and start < end:  # noqa: SIM102
            if self._passives.get(end, self._states.categories.at[state]) < 0:
                return
        node = self._numbers.get(end, state)
        if node < 0 or self._nodes.at[node + _START] != start:
            node = self._nodes.size
            self._numbers.put(end, state, node)
            self._nodes.push_pair(state, start)
            self._nodes.push_pair(end, _NONE)
            self._nodes.push_pair(_NONE, height if traits else height + 1)
            self._agenda.push(node)
        self._steps.push_pair(left, right)
        self._steps.push(self._nodes.at[node + _LAST_STEP])
        self._nodes.at[node + _LAST_STEP] = self._steps.size - 3
        if self._nodes.at[node + _HEIGHT] > self._most_height:
            raise tower_error(self.export(node))
        if node >= self._most_nodes * _NODE_SIZE:
            raise exceeded("edges", f"the chart outgrew {self._limits.edges:,} edges")

    def _tick(self) -> None:
        self._work += 1
        if self._work & 1023 == 0:
            self._deadline.check()
            # A step takes 12 bytes here, and about a hundred if it is exported.
            held = self._states.memory() + 40 * self._steps.size
            if held > self._limits.megabytes * 2**20:
                raise exceeded("megabytes", f"the chart outgrew {self._limits.megabytes:,} MB")

    def export(self, top: int) -> Edge:
        """The edge for a node, with all that is below it. Steps come oldest first."""
        pending = Ints()
        found = self._edge(top, pending)
        nodes = self._nodes.at
        steps = self._steps.at
        transitions = self._states.transitions
        while pending.size:
            pending.size -= 1
            node = pending.at[pending.size]
            edge = self._edges[node]
            step = nodes[node + _LAST_STEP]
            while step >= 0:
                left, right = steps[step], steps[step + 1]
                step = steps[step + 2]
                if left == _NONE:
                    word = self._lookups[right].edge_for(self._words[right])
                    edge.steps.append((None, word, None))
                    continue
                if left >= 0:
                    active = nodes[left + _STATE]
                    left_edge = self._edge(left, pending)
                else:
                    active = self._rules.actives.at[-2 - left]
                    left_edge = self._rules.leaves[-2 - left]
                transition = None
                if transitions:
                    transition = transitions.get((active, nodes[right + _STATE], False))
                edge.steps.append((left_edge, self._edge(right, pending), transition))
                self._tick()
            edge.steps.reverse()
        return found

    def _edge(self, node: int, pending: Ints) -> Edge:
        edge = self._edges.get(node)
        if edge is None:
            nodes = self._nodes.at
            complete = not self._states.traits.at[nodes[node + _STATE]]
            edge = Edge(nodes[node + _START], nodes[node + _END], complete, None, [])
            if complete:
                edge.value = self._states.value_of(nodes[node + _STATE])
            self._edges[node] = edge
            pending.push(node)
        return edge
