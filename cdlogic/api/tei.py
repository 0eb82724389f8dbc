"""TEI feature structures as `Structure`s."""

import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from cdlogic.api.excluding import Excluding, excluding
from cdlogic.api.guard import within_python_limits
from cdlogic.api.structure import Structure
from cdlogic.errors import InputError
from cdlogic.formats.saving import save
from cdlogic.formats.tei import documents
from cdlogic.formats.tei.library import TeiLibrary
from cdlogic.formats.tei.writing import structure_element
from cdlogic.formats.xml import document as xml
from cdlogic.limits import Limits
from cdlogic.structures.hierarchy import shared_untyped

Structures = Structure | Iterable[Structure] | Mapping[str | int, Structure]
_OnError = Callable[[InputError], object] | None
_ID = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]*")


def load(
    path: str | Path,
    *,
    on_error: _OnError = None,
    limits: Limits | None = None,
    repeated: str = "unify",
) -> dict[str | int, Structure]:
    """The structures of a file, each under its id, or else under its position from 0.

    With `on_error`, a structure that cannot be read is reported to it, and the rest are kept.
    `repeated` says what the `f`s of one name in an `fs` do: "unify", or make a "choice".
    """
    return _structures(xml.load(path), on_error, limits or Limits(), repeated)


def loads(
    text: str, *, on_error: _OnError = None, limits: Limits | None = None, repeated: str = "unify"
) -> dict[str | int, Structure]:
    """As `load`, from text."""
    return _structures(xml.loads(text, "<tei>"), on_error, limits or Limits(), repeated)


def dump(structures: Structures, path: str | Path) -> None:
    """Write what `dumps` gives, atomically."""
    save(path, dumps(structures).encode())


def dumps(structures: Structures) -> str:
    """One structure or several as an `fvLib`. The strings among a mapping's keys become ids."""
    if isinstance(structures, Structure):
        structures = [structures]
    elements = []
    for key, each in (
        structures.items() if isinstance(structures, Mapping) else enumerate(structures)
    ):
        if not isinstance(each, Structure):
            raise TypeError(f"expected a Structure, not {each!r}")
        exclusions = each.exclusions if isinstance(each, Excluding) else ()
        with within_python_limits():
            element = structure_element(each._hierarchy, each._unified, exclusions)
        if not any(inner.name == "fs" for inner in element.walk()):
            element.attributes[documents.KEY] = key if isinstance(key, str) else ""
        elif isinstance(key, str):
            name = "xml:id" if _ID.fullmatch(key) else documents.KEY
            element.attributes = {name: key, **element.attributes}
        elements.append(element)
    return documents.library_text(elements)


def _structures(
    document: xml.Document, on_error: _OnError, limits: Limits, repeated: str
) -> dict[str | int, Structure]:
    if repeated not in ("unify", "choice"):
        raise InputError(f"repeated cannot be {repeated!r}", hint='Give "unify" or "choice".')
    library = TeiLibrary(document, repeated == "choice")
    found: dict[str | int, Structure] = {}
    for position, entry in enumerate(documents.entries(document)):
        name = documents.name_of(entry)
        try:
            if name in found:
                message = f"an earlier structure has the id '{name}' too"
                raise document.error(entry, message, "Give each its own id.")
            unified, exclusions = documents.built(library, entry, limits)
        except InputError as error:
            if on_error is None:
                raise
            on_error(error)
        else:
            structure = Structure(shared_untyped(), unified, limits)
            found[name or position] = excluding(structure, exclusions)
    return found
