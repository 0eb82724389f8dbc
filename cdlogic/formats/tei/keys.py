"""The keys of a TEI file's structures: an id if there is one, and else a position."""

import re
from collections.abc import Callable, Iterator

from cdlogic.errors import InputError
from cdlogic.formats.tei import documents
from cdlogic.formats.tei.building import Built
from cdlogic.formats.tei.library import TeiLibrary
from cdlogic.formats.xml.document import Document
from cdlogic.formats.xml.elements import Element
from cdlogic.limits import Limits

_ID = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]*")


def keyed_structures(
    document: Document,
    on_error: Callable[[InputError], object] | None,
    limits: Limits,
    repeated: str,
) -> Iterator[tuple[str | int, Built]]:
    """Each structure that can be read, after its key. The options are those of `tei.load`."""
    if repeated not in ("unify", "choice"):
        raise InputError(f"repeated cannot be {repeated!r}", hint='Give "unify" or "choice".')
    library = TeiLibrary(document, repeated == "choice")
    keys: set[str | int] = set()
    for position, entry in enumerate(documents.entries(document)):
        key = documents.name_of(entry) or position
        try:
            if key in keys:
                message = f"an earlier structure has the id '{key}' too"
                raise document.error(entry, message, "Give each its own id.")
            built = documents.built(library, entry, limits)
        except InputError as error:
            if on_error is None:
                raise
            on_error(error)
        else:
            keys.add(key)
            yield key, built


def with_key(element: Element, key: object) -> Element:
    """The element, changed so that a reader finds it, and under `key` if that is a string."""
    if not any(inner.name == "fs" for inner in element.walk()):
        element.attributes[documents.KEY] = key if isinstance(key, str) else ""
    elif isinstance(key, str):
        name = "xml:id" if _ID.fullmatch(key) else documents.KEY
        element.attributes = {name: key, **element.attributes}
    return element
