"""A forest under a model: its derivations from the best down, and what is how likely.

A reading's *score* is the sum of the weights of its features, and its probability is in proportion
to exp(score). The readings of one derivation differ only in their models, and so they tie.
The next best derivation is the cheapest set of detours from the best.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache, partial
from heapq import heappop, heappush
from itertools import count

from cdlogic.forest.edges import Edge, Step, bottom_up
from cdlogic.forest.placed import with_steps
from cdlogic.forest.ranking.contexts import in_context
from cdlogic.forest.ranking.labels import MOST_ANCESTORS, NodeLabels
from cdlogic.forest.ranking.local import NONE, LocalTreeMaker
from cdlogic.forest.ranking.sums import zeros
from cdlogic.forest.ranking.table import FeatureTable
from cdlogic.forest.ranking.uniform import with_one_inside, with_one_label
from cdlogic.forest.reading import ReadingNode
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Deadline, Limits

_MOST_FEATURES = 8000

_Detours = tuple[tuple[int, int], ...]
"""Where a derivation takes another arc than the best: the node's place in preorder, and a rank."""


class Scorer:
    """A model with the labels of the grammar whose readings it scores."""

    def __init__(self, grammar: CompiledGrammar, table: FeatureTable) -> None:
        self.table = table
        self.labels = grammar.cached(NodeLabels)
        self._find = lru_cache(_MOST_FEATURES)(table.find)

    def score(self, top: ReadingNode) -> float:
        """The score of one reading."""
        table = self.table
        features = self.labels.features(top, 0 if table.by_rule else MOST_ANCESTORS)
        return math.fsum(table.weights[n] for n in map(self._find, features) if n >= 0)


def uniform_goal(goal: Edge, labels: NodeLabels, limits: Limits, deadline: Deadline) -> Edge:
    """The goal of the same readings with one label and one inside, as local trees need them."""
    edges = bottom_up(goal)
    if not any(step[2] for edge in edges for step in edge.steps):
        return goal
    return with_one_inside(with_one_label(edges, labels, deadline), limits, deadline)[-1]


class Ranking:
    """The weighed hypergraph of a forest that has readings, and one label and one inside.

    `origins` has the edge and the step behind each arc of the local trees.
    """

    def __init__(self, scorer: Scorer, goal: Edge, limits: Limits, deadline: Deadline) -> None:
        maker = LocalTreeMaker(scorer.labels, scorer.table.by_rule)
        self.graph = in_context(maker.of_forest(goal, deadline), scorer.table, limits, deadline)
        self.origins = maker.origins
        self.weights = scorer.table.weights
        self._choices: dict[int, list[tuple[float, int]]] = {}

    @staticmethod
    def of(scorer: Scorer, goal: Edge, limits: Limits, deadline: Deadline) -> "Ranking":
        """The ranking of any forest that has readings."""
        return Ranking(
            scorer, uniform_goal(goal, scorer.labels, limits, deadline), limits, deadline
        )

    @cached_property
    def total(self) -> float:
        """The logarithm of the sum of exp(score) over the readings."""
        return self.graph.inside(self.weights, zeros(self.graph.arc_count))

    def step_probabilities(self) -> dict[tuple[Edge, int], float]:
        """How often a reading is expected to take each step, by its edge and the step's `id`."""
        graph, shares = self.graph, zeros(self.graph.arc_count)
        graph.inside(self.weights, shares)
        graph.outside(shares)
        found: dict[tuple[Edge, int], float] = defaultdict(float)
        for (edge, step), share in zip(self.origins, graph.by_origin(shares), strict=True):
            found[edge, id(step)] += share
        return found

    def derivations(self) -> Iterator[Edge]:
        """Each derivation as the goal of a forest of its own, the best first.

        One that has been given leads to those with one more detour after its last, or a worse arc
        at its last. So each is reached once, from one that is no worse, and its loss is exact.
        """
        order = count()
        waiting: list[tuple[float, int, float, _Detours]] = [(0.0, next(order), 0.0, ())]
        while waiting:
            loss, _, before, detours = heappop(waiting)
            taken = self._preorder(dict(detours))
            yield self._goal_of([arc for _, arc in taken])
            last, rank = detours[-1] if detours else (-1, 0)
            if detours and rank + 1 < len(choices := self._ranked(taken[last][0])):
                worse = (*detours[:-1], (last, rank + 1))
                heappush(waiting, (before + choices[rank + 1][0], next(order), before, worse))
            for place in range(last + 1, len(taken)):
                if len(choices := self._ranked(taken[place][0])) > 1:
                    further = (*detours, (place, 1))
                    heappush(waiting, (loss + choices[1][0], next(order), loss, further))

    def best_of_each_top(self) -> Iterator[tuple[Edge, float, Callable[[], Edge]]]:
        """Each phrase just below the goal, its best score, and what gives that derivation's goal.

        A phrase comes once for each label that it can have.
        """
        for rank, (_, arc) in enumerate(self._ranked(0)):
            _, (_, top, _) = self.origins[self.graph.arc(arc)[2]]
            assert top
            yield top, self._maxima[arc], partial(self._best_with, rank)

    def _best_with(self, rank: int) -> Edge:
        return self._goal_of([arc for _, arc in self._preorder({0: rank})])

    @cached_property
    def _maxima(self) -> memoryview:
        return memoryview(self.graph.maxima(self.weights))

    def _ranked(self, node: int) -> list[tuple[float, int]]:
        """A node's arcs from the best down, each after how much it loses against the best."""
        if node not in self._choices:
            arcs = self.graph.arcs_of(node)
            scores = self._maxima[arcs.start : arcs.stop].tolist()
            best = max(scores)
            losses = [0.0 if score == best else best - score for score in scores]
            self._choices[node] = sorted(zip(losses, arcs, strict=True))
        return self._choices[node]

    def _preorder(self, ranks: dict[int, int]) -> list[tuple[int, int]]:
        """The nodes of a derivation, each with its arc."""
        taken: list[tuple[int, int]] = []
        pending = [0]
        while pending:
            node = pending.pop()
            _, arc = self._ranked(node)[ranks.get(len(taken), 0)]
            taken.append((node, arc))
            left, right, _ = self.graph.arc(arc)
            pending += [part for part in (right, left) if part != NONE]
        return taken

    def _goal_of(self, arcs: list[int]) -> Edge:
        made: list[Edge] = []
        for arc in reversed(arcs):
            edge, (left, right, transition) = self.origins[self.graph.arc(arc)[2]]
            step: Step = left and made.pop(), right and made.pop(), transition
            made.append(with_steps(edge, [step]))
        return made[0]
