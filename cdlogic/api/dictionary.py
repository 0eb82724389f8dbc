"""`Dictionary`, which looks text up in DELA dictionaries. See docs/lattices.md."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from cdlogic.errors import InputError
from cdlogic.formats import alphabet as alphabets
from cdlogic.formats import dictionaries, tagtable
from cdlogic.formats.wordlists import DictionarySource, word_lists
from cdlogic.limits import Limits, refuse_long_text
from cdlogic.words.alphabet import Alphabet
from cdlogic.words.codes import DelaEntry, Letters, TagTable
from cdlogic.words.language import has_french_codes
from cdlogic.words.lattice import Lattice
from cdlogic.words.matcher import DictionaryMatcher
from cdlogic.words.sentences import sentences
from cdlogic.words.writing import Writing


class Dictionary:
    """Inflected words and compounds, with which text becomes a lattice.

    `tags` may be a mapping such as `{"n": {"case": "nom"}}`. The codes do not fit the French table
    if over a tenth have a letter where it cannot mean that, such as a tense on a noun, or if most
    have letters that it lacks. A pattern that names a feature then gets a warning that asks for a
    table.

    The first 1,000 faults of a file are reported, or 20 if it has more faults than entries.

    Args:
        sources: Each is a DELAF or DELACF file, Unitex's .bin of one, `"fr"` for the French DELA,
            an iterable of `DelaEntry`, or a list of these.
        tags: What the inflection letters mean: a table, its file or a mapping. By default it is
            the French table, if the codes fit that.
        alphabet: An Alphabet.txt. By default, Unicode says what letters and capitals are.
        cache: Whether to read and write compiled copies of the files.

    Attributes:
        tags: The `TagTable` in use.
        warnings: One for each line that is left out or repeats itself.

    Raises:
        InputError: If there is no source, a file cannot be read, or an entry is not whole.

    >>> from cdlogic.formats import dela
    >>> words = Dictionary(dela.loads("ferme,.N:fs\\nferme,fermer.V:P3s"))
    >>> [token.lemma for token in words.lattice("Ferme").tokens]
    ['ferme', 'fermer']
    """

    def __init__(
        self,
        *sources: DictionarySource,
        tags: TagTable | Letters | str | Path | None = None,
        alphabet: Alphabet | str | Path | None = None,
        cache: bool = True,
    ) -> None:
        if not sources:
            raise InputError("no dictionary is given", hint="Give a DELAF file, or 'fr'.")
        table = None if tags is None else _table(tags)
        if isinstance(alphabet, str | os.PathLike):
            alphabet = alphabets.load(alphabet)
        writing = Writing(alphabet)
        lists, self.warnings = word_lists(sources, writing, cache)
        is_french = has_french_codes(lists, tagtable.french())
        self.tags = table or (tagtable.french() if is_french else TagTable())
        # With a table of its own, a French dictionary may have any codes.
        elisions = dictionaries.elisions(lists, is_french or table is not None)
        self._matcher = DictionaryMatcher(lists, self.tags, writing, elisions)

    def lookup(self, form: str) -> list[DelaEntry]:
        """Look up a word or a compound.

        Args:
            form: It matches as it would in a text, so a capital also matches its small letter.

        Returns:
            Its entries; none if it is unknown.
        """
        return self._matcher.entries(form)

    def lattice(self, text: str, *, limits: Limits | None = None) -> Lattice:
        """Analyse one sentence.

        Args:
            text: The sentence.
            limits: Those of a parse that is to follow. A text that is far too long for it is then
                refused before all of it is looked up.

        Returns:
            A lattice with a token for each analysis of each word and compound.

        Raises:
            InputError: If `text` is not a string.
            LimitError: If a beginning of it already has more than `limits.words` words.
        """
        if not isinstance(text, str):
            raise InputError(
                f"a lattice is made from a string, not from a {type(text).__name__}",
                hint="Give one sentence, or give a whole text or an open file to lattices().",
            )
        if limits is not None:
            refuse_long_text(text, limits, lambda start: self.lattice(start).last)
        return self._matcher.lattice(str(text))  # the kernel takes no subclass, such as NumPy's

    def lattices(self, text: str | Iterable[str], *, lines: bool = True) -> Iterator[Lattice]:
        """Cut running text into sentences, and analyse each.

        Args:
            text: A string, an open text file, or any iterable of lines, with or without their ends.
            lines: If false, the items of `text` are pieces that may be cut anywhere.

        Returns:
            Lazily, a lattice for each sentence. Its `offset` says where in the text it starts.

        Raises:
            InputError: If `text` is a path or bytes.
        """
        if isinstance(text, bytes | os.PathLike):
            raise _not_text(text)
        return self._split([text] if isinstance(text, str) else _pieces(text, lines))

    def _split(self, chunks: Iterable[str]) -> Iterator[Lattice]:
        for offset, sentence in sentences(chunks, dictionaries.abbreviations()):
            lattice = self._matcher.lattice(sentence)
            lattice.offset = offset
            yield lattice

    def __contains__(self, form: str) -> bool:
        """Whether `lookup` finds any entry for the form."""
        return bool(self.lookup(form))

    def __len__(self) -> int:
        """The number of entries."""
        return sum(each.size for each in self._matcher.lists)

    def __repr__(self) -> str:
        return f"<Dictionary of {len(self):,} entries>"


def _pieces(texts: Iterable[str], are_lines: bool) -> Iterator[str]:
    """Lines without their ends, as `splitlines` gives them, must not run into each other."""
    for text in texts:
        if not isinstance(text, str):
            raise _not_text(text)
        yield f"{text}\n" if are_lines and not text.endswith(("\n", "\r")) else text


def _not_text(given: object) -> InputError:
    hint = "Give a string, or a file opened as text: open(path, encoding='utf-8')."
    return InputError(f"lattices are made from text, not from {type(given).__name__}", hint=hint)


def _table(tags: TagTable | Letters | str | Path) -> TagTable:
    if isinstance(tags, Mapping):
        return TagTable(tags)
    return tags if isinstance(tags, TagTable) else tagtable.load(tags)
