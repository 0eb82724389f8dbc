"""ACE's chart dependencies: a word that selects, say, a particle needs one in the sentence."""

from cdlogic.parsing.combiner import Combiner
from cdlogic.parsing.grammar import Grammar
from cdlogic.parsing.word import Lookup, Word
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

    def satisfied(self, lookups: list[Lookup]) -> list[Lookup]:
        unmet = self.unmet(lookups)
        if not unmet:
            return lookups
        return [
            each.keeping([w for w in each.words if not self.needs(w) & unmet]) for each in lookups
        ]

    def unmet(self, lookups: list[Lookup]) -> set[tuple[int, int]]:
        """The needs that no word of the sentence meets."""
        if not self._needs:
            return set()
        values = {self._values(word) for lookup in lookups for word in lookup.words}
        offered = {offer for _, offers in values for offer in offers}
        return {
            (index, type_)
            for index, type_ in {need for needs, _ in values for need in needs}
            if not any(i == index and self._hierarchy.meet(type_, t) >= 0 for i, t in offered)
        }

    def needs(self, word: Word) -> _Values:
        return self._values(word)[0]

    def _values(self, word: Word) -> tuple[_Values, _Values]:
        if word.dependencies is None:
            # An alternative may add a path that the definite part lacks.
            unknown = TOP if self._states.extras[word.state] else None
            word.dependencies = (
                self._types(word.state, self._needs, None),
                self._types(word.state, self._offers, unknown),
            )
        return word.dependencies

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
