"""What a parser remembers from one sentence to the next: its states, its words and its indexes."""

from collections import defaultdict
from typing import TYPE_CHECKING

from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import CompiledGrammar, Rule
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.chart.chart import NO_CASES, Chart
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.chart.foresight import Foresight
from cdlogic.parsing.chart.looser import loosening
from cdlogic.parsing.chart.packed import Packed, RuleIndex
from cdlogic.parsing.chart.roots import Roots
from cdlogic.parsing.lexical.dependencies import Dependencies
from cdlogic.parsing.lexical.lexicon import LexicalParser
from cdlogic.parsing.lexical.sieve import Sieve
from cdlogic.parsing.lexical.terminals import Terminals
from cdlogic.structures.signature import RESTRICTED, SCAFFOLD

if TYPE_CHECKING:
    from cdlogic.parsing.lexical.mapped import MappingParser
    from cdlogic.quasitrees.steering import Steering

_NO_DAUGHTER = -1
_MOST_PLACED_BYTES, _MOST_RESTRICTED_BYTES = 20 << 20, 50 << 20


class Phrasing:
    """A table of states with what a chart on it needs: the rules by first daughter, and roots."""

    def __init__(
        self, grammar: CompiledGrammar, states: Combiner, restricted: bool = False
    ) -> None:
        self._restricted = restricted
        by_corner: dict[int, list[Rule]] = defaultdict(list)
        for rule in grammar.rules:
            by_corner[rule.corner].append(rule)
        self.states = states
        self.rules = RuleIndex(states, by_corner, states.start)
        self.roots = Roots(grammar.roots.values(), states)
        # Without types, the chart's index by category already pairs a rule with few phrases.
        self.foresight = Foresight(states) if grammar.lexicon else None
        self._empty_rules = by_corner[_NO_DAUGHTER]

    def chart(
        self,
        lookups: list[Lookup],
        last: int,
        split: int = NO_CASES,
        propagate: bool = False,
        steering: "Steering | None" = None,
    ) -> Chart:
        """A chart filled from these words and any empty productions. `split` is `Chart.fill`'s."""
        if self._empty_rules:
            empty = [word for rule in self._empty_rules for word in self._as_words(rule)]
            marked = steering.of_empty(empty) if steering else {0: empty}
            vertices = range(last + 1)
            lookups = [
                *(Lookup(v, v, (), each, m) for v in vertices for m, each in marked.items()),
                *lookups,
            ]
            lookups.sort(key=lambda lookup: lookup.start)
        packed = Packed(self.rules, self._restricted)
        foresight = self.foresight if propagate else None
        chart = Chart(packed, last, self.states.limits, self.states.deadline, foresight, steering)
        chart.fill(lookups, split)
        return chart

    def _as_words(self, rule: Rule) -> list[Word]:
        _, leaves = self.states.start(rule)
        for state, edge in leaves.items():
            edge.show(self.states.value_of(state))
        return [Word(state, edge, rule) for state, edge in leaves.items()]


class Tables:
    """All that a parser caches, for every pass. Words and counts use the `full` table of states.

    `restricted` is the table of a first chart, if the grammar has a packing restrictor.
    """

    def __init__(
        self, grammar: CompiledGrammar, full: Combiner, restricted: Phrasing | None = None
    ) -> None:
        self._grammar = grammar
        self.full = Phrasing(grammar, full)
        self.restricted = restricted
        self.mapping = _mapping_parser(grammar, full)
        plain = LexicalParser if grammar.lexicon else Terminals
        self.lexical = self.mapping or plain(grammar, full)
        self.dependencies = Dependencies(grammar)
        self.sieve = Sieve(grammar.outline, full)
        self._states = [full, restricted.states] if restricted else [full]

    @classmethod
    def for_parsing(cls, grammar: CompiledGrammar, tabulates: bool, all_features: bool) -> "Tables":
        """New tables, with a restricted one where that helps. `tabulates` is as for `Combiner`.

        With `all_features`, packing leaves no feature out.
        """
        # What a .fcfg restricts cannot fail, so one table is both fast and exact.
        drop = 0 if grammar.lexicon or all_features else RESTRICTED
        full = Combiner(grammar, drop, tabulates)
        if all_features or not (grammar.lexicon and grammar.settings.packing_restrictor):
            return cls(grammar, full)
        states = Combiner(grammar, RESTRICTED | SCAFFOLD, tabulates, grammar.cached(loosening))
        return cls(grammar, full, Phrasing(grammar, states, restricted=True))

    def is_stale(self) -> bool:
        """Whether they hold much that only past sentences needed.

        With token mapping, a word's full structure has its offsets, and so hardly ever comes again.
        """
        mapping = self.mapping
        is_placed = mapping and self._grammar.settings.token_mapping
        return bool(
            mapping
            and is_placed
            and mapping.memory + self.full.states.memory() > _MOST_PLACED_BYTES
        )

    def renewed(self) -> "Tables | None":
        """Tables without the words and the full states, or None if the rest is large too."""
        assert self.mapping
        if not self.restricted or self.restricted.states.memory() > _MOST_RESTRICTED_BYTES:
            return None
        old = self.full.states
        tables = Tables(self._grammar, Combiner(self._grammar, 0, old.tabulates), self.restricted)
        assert tables.mapping
        tables.mapping.inherit(self.mapping)
        return tables

    def begin(self, limits: Limits, deadline: Deadline) -> None:
        """Set the limits of the next sentence."""
        for states in self._states:
            states.limits, states.deadline = limits, deadline

    def licensed(self, lookups: list[Lookup], last: int) -> list[Lookup]:
        """The words that the grammar's chart dependencies and lexical filters leave."""
        lookups = self.dependencies.satisfied(lookups, self.sieve.narrowed)
        if self.mapping:
            return self.mapping.filtered(lookups, last, self.sieve.narrowed)
        return lookups

    def memory(self) -> int:
        """Roughly how many bytes they hold."""
        analyses = self.mapping.memory if self.mapping else 0
        foresight = (self.restricted or self.full).foresight
        demands = foresight.memory() if foresight else 0
        return analyses + demands + sum([states.memory() for states in self._states])

    def unifications(self) -> int:
        """How many they have done since they were made."""
        first = self.restricted.states.unifications if self.restricted else 0
        return first + self.full.states.unifications


def _mapping_parser(grammar: CompiledGrammar, states: Combiner) -> "MappingParser | None":
    if not (grammar.lexicon and grammar.lexicon.mapping):
        return None
    from cdlogic.parsing.lexical.mapped import MappingParser

    return MappingParser(grammar, grammar.lexicon.mapping, states)
