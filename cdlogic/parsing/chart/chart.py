"""The chart's inner loop: bottom-up over a lattice, on state numbers alone.

Vertices are taken from right to left, and each round builds all that starts at its vertex. So a
rule that has found a daughter can look at everything that may follow, and is dropped at once if
nothing can. Only rules that go leftward from their key daughter wait for later rounds.
"""

from typing import TYPE_CHECKING

from cdlogic.forest.word import Lookup, Word
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.parsing.chart import packed as _packed
from cdlogic.parsing.chart import states as _states
from cdlogic.parsing.chart.foresight import Foresight
from cdlogic.parsing.chart.packed import Packed
from cdlogic.parsing.chart.subsumption import Subsumers
from cdlogic.structures.ints import Ints, PairTable

if TYPE_CHECKING:
    from cdlogic.quasitrees.steering import Steering

# Which cases of a word get nodes of their own. Homographs differ in shape, and not just in atoms.
NO_CASES, HOMOGRAPHS, ALL_CASES = range(3)

# Declared in the .pxd, which makes them C ints.
_STATE, _START, _END, _NEXT = _packed.STATE, _packed.START, _packed.END, _packed.NEXT
_HEIGHT, _NODE_SIZE, _WORDS = _packed.HEIGHT, _packed.NODE_SIZE, _packed.WORDS
_LEFTWARD, _SPANNING, _DAUGHTER = _states.LEFTWARD, _states.SPANNING, _states.DAUGHTER
_FAILS = _states.FAILS
_HOMOGRAPHS, _ALL_CASES = HOMOGRAPHS, ALL_CASES
_UNKNOWN = -3


class Chart:
    """A bottom-up chart parser for one sentence. It writes its nodes and steps to `packed`.

    A node is a state over a span: *passive* if it is a finished phrase, *active* if it is a rule
    that needs more daughters. Each new node waits on the agenda. A passive one then starts rules
    and extends the active nodes beside it; an active one takes the passive nodes beside it.
    `States` does the unifying. A result whose state and span are there already only adds a step to
    that node, which is all that packing is.

    With `foresight`, a rule is held back until a phrase meets the demand of its first daughter.
    With `steering`, each node has a mark, and only nodes with the same mark pack.
    If a unary chain passes the limit on nesting, the chart stops with its top node in `runaway`.
    """

    def __init__(
        self,
        packed: Packed,
        last: int,
        limits: Limits,
        deadline: Deadline,
        foresight: Foresight | None,
        steering: "Steering | None",
    ) -> None:
        self.packed = packed
        self._foresight = foresight
        self._steering = steering
        self._subsumers = Subsumers(packed.states) if packed.restricted and not steering else None
        self.runaway = -1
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
        self._numbers = PairTable()  # (end and mark, state) -> its latest node
        self._marks = Ints()
        # Leftward rules that are held back, by vertex and demand, as lists of a phrase, its cell in
        # `starts` and the next of these. Each vertex has a list of its demands: one, and the next.
        self._held = Ints()
        self._held_at = PairTable()
        self._demands_at = PairTable()
        self._answers = PairTable()  # (vertex, demand) -> whether a phrase from there meets it
        # Lists of nodes, linked through _NEXT, by vertex and category.
        self._passives = PairTable()
        self._empty_actives = PairTable()
        self._leftward_actives = PairTable()

    def fill(self, lookups: list[Lookup], split: int) -> None:
        """Find all the phrases over these words. `lookups` is sorted by start.

        The cases of one analysis of a word are one node, except for those that `split` names.
        """
        index = len(lookups) - 1
        while index >= 0 and self.runaway < 0:
            vertex = lookups[index].start
            while index >= 0 and lookups[index].start == vertex:
                self._add_words(lookups[index], split)
                index -= 1
            while self._agenda.size and self.runaway < 0:
                self._agenda.size -= 1
                node = self._agenda.at[self._agenda.size]
                if self._states.traits.at[self._nodes.at[node + _STATE]]:
                    self._take_active(node)
                else:
                    self._take_passive(node)

    def _add_words(self, lookup: Lookup, split: int) -> None:
        words, groups = lookup.words, self.packed.groups
        first = 0
        for end in range(1, len(words) + 1):
            word: Word = words[end - 1]
            self._states.gather(self.packed.state_of_word(word))
            if end == len(words) or self._are_apart(word, words[end], split):
                self._add(
                    self._states.gathered(),
                    lookup.start,
                    lookup.end,
                    _WORDS,
                    len(groups),
                    0,
                    lookup.mark,
                )
                groups.append((lookup, words[first:end]))
                first = end

    def _are_apart(self, word: Word, other: Word, split: int) -> bool:
        if split == _ALL_CASES or not word.is_beside(other):
            return True
        graphs, packed = self._states.graphs, self.packed
        one, two = graphs[packed.state_of_word(word)], graphs[packed.state_of_word(other)]
        return split == _HOMOGRAPHS and len(one) != len(two)

    def spanning(self) -> list[int]:
        """The finished phrases over the whole lattice, as far as the quasi-trees allow them."""
        nodes, steering = self.packed.spanning(self._last), self._steering
        return [node for node in nodes if not steering or steering.accepts(self._mark_of(node))]

    def _mark_of(self, node: int) -> int:
        return self._marks.at[node // _NODE_SIZE]

    def _mark_after(self, left: int, right: int) -> int:
        """The mark of what a step makes, or -1 if the quasi-trees rule the step out."""
        steering = self._steering
        assert steering is not None
        before = self._mark_of(left) if left >= 0 else steering.start(self._rules.rules[-2 - left])
        return steering.after(before, self._mark_of(right))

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
        if self._foresight is not None:
            self._release(state, end)
        active = self._leftward_actives.get(end, category)
        while active >= 0:
            self._advance(active, node, start, self._nodes.at[active + _END])
            active = self._nodes.at[active + _NEXT]

    def _start_rules(self, node: int, state: int, start: int, end: int) -> None:
        rules = self._rules
        at = rules.starts_of(state, _UNKNOWN)
        for index in range(rules.starts.at[at]):
            cell = at + 1 + 3 * index
            result = rules.starts.at[cell + 1]
            if result >= 0 and self._lacks_sequel(result, start, end):
                continue
            active = rules.actives.at[rules.starts.at[cell]]
            traits = self._states.traits.at[active]
            # One that is known to fail is still held, or earlier sentences would change the order
            # in which the others are released, and so that of the readings.
            if result == _FAILS and not traits & _LEFTWARD:
                continue
            if not self._has_room(traits, start, end):
                continue
            if self._foresight is None or traits < 2 * _DAUGHTER:
                self._start_rule(node, cell)
                continue
            if rules.starts.at[cell + 2] == _UNKNOWN:
                rules.starts.at[cell + 2] = self._foresight.demand(active, state)
            if traits & _LEFTWARD:
                self._hold(node, cell, start)
            elif self._is_met_from(end, rules.starts.at[cell + 2]):
                self._start_rule(node, cell)

    def _is_met_from(self, vertex: int, demand: int) -> bool:
        answer = self._answers.get(vertex, demand)
        if answer < 0:
            sister = self._passives.get(vertex, 0)
            while sister >= 0 and not self._meets(self._nodes.at[sister + _STATE], demand):
                sister = self._nodes.at[sister + _NEXT]
            answer = sister >= 0
            self._answers.put(vertex, demand, answer)
        return answer != 0

    def _meets(self, sister: int, demand: int) -> bool:
        return self._foresight is None or self._foresight.is_met(demand, sister)

    def _hold(self, node: int, cell: int, vertex: int) -> None:
        held, demand = self._held, self._rules.starts.at[cell + 2]
        before = self._held_at.get(vertex, demand)
        if before < 0:
            held.push_pair(demand, self._demands_at.get(vertex, 0))
            self._demands_at.put(vertex, 0, held.size - 2)
        self._held_at.put(vertex, demand, held.size)
        held.push_pair(node, cell)
        held.push(before)

    def _release(self, sister: int, vertex: int) -> None:
        """Start the rules that are held back at a vertex for a phrase such as this one."""
        waiting, before, at = self._agenda.size, -1, self._demands_at.get(vertex, 0)
        held = self._held.at
        while at >= 0:
            if self._meets(sister, held[at]):
                rule = self._held_at.get(vertex, held[at])
                while rule >= 0:
                    self._start_rule(held[rule], held[rule + 1])
                    rule = held[rule + 2]
                if before < 0:
                    self._demands_at.put(vertex, 0, held[at + 1])
                else:
                    held[before + 1] = held[at + 1]
            else:
                before = at
            at = held[at + 1]
        while self._agenda.size > waiting:
            self._agenda.size -= 1
            self._take_active(self._agenda.at[self._agenda.size])

    def _start_rule(self, node: int, cell: int) -> None:
        nodes, starts = self._nodes.at, self._rules.starts.at
        rule = starts[cell]
        mark = 0 if self._steering is None else self._mark_after(-2 - rule, node)
        if mark < 0:
            return
        if starts[cell + 1] == _UNKNOWN:
            self._tick()
            active = self._rules.actives.at[rule]
            starts[cell + 1] = self._states.first_step(active, nodes[node + _STATE])
        if starts[cell + 1] >= 0:
            start, end, height = nodes[node + _START], nodes[node + _END], nodes[node + _HEIGHT]
            self._add(starts[cell + 1], start, end, -2 - rule, node, height, mark)

    def _lacks_sequel(self, state: int, start: int, end: int) -> bool:
        """Whether it is a rule whose next daughter would start where none of its category does."""
        traits = self._states.traits.at[state]
        if not traits or traits & _LEFTWARD or start == end:
            return False
        return self._passives.get(end, self._states.categories.at[state]) < 0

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
        mark = 0 if self._steering is None else self._mark_after(active, passive)
        if mark < 0:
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
        self._add(result, start, end, active, passive, height, mark)

    def _add(
        self, state: int, start: int, end: int, left: int, right: int, height: int, mark: int
    ) -> None:
        if self._lacks_sequel(state, start, end):
            return
        traits = self._states.traits.at[state]
        place = end + mark * (self._last + 1)
        node = self._numbers.get(place, state)
        is_new = node < 0 or self._nodes.at[node + _START] != start
        subsumers = None if traits or self._states.forms.at[state] else self._subsumers
        if is_new and subsumers is not None and left != _WORDS:
            node = subsumers.find(state, start, end)
            is_new = node < 0
        if is_new:
            height = height if traits else height + 1
            node = self.packed.add_node(state, start, end, height, False)
            self._numbers.put(place, state, node)
            if self._steering is not None:
                self._marks.push(mark)
            if subsumers is not None:
                subsumers.add(node, state, start, end)
            self._agenda.push(node)
            if height > self._most_height:
                self.runaway = node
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
