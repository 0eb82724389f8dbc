"""Graphs whose states have names, as MAF, SMAF and FSC write them, and the text along them."""

import heapq
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cdlogic.formats.xml.document import Document
from cdlogic.formats.xml.elements import Element
from cdlogic.words.lattice import Lattice, Token

_OFFSET = re.compile(r"\s*[0-9]{1,18}\s*")
_LONGEST_GAP = 10_000


class XmlArc(NamedTuple):
    """A transition between two named states, and the element that wrote it."""

    source: str
    target: str
    element: Element


def numbered(
    document: Document, graph: Element, arcs: Sequence[XmlArc], ends: tuple[str | None, str | None]
) -> dict[str, int]:
    """Numbers the states from 0, so that every arc goes up.

    Each arc must lie on a path between the `ends`. An end that is not given is the one state that
    can be it.
    """
    if not arcs:
        if ends[0] != ends[1]:
            message = f"no path leads from the state {ends[0]} to {ends[1]}"
            raise document.error(graph, message, "Add the transitions between them.")
        return {ends[0] or "": 0}
    order = _sorted_states(document, arcs)
    first, last = ends[0] or order[0], ends[1] or order[-1]
    sources, targets = {arc.source for arc in arcs}, {arc.target for arc in arcs}
    # Without cycles, an arc is on such a path unless some state is a false start or a dead end.
    for source, target, element in arcs:
        if source != first and source not in targets:
            message = f"no path leads from the initial state {first} to the state {source}"
        elif target != last and target not in sources:
            message = f"no path leads from the state {target} to the final state {last}"
        else:
            continue
        raise document.error(element, message, "Check the names of the states.")
    return {state: number for number, state in enumerate(order)}


def _sorted_states(document: Document, arcs: Sequence[XmlArc]) -> list[str]:
    leaving = defaultdict(list)
    for arc in arcs:
        leaving[arc.source].append(arc)
    waiting = Counter(arc.target for arc in arcs)
    rank = {state: index for index, state in enumerate(dict.fromkeys([*leaving, *waiting]))}
    ready = [(rank[state], state) for state in leaving if state not in waiting]
    order = []
    while ready:
        order.append(heapq.heappop(ready)[1])
        for _, target, _ in leaving[order[-1]]:
            waiting[target] -= 1
            if not waiting[target]:
                heapq.heappush(ready, (rank[target], target))
    if len(order) < len(rank):
        entering = {arc.target: arc for arc in arcs if waiting[arc.source]}
        state, seen = next(iter(entering)), set()
        while state not in seen:
            seen.add(state)
            state = entering[state].source
        message = f"the state {state} lies on a cycle"
        raise document.error(entering[state].element, message, "A lattice has no cycles.")
    return order


def offsets(start: str | None, end: str | None) -> tuple[int, int] | None:
    """Two attributes as character offsets, or None if they are pointers, times or the like."""
    if start and end and _OFFSET.fullmatch(start) and _OFFSET.fullmatch(end):
        return (int(start), int(end)) if int(start) <= int(end) else None
    return None


def laid_out(
    tokens: Sequence[Token], glued: frozenset[int] = frozenset()
) -> tuple[str, list[Token]]:
    """A text made of the path with the shortest steps, and the tokens with offsets in it.

    Offsets that a file gives are kept. There is no space at the vertices that are `glued`.
    """
    steps: dict[int, Token] = {}
    for token in sorted(tokens, key=lambda token: token.end):
        steps.setdefault(token.start, token)
    pieces, length, vertex = [], 0, 0
    begins: dict[int, int] = {}
    ends: dict[int, int] = {}
    while step := steps.get(vertex):
        gap = step.characters[0] - length if step.characters else -1
        if not 0 <= gap <= _LONGEST_GAP:
            gap = int(length > 0 and vertex not in glued)
        pieces.append(" " * gap + step.form)
        begins[vertex] = length + gap
        ends[step.end] = length = length + gap + len(step.form)
        vertex = step.end
    if any(token.characters for token in tokens):
        return "".join(pieces), list(tokens)
    # A token beside that path stands for the stretch that its detour replaces.
    for token in sorted(tokens, key=lambda token: token.start):
        begins.setdefault(token.end, begins[token.start])
    for token in sorted(tokens, key=lambda token: -token.end):
        ends.setdefault(token.start, ends[token.end])
    placed = [token._replace(characters=(begins[token.start], ends[token.end])) for token in tokens]
    return "".join(pieces), placed


def graph_of(document: Document, chart: Element) -> Element:
    """The one `lattice` element of a SMAF or FSC chart, which holds `edge`s alone."""
    graphs = chart.named("lattice")
    if len(graphs) != 1:
        message = f"this <{chart.name}> has {len(graphs)} lattices"
        raise document.error(chart, message, "Give it one <lattice>.")
    document.refuse_text(graphs[0])
    for edge in graphs[0].children:
        if edge.name != "edge":
            raise document.misplaced(edge, graphs[0], "<edge>")
    return graphs[0]


def lattice_of(
    document: Document, chart: Element, words: Sequence[tuple[Element, Token]]
) -> Lattice:
    """The lattice of a SMAF or FSC chart, with each token between the states of its edge."""
    graph = graph_of(document, chart)
    arcs = [
        XmlArc(document.required(edge, "source"), document.required(edge, "target"), edge)
        for edge, _ in words
    ]
    numbers = numbered(document, graph, arcs, (graph.get("init"), graph.get("final")))
    tokens = [
        token._replace(start=numbers[arc.source], end=numbers[arc.target])
        for arc, (_, token) in zip(arcs, words, strict=True)
    ]
    texts = [each.whole_text for each in chart.named("text")]
    text, tokens = (texts[0], tokens) if texts and texts[0].strip() else laid_out(tokens)
    lattice = Lattice(tokens, text)
    lattice.markup = chart
    return lattice


def probability(document: Document, element: Element) -> float:
    """The number that an element holds."""
    text = element.whole_text.strip()
    try:
        return float(text)
    except ValueError:
        raise document.error(element, f"'{text}' is not a number", "Write it as 0.9.") from None
