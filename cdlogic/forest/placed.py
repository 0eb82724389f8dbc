"""A forest in which every edge has one place, so that it can be counted, named and ruled out.

The parser shares a word's edges between all its occurrences, and an unfinished rule between all
the phrases that it goes on to make. Here each gets a copy that has the span of its word or of
its phrase, and an empty phrase gets one for each edge above it. A reading then uses an edge at
most once.
"""

from cdlogic.forest.edges import Edge, Step, bottom_up, rule_of
from cdlogic.limits import Deadline

Span = tuple[int, int]
Address = tuple[int, ...]


def placed(goal: Edge, deadline: Deadline) -> list[Edge]:
    """The edges below a goal, copied so that each has one place. Bottom up, with the goal last."""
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
            copy = copies[edge, key] = edge.copy(place.start, place.end, [])
            # An entry's leaf has no value of its own, but the edge right above it has.
            if edge.complete and edge.use is not None and edge.start < 0 and not edge.has_value:
                copy.show_as(phrase)
            copy.inside = edge.inside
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


def addressed(edges: list[Edge], deadline: Deadline) -> dict[Edge, Address]:
    """A placed forest again, bottom up, with each edge at one address.

    A span does not tell apart the nodes that are stacked over the same words, nor the empty ones.
    An address does: it is the span of a phrase that has words, and then the number of each
    daughter, from 1, on the way down from the highest node over that span.
    """
    copies: dict[tuple[Edge, Address], Edge] = {}
    pending: list[tuple[Edge, Address]] = []

    def copy_of(edge: Edge, address: Address) -> Edge:
        if (edge, address) not in copies:
            copy = copies[edge, address] = with_steps(edge, [])
            copy.inside = edge.inside
            pending.append((edge, address))
        return copies[edge, address]

    top = copy_of(edges[-1], span_of(edges[-1]))
    while pending:
        deadline.check()
        edge, address = pending.pop()
        for left, right, transition in edge.steps:
            below = _address_below(edge, address, left, right) if left and right else address
            parts = left and copy_of(left, address), right and copy_of(right, below)
            copies[edge, address].steps.append((*parts, transition))
    addresses = {copy: address for (_, address), copy in copies.items()}
    return {edge: addresses[edge] for edge in bottom_up(top)}


def _address_below(edge: Edge, address: Address, active: Edge, daughter: Edge) -> Address:
    if daughter.start < daughter.end and span_of(daughter) != span_of(edge):
        return span_of(daughter)
    rule, found = rule_of(active), found_by(active)
    return (*address, rule.arity - found if rule.leftward else found + 1)


def found_by(active: Edge) -> int:
    """How many daughters an unfinished edge has."""
    count = 0
    while (before := active.steps[0][0]) is not None:
        active, count = before, count + 1
    return count


def with_steps(edge: Edge, steps: list[Step]) -> Edge:
    """A copy of an edge in the same place, made in these ways instead. It is not counted yet."""
    return edge.copy(edge.start, edge.end, steps)


def span_of(edge: Edge) -> Span:
    return edge.start, edge.end
