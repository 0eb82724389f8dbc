"""Feature structures in the XML of the TEI and of ISO 24610. See docs/xml.md.

Each element becomes what a .fcfg writes in brackets:

- `fs` is a structure, and its `type` the category. An empty `f` is an open value.
- `symbol`, `string` and text in an `f` are atoms. A symbol and a string with one spelling are
  equal, but the symbol `3` is the integer.
- `binary` is a boolean, and `numeric` an integer; a fraction is the string of its digits. With
  `max`, it is a choice of up to 1,000 integers, and a range of fractions is an error.
- `vAlt`, or several values in one `f`, is a choice.
- `vLabel` is a shared value. What its occurrences hold is unified.
- `vColl` is a list `[a, b]`, a set `{a, b}`, or a bag `('*bag*', a, b, b)`. A bag holds only atoms.
  Structures in a set unify in their written order.
- `vMerge` is one collection. With a label among its parts it stays a sum, `(?x + ?y)`.
- `feats`, `fVal` and `copyOf` give a copy of the target, with choices of its own. The target must
  be in the file. One that can only be in a header or library that the file includes, as in NKJP, is
  left out with a warning.
- `default` is the feature's `vDefault`, if that has no condition.
- `vNot` of atoms is a choice of the other values of its `vRange`. Without one, it is an exclusion
  that each later unification applies; that is an error inside an alternative or a collection.

An `f` outside any `fs` is a structure with one feature. Those of an `fLib` count only in a file
that has nothing else. KorAP writes several analyses as `f`s of one name: read it with
`repeated="choice"`. XMG's `sym`, `varname` and `coref` are read too. Its variables span an `entry`,
so an entry is one list of all its values, under its name.

If the file has an `fsDecl` for a structure's type, its ranges of atoms and its `cond` and `bicond`
remove the models that contradict them. They add no features. A structure without a model is an
error. Annotations such as `datcat` and `xml:lang` are no part of a `Structure`.

A plain structure of a TDL grammar is written with its types, and reads back untyped. One with
choices is an error: write `list(structure)`.

What the standards cannot say is written in the namespace `urn:cdlogic:xml:1`:

- On a `vAlt`, `choice` is its name.
- On the outermost value, `where` has the controls, and `key` a name that cannot be an `xml:id`.
  `choices` has the choices that are always live, each with its number of alternatives, as in `r:3`.
- On a `vAlt`, `ranks` has for each child the ranks of such a choice that select it, as in `1+3 2`.
- The element `all` is the unification of the values in it.
- `tuple` marks a `vColl` as a tuple, and `literal` a `symbol` as `None` or a semantic term.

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
