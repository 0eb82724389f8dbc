"""The two levels above a word, read off a context-free grammar or a forest.

The phrasal node is the first one above the word that has another label than the word's, and the
propositional node is the next with yet another. Where a root comes first, its label is repeated.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import TypeVar

from cdlogic.grammar.outline.profiles import Facts

# The groups of words that some way up can do without, before the word and after it.
Spared = tuple[int, int]
_ALL: Spared = (-1, -1)
_Key = TypeVar("_Key")


class Levels:
    """A step is (first part, second part, what they make). An unfinished rule has no label."""

    def __init__(
        self,
        steps: Iterable[tuple[int, int, int]],
        roots: Collection[int],
        label: Callable[[int], str | None],
        facts: Facts | None = None,
    ) -> None:
        self._roots = set(roots)
        self._label = label
        self._facts = facts
        self._above: dict[int, dict[int, Spared]] = defaultdict(dict)
        for first, second, made in steps:
            _widen(self._above[first], made, (-1, facts.avoids[second] if facts else -1))
            _widen(self._above[second], made, (facts.avoids[first] if facts else -1, -1))
        self._next_labels: dict[int, dict[str, Spared]] = {}

    def branches(self, word: int) -> dict[tuple[str, str], Spared]:
        """Each phrasal and propositional label that the word can have."""
        found: dict[tuple[str, str], Spared] = {}
        for node, spared in self._first_others(word).items():
            label = self._label(node) or ""
            if label == self._label(word):
                _widen(found, (label, label), spared)
                continue
            for higher, more in self._labels_above(node).items():
                _widen(found, (label, higher), _both(spared, more))
        return found

    def _labels_above(self, node: int) -> dict[str, Spared]:
        if node not in self._next_labels:
            labels = self._next_labels[node] = {}
            for higher, spared in self._first_others(node).items():
                label = self._label(higher) or ""
                if self._facts and label != self._label(node):
                    around = self._facts.avoids_before[higher], self._facts.avoids_after[higher]
                    spared = _both(spared, around)
                _widen(labels, label, spared)
        return self._next_labels[node]

    def _first_others(self, start: int) -> dict[int, Spared]:
        """The first nodes above with another label, and the roots that are reached before any."""
        own = self._label(start)
        reached = {start: _ALL}
        pending = {start: None}
        while pending:
            node, _ = pending.popitem()
            for higher, spared in self._above[node].items():
                if _widen(reached, higher, _both(reached[node], spared)) and self._label(
                    higher
                ) in (own, None):
                    pending[higher] = None
        return {
            node: spared
            for node, spared in reached.items()
            if node in self._roots or self._label(node) not in (own, None)
        }


def _both(one: Spared, other: Spared) -> Spared:
    return one[0] & other[0], one[1] & other[1]


def _widen(table: dict[_Key, Spared], key: _Key, spared: Spared) -> bool:
    """Add another way to what is known of the key, and say whether that changed anything."""
    before = table.get(key)
    table[key] = spared if before is None else (before[0] | spared[0], before[1] | spared[1])
    return table[key] != before
