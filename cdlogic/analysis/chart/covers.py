"""The cheapest paths through a lattice whose arcs are spans with costs."""

from collections.abc import Mapping
from operator import add

from cdlogic.forest.placed import Span

CoverCost = tuple[float, ...]
"""Costs add up place by place, and an earlier place counts before all the later ones."""


def _cheapest_from(costs: Mapping[Span, CoverCost], last: int) -> dict[int, tuple[CoverCost, int]]:
    """For each vertex, the least cost of going on to `last`, and the furthest such next vertex."""
    nothing = tuple(0 for _ in next(iter(costs.values()), ()))
    best: dict[int, tuple[CoverCost, int]] = {last: (nothing, last)}
    for start, end in sorted(costs, reverse=True):
        if end in best:
            total = tuple(map(add, costs[start, end], best[end][0]))
            if start not in best or total < best[start][0]:
                best[start] = total, end
    return best


def cheapest_cover(costs: Mapping[Span, CoverCost], last: int) -> list[Span]:
    """The spans of a cheapest path from 0 to `last`. Among equals, the longer come first."""
    best, spans, vertex = _cheapest_from(costs, last), [], 0
    while vertex != last:
        spans.append((vertex, vertex := best[vertex][1]))
    return spans


def in_cheapest_covers(costs: Mapping[Span, CoverCost], last: int) -> list[Span]:
    """The spans that some cheapest path from 0 to `last` has."""
    best, reached, spans = _cheapest_from(costs, last), {0}, []
    for start, end in sorted(costs):
        is_on_a_path = start in reached and end in best
        if is_on_a_path and tuple(map(add, costs[start, end], best[end][0])) == best[start][0]:
            reached.add(end)
            spans.append((start, end))
    return spans
