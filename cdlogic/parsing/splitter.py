"""Splits words that have few cases, so that the kernel can parse them on its own.

A step with choices runs in Python and costs as much as a hundred plain ones. Each case becomes a
plain word whose edge selects it, so the forest still has the choices, and the same counts.
"""

from cdlogic.errors import LoopError
from cdlogic.forest import edges
from cdlogic.forest.edges import Edge
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import Grammar
from cdlogic.logic.elimination import Numbering
from cdlogic.logic.formula import Is
from cdlogic.logic.weights import satisfying
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.structures.projection import Transition
from cdlogic.structures.template import Template

_MOST_CASES = 256


class Splitter:
    def __init__(self, grammar: Grammar, states: Combiner) -> None:
        self._states = states
        # Under a rule with choices each case would take a slow step, in place of one for them all.
        self._is_worthwhile = not any(rule.template.groups for rule in grammar.rules)
        self._cases: dict[Word, list[Word] | None] = {}

    def split(self, lookups: list[Lookup]) -> list[Lookup] | None:
        """With plain words only. None if they are plain already, or if one cannot be split."""
        extras = self._states.extras
        if not self._is_worthwhile:
            return None
        open_words = [w for lookup in lookups for w in lookup.words if extras[w.state]]
        for word in open_words:
            if word not in self._cases:
                self._cases[word] = self._cases_of(word)
            if self._cases[word] is None:
                return None
        if not open_words:
            return None
        return [
            lookup.keeping(
                [each for word in lookup.words for each in self._cases.get(word) or [word]]
            )
            for lookup in lookups
        ]

    def _cases_of(self, word: Word) -> list[Word] | None:
        states, space = self._states, self._states.space
        graph, (groups, sizes, support) = word.edge.value
        numbering = Numbering(support, sizes, states.deadline)
        if numbering.total > _MOST_CASES:
            return None
        try:
            edges.count(edges.bottom_up(word.edge), states.deadline)
        except LoopError:
            return None  # lexical rules that loop are an error only if a reading has this word
        template, readings = Template(graph, groups), edges.as_weights(word.edge)
        words = []
        for number in range(numbering.total):
            values, _ = numbering.unrank(number)
            space.clear()
            plain = space.freeze(template.instantiate(space, values), 0, states.inline)
            state = states.intern(plain, 0, None, None)
            selected = satisfying([Is(v, 1 << value) for v, value in enumerate(values)], sizes)
            step = (None, word.edge, Transition(sizes, (0, len(sizes)), selected))
            edge = Edge(-1, -1, True, None, [step])
            edge.value, edge.inside = states.value_of(state), readings.at(values)
            words.append(Word(state, edge))
        return words
