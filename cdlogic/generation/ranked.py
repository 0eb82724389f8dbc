"""The distinct word sequences of a generated forest, from the best down.

A sequence scores as its best derivation, whose parts are the best derivations of their own words.
So each node of the ranking keeps its distinct sequences in order, and finds the next on demand:
a sentence with a million derivations costs no more than one with a single one.
"""

from collections.abc import Callable, Hashable, Iterator
from heapq import heapify, heappop, heappush
from typing import Generic, TypeVar

from cdlogic.forest.edges import Edge, rule_of
from cdlogic.forest.ranking.local import NONE
from cdlogic.forest.ranking.ranking import Ranking

_RankedWord = TypeVar("_RankedWord", bound=Hashable)


class _Frontier(Generic[_RankedWord]):
    """The sequences that one node has given, each after how much it loses against the node's best.

    `waiting` has the next candidates: a loss, an arc, and the rank taken from each of its parts.
    The one that was `taken` last has not had its successors put there yet.
    """

    def __init__(self, losses: dict[int, float]) -> None:
        self.losses = losses
        self.found: list[tuple[float, tuple[_RankedWord, ...]]] = []
        self.seen: set[tuple[_RankedWord, ...]] = set()
        self.waiting = [(loss, arc, 0, 0) for arc, loss in losses.items()]
        self.taken: tuple[int, int, int] | None = None
        heapify(self.waiting)


class BestSequences(Generic[_RankedWord]):
    """Gives each distinct word sequence after its score. `word_of` reads an edge with tokens."""

    def __init__(self, ranking: Ranking, word_of: Callable[[Edge], _RankedWord]) -> None:
        self._graph, self._origins = ranking.graph, ranking.origins
        self._maxima = memoryview(ranking.graph.maxima(ranking.weights))
        self._word_of = word_of
        self._frontiers: dict[int, _Frontier[_RankedWord]] = {}
        self._words: dict[Edge, _RankedWord] = {}

    def __iter__(self) -> Iterator[tuple[float, tuple[_RankedWord, ...]]]:
        best, rank = max(self._maxima[arc] for arc in self._graph.arcs_of(0)), 0
        while found := self._nth(0, rank):
            yield best - found[0], found[1]
            rank += 1

    def _nth(self, node: int, rank: int) -> tuple[float, tuple[_RankedWord, ...]] | None:
        if node == NONE:
            return None if rank else (0.0, ())
        frontier = self._frontiers.get(node) or self._opened(node)
        while rank >= len(frontier.found):
            self._add_successors(frontier)
            if not frontier.waiting:
                return None
            loss, arc, first, second = heappop(frontier.waiting)
            frontier.taken = arc, first, second
            left, right, origin = self._graph.arc(arc)
            found, more = self._nth(left, first), self._nth(right, second)
            assert found and more
            rule = self._origins[origin][1][0]
            is_leftward = rule and found[1] and rule_of(rule).leftward
            words = more[1] + found[1] if is_leftward else found[1] + more[1]
            if words not in frontier.seen:
                frontier.seen.add(words)
                frontier.found.append((loss, words))
        return frontier.found[rank]

    def _opened(self, node: int) -> _Frontier[_RankedWord]:
        arcs = self._graph.arcs_of(node)
        edge, _ = self._origins[self._graph.arc(arcs[0])[2]]
        if edge.tokens:
            if edge not in self._words:
                self._words[edge] = self._word_of(edge)
            self._frontiers[node] = _Frontier({})
            self._frontiers[node].found.append((0.0, (self._words[edge],)))
        else:
            best = max(self._maxima[arc] for arc in arcs)
            self._frontiers[node] = _Frontier({arc: best - self._maxima[arc] for arc in arcs})
        return self._frontiers[node]

    def _add_successors(self, frontier: _Frontier[_RankedWord]) -> None:
        """Each pair of ranks is reached from exactly one other, which is no worse."""
        if frontier.taken is None:
            return
        (arc, first, second), frontier.taken = frontier.taken, None
        left, right, _ = self._graph.arc(arc)
        for ranks in [(first, second + 1), *([] if second else [(first + 1, 0)])]:
            if (one := self._nth(left, ranks[0])) and (other := self._nth(right, ranks[1])):
                heappush(frontier.waiting, (frontier.losses[arc] + one[0] + other[0], arc, *ranks))
