"""Removes, before the chart, the words that the grammar's outline shows no reading can use.

The outline is a context-free approximation of the grammar; see `grammar/outline`.
"""

from cdlogic.forest.edges import Edge
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.outline.outline import Outline
from cdlogic.grammar.outline.propagation import Propagator
from cdlogic.logic.formula import Context
from cdlogic.parsing.chart.combiner import Combiner


class Sieve:
    """Runs propagation on the words of a sentence, and narrows words to their living cases."""

    def __init__(self, outline: Outline, states: Combiner) -> None:
        self._outline = outline
        self._states = states
        self._propagator = Propagator(outline.table)
        (self._unforeseen,) = outline.profiles_of(None)
        self._contexts: dict[Word, list[Context]] = {}  # for each valence of a word with formulas
        self._narrowed: dict[tuple[Word, tuple[Context, ...]], list[Word]] = {}
        self._by_state: dict[int, list[int]] = {}

    def _profiles(self, word: Word) -> list[int]:
        outline, graph = self._outline, word.edge.flat_graph
        if graph is not None:
            if word.state not in self._by_state:
                self._by_state[word.state] = outline.profiles_of_word(graph)
            return self._by_state[word.state]
        cases = [(c.context, outline.profiles_of(c.number)) for c in outline.cases(word.edge.value)]
        self._contexts[word] = [context for context, profiles in cases for _ in profiles]
        return [profile for _, profiles in cases for profile in profiles]

    def alive(self, lookups: list[Lookup], last: int) -> list[Lookup]:
        """The lookups, which are sorted by start, without the words that propagation removes.

        A word with atom sets stays whole while any case is alive. If nothing goes, or the outline
        does not know some word, the result is `lookups` itself.
        """
        propagator = self._propagator
        propagator.clear()
        for lookup in lookups:
            for word in lookup.words:
                if word.profiles is None:
                    word.profiles = self._profiles(word)
                for profile in word.profiles:
                    if profile == self._unforeseen:
                        return lookups  # it may make phrases of which the outline knows nothing
                    propagator.add_arc(lookup.start, lookup.end, profile)
        if not propagator.run(last):
            return lookups
        kept = []
        first = 0
        for lookup in lookups:
            words = []
            for word in lookup.words:
                count = len(word.profiles or ())
                dead = 0
                for rank in range(count):
                    dead += propagator.outcome(first + rank) != 0
                if 0 < dead < count and word in self._contexts:
                    words += self._without_dead(word, first)
                elif dead < count:
                    words.append(word)
                first += count
            if words:
                kept.append(lookup.keeping(words))
        return kept

    def _without_dead(self, word: Word, first_arc: int) -> list[Word]:
        contexts = self._contexts[word]
        alive = [
            c for arc, c in enumerate(contexts, first_arc) if not self._propagator.outcome(arc)
        ]
        dead = tuple(dict.fromkeys([context for context in contexts if context not in alive]))
        return self.narrowed(word, dead) if dead else [word]

    def narrowed(self, word: Word, dead: tuple[Context, ...]) -> list[Word]:
        """What is left of a word without the models in which a `dead` context holds."""
        if (word, dead) not in self._narrowed:
            words = []
            for state, transition in self._states.narrowed(word.state, dead):
                edge = Edge(-1, -1, True, None, [(None, word.edge, transition)])
                edge.show(self._states.value_of(state))
                words.append(Word(state, edge, word.family or word))
            self._narrowed[word, dead] = words
        return self._narrowed[word, dead]
