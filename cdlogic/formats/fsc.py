"""Reads FSC, PET's lattice of tokens as feature structures."""

import warnings
from collections.abc import Iterator

from cdlogic.formats.xml.document import Document
from cdlogic.formats.xml.elements import Element
from cdlogic.formats.xml.graphs import graph_of, lattice_of, offsets, probability
from cdlogic.words.lattice import Lattice, Token

_Features = dict[str, Element]


def lattices(document: Document) -> Iterator[Lattice]:
    """A lattice for each `chart` of an FSC document."""
    document.refuse_text(document.root)
    for chart in document.root.children:
        if chart.name != "chart":
            raise document.misplaced(chart, document.root, "<chart>")
        unused: _Features = {}
        edges = graph_of(document, chart).children
        words = [(edge, _token(document, edge, rank, unused)) for rank, edge in enumerate(edges)]
        for name, feature in unused.items():
            message = f"the parser is not given the feature {name}"
            hint = "A token brings +FORM, +FROM, +TO, +ID, and the +TAGS and +PRBS of +TNT."
            warnings.warn(document.warning(feature, message, hint), stacklevel=1)
        yield lattice_of(document, chart, words)


def _features(document: Document, holder: Element) -> _Features:
    if [child.name for child in holder.children] != ["fs"]:
        raise document.error(holder, f"this <{holder.name}> must hold one <fs>", "Give it one.")
    features: _Features = {}
    for feature in holder.children[0].children:
        if feature.name != "f":
            raise document.misplaced(feature, holder.children[0], "<f>")
        name = document.required(feature, "name").upper()
        if features.setdefault(name, feature) is not feature:
            raise document.error(feature, f"the feature {name} is given twice", "Remove one.")
    return features


def _strings(document: Document, feature: Element | None) -> list[Element]:
    for child in feature.children if feature else ():
        if feature and child.name not in ("str", "string"):
            raise document.misplaced(child, feature, "<str>")
    return feature.children or [feature] * bool(feature.text.strip()) if feature else []


def _string(document: Document, feature: Element | None) -> str | None:
    strings = _strings(document, feature)
    if strings[1:]:
        raise document.error(strings[1], "this feature takes one string", "Remove the others.")
    return strings[0].whole_text if strings else None


def _token(document: Document, edge: Element, rank: int, unused: _Features) -> Token:
    features = _features(document, edge)
    form, start, end = (_string(document, features.pop(n, None)) for n in ("+FORM", "+FROM", "+TO"))
    if form is None:
        hint = 'Add <f name="+FORM"><str>...</str></f>.'
        raise document.error(edge, "this token has no form", hint)
    number = features["+ID"].whole_text.strip() if "+ID" in features else ""
    if numbers := offsets(number, number):
        del features["+ID"]
    tagging = _features(document, features.pop("+TNT")) if "+TNT" in features else {}
    tags = [each.whole_text for each in _strings(document, tagging.pop("+TAGS", None))]
    weights = [
        probability(document, each) for each in _strings(document, tagging.pop("+PRBS", None))
    ]
    if weights and len(weights) != len(tags):
        message = f"this token has {len(tags)} tags and {len(weights)} probabilities"
        raise document.error(edge, message, "Give each tag one.")
    for name, feature in (features | tagging).items():
        unused.setdefault(name, feature)
    tagged = tuple(zip(tags, weights or [1.0] * len(tags), strict=True))
    return Token(0, 0, form, offsets(start, end), numbers[0] if numbers else rank + 1, tagged)
