"""From a lattice to its forest: words, chart, roots, and the exact second pass."""

from collections import defaultdict
from functools import cached_property

from cdlogic.collector import collector_paused
from cdlogic.errors import LoopError
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.parsing.chart import Chart, RuleIndex, Seed
from cdlogic.parsing.combiner import Combiner
from cdlogic.parsing.dependencies import Dependencies
from cdlogic.parsing.edges import Edge, Step
from cdlogic.parsing.forest import Forest, Shortfall
from cdlogic.parsing.grammar import Grammar, Rule, terminal_type
from cdlogic.parsing.lexical import LexicalParser, is_bare_entry
from cdlogic.parsing.refine import refine
from cdlogic.parsing.roots import Roots
from cdlogic.structures.signature import RESTRICTED
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.tokenizer import Tokenizer

_MOST_REMEMBERED_BYTES = 200 << 20


class Parser:
    """Parses with one grammar, and remembers its unifications from one sentence to the next."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._tables: _Tables | None = None

    @cached_property
    def tokenizer(self) -> Tokenizer:
        lexicon = self.grammar.lexicon
        return Tokenizer(lexicon.tokenizer if lexicon else None)

    def parse(self, lattice: Lattice, limits: Limits) -> Forest:
        if lattice.last > limits.words:
            raise exceeded("words", f"the input has {lattice.last:,} words, over {limits.words:,}")
        # The tables come back only after a clean run: an interrupt may leave them half written.
        tables, self._tables = self._tables or _Tables(self.grammar), None
        with collector_paused():
            forest = tables.parse(lattice, limits)
        if tables.memory() < min(_MOST_REMEMBERED_BYTES, limits.megabytes << 16):
            self._tables = tables
        return forest


class _Tables:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._by_corner: dict[int, list[Rule]] = defaultdict(list)
        for rule in grammar.rules:
            self._by_corner[rule.corner].append(rule)
        # What a .fcfg restricts cannot fail, so one table is both fast and exact.
        self._rough = self._exact = Combiner(grammar, RESTRICTED)
        self._lexical = None
        if grammar.lexicon:
            self._exact = Combiner(grammar, 0)
            if not grammar.settings.packing_restrictor:
                self._rough = self._exact
            self._lexical = LexicalParser(grammar, self._exact)
            self._dependencies = Dependencies(grammar, self._exact)
        self._indexes = {states: self._index(states) for states in (self._rough, self._exact)}
        self._roots = {states: Roots(grammar, states) for states in self._indexes}
        self._rough_states: dict[int, int] = {}

    def memory(self) -> int:
        return sum(states.memory() for states in self._indexes)

    def _index(self, states: Combiner) -> RuleIndex:
        by_corner = self._by_corner
        return RuleIndex(states, lambda corner: _starts(states, by_corner.get(corner, [])))

    def parse(self, lattice: Lattice, limits: Limits) -> Forest:
        deadline = Deadline(limits.seconds)
        for states in self._indexes:
            states.deadline, states.limits = deadline, limits
        seeds, known = self._words(lattice) if self._lexical else self._terminals(lattice)
        unknown = tuple(token for token in lattice.tokens if token not in known)
        steps: list[Step] = []
        unrooted: list[bytes] = []
        if not unknown or lattice.spans(known):
            steps, unrooted = self._find(seeds, lattice.last)
        rooted = bool(steps)
        if self._lexical:
            steps = _without_bare_entries(steps)
        goal = Edge(0, lattice.last, True, None, steps)
        shortfall = Shortfall(unknown, [] if rooted else unrooted, rooted and not steps)
        return Forest(self._grammar, lattice, goal, deadline, shortfall)

    def _find(self, seeds: list[Seed], last: int) -> tuple[list[Step], list[bytes]]:
        if self._rough is not self._exact:
            rough = [(start, end, self._roughly(state), edge) for start, end, state, edge in seeds]
            try:
                steps, unrooted = self._chart(self._rough, rough, last)
            except LoopError:
                pass  # a restricted feature may be what ends the loop
            else:
                tops = [edge for _, edge, _ in steps if edge]
                word_states = {edge: state for _, _, state, edge in seeds}
                return refine(tops, self._roots[self._exact], word_states), unrooted
        return self._chart(self._exact, seeds, last)

    def _chart(
        self, states: Combiner, seeds: list[Seed], last: int
    ) -> tuple[list[Step], list[bytes]]:
        chart = Chart(self._indexes[states], last, states.limits, states.deadline)
        steps: list[Step] = []
        unrooted = []
        for node, state in chart.fill(seeds):
            outcome, transition = self._roots[states].ending(state)
            if outcome >= 0:
                steps.append((None, chart.export(node), transition))
            else:
                unrooted.append(states.graphs[state])
        return steps, unrooted

    def _roughly(self, state: int) -> int:
        if state not in self._rough_states:
            self._rough_states[state] = self._rough.adopt(self._exact, state)
        return self._rough_states[state]

    def _words(self, lattice: Lattice) -> tuple[list[Seed], set[Token]]:
        assert self._lexical
        words, known = self._lexical.words(lattice)
        seeds = []
        for tokens, state, edge in self._dependencies.satisfied(words):
            start, end = tokens[0].start, tokens[-1].end
            seeds.append((start, end, state, Edge(start, end, True, tokens, [(None, edge, None)])))
        return seeds, known

    def _terminals(self, lattice: Lattice) -> tuple[list[Seed], set[Token]]:
        known = [token for token in lattice.tokens if token.form in self._grammar.terminals]
        seeds = []
        for token in known:
            edge = Edge(token.start, token.end, True, token, [(None, None, None)])
            seeds.append((token.start, token.end, self._terminal(token.form), edge))
        for state, edge in _starts(self._exact, self._by_corner.get(-1, [])):
            seeds += [(vertex, vertex, state, edge) for vertex in range(lattice.last + 1)]
        return seeds, set(known)

    def _terminal(self, word: str) -> int:
        space = self._exact.space
        space.clear()
        graph = space.freeze(space.new(terminal_type(self._grammar.hierarchy, word)))
        return self._exact.intern(graph, 0, None, None)


def _starts(states: Combiner, rules: list[Rule]) -> list[tuple[int, Edge]]:
    return [start for start in map(states.start, rules) if start[0] >= 0]


def _without_bare_entries(endings: list[Step]) -> list[Step]:
    """As in ACE, an entry to which no rule has applied is not a reading."""
    kept: list[Step] = []
    for _, top, transition in endings:
        assert top
        steps = [step for step in top.steps if step[0] or not is_bare_entry(step[1])]
        if len(steps) < len(top.steps):
            top = Edge(top.start, top.end, True, None, steps)
        if steps:
            kept.append((None, top, transition))
    return kept
