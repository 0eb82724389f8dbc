"""Feature structures in the XML of the TEI and of ISO 24610. See docs/xml.md.

>>> import cdlogic
>>> den = cdlogic.structure("[CASE=$r(acc | dat), NUM=$r(sg | pl)]")
>>> loads(dumps({"den": den}))
{'den': <Structure [CASE=$r(acc | dat), NUM=$r(sg | pl)]>}
"""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from cdlogic.api.excluding import Excluding, excluding
from cdlogic.api.guard import within_python_limits
from cdlogic.api.structure import Structure
from cdlogic.errors import InputError
from cdlogic.formats.saving import save
from cdlogic.formats.tei import documents
from cdlogic.formats.tei.keys import keyed_structures, with_key
from cdlogic.formats.tei.writing import structure_element
from cdlogic.formats.xml import document as xml
from cdlogic.limits import Limits
from cdlogic.structures.hierarchy import shared_untyped

__all__ = ["dump", "dumps", "load", "loads"]

Structures = Structure | Iterable[Structure] | Mapping[str | int, Structure]
_OnError = Callable[[InputError], object] | None


def load(
    path: str | Path,
    *,
    on_error: _OnError = None,
    limits: Limits | None = None,
    repeated: str = "unify",
) -> dict[str | int, Structure]:
    """Read the feature structures of an XML file, whatever stands around them.

    Args:
        path: The file.
        on_error: Gets the `InputError` of each structure that cannot be read, and the rest are
            kept. Without it, the first is raised.
        limits: Those of building each structure, and of unifying it later.
        repeated: What the `f`s of one name in an `fs` do: "unify", or make a "choice".

    Returns:
        Each structure under its id, or else under its position from 0.

    Raises:
        InputError: If the file cannot be read, is not XML, or holds no feature structure.
    """
    return _structures(xml.load(path), on_error, limits or Limits(), repeated)


def loads(
    text: str, *, on_error: _OnError = None, limits: Limits | None = None, repeated: str = "unify"
) -> dict[str | int, Structure]:
    """Read the feature structures of a text in XML.

    Args:
        text: The document.
        on_error: As for `load`.
        limits: As for `load`.
        repeated: As for `load`.

    Returns:
        What `load` gives for a file with this text.
    """
    return _structures(xml.loads(text, "<tei>"), on_error, limits or Limits(), repeated)


def dump(structures: Structures, path: str | Path) -> None:
    """Write what `dumps` gives, atomically.

    Args:
        structures: As for `dumps`.
        path: The file to write.

    Raises:
        InputError: If it cannot be written.
    """
    save(path, dumps(structures).encode())


def dumps(structures: Structures) -> str:
    """Write feature structures as a TEI `fvLib`.

    Args:
        structures: One or several. The strings among a mapping's keys become ids.

    Returns:
        An XML document.

    Raises:
        TypeError: If one of them is not a `Structure`.
    """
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
        elements.append(with_key(element, key))
    return documents.library_text(elements)


def _structures(
    document: xml.Document, on_error: _OnError, limits: Limits, repeated: str
) -> dict[str | int, Structure]:
    return {
        key: excluding(Structure(shared_untyped(), unified, limits), exclusions)
        for key, (unified, exclusions) in keyed_structures(document, on_error, limits, repeated)
    }
