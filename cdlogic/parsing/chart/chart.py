"""The chart's inner loop: bottom-up over a lattice, on state numbers alone.

Vertices are taken from right to left, and each round builds all that starts at its vertex. So a
rule that has found a daughter can look at everything that may follow, and is dropped at once if
nothing can. Only rules that go leftward from their key daughter wait for later rounds.
"""

from cdlogic.forest.word import Lookup, Word
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.parsing.chart import packed as _packed
from cdlogic.parsing.chart import states as _states
from cdlogic.parsing.chart.packed import Packed
from cdlogic.structures.ints import Ints, PairTable

# Declared in the .pxd, which makes them C ints.
_STATE, _START, _END, _NEXT = _packed.STATE, _packed.START, _packed.END, _packed.NEXT
_HEIGHT, _NODE_SIZE, _WORDS = _packed.HEIGHT, _packed.NODE_SIZE, _packed.WORDS
_LEFTWARD, _SPANNING, _DAUGHTER = _states.LEFTWARD, _states.SPANNING, _states.DAUGHTER
_FAILS = _states.FAILS
_UNKNOWN = -3


class Chart:
    """The agenda and the indexes with which one sentence's phrases are found, into `packed`.

    If rules are stacked too high over the same words, it stops, and `tower` is the node on top.
    """

    def __init__(self, packed: Packed, last: int, limits: Limits, deadline: Deadline) -> None:
        self.packed = packed
        self.tower = -1
        self._rules = packed.rules
        self._states = packed.states
        self._nodes = self.packed.nodes
        self._last = last
        self._limits = limits
        self._most_nodes = int(min(limits.edges, 1 << 26))
        self._most_height = int(min(limits.nesting, 1 << 30))
        self._deadline = deadline
        self._work = 0
        self._agenda = Ints()
        self._numbers = PairTable()  # (end, state) -> its latest node
        # Lists of nodes, linked through _NEXT, by vertex and category.
        self._passives = PairTable()
        self._empty_actives = PairTable()
        self._leftward_actives = PairTable()

    def fill(self, lookups: list[Lookup], split: bool) -> None:
        """Parse. `lookups` is sorted by start.

        The cases of one analysis of a word are one node, unless they are `split`.
        """
        index = len(lookups) - 1
        while index >= 0 and self.tower < 0:
            vertex = lookups[index].start
            while index >= 0 and lookups[index].start == vertex:
                self._add_words(lookups[index], split)
                index -= 1
            while self._agenda.size and self.tower < 0:
                self._agenda.size -= 1
                node = self._agenda.at[self._agenda.size]
                if self._states.traits.at[self._nodes.at[node + _STATE]]:
                    self._take_active(node)
                else:
                    self._take_passive(node)

    def _add_words(self, lookup: Lookup, split: bool) -> None:
        words, groups = lookup.words, self.packed.groups
        first = 0
        for end in range(1, len(words) + 1):
            word: Word = words[end - 1]
            self._states.gather(self.packed.state_of_word(word))
            if split or end == len(words) or not word.is_beside(words[end]):
                self._add(self._states.gathered(), lookup.start, lookup.end, _WORDS, len(groups), 0)
                groups.append((lookup, words[first:end]))
                first = end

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
        at = rules.starts_of(state, _UNKNOWN)
        height = self._nodes.at[node + _HEIGHT]
        for index in range(rules.starts.at[at]):
            cell = at + 1 + 2 * index
            rule = rules.starts.at[cell]
            result = rules.starts.at[cell + 1]
            active = rules.actives.at[rule]
            if result != _FAILS and self._has_room(self._states.traits.at[active], start, end):
                if result == _UNKNOWN:
                    self._tick()
                    result = rules.starts.at[cell + 1] = self._states.next_state(
                        active, state, False
                    )
                if result >= 0:
                    self._add(result, start, end, -2 - rule, node, height)

    def _has_room(self, traits: int, start: int, end: int) -> bool:
        """Whether a rule can still be finished once its next daughter brings it to this span."""
        if traits < 2 * _DAUGHTER:
            return not traits & _SPANNING or (start == 0 and end == self._last)
        if traits & _LEFTWARD:
            return start > 0 and (not traits & _SPANNING or end == self._last)
        return not traits & _SPANNING or start == 0

    def _take_active(self, node: int) -> None:
        state = self._nodes.at[node + _STATE]
        start = self._nodes.at[node + _START]
        end = self._nodes.at[node + _END]
        category = self._states.categories.at[state]
        if self._states.traits.at[state] & _LEFTWARD:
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
        if traits and not traits & _LEFTWARD and start < end:  # noqa: SIM102
            if self._passives.get(end, self._states.categories.at[state]) < 0:
                return
        node = self._numbers.get(end, state)
        if node < 0 or self._nodes.at[node + _START] != start:
            height = height if traits else height + 1
            node = self.packed.add_node(state, start, end, height, False)
            self._numbers.put(end, state, node)
            self._agenda.push(node)
            if height > self._most_height:
                self.tower = node
            if node >= self._most_nodes * _NODE_SIZE:
                raise exceeded("edges", f"the chart outgrew {self._limits.edges:,} edges")
        self.packed.add_step(node, left, right)

    def _tick(self) -> None:
        self._work += 1
        if self._work & 1023 == 0:
            self._deadline.check()
            # A step takes 12 bytes here, and about a hundred if it is exported.
            held = self._states.memory() + 40 * self.packed.steps.size
            if held > self._limits.megabytes * 2**20:
                raise exceeded("megabytes", f"the chart outgrew {self._limits.megabytes:,} MB")
