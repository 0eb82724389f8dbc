"""Reads and writes MAF, ISO's XML for tokens, word forms and their lattices. See docs/xml.md.

MAF's *word form* is a `Token` here, and MAF's *token*, a stretch of the text, is a `Surface`. For
the code, start at `reading.py` or `writing.py`.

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
    """Reads a MAF file.

    Args:
        path: The file, which may be compressed with gzip.
        limits: Bounds on its nesting, and on the work for its feature structures.

    Returns:
        A lattice for each sentence. A file that marks no sentences has one.

    Raises:
        InputError: If the file cannot be read, or is not valid MAF.
        LimitError: If a feature structure takes more work than the limits allow.
    """
    return list(reading.lattices(document.load(path), limits or Limits()))


def loads(text: str, name: str = "<maf>", *, limits: Limits | None = None) -> list[Lattice]:
    """Reads MAF text, with the result and the errors of `load`.

    Args:
        text: The document.
        name: What errors call it.
        limits: As for `load`.
    """
    return list(reading.lattices(document.loads(text, name), limits or Limits()))


def dump(lattices: Lattice | Iterable[Lattice], path: str | Path, *, form: str = "mixed") -> None:
    """Writes what `dumps` gives to a file, atomically and in UTF-8.

    Args:
        lattices: One lattice, or one for each sentence.
        path: The file to make or replace.
        form: As for `dumps`.

    Raises:
        InputError: As for `dumps`, or if the file cannot be written.
    """
    save(path, dumps(lattices, form=form).encode())


def dumps(lattices: Lattice | Iterable[Lattice], *, form: str = "mixed") -> str:
    """Writes lattices as MAF.

    Args:
        lattices: One lattice, or one for each sentence.
        form: "linear" has no `fsm`, "mixed" has one wherever words overlap, and "expanded" has
            one for each sentence.

    Returns:
        One XML document, with its library of tags before the sentences.

    Raises:
        InputError: If `form` is unknown or cannot hold a lattice, or XML cannot hold a character.
    """
    opening, *sentences, library, closing = stream(lattices, form=form)
    return "".join([opening, library, *sentences, closing])


def stream(lattices: Lattice | Iterable[Lattice], *, form: str = "mixed") -> Iterator[str]:
    """Writes lattices as MAF piece by piece, holding one lattice at a time.

    Args:
        lattices: One lattice, or any iterable of them.
        form: As for `dumps`.

    Returns:
        Strings that join to one document, whose library of tags comes last.

    Raises:
        InputError: As for `dumps`, when the piece is reached.
    """
    rest = iter([lattices] if isinstance(lattices, Lattice) else lattices)
    first = next(rest, None)
    writer = MafWriter(form, first)
    yield writer.opening()
    yield from map(writer.sentence, chain([first] if first else [], rest))
    yield writer.library()
    yield CLOSING
