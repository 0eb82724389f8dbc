"""Reads a MAF document: a lattice for each sentence, with a `Token` for each word form."""

import json
import warnings
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any
from urllib.parse import unquote_to_bytes

from cdlogic.errors import InputError
from cdlogic.formats.controls import too_deep
from cdlogic.formats.maf import validity
from cdlogic.formats.maf.flow import FLOW, FlowEdge, expanded, own_token_ids, token_ids
from cdlogic.formats.maf.markup import (
    RULES,
    SENTENCE,
    TAGS,
    Header,
    Markup,
    Surface,
    WordForm,
    is_joined,
    spelling,
)
from cdlogic.formats.maf.tags import TagReader
from cdlogic.formats.tei.library import TeiLibrary
from cdlogic.formats.xml.document import Document
from cdlogic.formats.xml.elements import Element
from cdlogic.formats.xml.graphs import laid_out, offsets
from cdlogic.limits import Limits
from cdlogic.source import decode, normalize
from cdlogic.words.lattice import Lattice, Token

ROOTS = ("maf", "msa")
_NO_LEVEL = {*ROOTS, "fsm", "transition", "wfAlt", "wordFormAlt"}
_Sentence = tuple[dict[str, str], list[Element]]


def lattices(document: Document, limits: Limits) -> Iterator[Lattice]:
    """A lattice for each sentence of a MAF document, made one by one."""
    header, sentences = _divided(document, _holders(document, limits.nesting))
    tags = TagReader(TeiLibrary(document), limits)
    for attributes, flow in sentences:
        yield _lattice(document, tags, Markup(header, dict(attributes), [], []), flow)


def _holders(document: Document, nesting: int) -> set[Element]:
    """The elements that have a token or a word form in them, which must not lie too deep."""
    holders: set[Element] = set()
    above: list[Element] = []
    pending = [(document.root, 0, 0)]
    while pending:
        element, depth, level = pending.pop()
        del above[depth:]
        if element.name in ("token", "wordForm"):
            if level > nesting:
                raise too_deep(document.source, element.at, nesting)
            holders.update(takewhile(lambda each: each not in holders, reversed(above)))
        if element.children:
            above.append(element)
            level += element.name not in _NO_LEVEL
            pending += [(child, depth + 1, level) for child in reversed(element.children)]
    return holders


def _divided(document: Document, holders: set[Element]) -> tuple[Header, list[_Sentence]]:
    """Any element around word forms or tokens, such as `s`, holds a sentence or several."""
    root = document.root
    if root.name not in ROOTS:
        message = f"the root element is <{root.name}>, not <maf>"
        raise document.error(root, message, "Give a MAF file.")
    document.refuse_text(root)
    attributes, others = dict(root.attributes), []
    inner_ids: set[str] = set()
    sentences: list[_Sentence] = [({}, [])]
    pending: list[Element | None] = [*reversed(root.children)]
    while pending:
        element = pending.pop()
        if element is None:
            sentences.append(({}, []))
        elif element.name in FLOW:
            sentences[-1][1].append(element)
            if element.children:
                inner_ids.update(each.id or "" for each in element.walk() if each.name != "token")
        elif element.name == SENTENCE:
            sentences.append((element.attributes, []))
        elif element.name == "transition":
            raise document.error(element, "this transition is in no <fsm>", "Put it in one.")
        elif element in holders:
            document.refuse_text(element)
            sentences.append((element.attributes, []))
            attributes |= {k: v for k, v in element.attributes.items() if k.startswith("xmlns:")}
            pending += (None, *reversed(element.children))
        elif element.get("tokens") or element.name.lower() in map(str.lower, FLOW):
            hint = "Write token, wordForm, wfAlt or fsm, with just those capitals."
            raise document.error(element, f"MAF has no element <{element.name}>", hint)
        else:
            others.append(element)
    header = Header(attributes, others, frozenset(inner_ids - {""}))
    return header, [(own, flow) for own, flow in sentences if flow or "text" in own]


def _lattice(document: Document, tags: TagReader, markup: Markup, flow: list[Element]) -> Lattice:
    token_edges, word_edges = expanded(document, flow)
    surfaces = markup.surfaces
    surfaces += sorted(map(_surface, token_edges), key=lambda surface: surface.start)
    text, offset = _placed_in_text(surfaces, markup.attributes)
    ranks = _ranks(document, surfaces)
    for rank, edge in enumerate(word_edges):
        own = _surfaces_of(document, edge.element, ranks)
        token = _word(document, edge, rank, [surfaces[each] for each in own])
        token = token._replace(tag=tags.tag(edge.element))
        markup.forms.append(WordForm(edge.element, own, token, edge.around))
    if word_edges:
        validity.check(document, surfaces, markup.forms)
        _warn_of_unused(document, markup)
    else:
        markup = markup._replace(bare=True)
        for rank, surface in enumerate(surfaces):
            token = _word(document, FlowEdge(*surface[:3]), rank, [surface])
            markup.forms.append(WordForm(Element("wordForm"), (rank,), token))
    tokens = [form.token for form in markup.forms]
    if not text.strip() and "text" not in markup.attributes:
        text, _ = laid_out(tokens)
    markup.attributes["offset"] = str(offset)
    lattice = Lattice(tokens, text)
    lattice.markup, lattice.offset = markup, offset
    return lattice


def _surface(edge: FlowEdge) -> Surface:
    start, end, element, around = edge
    text = element.get("form") or element.get("value") or element.whole_text.strip()
    characters = offsets(element.get("from"), element.get("to"))
    return Surface(start, end, element, text, characters, around)


def _placed_in_text(surfaces: list[Surface], sentence: dict[str, str]) -> tuple[str, int]:
    """The sentence's text and its offset in the document. Tokens get their offsets in that text."""
    given = sentence.get("text")
    first = min((each.characters[0] for each in surfaces if each.characters), default=None)
    offset, _ = offsets(sentence.get("offset"), sentence.get("offset")) or (0, 0)
    if first is not None:
        offset = first if given is None else min(offset, first)
    for rank, surface in enumerate(surfaces):
        if surface.characters:
            start, end = (each - offset for each in surface.characters)
            spelt = surface.text or (given or "")[start:end]
            surfaces[rank] = surface._replace(text=spelt, characters=(start, end))
    if given is not None and first is not None:
        return given, offset
    entering = {surface.end: surface for surface in surfaces}
    glued = [s.start for s in surfaces if s.start and is_joined(entering[s.start], s)]
    tokens = [Token(each.start, each.end, each.text, each.characters) for each in surfaces]
    text, placed = laid_out(tokens, frozenset(glued))
    if given not in (None, text):
        return given or "", offset
    for rank, token in enumerate(placed):
        surfaces[rank] = surfaces[rank]._replace(characters=token.characters)
    return text, offset


def _ranks(document: Document, surfaces: Sequence[Surface]) -> dict[str, int]:
    ranks: dict[str, int] = {}
    for rank, surface in enumerate(surfaces):
        name = surface.element.id
        if name and ranks.setdefault(name, rank) != rank:
            message = f"two tokens have the id '{name}'"
            raise document.error(surface.element, message, "Give each token its own id.")
    return ranks


def _surfaces_of(document: Document, word: Element, ranks: dict[str, int]) -> tuple[int, ...]:
    for inner in word.walk():
        for name in own_token_ids(inner):
            if name not in ranks:
                message = f"no token of this sentence has the id '{name}'"
                raise document.error(inner, message, f'Add <token id="{name}">, or mend the id.')
    for feature in word.named("f"):
        raise document.error(feature, "this feature is in no <fs>", "Put it in one.")
    return tuple(ranks[name] for name in token_ids(word))


def _word(document: Document, edge: FlowEdge, rank: int, own: Sequence[Surface]) -> Token:
    element = edge.element
    lemma = lemma_of(element)
    form = element.get("form")
    if form is None:
        form = (spelling(own) if all(each.text for each in own) else "") or lemma
    if form is None:
        hint = "Give the token its text, or the word form a 'form' or a 'lemma'."
        raise document.error(element, f"this <{element.name}> has no text", hint)
    places = [surface.characters for surface in own if surface.characters]
    characters = (min(places)[0], max(end for _, end in places)) if places else None
    token = Token(edge.start, edge.end, normalize(form), characters, rank, lemma=lemma)
    if TAGS in element.attributes or RULES in element.attributes:
        try:
            tags = tuple((str(tag), float(weight)) for tag, weight in _listed(element, TAGS))
            return token._replace(tags=tags, rules=tuple(map(str, _listed(element, RULES))))
        except (ValueError, TypeError, OverflowError, RecursionError):
            hint = 'They are JSON lists: [["NN", 0.9]] and ["plural"].'
            raise document.error(element, f"cannot read {TAGS} or {RULES}", hint) from None
    return token


def _listed(element: Element, attribute: str) -> list[Any]:
    return list(json.loads(element.get(attribute) or "[]"))


def lemma_of(word: Element) -> str | None:
    """A word form's `lemma`, or else the last part of its `entry`, whose escapes may be Latin-1."""
    lemma, entry = word.get("lemma"), word.get("entry")
    if lemma is not None or not entry:
        return lemma if lemma is None else normalize(lemma)
    cut = max(entry.rfind(mark, 0, -1) for mark in ":/#")
    try:
        return decode(unquote_to_bytes(entry[cut + 1 :]), entry)
    except InputError:
        return entry[cut + 1 :]


def _warn_of_unused(document: Document, markup: Markup) -> None:
    surfaces = markup.surfaces
    used = {surfaces[rank].element for form in markup.forms for rank in form.surfaces}
    for stretch in validity.stretches(surfaces):
        if not any(surface.element in used for surface in stretch):
            message = f"no word form covers the token '{stretch[0].text}', so the lattice lacks it"
            hint = "Add a <wordForm> for it."
            warnings.warn(document.warning(stretch[0].element, message, hint), stacklevel=1)
            return
