"""Reads SMAF, the LKB's and PET's lattice of tokens and their parts of speech."""

import re
from collections.abc import Iterator

from cdlogic.formats.xml.document import Document
from cdlogic.formats.xml.elements import Element
from cdlogic.formats.xml.graphs import graph_of, lattice_of, offsets, probability
from cdlogic.words.lattice import Lattice, Token

_WORDS = ("token", "ersatz")
_NUMBERED = re.compile(r"[A-Za-z_]*([0-9]{1,18})")


def lattices(document: Document) -> Iterator[Lattice]:
    """The one lattice of a SMAF document, with each `pos` edge as a tag on its token."""
    edges = graph_of(document, document.root).children
    for edge in edges:
        if (type_ := document.required(edge, "type")) not in (*_WORDS, "pos"):
            hint = "Its meaning is in a grammar's own settings. Use token, ersatz and pos edges."
            raise document.error(edge, f"cannot use an edge of the type '{type_}'", hint)
    words = [edge for edge in edges if edge.get("type") in _WORDS]
    tags: dict[str | None, list[tuple[str, float]]] = {}
    for edge in words:
        if edge.id and edge.id in tags:
            message = f"two tokens have the id '{edge.id}'"
            raise document.error(edge, message, "Give each edge its own id.")
        tags[edge.id] = []
    for edge in edges:
        if edge.get("type") == "pos":
            name = document.required(edge, "deps").strip()
            if name not in tags:
                message = f"'{name}' is not the id of one token"
                raise document.error(edge, message, "Name the tagged token in 'deps'.")
            tags[name].append(_tag(document, edge))
    tokens = [
        Token(
            0,
            0,
            _text(document, edge, "name" if edge.get("type") == "ersatz" else "tokenStr"),
            offsets(edge.get("cfrom") or edge.get("from"), edge.get("cto") or edge.get("to")),
            number,
            tuple(tags[edge.id]),
        )
        for edge, number in zip(words, _numbers(words), strict=True)
    ]
    yield lattice_of(document, document.root, list(zip(words, tokens, strict=True)))


def _numbers(words: list[Element]) -> list[int]:
    """The token `t3` has the number 3, if the ids give each token a number of its own."""
    matches = (_NUMBERED.fullmatch(edge.id or "") for edge in words)
    numbers = [int(match[1]) for match in matches if match]
    return numbers if len(set(numbers)) == len(words) else list(range(1, len(words) + 1))


def _slot(edge: Element, *names: str) -> Element | None:
    return next((slot for slot in edge.named("slot") if slot.get("name") in names), None)


def _text(document: Document, edge: Element, slot_name: str) -> str:
    slot = _slot(edge, slot_name)
    text = (slot.whole_text if slot else edge.own_text).strip()
    if not text:
        hint = f'Give it text, or a <slot name="{slot_name}">.'
        raise document.error(edge, f"this {edge.get('type')} edge is empty", hint)
    return text


def _tag(document: Document, edge: Element) -> tuple[str, float]:
    weight = _slot(edge, "weight", "prob")
    return _text(document, edge, "tag"), probability(document, weight) if weight else 1.0
