"""The content of a word form, in full or as a compact tag, to and from a `Tag`."""

import re
from collections.abc import Sequence
from functools import partial

from cdlogic.formats import tagtable
from cdlogic.formats.tei.atoms import atom_element, symbol
from cdlogic.formats.tei.building import build, undecided
from cdlogic.formats.tei.describing import VALUES, Exclusion, TeiDescriber, ValuePlace, bracketed
from cdlogic.formats.tei.library import TeiLibrary
from cdlogic.formats.tei.writing import structure_element
from cdlogic.formats.xml.elements import OWN, Element, written
from cdlogic.limits import Limits
from cdlogic.structures import values
from cdlogic.structures.hierarchy import shared_untyped
from cdlogic.structures.terms import AND, FEATURE, LITERAL, Term
from cdlogic.words.codes import CODES, POS, CodeRow, CodeTag
from cdlogic.words.structure_tag import StructureTag
from cdlogic.words.tags import Tag

OWN_LIBRARY = "cdlogic"
"""The `n` of the library in which the writer puts its tags."""
_CODES, _INFLECTION = f"{OWN}codes", f"{OWN}inflection"
_SETTING = re.compile(r"([^.@]+)[.@](.+)")
_CODE_BREAK = re.compile(r"(?<!\\)\+")
_ELLIPSIS = "..."
_LIBRARIES = ("fLib", "fvLib", "fsLib")


def content(word: Element) -> list[Element]:
    """The children of a word form that describe it: a feature structure, or alternatives."""
    return [child for child in word.children if child.name in VALUES]


class TagReader:
    """Makes the tags of a document's word forms. Those that are described alike share one."""

    def __init__(self, library: TeiLibrary, limits: Limits) -> None:
        self._library = library
        self._limits = limits
        self._known: dict[tuple[str, ...], Tag | None] = {}
        libraries = [each for each in library.document.root.walk() if each.name in _LIBRARIES]
        self._has_library = any(each.get("n") != OWN_LIBRARY for each in libraries)
        # The writer's own entries are pointed at with `#`, and must not capture a bare name.
        own = (each for each in libraries if each.get("n") == OWN_LIBRARY)
        self._own_entries = {entry for each in own for entry in each.children}

    def tag(self, word: Element) -> Tag | None:
        """What a word form's `tag` attribute and its content say together, if it has either."""
        inline = content(word)
        key = (word.get("tag") or "", *map(written, inline))
        if key not in self._known:
            names = [name for name in key[0].split() if name != _ELLIPSIS]
            self._known[key] = self._read(word, names, inline) if names or inline else None
        return self._known[key]

    def _read(self, word: Element, names: list[str], inline: list[Element]) -> Tag:
        library = self._library
        targets, spelt = [], []
        for name in names:
            # A tag such as PTB's "#" or "t1" points at nothing, unless there is a library.
            target = library.by_id.get(name)
            target = None if target in self._own_entries else target
            points = self._has_library or (name.startswith("#") and len(name) > 1)
            if points or (target and (target.name == "f" or target.name in VALUES)):
                targets.append(library.target(name, word))
            else:
                spelt.append(name)
        whole = [*targets, *inline]
        alone = whole[0] if len(whole) == 1 and not spelt else Element("fs")
        codes = tuple(map(_unescaped, _CODE_BREAK.split(alone.get(_CODES) or "")))
        labels = _labels(alone)
        if alone.get(_CODES):
            coded = tagtable.french().tag(codes, labels)
            if _content_text(tag_element(coded)) == _content_text(alone):
                return coded
        describe = partial(_described, word, targets, spelt, inline)
        unified, exclusions = build(library, describe, word, self._limits)
        left = {each[:2] for each in exclusions if undecided(unified, each, self._limits)}
        excluded = tuple(sorted((path, tuple(sorted(atoms))) for path, atoms in left))
        return StructureTag(unified, labels, codes if alone.get(_CODES) else (), excluded)


def exclusions_of(tag: Tag) -> list[Exclusion]:
    """The atoms that a tag rules out at paths which it otherwise leaves open."""
    return [Exclusion(*each) for each in tag.excluded] if isinstance(tag, StructureTag) else []


def _described(
    word: Element,
    targets: Sequence[Element],
    spelt: Sequence[str],
    inline: Sequence[Element],
    describer: TeiDescriber,
) -> Term:
    structures = [each for each in targets if each.name != "f"]
    parts = [describer.value(each, describer.fresh(ValuePlace())) for each in structures]
    if inline:
        parts.append(describer.one_of(inline, ValuePlace(), word.at))
    features = [describer.feature(each, ValuePlace()) for each in targets if each.name == "f"]
    features += _spelt_out(spelt, word.at)
    return Term(AND, "", (*parts, *([bracketed(features, word.at)] if features else [])), word.at)


def _spelt_out(names: Sequence[str], at: int) -> list[Term]:
    """Without a library, `pos.n` or `num@pl` is a feature, and any other name a code."""
    matches = [(name, _SETTING.fullmatch(name)) for name in names]
    settings = [(match[1], symbol(match[2])) for _, match in matches if match]
    codes = [name for name, match in matches if not match]
    if codes and all(feature != POS for feature, _ in settings):
        settings.append((POS, symbol(codes.pop(0))))
    if codes:
        settings.append((CODES, values.atom(frozenset(codes))))
    return [Term(FEATURE, name, (Term(LITERAL, atom, (), at),), at) for name, atom in settings]


def _labels(element: Element) -> tuple[str, ...]:
    alternatives = element.children if element.name == "vAlt" else [element]
    if any(_INFLECTION not in each.attributes for each in alternatives):
        return ()
    return tuple(each.attributes[_INFLECTION] for each in alternatives)


def _unescaped(code: str) -> str:
    return code.replace("\\+", "+").replace("\\/", "\\")


def _content_text(element: Element) -> str:
    attributes = {k: v for k, v in element.attributes.items() if k not in ("xml:id", "id")}
    return written(Element(element.tag, attributes, element.children))


def tag_element(tag: Tag) -> Element:
    """A tag as XML. A dictionary's has a plain `fs` for each inflection, for any tool to read."""
    hierarchy = shared_untyped()
    if isinstance(tag, CodeTag):
        labels, alternatives = tag.inflections, [*map(_row_element, tag.rows())]
    elif exclusions := exclusions_of(tag):
        return structure_element(hierarchy, tag.unified, exclusions)
    elif isinstance(tag, StructureTag) and (labelled := tag.labelled()):
        labels = tuple(label for label, _ in labelled)
        alternatives = [structure_element(hierarchy, each) for _, each in labelled]
        if any(inner.name == "vAlt" for each in alternatives for inner in each.walk()):
            return structure_element(hierarchy, tag.unified)
    else:
        labels, alternatives = (), [structure_element(hierarchy, tag.unified)]
    for label, alternative in zip(labels, alternatives, strict=False):
        alternative.attributes[_INFLECTION] = label
    element = Element("vAlt", None, alternatives) if alternatives[1:] else alternatives[0]
    if tag.codes and (labels or isinstance(tag, CodeTag)):
        escaped = (code.replace("\\", "\\/").replace("+", "\\+") for code in tag.codes)
        element.attributes[_CODES] = "+".join(escaped)
    return element


def _row_element(row: CodeRow) -> Element:
    structure = Element("fs")
    for name, value in row.items():
        atom = values.python_value(symbol(value)) if isinstance(value, str) else value
        structure.children.append(Element("f", {"name": name}, [atom_element(atom)]))
    return structure
