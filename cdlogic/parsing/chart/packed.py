"""A packed forest as flat arrays: what the chart writes, and what is counted.

A *node* is a state over a span, and is named by the address of its cells. Its steps are a linked
list, newest first. A step is one of:

    (node, node)          an unfinished rule takes a phrase as its next daughter
    (-2 - rule, node)     a rule takes its first daughter
    (WORDS, group)        the words of one group are the node's cases

Most sentences are only counted, so the `Edge`s that the rest of the library reads are made on
demand. There each case of a bundle is an edge of its own.
"""

from collections.abc import Callable, Container

from cdlogic.errors import LimitError
from cdlogic.forest.edges import Edge, loop_error
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import Rule
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.parsing.chart import states as _states
from cdlogic.parsing.chart.quick_check import CheckIndex
from cdlogic.parsing.chart.states import States
from cdlogic.structures.ints import Counts, Ints, PairTable

# The cells of a node. NEXT is for whoever fills the forest, and BLANK is as for `States.step`.
STATE, START, END, NEXT, LAST_STEP, HEIGHT, BLANK, NODE_SIZE = range(8)
# The cells of a step.
LEFT, RIGHT, BEFORE, STEP_SIZE = range(4)
NONE = WORDS = -1

# The same, which the .pxd makes C ints.
_STATE, _START, _END, _LAST_STEP, _BLANK = STATE, START, END, LAST_STEP, BLANK
_RIGHT, _BEFORE, _NODE_SIZE, _STEP_SIZE, _NONE = RIGHT, BEFORE, NODE_SIZE, STEP_SIZE, NONE
_RIGHT_CASE, _MADE_CASE, _FACTOR = _states.RIGHT_CASE, _states.MADE_CASE, _states.FACTOR
_LINK_SIZE, _FORMULAS, _DELAYED = _states.LINK_SIZE, _states.FORMULAS, _states.SETS | _states.BUNDLE
_OPEN, _DONE = 1, 2
_BYTES_PER_EXPORTED_STEP = 120

EdgesByState = dict[int, Edge]
"""An edge for each case of a state, in the order in which they were first made."""
Start = tuple[int, EdgesByState]
"""The state of a rule or an entry before any daughter, or FAILS, and its leaves."""


class RuleIndex:
    """Numbers the rules, and lists those that a passive state can start. It serves every sentence.

    `by_corner` has the rules by the category of their first daughter.
    """

    def __init__(
        self, states: States, by_corner: dict[int, list[Rule]], start: Callable[[Rule], Start]
    ) -> None:
        self.states = states
        self.rules: list[Rule] = []
        self.leaves: list[EdgesByState] = []
        self.actives = Ints()
        # For each state met so far: a count, then for each rule its number, and its result and
        # its demand once those are known.
        self.starts = Ints()
        self._starts_at = Ints()  # by state: one more than where its list is, or 0
        self._by_corner = by_corner
        self._start = start
        self._numbers: dict[Rule, int] = {}
        self._numbered: dict[int, CheckIndex] = {}  # the numbers of `by_corner`

    def number_of(self, rule: Rule) -> int:
        """A rule's number. On first use the rule gets it, with its first state in `actives`."""
        if rule not in self._numbers:
            state, leaves = self._start(rule)
            self.rules.append(rule)
            self.leaves.append(leaves)
            self.actives.push(state)
            self._numbers[rule] = self.actives.size - 1
        return self._numbers[rule]

    def starts_of(self, passive: int, unknown: int) -> int:
        """Where in `starts` the rules are listed whose quick check a passive state passes.

        In a new list, their results and demands are `unknown`.
        """
        self._starts_at.reserve(passive + 1)
        if self._starts_at.at[passive]:
            return self._starts_at.at[passive] - 1
        category = self.states.categories.at[passive]
        if category not in self._numbered:
            numbers = [*map(self.number_of, self._by_corner.get(category, ()))]
            actives = {
                rule: self.actives.at[rule] for rule in numbers if self.actives.at[rule] >= 0
            }
            self._numbered[category] = CheckIndex(self.states.quick, actives)
        at = self.starts.size
        self.starts.push(0)
        index = self._numbered[category]
        for rule in index.fitting(passive):
            if index.is_complete or self.states.may_fit(self.actives.at[rule], passive):
                self.starts.push_pair(rule, unknown)
                self.starts.push(unknown)
                self.starts.at[at] += 1
        self._starts_at.at[passive] = at + 1
        return at


def taking(states: States, actives: dict[Rule, int], passive: int) -> list[Rule]:
    """The rules that can take a phrase, of some that are given with their first states."""
    return [
        rule for rule, state in actives.items() if states.next_state(state, passive, False) >= 0
    ]


def extend(
    states: States,
    made: EdgesByState,
    parts: tuple[EdgesByState, EdgesByState],
    like: Edge,
    blank: bool,
) -> int:
    """Add to the cases of a phrase the steps from those of its parts, and say how many those are.

    A case that is new gets an edge with the span of `like`.
    """
    added = 0
    for active, left in parts[0].items():
        for passive, right in parts[1].items():
            state = states.next_state(active, passive, blank)
            if state < 0:
                continue
            edge = made.get(state)
            if edge is None:
                edge = made[state] = Edge(like.start, like.end, like.complete, None, [])
                if like.complete:
                    edge.show(states.value_of(state))
            edge.steps.append((left, right, states.transition_of(active, passive, blank)))
            added += 1
    return added


class Packed:
    """The packed forest of one sentence, as arrays of nodes and steps.

    Each step of a node makes every case of its state. `groups` has the words that steps name. In a
    forest of the `restricted` pass, words have their restricted states.
    """

    def __init__(self, rules: RuleIndex, restricted: bool = False) -> None:
        self.restricted = restricted
        self.rules = rules
        self.states = rules.states
        self.nodes = Ints(512)
        self.steps = Ints(512)
        self.groups: list[tuple[Lookup, list[Word]]] = []
        self._counts = Counts()
        self._cells = Ints()  # for each node, where the counts of its cases are
        self._rule_cells = PairTable()

    def __len__(self) -> int:
        return self.nodes.size // _NODE_SIZE

    def add_node(self, state: int, start: int, end: int, height: int, blank: bool) -> int:
        """A new node with no step yet. `height` is how many rules it stacks over its span."""
        self.nodes.push_pair(state, start)
        self.nodes.push_pair(end, _NONE)
        self.nodes.push_pair(_NONE, height)
        self.nodes.push(blank)
        return self.nodes.size - _NODE_SIZE

    def add_step(self, node: int, left: int, right: int) -> None:
        self.steps.push_pair(left, right)
        self.steps.push(self.nodes.at[node + _LAST_STEP])
        self.nodes.at[node + _LAST_STEP] = self.steps.size - _STEP_SIZE

    def with_steps(self, node: int, steps: list[tuple[int, int]]) -> int:
        """A new node like this one, that has only these steps."""
        start, end = self.span_of(node)
        copy = self.add_node(self.state_of(node), start, end, 0, self.nodes.at[node + _BLANK] != 0)
        for left, right in steps:
            self.add_step(copy, left, right)
        return copy

    def state_of(self, node: int) -> int:
        """The state of a node, or of a rule that is the left part of a step."""
        return self.nodes.at[node + _STATE] if node >= 0 else self.rules.actives.at[-2 - node]

    def state_of_word(self, word: Word) -> int:
        return word.restricted_state if self.restricted else word.state

    def span_of(self, node: int) -> tuple[int, int]:
        return self.nodes.at[node + _START], self.nodes.at[node + _END]

    def steps_of(self, node: int) -> list[tuple[int, int]]:
        """A node's steps as (left, right), oldest first."""
        found = []
        step = self.nodes.at[node + _LAST_STEP]
        while step >= 0:
            found.append((self.steps.at[step], self.steps.at[step + _RIGHT]))
            step = self.steps.at[step + _BEFORE]
        found.reverse()
        return found

    def phrases(self) -> list[tuple[int, int, int]]:
        """The start, end and state of every finished phrase."""
        nodes, found = self.nodes.at, []
        for index in range(self.nodes.size // _NODE_SIZE):
            node = index * _NODE_SIZE
            if not self.states.traits.at[nodes[node + _STATE]]:
                found.append((nodes[node + _START], nodes[node + _END], nodes[node + _STATE]))
        return found

    def spanning(self, last: int) -> list[int]:
        """The finished phrases from the first vertex to this one."""
        nodes, found = self.nodes.at, []
        for index in range(self.nodes.size // _NODE_SIZE):
            node = index * _NODE_SIZE
            is_whole = nodes[node + _START] == 0 and nodes[node + _END] == last
            if is_whole and not self.states.traits.at[nodes[node + _STATE]]:
                found.append(node)
        return found

    def _bottom_up(self, tops: list[int], oldest_only: bool) -> Ints:
        """The nodes at and below the tops, each after its parts. A cycle is a `LoopError`."""
        nodes, steps = self.nodes.at, self.steps.at
        order, pending, marks = Ints(), Ints(), Ints(self.nodes.size // _NODE_SIZE + 1)
        for node in tops:
            pending.push(node)
        while pending.size:
            node = pending.at[pending.size - 1]
            if marks.at[node // _NODE_SIZE]:
                pending.size -= 1
                if marks.at[node // _NODE_SIZE] == _OPEN:
                    marks.at[node // _NODE_SIZE] = _DONE
                    order.push(node)
                continue
            marks.at[node // _NODE_SIZE] = _OPEN
            step = nodes[node + _LAST_STEP]
            while step >= 0:
                if steps[step] != _NONE and not (oldest_only and steps[step + _BEFORE] >= 0):
                    for side in range(2):
                        part = steps[step + side]
                        if part >= 0 and marks.at[part // _NODE_SIZE] == _OPEN:
                            raise self._loop_through(part, pending, marks)
                        if part >= 0 and not marks.at[part // _NODE_SIZE]:
                            pending.push(part)
                step = steps[step + _BEFORE]
        return order

    def _loop_through(self, first: int, pending: Ints, marks: Ints) -> LimitError:
        # A node may wait on the stack more than once; it was opened at its highest place.
        cycle: list[int] = []
        while first not in cycle:
            pending.size -= 1
            node = pending.at[pending.size]
            if marks.at[node // _NODE_SIZE] == _OPEN and node not in cycle:
                cycle.append(node)
        rules = []
        for index, node in enumerate(cycle):
            for left, right in self.steps_of(node):
                is_phrase = not self.states.traits.at[self.state_of(node)]
                if is_phrase and left != _NONE and cycle[index - 1] in (left, right):
                    rules.append(self.states.rules[self.state_of(left)])
        return loop_error(rules, "there are unboundedly many trees")

    def count(self, tops: list[int], deadline: Deadline) -> dict[tuple[int, int], int] | None:
        """The number of derivations by (top, case), for any one choice of the case's atoms.

        None if a step below needs formulas, since its readings are then no single number.
        """
        order = self._bottom_up(tops, False)
        self._cells.reserve(self.nodes.size // _NODE_SIZE)
        for index in range(order.size):
            if index & 255 == 0:
                deadline.check()
            if not self._count_node(order.at[index]):
                return None
        counts = {}
        for node in tops:
            state, cell = self.state_of(node), self._cells.at[node // _NODE_SIZE]
            for rank in range(self.states.width_of(state)):
                counts[node, self.states.case_of(state, rank)] = self._counts.get(cell + rank)
        self._counts = Counts()
        return counts

    def used_words(self, tops: list[int], accepted: Container[int]) -> list[list[Word]]:
        """For each group, the words that some tree has whose top is a case that is `accepted`."""
        states, steps = self.states, self.steps.at
        used: list[list[Word]] = [[] for _ in self.groups]
        seen, pending = PairTable(), Ints()
        for node in tops:
            for rank in range(states.width_of(self.state_of(node))):
                if states.case_of(self.state_of(node), rank) in accepted:
                    pending.push_pair(node, rank)
        while pending.size:
            pending.size -= 2
            node, rank = pending.at[pending.size], pending.at[pending.size + 1]
            if node < 0 or seen.get(node, rank) >= 0:
                continue
            seen.put(node, rank, 0)
            case = states.case_of(self.state_of(node), rank)
            step = self.nodes.at[node + _LAST_STEP]
            while step >= 0:
                left, right = steps[step], steps[step + _RIGHT]
                step = steps[step + _BEFORE]
                if left == _NONE:
                    used[right] += self._words_with(case, right)
                    continue
                blank = self.nodes.at[node + _BLANK] != 0
                at = states.links_of(self.state_of(left), self.state_of(right), blank)
                if at < 0:
                    pending.push_pair(left, 0)
                    pending.push_pair(right, 0)
                for index in range(states.links.at[at] if at >= 0 else 0):
                    link = at + 1 + index * _LINK_SIZE
                    if states.links.at[link + _MADE_CASE] == rank:
                        pending.push_pair(left, states.links.at[link])
                        pending.push_pair(right, states.links.at[link + _RIGHT_CASE])
        return used

    def _words_with(self, state: int, group: int) -> list[Word]:
        return [word for word in self.groups[group][1] if self.state_of_word(word) == state]

    def _count_node(self, node: int) -> bool:
        states, counts, steps = self.states, self._counts, self.steps.at
        state = self.nodes.at[node + _STATE]
        if states.forms.at[state] & _FORMULAS:
            return False
        cell = self._cells.at[node // _NODE_SIZE] = counts.allot(states.width_of(state))
        step = self.nodes.at[node + _LAST_STEP]
        while step >= 0:
            left, right = steps[step], steps[step + _RIGHT]
            step = steps[step + _BEFORE]
            if left == _NONE:
                for word in self.groups[right][1]:
                    counts.add(cell + states.rank_of(state, word.state), word.edge.scale())
                continue
            first = self._cells.at[left // _NODE_SIZE] if left >= 0 else self._rule_cell(-2 - left)
            second = self._cells.at[right // _NODE_SIZE]
            blank = self.nodes.at[node + _BLANK] != 0
            at = states.links_of(self.state_of(left), self.nodes.at[right + _STATE], blank)
            if at < 0:
                counts.add_product(cell, first, second, 1)
                continue
            links = states.links.at
            for index in range(links[at]):
                link = at + 1 + index * _LINK_SIZE
                made, factor = cell + links[link + _MADE_CASE], links[link + _FACTOR]
                one, other = first + links[link], second + links[link + _RIGHT_CASE]
                if factor > 0:
                    counts.add_product(made, one, other, factor)
                elif factor < 0:
                    large = states.large_factors[-1 - factor]
                    counts.add(made, counts.get(one) * counts.get(other) * large)
                else:
                    return False
        return True

    def _rule_cell(self, rule: int) -> int:
        cell = self._rule_cells.get(rule, 0)
        if cell < 0:
            state = self.rules.actives.at[rule]
            cell = self._counts.allot(self.states.width_of(state))
            self._rule_cells.put(rule, 0, cell)
            for case, edge in self.rules.leaves[rule].items():
                self._counts.add(cell + self.states.rank_of(state, case), edge.scale())
        return cell

    def step_counts(self) -> tuple[int, int, int]:
        """How many steps have no choice, have choices in the kernel, and have formulas."""
        plain = delayed = formulas = 0
        states, steps = self.states, self.steps.at
        for index in range(self.steps.size // _STEP_SIZE):
            left, right = steps[index * _STEP_SIZE], steps[index * _STEP_SIZE + _RIGHT]
            if left != _NONE:
                form = states.forms.at[self.state_of(left)] | states.forms.at[self.state_of(right)]
                if form & _FORMULAS:
                    formulas += 1
                elif form & _DELAYED:
                    delayed += 1
                else:
                    plain += 1
        return plain, delayed, formulas

    def export(
        self, tops: list[int], limits: Limits, oldest_only: bool = False
    ) -> list[EdgesByState]:
        """The edges of each top, with all that is below them. Steps come oldest first.

        `oldest_only` keeps one step of each node, and so leaves out any loop.
        """
        order = self._bottom_up(tops, oldest_only)
        made: dict[int, EdgesByState] = {}
        steps_left = limits.megabytes * 2**20 / _BYTES_PER_EXPORTED_STEP
        for index in range(order.size):
            node = order.at[index]
            cases = made[node] = {}
            start, end = self.nodes.at[node + _START], self.nodes.at[node + _END]
            like = Edge(start, end, not self.states.traits.at[self.state_of(node)], None, [])
            for left, right in self.steps_of(node)[: 1 if oldest_only else None]:
                if left == _NONE:
                    self._place_words(cases, right, like)
                    continue
                lefts = made[left] if left >= 0 else self.rules.leaves[-2 - left]
                blank = self.nodes.at[node + _BLANK] != 0
                steps_left -= extend(self.states, cases, (lefts, made[right]), like, blank)
            if steps_left < 0:
                raise exceeded("megabytes", f"the forest outgrew {limits.megabytes:,} MB")
        return [made[node] for node in tops]

    def _place_words(self, cases: EdgesByState, group: int, like: Edge) -> None:
        lookup, words = self.groups[group]
        for word in words:
            state = self.state_of_word(word)
            edge = cases.get(state)
            if edge is None:
                edge = cases[state] = Edge(like.start, like.end, True, None, [])
                edge.show(self.states.value_of(state))
            edge.steps.append((None, lookup.edge_for(word), None))

    def oldest_tree(self, node: int) -> Edge:
        """The derivation by which a node was first made, or one case of it."""
        return next(iter(self.export([node], Limits(), True)[0].values()))
