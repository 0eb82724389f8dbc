"""What a parser remembers from one sentence to the next: its states, its words and its indexes."""

from collections import defaultdict
from typing import TYPE_CHECKING

from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import CompiledGrammar, Rule
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.chart.chart import NO_CASES, Chart
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.chart.foresight import Foresight
from cdlogic.parsing.chart.looser import can_fold, loosening
from cdlogic.parsing.chart.packed import Packed, RuleIndex
from cdlogic.parsing.chart.roots import Roots
from cdlogic.parsing.lexical.dependencies import Dependencies
from cdlogic.parsing.lexical.lexicon import LexicalParser
from cdlogic.parsing.lexical.sieve import Sieve
from cdlogic.parsing.lexical.terminals import Terminals
from cdlogic.structures.signature import RESTRICTED, SCAFFOLD, TOKEN_PART

if TYPE_CHECKING:
    from cdlogic.parsing.lexical.mapped import MappingParser
    from cdlogic.parsing.lexical.offsets import Offsets
    from cdlogic.quasitrees.steering import Steering

_NO_DAUGHTER = -1
_MOST_WORD_BYTES, _MOST_RESTRICTED_BYTES, _MOST_PLACED_BYTES = 70 << 20, 40 << 20, 8 << 20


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

    def memory(self) -> int:
        """Roughly how many bytes it holds."""
        return self.states.memory() + (self.foresight.memory() if self.foresight else 0)

    def _as_words(self, rule: Rule) -> list[Word]:
        _, leaves = self.states.start(rule)
        for state, edge in leaves.items():
            edge.show(self.states.value_of(state))
        return [Word(state, edge, rule) for state, edge in leaves.items()]


class Tables:
    """All that a parser caches, for every pass. Words and counts use the `full` table of states.

    `restricted` is the table of a first chart, if the grammar has a packing restrictor. With
    token mapping, words are kept without their offsets, and `placed` is the table for those that
    have got them back and for their phrases. Each table then has a bound of its own.
    """

    def __init__(
        self, grammar: CompiledGrammar, full: Combiner, restricted: Phrasing | None = None
    ) -> None:
        self._grammar = grammar
        self.restricted = restricted
        self.dependencies = Dependencies(grammar)
        self._keep_words_in(full)
        self.placed: Phrasing | None = None

    def _keep_words_in(self, full: Combiner) -> None:
        grammar = self._grammar
        self.full = Phrasing(grammar, full)
        self.mapping = _mapping_parser(grammar, full)
        plain = LexicalParser if grammar.lexicon else Terminals
        self.lexical = self.mapping or plain(grammar, full)
        self.sieve = Sieve(grammar.outline, full)

    @classmethod
    def for_parsing(cls, grammar: CompiledGrammar, tabulates: bool, all_features: bool) -> "Tables":
        """New tables, with a restricted one where that helps. `tabulates` is as for `Combiner`.

        With `all_features`, packing leaves no feature out.
        """
        # What a .fcfg restricts cannot fail, so one table is both fast and exact.
        drop = 0 if grammar.lexicon or all_features else RESTRICTED
        full = Combiner(grammar, drop, tabulates)
        restricts = grammar.lexicon and grammar.settings.packing_restrictor and not all_features
        tables = cls(grammar, full, _restricted(grammar, tabulates) if restricts else None)
        if tables.mapping and grammar.settings.token_mapping:
            tables.placed = _placed(grammar, tabulates)
        return tables

    def is_stale(self) -> bool:
        """Whether some table holds much that only past sentences needed."""
        return any(self._over_bounds())

    def _over_bounds(self) -> tuple[bool, bool, bool]:
        if not (self.mapping and self.placed):
            return False, False, False
        return (
            self.mapping.memory + self.full.memory() > _MOST_WORD_BYTES,
            self.restricted is not None and self.restricted.memory() > _MOST_RESTRICTED_BYTES,
            self.placed.memory() > _MOST_PLACED_BYTES,
        )

    def renew(self) -> None:
        """Start each table afresh that is stale."""
        grammar, tabulates = self._grammar, self.full.states.tabulates
        words, restricted, placed = self._over_bounds()
        if self.restricted and (words or restricted):
            self.restricted.states.disown()
        if words:
            older = self.mapping
            self._keep_words_in(Combiner(grammar, 0, tabulates))
            assert older and self.mapping
            self.mapping.take_over(older, _MOST_WORD_BYTES // 3)
        if restricted:
            self.restricted = _restricted(grammar, tabulates)
        if placed:
            self.placed = _placed(grammar, tabulates)

    def _phrasings(self) -> list[Phrasing]:
        return [each for each in (self.full, self.restricted, self.placed) if each]

    def begin(self, limits: Limits, deadline: Deadline) -> None:
        """Set the limits of the next sentence."""
        for phrasing in self._phrasings():
            phrasing.states.limits, phrasing.states.deadline = limits, deadline

    def licensed(
        self, lookups: list[Lookup], last: int, offsets: "Offsets | None" = None
    ) -> list[Lookup]:
        """The words that the grammar's chart dependencies and lexical filters leave."""
        lookups = self.dependencies.satisfied(lookups, self.sieve.narrowed)
        if self.mapping:
            return self.mapping.filtered(lookups, last, self.sieve.narrowed, offsets)
        return lookups

    def memory(self) -> int:
        """Roughly how many bytes they hold."""
        analyses = self.mapping.memory if self.mapping else 0
        return analyses + sum([phrasing.memory() for phrasing in self._phrasings()])

    def unifications(self) -> int:
        """How many they have done since they were made."""
        return sum([phrasing.states.unifications for phrasing in self._phrasings()])


def _restricted(grammar: CompiledGrammar, tabulates: bool) -> Phrasing:
    drop = RESTRICTED | SCAFFOLD | TOKEN_PART
    states = Combiner(grammar, drop, tabulates, grammar.cached(loosening))
    return Phrasing(grammar, states, restricted=True)


def _placed(grammar: CompiledGrammar, tabulates: bool) -> Phrasing:
    # After a restricted chart next to no step fails, so a quick check would save nothing.
    paths: list[tuple[int, ...]] | None = [] if grammar.settings.packing_restrictor else None
    states = Combiner(grammar, 0, tabulates, quick_paths=paths)
    states.folds = grammar.cached(can_fold)
    return Phrasing(grammar, states)


def _mapping_parser(grammar: CompiledGrammar, states: Combiner) -> "MappingParser | None":
    if not (grammar.lexicon and grammar.lexicon.mapping):
        return None
    from cdlogic.parsing.lexical.mapped import MappingParser

    return MappingParser(grammar, grammar.lexicon.mapping, states)
