"""From a lattice to its forest: words, propagation, chart, roots, and the exact second pass."""

from collections import defaultdict
from typing import TYPE_CHECKING

import attrs

from cdlogic.errors import LimitError, LoopError
from cdlogic.forest.edges import Edge, Step
from cdlogic.forest.forest import Forest, Shortfall
from cdlogic.forest.word import Lookup, Word
from cdlogic.forest.word_edges import is_bare_entry
from cdlogic.grammar.grammar import Grammar, Rule
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.chart.chart import Chart, RuleIndex
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.chart.looser import looser_types
from cdlogic.parsing.chart.refine import refine
from cdlogic.parsing.chart.roots import Roots
from cdlogic.parsing.lexical.dependencies import Dependencies
from cdlogic.parsing.lexical.lexicon import LexicalParser
from cdlogic.parsing.lexical.sieve import Sieve
from cdlogic.parsing.lexical.terminals import Terminals
from cdlogic.parsing.splitter import Splitter
from cdlogic.structures.signature import RESTRICTED, SCAFFOLD
from cdlogic.words.lattice import Lattice

if TYPE_CHECKING:
    from cdlogic.parsing.lexical.mapped import MappingParser

_EDGES_PER_CASE = 200

# The steps to the goal, the phrases that no root takes, and whether propagation removed a word.
_Outcome = tuple[list[Step], list[bytes], bool]


class Tables:
    """With `states`, everything is done in that one table."""

    def __init__(self, grammar: Grammar, states: Combiner | None = None) -> None:
        self.grammar = grammar
        self._by_corner: dict[int, list[Rule]] = defaultdict(list)
        for rule in grammar.rules:
            self._by_corner[rule.corner].append(rule)
        # What a .fcfg restricts cannot fail, so one table is both fast and exact.
        self.rough = self.exact = states or Combiner(grammar, 0 if grammar.lexicon else RESTRICTED)
        if grammar.lexicon and grammar.settings.packing_restrictor and not states:
            self.rough = Combiner(grammar, RESTRICTED | SCAFFOLD)
            self.rough.looser_types.update(looser_types(grammar))
            self.rough.prune_large_phrases()
        self.mapping = _mapping_parser(grammar, self.exact)
        plain = LexicalParser if grammar.lexicon else Terminals
        self.lexical = self.mapping or plain(grammar, self.exact)
        self.dependencies = Dependencies(grammar)
        self.sieve = Sieve(grammar.outline, self.exact)
        self._splitter = Splitter(grammar, self.exact)
        self._indexes = {states: self._index(states) for states in (self.rough, self.exact)}
        self._roots = {states: Roots(grammar, states) for states in self._indexes}

    def memory(self) -> int:
        analyses = self.mapping.memory if self.mapping else 0
        return analyses + sum([states.memory() for states in self._indexes])

    def begin(self, limits: Limits) -> None:
        self._use(limits, Deadline(limits.seconds))

    def _use(self, limits: Limits, deadline: Deadline) -> None:
        for states in self._indexes:
            states.deadline, states.limits = deadline, limits

    def _index(self, states: Combiner) -> RuleIndex:
        by_corner = self._by_corner
        return RuleIndex(states, lambda corner: _starts(states, by_corner.get(corner, [])))

    def parse(self, lattice: Lattice, propagate: bool) -> Forest:
        if self.mapping:
            lattice = self.mapping.mapped(lattice)
        found, unknown = self.lexical.look_up(lattice)
        steps: list[Step] = []
        unrooted: list[bytes] = []
        sieved = False
        if not unknown or lattice.spans(set(lattice.tokens) - set(unknown)):
            lookups = self.dependencies.satisfied(found, self.sieve.narrowed)
            if self.mapping:
                lookups = self.mapping.filtered(lookups, lattice.last, self.sieve.narrowed)
            outcome = self._split_parse(lookups, lattice.last, propagate)
            steps, unrooted, sieved = outcome or self._sieved(lookups, lattice.last, propagate)
        rooted = bool(steps)
        if self.grammar.lexicon:
            steps = _without_bare_entries(steps)
        goal = Edge(0, lattice.last, True, None, steps)
        shortfall = Shortfall(
            tuple(unknown), [] if rooted else unrooted, rooted and not steps, sieved
        )
        return Forest(self.grammar, lattice, found, goal, shortfall).counted(self.exact.deadline)

    def _split_parse(self, lookups: list[Lookup], last: int, propagate: bool) -> _Outcome | None:
        """None unless the words have few cases, and those do not multiply in the phrases."""
        plain = self._splitter.split(lookups)
        if plain is None:
            return None
        limits, deadline = self.exact.limits, self.exact.deadline
        most = _EDGES_PER_CASE * sum([len(lookup.words) for lookup in plain])
        self._use(attrs.evolve(limits, edges=min(limits.edges, most)), deadline)
        try:
            return self._sieved(plain, last, propagate)
        except LimitError:
            return None
        finally:
            self._use(limits, deadline)

    def _sieved(self, lookups: list[Lookup], last: int, propagate: bool) -> _Outcome:
        alive = self.sieve.alive(lookups, last) if propagate else lookups
        steps, unrooted = self._find(alive, last) if alive or not last else ([], [])
        return steps, unrooted, alive is not lookups

    def _find(self, lookups: list[Lookup], last: int) -> tuple[list[Step], list[bytes]]:
        if self.rough is not self.exact:
            for lookup in lookups:
                for word in lookup.words:
                    if word.rough_state < 0:
                        word.rough_state = self.rough.adopt(self.exact, word.state)
            try:
                steps, unrooted = self._chart(self.rough, lookups, last)
            except LoopError:
                pass  # a restricted feature may be what ends the loop
            else:
                tops = [edge for _, edge, _ in steps if edge]
                return refine(tops, self._roots[self.exact]), unrooted
        return self._chart(self.exact, lookups, last)

    def filled_chart(
        self, states: Combiner, lookups: list[Lookup], last: int
    ) -> tuple[Chart, list[tuple[int, int]]]:
        """The chart, and the node and the state of each phrase that spans it."""
        if -1 in self._by_corner:
            empty = [Word(*start) for start in _starts(states, self._by_corner[-1])]
            for word in empty:
                word.edge.value = states.value_of(word.state)
            lookups = [*(Lookup(vertex, vertex, (), empty) for vertex in range(last + 1)), *lookups]
            lookups.sort(key=lambda lookup: lookup.start)
        chart = Chart(self._indexes[states], last, states.limits, states.deadline)
        return chart, chart.fill(lookups, states is not self.exact)

    def _chart(
        self, states: Combiner, lookups: list[Lookup], last: int
    ) -> tuple[list[Step], list[bytes]]:
        chart, spanning = self.filled_chart(states, lookups, last)
        steps: list[Step] = []
        unrooted = []
        for node, state in spanning:
            outcome, transition = self._roots[states].ending(state)
            if outcome >= 0:
                steps.append((None, chart.export(node), transition))
            else:
                unrooted.append(states.graphs[state])
        return steps, unrooted


def _mapping_parser(grammar: Grammar, states: Combiner) -> "MappingParser | None":
    if not (grammar.lexicon and grammar.lexicon.mapping):
        return None
    from cdlogic.parsing.lexical.mapped import MappingParser

    return MappingParser(grammar, grammar.lexicon.mapping, states)


def _starts(states: Combiner, rules: list[Rule]) -> list[tuple[int, Edge]]:
    return [start for start in map(states.start, rules) if start[0] >= 0]


def _without_bare_entries(endings: list[Step]) -> list[Step]:
    """As in ACE, an entry to which no rule has applied is not a reading."""
    kept: list[Step] = []
    for _, top, transition in endings:
        assert top
        steps = [step for step in top.steps if step[0] or not is_bare_entry(step[1])]
        if len(steps) < len(top.steps):
            value, top = top.value, Edge(top.start, top.end, True, None, steps)
            top.value = value
        if steps:
            kept.append((None, top, transition))
    return kept
