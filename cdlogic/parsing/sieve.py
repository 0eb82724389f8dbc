"""Keeps from the chart the lexical alternatives that propagation shows to be dead."""

from typing import NamedTuple

from cdlogic.logic.elimination import live_values
from cdlogic.logic.weights import satisfying
from cdlogic.parsing.combiner import Combiner
from cdlogic.parsing.edges import Edge
from cdlogic.parsing.outline.outline import Outline
from cdlogic.parsing.outline.propagation import Propagator
from cdlogic.parsing.word import Lookup, Word
from cdlogic.structures.resolver import Context


class Case(NamedTuple):
    """A word under some selections of its choices, or as it is if it has none."""

    context: Context
    graph: bytes
    number: int | None  # in the outline


class Sieve:
    def __init__(self, outline: Outline, states: Combiner) -> None:
        self._outline = outline
        self._states = states
        self._propagator = Propagator(len(outline.words) + 1, len(outline.groups), outline.openers)
        self._handles: dict[int | None, int] = {}
        self._cases: dict[int, list[Case]] = {}
        self._narrowed: dict[tuple[Word, tuple[int, ...]], Word] = {}

    def cases(self, word: Word) -> list[Case]:
        if word.state not in self._cases:
            graph, choices = word.edge.value
            outline = self._outline
            found = outline.sketcher.word_cases(graph, choices.groups) if choices else [((), graph)]
            self._cases[word.state] = [
                Case(context, each, outline.number(each))
                for context, each in found
                if not (choices and choices.support.factors)
                or live_values(choices.support * satisfying(context, choices.sizes), choices.sizes)
            ]
        return self._cases[word.state]

    def _profiles(self, word: Word) -> list[int]:
        graph, choices = word.edge.value
        numbers = [c.number for c in self.cases(word)] if choices else [self._outline.number(graph)]
        for number in numbers:
            if number not in self._handles:
                self._handles[number] = self._propagator.add_profile(self._outline.profile(number))
        return [self._handles[number] for number in numbers]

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
                    words.append(self._without_dead(word, first, count) if dead else word)
                first += count
            if words:
                kept.append(lookup.keeping(words))
        return kept

    def _without_dead(self, word: Word, first: int, count: int) -> Word:
        dead = tuple([rank for rank in range(count) if self._propagator.outcome(first + rank)])
        if (word, dead) not in self._narrowed:
            cases = self.cases(word)
            state, transition = self._states.narrowed(word.state, [cases[r].context for r in dead])
            edge = Edge(-1, -1, True, None, [(None, word.edge, transition)])
            edge.value = self._states.value_of(state)
            self._narrowed[word, dead] = Word(state, edge)
        return self._narrowed[word, dead]
