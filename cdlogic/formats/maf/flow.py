"""Expands a sentence's elements to a lattice of tokens and one of word forms.

The *flow* is its row of `token`, `wordForm`, `wfAlt` and `fsm`. Section 9.5 of the standard gives
the expansion.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cdlogic.formats.maf.markup import Around, compounds
from cdlogic.formats.xml.document import Document
from cdlogic.formats.xml.elements import Element
from cdlogic.formats.xml.graphs import XmlArc, numbered

WORDS = frozenset({"wordForm", "wfAlt", "wordFormAlt"})
FLOW = WORDS | {"token", "fsm"}
NAMELESS = "*"
"""Starts the id that a token in a word form gets if it has none."""
_STATES = {"init", "final", "tinit", "tfinal", "initial", "finals"}
_STRUCTURAL = {"fsm": _STATES, "transition": {"source", "target", "from", "to"}}


class FlowEdge(NamedTuple):
    """A `token` or a `wordForm` between two vertices of its lattice."""

    start: int
    end: int
    element: Element
    around: Around = ()


class _LocalLattice(NamedTuple):
    """The edges of one element of the flow. If that is one word, `tokens` are that word's."""

    edges: list[FlowEdge]
    length: int = 1
    tokens: tuple[str, ...] = ()


def token_ids(word: Element) -> tuple[str, ...]:
    """The ids of a word form's own tokens, or else of those of the word forms in it."""
    holders = word.walk() if word.get("tokens") is None else [word]
    return tuple(dict.fromkeys(name for each in holders for name in own_token_ids(each)))


def own_token_ids(element: Element) -> list[str]:
    """The ids in a word form's `tokens` attribute. Any other element has none."""
    named = element.get("tokens") if element.name == "wordForm" else None
    return [each.removeprefix("#") for each in named.split()] if named else []


def expanded(document: Document, flow: Iterable[Element]) -> tuple[list[FlowEdge], list[FlowEdge]]:
    """The edges of a flow's tokens, and those of its word forms."""
    tokens: list[_LocalLattice] = []
    words: list[_LocalLattice] = []
    for element in flow:
        if element.name == "token":
            tokens.append(_LocalLattice([FlowEdge(0, 1, element)]))
        elif element.name == "fsm":
            for steps, step in zip((tokens, words), _local(document, element), strict=True):
                steps += [step] if step.edges else []
        else:
            edges = list(_alternatives(document, element, 0, 1, ()))
            for edge in edges:
                tokens += (
                    _LocalLattice([FlowEdge(0, 1, each)]) for each in _extracted(edge.element)
                )
            spans = {token_ids(edge.element) for edge in edges}
            words.append(_LocalLattice(edges, 1, spans.pop() if len(spans) == 1 else ()))
    return _chained(tokens), _chained(words)


def _chained(steps: list[_LocalLattice]) -> list[FlowEdge]:
    beside = compounds([step.tokens for step in steps])
    starts = [0]
    for rank, step in enumerate(steps):
        starts.append(starts[-1] + (0 if rank in beside else step.length))
    edges = []
    for rank, step in enumerate(steps):
        for start, end, element, around in step.edges:
            if rank in beside:
                first, last = beside[rank]
                edges.append(FlowEdge(starts[first], starts[last + 1], element, around))
            else:
                edges.append(FlowEdge(starts[rank] + start, starts[rank] + end, element, around))
    return edges


def _extracted(word: Element) -> list[Element]:
    """Takes the tokens out of a word form, and points at them instead."""
    if not word.children:
        return []
    found = [each for each in word.walk() if each.name == "token"]
    for token in found:
        if token.id is None:
            token.attributes["xml:id"] = f"{NAMELESS}{id(token)}"
    for holder in word.walk() if found else ():
        if inside := [token.id or "" for token in holder.named("token")]:
            holder.attributes["tokens"] = " ".join([holder.get("tokens") or "", *inside]).strip()
            holder.children = [child for child in holder.children if child.name != "token"]
    return found


def _alternatives(
    document: Document, word: Element, start: int, end: int, around: Around
) -> Iterator[FlowEdge]:
    if word.name == "wordForm":
        yield FlowEdge(start, end, word, around)
        return
    document.refuse_text(word)
    if not word.children:
        raise document.error(word, f"<{word.name}> has no alternatives", "Put word forms in it.")
    around += _kept(word, "wfAlt")
    for child in word.children:
        if child.name != "wordForm":
            raise document.misplaced(child, word, "<wordForm>")
        yield FlowEdge(start, end, child, around)


def _kept(element: Element, name: str) -> Around:
    structural = _STRUCTURAL.get(name, ())
    attributes = {key: value for key, value in element.attributes.items() if key not in structural}
    return (Element(name, attributes),) if attributes else ()


def _local(document: Document, fsm: Element) -> tuple[_LocalLattice, _LocalLattice]:
    document.refuse_text(fsm)
    token_arcs: list[XmlArc] = []
    word_arcs: list[XmlArc] = []
    for transition in fsm.children:
        if transition.name == "state" and len(transition.attributes) + len(transition.children) < 2:
            continue  # the LKB lists the states, which says nothing more
        if transition.name != "transition":
            raise document.misplaced(transition, fsm, "<transition>")
        label = _label(document, transition)
        source = document.required(transition, "source", "from").strip()
        target = document.required(transition, "target", "to").strip()
        (token_arcs if label.name == "token" else word_arcs).append(
            XmlArc(source, target, transition)
        )
    word_ends = (fsm.get("init") or fsm.get("initial"), fsm.get("final") or fsm.get("finals"))
    token_ends = (fsm.get("tinit"), fsm.get("tfinal"))
    if len((word_ends[1] or "").split()) > 1:
        raise document.error(fsm, "this <fsm> has several final states", "Merge them into one.")
    if token_arcs and not word_arcs and token_ends == (None, None):
        token_ends, word_ends = word_ends, token_ends
    around = _kept(fsm, "fsm")
    return (
        _step(document, fsm, token_arcs, token_ends, around),
        _step(document, fsm, word_arcs, word_ends, around),
    )


def _label(document: Document, transition: Element) -> Element:
    document.refuse_text(transition)
    if len(transition.children) != 1:
        hint = "Give it one <token>, <wordForm> or <wfAlt>."
        message = f"this transition has {len(transition.children)} labels"
        raise document.error(transition, message, hint)
    [label] = transition.children
    if label.name != "token" and label.name not in WORDS:
        raise document.misplaced(label, transition, "<token>, <wordForm> and <wfAlt>")
    for inner in label.walk() if label.children and label.name in WORDS else ():
        if inner.name == "token":
            message = "MAF gives no meaning to a token in a word form in a transition"
            raise document.error(inner, message, "Move the token before the <fsm>.")
    return label


def _step(
    document: Document,
    fsm: Element,
    arcs: list[XmlArc],
    ends: tuple[str | None, str | None],
    around: Around,
) -> _LocalLattice:
    numbers = numbered(document, fsm, arcs, ends)
    edges = []
    for source, target, transition in arcs:
        [label] = transition.children
        place = (numbers[source], numbers[target])
        kept = around + _kept(transition, "transition")
        if label.name == "token":
            edges.append(FlowEdge(*place, label, kept))
        else:
            edges += _alternatives(document, label, *place, kept)
    return _LocalLattice(edges, len(numbers) - 1)
