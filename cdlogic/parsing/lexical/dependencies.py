"""ACE's chart dependencies: a word that selects, say, a particle needs one in the sentence."""

from collections.abc import Callable
from typing import NamedTuple

from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.outline.sketch import Sketcher
from cdlogic.logic.formula import Context
from cdlogic.structures.hierarchy import StandInError
from cdlogic.structures.workspace import MISSING, Workspace

# For each dependency that a word has a value for: its number, and the type of that value.
Values = frozenset[tuple[int, int]]
Narrower = Callable[[Word, tuple[Context, ...]], list[Word]]


class _Summary(NamedTuple):
    """What one word needs of the sentence, and what it offers to other words."""

    needs: Values
    offers: Values
    by_case: tuple[tuple[Context, Values], ...]  # the needs again


class Dependencies:
    """Removes the words that need, at one path, a value that no word has at another."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._hierarchy = grammar.hierarchy
        self._pairs = grammar.settings.chart_dependencies
        self._needs = [grammar.path(need) for need, _ in self._pairs]
        self._offers = [grammar.path(offer) for _, offer in self._pairs]
        self._sketcher = Sketcher(grammar.hierarchy, self._needs + self._offers)
        self._space = Workspace(grammar.hierarchy)

    def satisfied(self, lookups: list[Lookup], narrowed: Narrower) -> list[Lookup]:
        """The lookups without the words, or cases of words, that have an unmet need."""
        unmet = self.unmet(lookups)
        if not unmet:
            return lookups
        kept = []
        for lookup in lookups:
            words = []
            for word in lookup.words:
                needs, _, by_case = word.dependencies
                dead = () if unmet.isdisjoint(needs) else [c for c, n in by_case if n & unmet]
                if len(dead) < len(by_case):
                    words += narrowed(word, tuple(dead)) if dead else [word]
            kept.append(lookup.keeping(words))
        return kept

    def unmet(self, lookups: list[Lookup]) -> Values:
        """The needs that no word of the sentence meets."""
        if not self._pairs:
            return frozenset()
        summaries = {w.dependencies or self._summary(w) for each in lookups for w in each.words}
        offered = {offer for summary in summaries for offer in summary.offers}
        return frozenset(
            (index, type_)
            for index, type_ in {need for summary in summaries for need in summary.needs}
            if not any(i == index and self._hierarchy.meet(type_, t) >= 0 for i, t in offered)
        )

    def lacking(self, graph: bytes, unmet: Values) -> str | None:
        """A message that says what a word needs and the sentence lacks, or None."""
        for index, type_ in sorted(self._values(graph, self._needs) & unmet):
            path = ".".join(self._pairs[index][1])
            return f"a chart dependency needs a word with {path} {self._hierarchy.show(type_)}"
        return None

    def _summary(self, word: Word) -> _Summary:
        graph, sets = word.edge.flat_graph, self._hierarchy.atom_sets
        cases: list[tuple[Context, bytes]] = [((), graph or b"")]
        if graph is None or (sets and any(t in sets for t in self._sketcher.phrase(graph))):
            cases = self._sketcher.word_cases(*word.edge.value)
        by_case = tuple((context, self._values(each, self._needs)) for context, each in cases)
        offers = frozenset(v for _, each in cases for v in self._values(each, self._offers))
        summary = _Summary(frozenset(v for _, each in by_case for v in each), offers, by_case)
        word.dependencies = summary
        return summary

    def _values(self, graph: bytes, paths: list[tuple[int, ...]]) -> Values:
        space = self._space
        space.clear()
        root = space.load(graph)
        nodes = enumerate([space.follow(root, path) for path in paths])
        values = [(index, space.type_of(node)) for index, node in nodes if node != MISSING]
        for _, type_ in values:
            if self._hierarchy.is_stand_in(type_):  # two words may mean different strings by it
                raise StandInError
        return frozenset(values)
