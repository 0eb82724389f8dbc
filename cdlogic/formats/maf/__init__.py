"""Reads and writes MAF, ISO's XML for tokens, word forms and their lattices. See docs/xml.md.

>>> [lattice] = loads('''<maf><token id="t0">porte</token><wfAlt>
...   <wordForm tokens="t0" lemma="porte" tag="pos.n"/>
...   <wordForm tokens="t0" lemma="porter" tag="pos.v"/>
... </wfAlt></maf>''')
>>> [(token.form, token.lemma, token.tag.codes) for token in lattice.tokens]
[('porte', 'porte', ('n',)), ('porte', 'porter', ('v',))]
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from cdlogic.formats.maf import reading
from cdlogic.formats.maf.writing import CLOSING, MafWriter
from cdlogic.formats.saving import save
from cdlogic.formats.xml import document
from cdlogic.limits import Limits
from cdlogic.words.lattice import Lattice

__all__ = ["dump", "dumps", "load", "loads", "stream"]


def load(path: str | Path, *, limits: Limits | None = None) -> list[Lattice]:
    """A lattice for each sentence. A file that marks no sentences has one."""
    return list(reading.lattices(document.load(path), limits or Limits()))


def loads(text: str, name: str = "<maf>", *, limits: Limits | None = None) -> list[Lattice]:
    """As `load`, from text. `name` is for errors."""
    return list(reading.lattices(document.loads(text, name), limits or Limits()))


def dump(lattices: Lattice | Iterable[Lattice], path: str | Path, *, form: str = "mixed") -> None:
    """Write what `dumps` gives, atomically."""
    save(path, dumps(lattices, form=form).encode())


def dumps(lattices: Lattice | Iterable[Lattice], *, form: str = "mixed") -> str:
    """One document. `form` is "linear", "mixed" or "expanded"."""
    opening, *sentences, library, closing = stream(lattices, form=form)
    return "".join([opening, library, *sentences, closing])


def stream(lattices: Lattice | Iterable[Lattice], *, form: str = "mixed") -> Iterator[str]:
    """One document in pieces, holding one lattice at a time. Its tag library comes last."""
    rest = iter([lattices] if isinstance(lattices, Lattice) else lattices)
    first = next(rest, None)
    writer = MafWriter(form, first)
    yield writer.opening()
    yield from map(writer.sentence, chain([first] if first else [], rest))
    yield writer.library()
    yield CLOSING
