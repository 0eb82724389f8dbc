"""Finds the features of a .fcfg grammar that can never make a unification fail.

Semantics is the usual case: `SEM` is only ever picked up by a variable and passed on. The chart
leaves such features out, so phrases that differ only there pack. Readings have them all.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cdlogic.structures import terms
from cdlogic.structures.terms import Term


class _Occurrence(NamedTuple):
    """Where a variable stands: under which feature, and whether inside a compound value."""

    feature: str
    in_compound: bool


class FeatureUse:
    """Gathers how productions use each feature, to find those that are inert.

    A feature is *tested* if its value may meet another, and *compared* if everything inside that
    value may too. The inert ones are neither.
    """

    def __init__(self) -> None:
        self._all: set[str] = set()
        self._tested = {terms.CATEGORY}
        self._compared: set[str] = set()
        self._inner: dict[str, set[str]] = defaultdict(set)
        # Where a mother's feature gets its value from: whole, or as a part of a computed value.
        self._copied_from: dict[str, set[str]] = defaultdict(set)
        self._computed_from: dict[str, set[str]] = defaultdict(set)

    def add(self, mother: Term | None, daughters: Sequence[Term]) -> None:
        """Note a production, or with no mother the start symbol."""
        below: dict[str, list[_Occurrence]] = defaultdict(list)
        for daughter in daughters:
            for tag, occurrence in self._walk(daughter, is_daughter=True):
                below[tag].append(occurrence)
        for tag, occurrences in below.items():
            if len(occurrences) > 1 or occurrences[0].in_compound or tag[0] != "?":
                self.compare(feature for feature, _ in occurrences)
        for tag, (feature, in_compound) in self._walk(mother, is_daughter=False) if mother else ():
            origins = self._computed_from if in_compound else self._copied_from
            origins[feature].update(origin for origin, _ in below.get(tag, ()))

    def compare(self, features: Iterable[str]) -> None:
        """Note that the whole values of these features matter."""
        self._compared.update(features)

    def _walk(self, symbol: Term, is_daughter: bool) -> Iterator[tuple[str, _Occurrence]]:
        pending = [(symbol, "", False)]
        while pending:
            (kind, text, parts, _), feature, in_compound = pending.pop()
            if kind == terms.TAG:
                yield text, _Occurrence(feature, in_compound)
            elif kind == terms.FEATURE:
                self._all.add(text)
                self._inner[feature].add(text)
                feature = text
            elif is_daughter and kind not in (terms.CHOICE, terms.ALTERNATIVE):
                self._tested.add(feature)
            if kind == terms.AND:
                names = [part.text for part in parts if part.kind == terms.FEATURE]
                if len(set(names)) < len(names):
                    self.compare(names)
            in_compound = in_compound or kind == terms.COMPOUND
            pending += [(part, feature, in_compound) for part in parts]

    def inert(self) -> set[str]:
        """The features that are never tested, and whose values reach none that is."""
        tested, compared = self._tested, self._compared
        size = -1
        while size != len(tested) + len(compared):
            size = len(tested) + len(compared)
            for feature in list(compared):
                compared |= self._inner[feature] | self._copied_from[feature]
            tested |= compared
            for feature in list(tested):
                tested |= self._copied_from[feature]
                compared |= self._computed_from[feature]
        return self._all - tested
