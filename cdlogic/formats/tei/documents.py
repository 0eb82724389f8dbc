"""Finds the feature structures of a file, whatever stands around them."""

from collections.abc import Iterable, Iterator
from functools import partial

from cdlogic.formats.tei.building import Built, build
from cdlogic.formats.tei.describing import VALUES, TeiDescriber, ValuePlace, bracketed
from cdlogic.formats.tei.library import TeiLibrary
from cdlogic.formats.tei.members import collection
from cdlogic.formats.xml.document import Document
from cdlogic.formats.xml.elements import OWN, OWN_NAMESPACE, XML_DECLARATION, Element, written
from cdlogic.limits import Limits
from cdlogic.structures.terms import Term

KEY = f"{OWN}key"
"""Names a structure whose name cannot be an `xml:id`."""
_TEI_NAMESPACE = "http://www.tei-c.org/ns/1.0"


def entries(document: Document) -> list[Element]:
    """The outermost structures, and the features that stand alone.

    The features of an `fLib` are there to be pointed at, so they count only if nothing else does.
    """
    found: list[Element] = []
    features: list[Element] = []
    declarations = 0
    pending = [(document.root, "")]
    while pending:
        element, parent = pending.pop()
        if element.name == "fsDecl":
            declarations += 1
        elif element.name == "f":
            (features if parent == "fLib" else found).append(element)
        elif element.name in VALUES or _is_xmg_entry(element):
            if KEY in element.attributes or any(each.name == "fs" for each in element.walk()):
                found.append(element)
        else:
            pending += ((child, element.name) for child in reversed(element.children))
    if not found and not features and (document.root.name != "fvLib" or document.root.children):
        besides = "only declarations of types, and " if declarations else ""
        message = f"this <{document.root.name}> holds {besides}no feature structure"
        raise document.error(document.root, message, "A feature structure is an <fs>.")
    return found or features


def _is_xmg_entry(element: Element) -> bool:
    return element.name == "entry" and any(
        each.get("varname") or each.get("coref") for each in element.walk()
    )


def name_of(entry: Element) -> str | None:
    """The name that a file gives one of its `entries`, if any."""
    return entry.get(KEY) or entry.id or (entry.get("name") if entry.name == "entry" else None)


def built(library: TeiLibrary, entry: Element, limits: Limits) -> Built:
    """The structure of one of a file's `entries`."""
    return build(library, partial(_described, library.document, entry), entry, limits)


def _described(document: Document, entry: Element, describer: TeiDescriber) -> Term:
    if entry.name == "f":
        return bracketed([describer.feature(entry, ValuePlace())], entry.at)
    if entry.name != "entry":
        return describer.value(entry, ValuePlace())
    # The variables of XMG span an entry, so all its values make one list.
    members = [
        describer.value(value, ValuePlace((str(index),)))
        for index, value in enumerate(_values(entry))
    ]
    return collection(document.source, "list", members, entry.at)


def _values(entry: Element) -> Iterator[Element]:
    pending = [entry]
    while pending:
        element = pending.pop()
        if element.name in VALUES:
            yield element
        else:
            pending += reversed(element.children)


def library_text(structures: Iterable[Element]) -> str:
    """A whole document: an `fvLib` of these structures."""
    root = Element("fvLib", {"xmlns": _TEI_NAMESPACE}, structures)
    if any(n.startswith(OWN) for each in root.walk() for n in (each.tag, *each.attributes)):
        root.attributes["xmlns:cdlogic"] = OWN_NAMESPACE
    return XML_DECLARATION + written(root)
