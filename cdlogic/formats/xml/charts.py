"""The `lattice` of `edge`s that SMAF and FSC have in common."""

from collections.abc import Sequence

from cdlogic.formats.xml.document import Document
from cdlogic.formats.xml.elements import Element
from cdlogic.formats.xml.graphs import XmlArc, laid_out, numbered
from cdlogic.words.lattice import Lattice, Token


def graph_of(document: Document, chart: Element) -> Element:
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
    """Each token goes between the states of its edge. The markup is the `chart` itself."""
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
    text = element.whole_text.strip()
    try:
        return float(text)
    except ValueError:
        raise document.error(element, f"'{text}' is not a number", "Write it as 0.9.") from None
