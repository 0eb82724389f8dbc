# cython: wraparound=False, initializedcheck=False
"""Maxima and sums over all the derivations of a hypergraph, in one pass each and in log space."""

import math
from array import array
from typing import TYPE_CHECKING, Any

try:
    import cython
except ImportError:
    if not TYPE_CHECKING:
        from types import SimpleNamespace

        globals()["cython"] = SimpleNamespace(compiled=False)

if not cython.compiled:
    from math import exp, log

_IMPOSSIBLE = -math.inf


def zeros(count: int) -> "array[float]":
    return array("d", [0.0]) * count


class Hypergraph:
    """The derivations of a forest, with the features of a model on its arcs.

    Node 0 is the goal, and each node comes before its parts. A node's arcs are consecutive, up to
    its cell of `ends`. An arc is four cells: two parts or -1, a *bundle* of features, and the arc
    of the local trees that it is a copy of, which has its cell of `models`. Methods take `weights`
    as an array of doubles, by feature.
    """

    def __init__(
        self, ends: bytes, arcs: bytes, features_at: bytes, features: bytes, models: bytes
    ) -> None:
        self._ends = memoryview(ends).cast("i")
        self._arcs = memoryview(arcs).cast("i")
        self._features_at = memoryview(features_at).cast("i")
        self._features = memoryview(features).cast("i")
        self._models = memoryview(models).cast("d")
        self.node_count, self.arc_count = len(ends) // 4, len(arcs) // 16

    def arcs_of(self, node: int) -> range:
        return range(self._ends[node - 1] if node else 0, self._ends[node])

    def arc(self, arc: int) -> tuple[int, int, int]:
        """Its two parts, and the arc of the local trees."""
        return self._arcs[4 * arc], self._arcs[4 * arc + 1], self._arcs[4 * arc + 3]

    def scores(self, weights: Any) -> list[float]:
        """What each arc adds to the score."""
        own = self._bundle_scores(weights)
        return [own[self._arcs[4 * arc + 2]] for arc in range(self.arc_count)]

    def _bundle_scores(self, weights: Any) -> Any:
        scores = zeros(len(self._features_at) - 1)
        for bundle in range(len(self._features_at) - 1):
            for at in range(self._features_at[bundle], self._features_at[bundle + 1]):
                scores[bundle] += weights[self._features[at]]
        return scores

    def maxima(self, weights: Any) -> Any:
        """For each arc, the best score of a derivation of its node that starts with it."""
        own, arcs = self._bundle_scores(weights), self._arcs
        best, through = zeros(self.node_count + 1), zeros(self.arc_count)
        for node in range(self.node_count - 1, -1, -1):
            most = _IMPOSSIBLE
            for arc in range(self._ends[node - 1] if node else 0, self._ends[node]):
                # Cell 0 is for a missing part.
                score = own[arcs[4 * arc + 2]] + best[arcs[4 * arc] + 1]
                through[arc] = score = score + best[arcs[4 * arc + 1] + 1]
                most = max(most, score)
            best[node + 1] = most
        return through

    def best(self, weights: Any) -> float:
        """The highest score of a reading."""
        highest: float = max(memoryview(self.maxima(weights))[: self._ends[0]].tolist())
        return highest

    def inside(self, weights: Any, shares: Any) -> float:
        """The logarithm of the sum of exp(score) over all readings.

        It fills `shares` with the probability of each arc, given its node.
        """
        own, arcs = self._bundle_scores(weights), self._arcs
        sums = zeros(self.node_count + 1)
        for node in range(self.node_count - 1, -1, -1):
            start, end = self._ends[node - 1] if node else 0, self._ends[node]
            most = _IMPOSSIBLE
            for arc in range(start, end):
                score = own[arcs[4 * arc + 2]] + self._models[arcs[4 * arc + 3]]
                shares[arc] = score = score + sums[arcs[4 * arc] + 1] + sums[arcs[4 * arc + 1] + 1]
                most = max(most, score)
            if end - start == 1 or most == _IMPOSSIBLE:
                for arc in range(start, end):
                    shares[arc] = 0.0 if most == _IMPOSSIBLE else 1.0
            else:
                total = 0.0
                for arc in range(start, end):
                    shares[arc] = exp(shares[arc] - most)
                    total += shares[arc]
                for arc in range(start, end):
                    shares[arc] /= total
                most += log(total)
            sums[node + 1] = most
        return sums[1]

    def outside(self, shares: Any) -> None:
        """Turn the `shares` of `inside` into the expected number of uses of each arc."""
        arcs, uses = self._arcs, zeros(self.node_count + 1)
        uses[1] = 1.0
        for node in range(self.node_count):
            for arc in range(self._ends[node - 1] if node else 0, self._ends[node]):
                shares[arc] *= uses[node + 1]
                uses[arcs[4 * arc] + 1] += shares[arc]
                uses[arcs[4 * arc + 1] + 1] += shares[arc]

    def by_origin(self, shares: Any) -> Any:
        """The sum of `shares` for each arc of the local trees."""
        sums = zeros(len(self._models))
        for arc in range(self.arc_count):
            sums[self._arcs[4 * arc + 3]] += shares[arc]
        return sums

    def expect(self, weights: Any, factor: float, counts: Any) -> float:
        """Add each feature's expected count, times `factor`, to `counts`. Gives as `inside`."""
        shares, uses = zeros(self.arc_count), zeros(len(self._features_at) - 1)
        total = self.inside(weights, shares)
        self.outside(shares)
        for arc in range(self.arc_count):
            uses[self._arcs[4 * arc + 2]] += shares[arc]
        for bundle in range(len(self._features_at) - 1):
            for at in range(self._features_at[bundle], self._features_at[bundle + 1]):
                counts[self._features[at]] += factor * uses[bundle]
        return total
