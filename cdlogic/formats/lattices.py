"""Reads the lattices of a MAF, SMAF or FSC file. The root element says which it is."""

from collections.abc import Iterator
from pathlib import Path

from cdlogic.formats import fsc, smaf
from cdlogic.formats.maf import reading as maf
from cdlogic.formats.xml import document as xml
from cdlogic.limits import Limits
from cdlogic.words.lattice import Lattice

__all__ = ["load", "loads"]


def load(path: str | Path, *, limits: Limits | None = None) -> Iterator[Lattice]:
    """The file is read and checked as XML at once. Its lattices are made one by one."""
    return _lattices(xml.load(path), limits or Limits())


def loads(text: str, name: str = "<xml>", *, limits: Limits | None = None) -> Iterator[Lattice]:
    """As `load`, from text. `name` is for errors."""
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
