"""ACE's chart dependencies: a word that selects, say, a particle needs one in the sentence."""

from collections.abc import Callable
from functools import lru_cache

import attrs

from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.outline.sketch import Sketcher
from cdlogic.logic.formula import Context
from cdlogic.structures.hierarchy import StandInError
from cdlogic.structures.workspace import MISSING, Workspace

_MOST_SUMMARIES = 2000

# For each dependency that a word has a value for: its number, and the type of that value.
Values = frozenset[tuple[int, int]]
Narrower = Callable[[Word, tuple[Context, ...]], list[Word]]


@attrs.frozen(eq=False)
class _Summary:
    """What a word needs of the sentence, and what it offers. Words that are alike share one."""

    needs: Values
    offers: Values
    by_case: tuple[tuple[Context, Values], ...]  # the needs again


class Dependencies:
    """Removes the words that need, at one path, a value that no word has at another."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._hierarchy = grammar.hierarchy
        self._pairs = grammar.settings.chart_dependencies
        # Those of the needs, and then those of the offers.
        self._paths = [grammar.path(pair[side]) for side in (0, 1) for pair in self._pairs]
        self._sketcher = Sketcher(grammar.hierarchy, self._paths)
        self._space = Workspace(grammar.hierarchy)
        self._summaries = lru_cache(_MOST_SUMMARIES)(self._of_cases)

    def satisfied(self, lookups: list[Lookup], narrowed: Narrower) -> list[Lookup]:
        """The lookups without the words, or cases of words, that have an unmet need."""
        unmet = self.unmet(lookups)
        if not unmet:
            return lookups
        kept = []
        for lookup in lookups:
            words = []
            for word in lookup.words:
                by_case = word.dependencies.by_case
                if by_case and unmet.isdisjoint(word.dependencies.needs):
                    words.append(word)
                    continue
                dead = [context for context, needs in by_case if needs & unmet]
                if len(dead) < len(by_case):
                    words += narrowed(word, tuple(dead))
            kept.append(lookup.keeping(words))
        return kept

    def unmet(self, lookups: list[Lookup]) -> Values:
        """The needs that no word of the sentence meets."""
        if not self._pairs:
            return frozenset()
        summaries = {w.dependencies or self._summary(w) for each in lookups for w in each.words}
        offered = frozenset().union(*[summary.offers for summary in summaries])
        needed = frozenset().union(*[summary.needs for summary in summaries])
        meet = self._hierarchy.meet
        return frozenset(
            (index, type_)
            for index, type_ in needed - offered
            if not any(meet(type_, other) >= 0 for at, other in offered if at == index)
        )

    def lacking(self, graph: bytes, unmet: Values) -> str | None:
        """A message that says what a word needs and the sentence lacks, or None."""
        for index, type_ in sorted(self._values(self._types(graph)[: len(self._pairs)]) & unmet):
            path = ".".join(self._pairs[index][1])
            return f"a chart dependency needs a word with {path} {self._hierarchy.show(type_)}"
        return None

    def _summary(self, word: Word) -> _Summary:
        graph, sets = word.edge.flat_graph, self._hierarchy.atom_sets
        cases: list[tuple[Context, bytes]] = [((), graph or b"")]
        if graph is None or (sets and any(t in sets for t in self._sketcher.phrase(graph))):
            cases = self._sketcher.word_cases(*word.edge.value)
        typed = tuple([(context, self._types(each)) for context, each in cases])
        word.dependencies = summary = self._summaries(typed)
        return summary

    def _types(self, graph: bytes) -> tuple[int, ...]:
        """The type at each of the paths, or MISSING."""
        space = self._space
        space.clear()
        root = space.load(graph)
        nodes = [space.follow(root, path) for path in self._paths]
        return tuple([node if node == MISSING else space.type_of(node) for node in nodes])

    def _of_cases(self, cases: tuple[tuple[Context, tuple[int, ...]], ...]) -> _Summary:
        count = len(self._pairs)
        by_case = tuple((context, self._values(types[:count])) for context, types in cases)
        offers = frozenset(v for _, types in cases for v in self._values(types[count:]))
        return _Summary(frozenset(v for _, each in by_case for v in each), offers, by_case)

    def _values(self, types: tuple[int, ...]) -> Values:
        values = [(index, type_) for index, type_ in enumerate(types) if type_ != MISSING]
        for _, type_ in values:
            if self._hierarchy.is_stand_in(type_):  # two words may mean different strings by it
                raise StandInError
        return frozenset(values)
