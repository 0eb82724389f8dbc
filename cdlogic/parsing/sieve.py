"""Keeps from the chart the lexical alternatives that propagation shows to be dead."""

from cdlogic.parsing.combiner import Combiner
from cdlogic.parsing.edges import Edge
from cdlogic.parsing.outline.outline import Outline
from cdlogic.parsing.outline.propagation import Propagator
from cdlogic.parsing.word import Lookup, Word
from cdlogic.structures.resolver import Context


class Sieve:
    def __init__(self, outline: Outline, states: Combiner) -> None:
        self._outline = outline
        self._states = states
        self._propagator = Propagator(len(outline.words) + 1, len(outline.groups), outline.openers)
        self._handles: dict[int | None, int] = {}
        self._contexts: dict[Word, list[Context]] = {}
        self._narrowed: dict[tuple[Word, tuple[Context, ...]], Word] = {}

    def _profiles(self, word: Word) -> list[int]:
        graph, choices = word.edge.value
        if choices is None:
            return [self._handle(self._outline.number(graph))]
        cases = self._outline.cases(word.edge.value)
        self._contexts[word] = [case.context for case in cases]
        return [self._handle(case.number) for case in cases]

    def _handle(self, number: int | None) -> int:
        if number not in self._handles:
            self._handles[number] = self._propagator.add_profile(self._outline.profile(number))
        return self._handles[number]

    def alive(self, lookups: list[Lookup], last: int) -> list[Lookup]:
        """`lookups` is sorted by start. A word that loses some of its cases comes back narrowed."""
        propagator = self._propagator
        propagator.clear()
        for lookup in lookups:
            for word in lookup.words:
                if word.profiles is None:
                    word.profiles = self._profiles(word)
                for profile in word.profiles:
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
                if dead < count:
                    words.append(self._without_dead(word, first) if dead else word)
                first += count
            if words:
                kept.append(lookup.keeping(words))
        return kept

    def _without_dead(self, word: Word, first_arc: int) -> Word:
        contexts = enumerate(self._contexts[word], first_arc)
        return self.narrowed(
            word, tuple([c for arc, c in contexts if self._propagator.outcome(arc)])
        )

    def narrowed(self, word: Word, dead: tuple[Context, ...]) -> Word:
        """The word without the models in which one of these contexts holds."""
        if (word, dead) not in self._narrowed:
            state, transition = self._states.narrowed(word.state, dead)
            edge = Edge(-1, -1, True, None, [(None, word.edge, transition)])
            edge.value = self._states.value_of(state)
            self._narrowed[word, dead] = Word(state, edge)
        return self._narrowed[word, dead]
