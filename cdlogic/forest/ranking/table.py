"""A ranking model as sorted arrays in one block of bytes, which can be mapped from a file.

A feature is a *line* of labels, from some ancestors down to a mother, with two daughters. The lines
and all their stretches are the *states* of an automaton, as in an n-gram model. Going down a tree,
a node's state is the longest end of its line that is one. Two nodes in one state score alike in
every tree below them, so a forest is split by ancestors only as far as the model looks at them.
"""

import struct
import zlib
from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from cdlogic.forest.ranking.labels import ModelFeature

# A checksum, the numbers of features, states, labels and labels' bytes, and `by_rule`.
_HEADER = struct.Struct("=6Q")
_MISSING = -1


class FeatureTable:
    """The weights of a model's features. Features, states and labels have numbers from 0.

    State 0 is the empty line, and label 0 is "". If `by_rule`, each feature is a rule alone, as in
    a .pcfg. Raises `ValueError` if `data` is not whole as `packed_table` made it.
    """

    def __init__(self, data: Any) -> None:
        self.data = view = memoryview(data)
        if len(view) < _HEADER.size or zlib.crc32(view[8:]) != _HEADER.unpack_from(view)[0]:
            raise ValueError("the table is damaged")
        _, features, states, labels, letters, by_rule = _HEADER.unpack_from(view)
        self.by_rule = bool(by_rule)
        sizes = [8 * features, *[4 * features] * 2, *[4 * states + 4] * 5, 4 * labels + 4, letters]
        ends = list(accumulate([_HEADER.size, *sizes]))
        parts = [view[ends[n] : ends[n + 1]] for n in range(len(sizes))]
        self.weights = parts[0].cast("d")
        # Features are sorted by state and then by daughters, and states by length and then by line.
        self._firsts, self._seconds = parts[1].cast("i"), parts[2].cast("i")
        self._features_at, self._longer_at = parts[3].cast("i"), parts[4].cast("i")
        self._last_labels, self._shorter = parts[5].cast("i"), parts[6].cast("i")
        self._kept = parts[7].cast("i")
        self._offsets, self._letters = parts[8].cast("i"), parts[9]
        self._numbers: dict[str, int] = {}

    def number_of(self, label: str) -> int:
        """The number of a label, or -1 if no feature has it."""
        number = self._numbers.get(label)
        if number is None:
            wanted, count = _encoded(label), len(self._offsets) - 1
            number = bisect_left(range(count), wanted, key=self._spelling)
            if number == count or self._spelling(number) != wanted:
                return _MISSING
            self._numbers[label] = number
        return number

    def _spelling(self, number: int) -> bytes:
        return bytes(self._letters[self._offsets[number] : self._offsets[number + 1]])

    def below(self, state: int, label: int) -> int:
        """The state of a daughter with this label, whose mother is in `state`."""
        while True:
            low, high = self._longer_at[state], self._longer_at[state + 1]
            end = high
            while low < high:
                middle = (low + high) >> 1
                if self._last_labels[middle] < label:
                    low = middle + 1
                else:
                    high = middle
            if low < end and self._last_labels[low] == label:
                return low
            if not state:
                return 0
            state = self._shorter[state]

    def kept(self, state: int) -> int:
        """As much of a state as matters to the daughters."""
        return self._kept[state]

    def shorter(self, state: int) -> int:
        """The state without its outermost ancestor."""
        return self._shorter[state]

    def feature(self, state: int, first: int, second: int) -> int:
        """The number of the feature with just this line and these daughters, or -1."""
        low, high = self._features_at[state], self._features_at[state + 1]
        while low < high:
            middle = low + ((high - low) >> 1)
            if self._firsts[middle] == first and self._seconds[middle] == second:
                return middle
            if self._firsts[middle] < first or (
                self._firsts[middle] == first and self._seconds[middle] < second
            ):
                low = middle + 1
            else:
                high = middle
        return _MISSING

    def find(self, feature: ModelFeature) -> int:
        """The number of a feature, or -1."""
        line, first, second = feature
        state = 0
        for label in line:
            longer = self.below(state, self.number_of(label))
            if not self._longer_at[state] <= longer < self._longer_at[state + 1]:
                return _MISSING
            state = longer
        if self.by_rule:
            return self.feature(state, 0, 0)
        return self.feature(state, self.number_of(first), self.number_of(second))


def _encoded(label: str) -> bytes:
    return label.encode(errors="surrogatepass")


def packed_table(weights: dict[ModelFeature, float], by_rule: bool = False) -> bytes:
    """The bytes of the `FeatureTable` that has these weights."""
    lines = {()} | {line for line, _, _ in weights}
    pending = list(lines)
    while pending:
        line = pending.pop()
        for stretch in {line[1:], line[:-1]} - lines:
            lines.add(stretch)
            pending.append(stretch)
    labels = {line[0] for line in lines if line} | {""}
    labels.update([key[1] for key in weights], [key[2] for key in weights])
    numbers = {label: number for number, label in enumerate(sorted(labels))}
    spellings = list(map(_encoded, numbers))
    ordered = sorted(sorted(lines), key=len)
    states = {line: number for number, line in enumerate(ordered)}
    rows = sorted([(states[k[0]], numbers[k[1]], numbers[k[2]], w) for k, w in weights.items()])
    owned = Counter([row[0] for row in rows])
    longer = Counter([states[line[:-1]] for line in ordered[1:]])
    shorter = [states[line[1:]] for line in ordered]
    kept = [0]
    for state in range(1, len(ordered)):
        kept.append(state if longer[state] else kept[shorter[state]])
    columns: Sequence[Any] = (
        [row[1] for row in rows],
        [row[2] for row in rows],
        accumulate([0] + [owned[state] for state in range(len(ordered))]),
        accumulate([1] + [longer[state] for state in range(len(ordered))]),
        [0] + [numbers[line[-1]] for line in ordered[1:]] + [0],
        [*shorter, 0],
        [*kept, 0],
        accumulate([0, *map(len, spellings)]),
    )
    letters = b"".join(spellings)
    header = _HEADER.pack(0, len(rows), len(ordered), len(numbers), len(letters), by_rule)
    parts = [array("d", [row[3] for row in rows]), *[array("i", each) for each in columns]]
    body = b"".join([header[8:], *[part.tobytes() for part in parts], letters])
    return struct.pack("=Q", zlib.crc32(body)) + body
