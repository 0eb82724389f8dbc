"""A forest in which every edge has one place, so that it can be counted, named and ruled out.

The parser shares a word's edges between all its occurrences, and an unfinished rule between all
the phrases that it goes on to make. Here each gets a copy that has the span of its word or of
its phrase, and an empty phrase gets one for each edge above it. A reading then uses an edge at
most once.
"""

from cdlogic.limits import Deadline
from cdlogic.parsing.edges import Edge, bottom_up

Span = tuple[int, int]


def placed(goal: Edge, deadline: Deadline) -> list[Edge]:
    """Bottom up, with the goal last."""
    copies: dict[tuple[Edge, object], Edge] = {}
    pending: list[tuple[Edge, Edge, Edge]] = []

    def copy_of(edge: Edge, parent: Edge, phrase: Edge) -> Edge:
        """`parent` is the copy that the edge is a part of, and `phrase` the one that it ends in."""
        key: object
        if not edge.complete:
            place, key = phrase, phrase
        elif edge.start < 0:
            place, key = phrase, span_of(phrase) if phrase.start < phrase.end else parent
        else:
            place, key = edge, None if edge.start < edge.end else parent
        copy = copies.get((edge, key))
        if copy is None:
            copy = copies[edge, key] = Edge(place.start, place.end, edge.complete, edge.use, [])
            # An entry's leaf has no value of its own, but the edge right above it has.
            lent = (
                phrase.value if edge.complete and edge.use is not None and edge.start < 0 else None
            )
            copy.inside, copy.value = edge.inside, edge.value or lent
            pending.append((edge, copy, copy if edge.complete else phrase))
        return copy

    top = copy_of(goal, goal, goal)
    while pending:
        deadline.check()
        edge, copy, phrase = pending.pop()
        for left, right, transition in edge.steps:
            parts = left and copy_of(left, copy, phrase), right and copy_of(right, copy, phrase)
            copy.steps.append((*parts, transition))
    return bottom_up(top)


def span_of(edge: Edge) -> Span:
    return edge.start, edge.end
