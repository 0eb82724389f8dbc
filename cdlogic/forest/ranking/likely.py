"""The local trees, with their ancestors, that a forest's readings are likely to have.

A forest has far too many with three ancestors to list. Training wants those that a model finds
plausible, since they are the ones that it must learn to tell from the chosen tree's.
"""

from collections import defaultdict
from heapq import heappop, heappush
from typing import Any

from cdlogic.forest.ranking.labels import ABOVE_ROOT, ModelFeature
from cdlogic.forest.ranking.local import ARC_SIZE, LEFTWARD, NONE, SHAPE, SHAPE_SIZE, LocalTrees
from cdlogic.forest.ranking.sums import Hypergraph, zeros

_LEAST_PROBABILITY = 0.03


def likely_features(
    trees: LocalTrees, graph: Hypergraph, weights: Any, ancestors: int
) -> set[ModelFeature]:
    """Those with up to so many ancestors. `graph` has the local trees in their contexts."""
    arcs, shapes = (memoryview(each).cast("i") for each in (trees.arcs, trees.shapes))
    shares = zeros(graph.arc_count)
    graph.inside(weights, shares)
    found: set[ModelFeature] = set()
    # For each node that is pending, the probability of reaching it under each line of ancestors.
    reached: dict[int, dict[tuple[str, ...], float]] = {0: {(ABOVE_ROOT,): 1.0}}
    pending = [0]
    while pending:
        node = heappop(pending)
        for above, chance in reached.pop(node).items():
            for arc in graph.arcs_of(node):
                if (through := chance * shares[arc]) < _LEAST_PROBABILITY:
                    continue
                *parts, origin = graph.arc(arc)
                line, shape = above, arcs[origin * ARC_SIZE + SHAPE]
                if shape != NONE:
                    cells = shapes[shape * SHAPE_SIZE : shape * SHAPE_SIZE + LEFTWARD]
                    mother, first, second = (trees.labels[cell] for cell in cells)
                    line = (*above, mother)[-ancestors - 1 :]
                    found.update((line[start:], first, second) for start in range(len(line)))
                for part in parts:
                    if part != NONE:
                        if part not in reached:
                            reached[part] = defaultdict(float)
                            heappush(pending, part)
                        reached[part][line[-ancestors:] if ancestors else ()] += through
    return found
