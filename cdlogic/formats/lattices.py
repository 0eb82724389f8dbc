"""Reads the lattices of a MAF, SMAF or FSC file. The root element says which it is.

In SMAF, a token's `form` is the text of a `token` edge, or the slot `name` of an `ersatz` edge. Its
`characters` are `cfrom` and `cto`, its `id` is the number in the edge's `id`, and its `tags` are
the slots `tag` and `weight` of the `pos` edges whose `deps` name it. An edge of another type is an
error, since only a grammar's own settings give it a meaning.

In FSC, they are `+FORM`; `+FROM` and `+TO`; `+ID`; and `+TAGS` and `+PRBS` of `+TNT`. Any other
feature gets a warning: the parser does not see it.

In both, a token with no number has its rank from 1.

>>> [lattice] = loads("<maf><token>dogs</token><token>bark</token></maf>")
>>> lattice.text
'dogs bark'
"""

from collections.abc import Iterator
from pathlib import Path

from cdlogic.formats import fsc, smaf
from cdlogic.formats.maf import reading as maf
from cdlogic.formats.xml import document as xml
from cdlogic.limits import Limits
from cdlogic.words.lattice import Lattice

__all__ = ["load", "loads"]


def load(path: str | Path, *, limits: Limits | None = None) -> Iterator[Lattice]:
    """Reads an XML file of lattices.

    Args:
        path: The file, which may be compressed with gzip.
        limits: Bounds on the nesting of MAF, and on the work for its feature structures.

    Returns:
        Its lattices, made one by one. The file is read and checked as XML at once.

    Raises:
        InputError: If it is not XML in one of these formats, or when a faulty lattice is reached.
        LimitError: If a feature structure takes more work than the limits allow.
    """
    return _lattices(xml.load(path), limits or Limits())


def loads(text: str, name: str = "<xml>", *, limits: Limits | None = None) -> Iterator[Lattice]:
    """Reads lattices from XML text, with the result and the errors of `load`.

    Args:
        text: The document.
        name: What errors call it.
        limits: As for `load`.
    """
    return _lattices(xml.loads(text, name), limits or Limits())


def _lattices(document: xml.Document, limits: Limits) -> Iterator[Lattice]:
    root = document.root
    if root.name in maf.ROOTS:
        return maf.lattices(document, limits)
    if root.name == "smaf":
        return smaf.lattices(document)
    if root.name == "fsc":
        return fsc.lattices(document)
    raise document.error(
        root,
        f"this is not a lattice: its root element is <{root.name}>",
        "Give a file whose root is <maf>, <smaf> or <fsc>. cdlogic.tei reads feature structures.",
    )
