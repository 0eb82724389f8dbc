"""Writes lattices as one MAF document, a sentence at a time."""

import json
import re
from collections.abc import Iterator

from cdlogic.errors import InputError, did_you_mean
from cdlogic.formats.maf.flow import NAMELESS
from cdlogic.formats.maf.layout import FORMS, FlowLayout, PlacedElement
from cdlogic.formats.maf.markup import RULES, SENTENCE, TAGS, Header, Markup, WordForm, spelling
from cdlogic.formats.maf.reading import lemma_of
from cdlogic.formats.maf.surfaces import markup_for
from cdlogic.formats.maf.tags import OWN_LIBRARY, content, tag_element
from cdlogic.formats.xml.elements import OWN_NAMESPACE, XML_DECLARATION, Element, opening, written
from cdlogic.source import normalize
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.tags import Tag

CLOSING = "</maf>\n"
_POINTERS = ("tag", "feats", "fVal", "copyOf", "sameAs")
_NOT_IN_ID = re.compile(r"[^A-Za-z0-9_.-]+")
_NUMBERED = re.compile(r"t([1-9][0-9]{0,17})")
_CONTROL_SPACE = re.compile("[\x0b\x0c\x1c-\x1f]")
_LONGEST_ID = 60


class MafWriter:
    """Writes the pieces of one document, and keeps its ids unique.

    The document has the header of `first`, its first lattice, if that came from MAF.
    """

    def __init__(self, form: str, first: Lattice | None) -> None:
        if form not in FORMS:
            hint = did_you_mean(form, FORMS, f"The forms are {', '.join(FORMS)}.")
            raise InputError(f"MAF has no form named '{form}'", hint=hint)
        self._layout = FlowLayout(form, self._unique)
        markup = first.markup if first else None
        header = markup.header if isinstance(markup, Markup) else None
        self._header = header or Header({}, [], frozenset())
        self._taken = {each.id for part in self._header.elements for each in part.walk() if each.id}
        # The ids of numbered tokens are not stored, so that memory does not grow with the text.
        self._numbered = 0
        self._tags: dict[Tag, Element] = {}

    def opening(self) -> str:
        """All that comes before the first sentence."""
        attributes = self._header.attributes | {"xmlns:cdlogic": OWN_NAMESPACE}
        head = "".join(written(each, 1) for each in self._header.elements)
        return f"{XML_DECLARATION}{opening('maf', attributes)}>\n{head}"

    def library(self) -> str:
        """The `tagset` of the tags of the sentences so far, or "" if they have none."""
        library = Element("fvLib", {"n": OWN_LIBRARY}, self._tags.values())
        return written(Element("tagset", None, [library]), 1) if self._tags else ""

    def sentence(self, lattice: Lattice) -> str:
        """One lattice's elements. Its tags are pointers into the `library`."""
        markup, forms = _matched(lattice)
        names: dict[str, str] = {}
        tokens = []
        for rank, (start, end, element, _, _, around) in enumerate(markup.surfaces):
            token = element.copy()
            names[element.id or ""] = self._name_token(token)
            tokens.append(PlacedElement(start, end, token, (rank,), around))
        words = []
        if not markup.bare or set(lattice.tokens) != {form.token for form in markup.forms}:
            for word, form in zip(lattice.tokens, forms, strict=True):
                element = self._word(word, form, markup, names)
                if form.surfaces and not form.element.children:
                    ids = (tokens[rank].element.id or "" for rank in form.surfaces)
                    element.attributes = {"tokens": "", **element.attributes}
                    element.attributes["tokens"] = " ".join(ids)
                words.append(
                    PlacedElement(word.start, word.end, element, form.surfaces, form.around)
                )
        mark = Element(
            SENTENCE, markup.attributes | {"text": _CONTROL_SPACE.sub(" ", lattice.text)}
        )
        if mark.attributes.get("offset") == "0":
            del mark.attributes["offset"]
        self._unique(mark)
        flow = self._layout.flow(tokens, words, lattice.text)
        return "".join(written(each, 1) for each in (mark, *flow))

    def _word(self, word: Token, form: WordForm, markup: Markup, names: dict[str, str]) -> Element:
        element = form.element.copy()
        attributes = element.attributes
        is_foreign = markup.header is not self._header
        if word.tag != form.token.tag or (word.tag and (is_foreign or self._points_aside(element))):
            described = content(element)
            element.children = [child for child in element.children if child not in described]
            attributes.pop("tag", None)
            if word.tag is not None:
                attributes["tag"] = f"#{self._entry(word.tag).id}"
        for inner in element.walk():
            self._unique(inner)
            if inner.name == "wordForm" and (ids := inner.get("tokens")):
                renamed = (names[each.removeprefix("#")] for each in ids.split())
                inner.attributes["tokens"] = " ".join(renamed)
        if word.form != form.token.form or not word.form:
            attributes.pop("form", None)
            own = [markup.surfaces[rank] for rank in form.surfaces]
            if not word.form or word.form != normalize(spelling(own)):
                attributes["form"] = word.form
        if word.lemma != lemma_of(element):
            for stale in ("lemma", "entry"):
                attributes.pop(stale, None)
            attributes |= {} if word.lemma is None else {"lemma": word.lemma}
        for name, value in ((TAGS, word.tags), (RULES, word.rules)):
            attributes.pop(name, None)
            attributes |= {name: json.dumps(value, ensure_ascii=False)} if value else {}
        return element

    def _points_aside(self, word: Element) -> bool:
        """Whether it points into a word form, which may be gone or have another id."""
        inner_ids = self._header.inner_ids
        return bool(inner_ids) and any(
            pointer.removeprefix("#") in inner_ids
            for each in word.walk()
            for name in _POINTERS
            for pointer in (each.get(name) or "").split()
        )

    def _entry(self, tag: Tag) -> Element:
        if tag not in self._tags:
            element = tag_element(tag)
            labels = [label for label in tag.inflections if "=" not in label]
            name = _NOT_IN_ID.sub("_", "-".join([".".join(tag.codes) or "tag", *labels]))
            name = name[:_LONGEST_ID] if name[0].isalpha() else f"_{name[:_LONGEST_ID]}"
            element.attributes = {"xml:id": name, **element.attributes}
            self._unique(element, self._header.inner_ids)
            self._tags[tag] = element
        return self._tags[tag]

    def _name_token(self, token: Element) -> str:
        if token.id and not token.id.startswith(NAMELESS):
            self._unique(token)
            return token.id
        self._numbered += 1
        while f"t{self._numbered}" in self._taken:
            self._numbered += 1
        token.attributes.pop("xml:id", None)
        token.attributes = {"xml:id": f"t{self._numbered}", **token.attributes}
        return f"t{self._numbered}"

    def _unique(self, element: Element, reserved: frozenset[str] = frozenset()) -> None:
        if wanted := element.id:
            name = next(each for each in self._variants(wanted) if each not in reserved)
            element.attributes["xml:id" if element.get("xml:id") else "id"] = name
            self._taken.add(name)

    def _variants(self, name: str) -> Iterator[str]:
        numbered = _NUMBERED.fullmatch(name)
        if name not in self._taken and not (numbered and int(numbered[1]) <= self._numbered):
            yield name
        count = len(self._taken)
        while True:
            if f"{name}_{count}" not in self._taken:
                yield f"{name}_{count}"
            count += 1


def _matched(lattice: Lattice) -> tuple[Markup, list[WordForm]]:
    """The markup, and the word form of each token. Filtering keeps a token's id and offsets."""
    if lattice.origin is not None and not lattice.spans(lattice.tokens):
        raise InputError(f"the lattice of '{lattice.text[:60]}' has no path, so it is not MAF")
    markup = lattice.markup
    if isinstance(markup, Markup):
        by_id = {(form.token.id, form.token.characters): form for form in markup.forms}
        forms = [by_id.get((token.id, token.characters)) for token in lattice.tokens]
        if None not in forms:
            return markup, [form for form in forms if form]
    markup = markup_for(lattice)
    return markup, markup.forms
