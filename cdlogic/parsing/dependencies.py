"""ACE's chart dependencies: a word that selects, say, a particle needs one in the sentence."""

from cdlogic.parsing.combiner import Combiner
from cdlogic.parsing.grammar import Grammar
from cdlogic.parsing.lexical import Word
from cdlogic.structures.signature import TOP
from cdlogic.structures.workspace import MISSING

# For each dependency that a word has a value for: its number, and the type of that value.
_Values = frozenset[tuple[int, int]]


class Dependencies:
    def __init__(self, grammar: Grammar, states: Combiner) -> None:
        self._hierarchy = grammar.hierarchy
        self._states = states
        pairs = grammar.settings.chart_dependencies
        self._needs = [grammar.path(need) for need, _ in pairs]
        self._offers = [grammar.path(offer) for _, offer in pairs]
        self._known: dict[int, tuple[_Values, _Values]] = {}

    def satisfied(self, words: list[Word]) -> list[Word]:
        if not self._needs:
            return words
        values = [self._values(word.state) for word in words]
        offered = {offer for _, offers in values for offer in offers}
        unmet = {
            (index, type_)
            for index, type_ in {need for needs, _ in values for need in needs}
            if not any(i == index and self._hierarchy.meet(type_, t) >= 0 for i, t in offered)
        }
        return [word for word, (needs, _) in zip(words, values, strict=True) if not needs & unmet]

    def _values(self, state: int) -> tuple[_Values, _Values]:
        if state not in self._known:
            # An alternative may add a path that the definite part lacks.
            unknown = TOP if self._states.extras[state] else None
            self._known[state] = (
                self._types(state, self._needs, None),
                self._types(state, self._offers, unknown),
            )
        return self._known[state]

    def _types(self, state: int, paths: list[tuple[int, ...]], missing: int | None) -> _Values:
        space = self._states.space
        space.clear()
        root = space.load(self._states.graphs[state])
        found = set()
        for index, path in enumerate(paths):
            node = space.follow(root, path)
            type_ = missing if node == MISSING else space.type_of(node)
            if type_ is not None:
                found.add((index, type_))
        return frozenset(found)
