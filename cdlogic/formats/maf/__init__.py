"""Reads and writes MAF, ISO's XML for tokens, word forms and their lattices. See docs/xml.md.

MAF's *word form* is a `Token` here. MAF's *token* is a stretch of the text.

The fields of a `Token` are read so:

- `form` is the word form's `form`; or else the text of its tokens, spaced as their offsets or
  `join` say; or else its lemma.
- `lemma` is `lemma`, or else the last part of `entry`.
- `tag` and `structure` are the compact `tag` and the feature structure inside, unified.
- `characters` are the tokens' `from` and `to`, counted from `Lattice.offset`; or else their place
  in the text that they spell.
- `id` is its rank among the sentence's word forms.

The rest of a file is read so:

- Compact tags point into the file's `fLib` and `fvLib`, and a name that is not there is an error.
  In a file with no library, `pos.n` and `num@pl` spell a feature and its value, a lone name is the
  `pos`, further ones are the set `codes`, and `...` says nothing.
- The tokens of each path of word forms must lie on one path of tokens, which is checked without
  listing paths. A cycle or a dead end is an error.
- Without an `fsm`, a word form whose tokens are just those of two or more neighbours is an
  alternative to them. Other word forms follow each other, as `à` and `lequel` do on `auquel`.
- An element around tokens, such as `s`, holds a sentence, and so does what follows a
  `cdlogic:sentence`. A file with neither is one sentence. The root `maf` may be left out.
- Other elements are kept as metadata. One that has `tokens`, or a name of MAF's in another case, is
  an error.
- Without word forms, the lattice is that of the tokens. Otherwise a token that no word form covers
  is left out, with a warning.

To local grammars, a tag's features have their dotted paths, and truth values are `true` and
`false`. Its `codes` are its `pos` and `codes`. Its `inflections` list the other features of each
model; past 1,000 models they end in `...`. A `vNot` without a range is listed as `mood!=imp`, and
`Token.structure` applies it, but to local grammars and to the parser that feature is unsaid.

In writing, a dictionary's tags go into a library, as a `vAlt` with a plain `fs` for each
inflection. Reading them back gives the same paths, codes and inflections. A control character in a
word is an error, and a form feed between words becomes a space. A lattice that came from MAF keeps
its ids, tokens, entries, embedded word forms, libraries, metadata and unknown attributes, but for
these changes:

- Tokens inside word forms move before them, states are renamed, and comments go.
- An id gets a suffix if the document has it already.
- Where several `fsm`s or `wfAlt`s become one, the first one's value of an attribute counts.
- A document has the libraries and metadata of its first lattice. Tags from other files are written
  anew, as narrowed tags are.

What MAF cannot say is in the namespace `urn:cdlogic:xml:1`: on a tag, a dictionary's own `codes`
and `inflection`; on a `wordForm`, a token's `tags` and `rules` in JSON; and the element `sentence`,
which starts one and has its `text` and `offset`.

>>> [lattice] = loads('''<maf><token id="t0">porte</token><wfAlt>
...   <wordForm tokens="t0" lemma="porte" tag="pos.n"/>
...   <wordForm tokens="t0" lemma="porter" tag="pos.v"/>
... </wfAlt></maf>''')
>>> [(token.form, token.lemma, token.tag.codes) for token in lattice.tokens]
[('porte', 'porte', ('n',)), ('porte', 'porter', ('v',))]
"""

# In the code, MAF's token is a `Surface`. Start at `reading.py` or `writing.py`.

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
