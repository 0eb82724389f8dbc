"""The public face of DELA dictionaries."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from cdlogic.errors import CdlogicWarning, InputError
from cdlogic.formats import alphabet as alphabets
from cdlogic.formats import dictionaries, tagtable
from cdlogic.source import normalize
from cdlogic.words.alphabet import Alphabet
from cdlogic.words.codes import LONGEST_LINE, DelaEntry, Letters, TagTable
from cdlogic.words.language import has_french_codes
from cdlogic.words.lattice import Lattice
from cdlogic.words.matcher import DictionaryMatcher
from cdlogic.words.packing import compile_entries
from cdlogic.words.sentences import sentences
from cdlogic.words.wordlist import WordList
from cdlogic.words.writing import Writing

_MOST_WARNINGS_SHOWN = 1000
_MOST_WARNINGS_FOR_A_WRONG_FILE = 20


class Dictionary:
    """Inflected words and compounds, with which text becomes a lattice.

    Each source is a DELAF or DELACF file, Unitex's .bin of one, `"fr"` for the French DELA, an
    iterable of `DelaEntry`, or a list of these. `tags` says what the inflection letters mean: a
    table, its file or a mapping; by default the French one, if the codes fit it. `alphabet` is an
    Alphabet.txt; by default, Unicode says what letters and capitals are.

    `warnings` has one item for each line that is left out or repeats itself.
    """

    def __init__(
        self,
        *sources: str | Path | Iterable[DelaEntry | str | Path],
        tags: TagTable | Letters | str | Path | None = None,
        alphabet: Alphabet | str | Path | None = None,
        cache: bool = True,
    ) -> None:
        if not sources:
            raise InputError("no dictionary is given", hint="Give a DELAF file, or 'fr'.")
        table = None if tags is None else _table(tags)
        self.warnings: list[CdlogicWarning] = []
        if isinstance(alphabet, str | os.PathLike):
            alphabet = alphabets.load(alphabet)
        writing = Writing(alphabet)
        lists = []
        for source in sources:
            files: list[str | Path] = []
            if isinstance(source, str | os.PathLike):
                files.append(source)
            else:
                lists.append(WordList(compile_entries(_entries(source, files), writing)))
            lists += [self._loaded(name, writing, cache) for name in files]
        lists = [each for each in lists if each.size] or lists[:1]
        is_french = has_french_codes(lists, tagtable.french())
        self.tags = table or (tagtable.french() if is_french else TagTable())
        # With a table of its own, a French dictionary may have any codes.
        elisions = dictionaries.elisions(lists, is_french or table is not None)
        self._matcher = DictionaryMatcher(lists, self.tags, writing, elisions)

    def _loaded(self, name: str | Path, writing: Writing, cache: bool) -> WordList:
        path = dictionaries.find(name)
        words = dictionaries.load(path, writing, cache)
        found = dictionaries.warnings_of(words, path)
        if not words.size:
            found.append(CdlogicWarning(f"{path} has no entries", hint="Check that it was saved."))
        self.warnings += found
        if name != dictionaries.FRENCH:  # whose few repeats its user cannot mend
            is_mostly_faults = len(found) > words.size
            most = _MOST_WARNINGS_FOR_A_WRONG_FILE if is_mostly_faults else _MOST_WARNINGS_SHOWN
            for warning in found[:most]:
                warnings.warn(warning, stacklevel=4)
            if more := len(found[most:]):
                hint = "Dictionary.warnings lists them all."
                if is_mostly_faults:
                    hint = f"It has more faults than entries: check that it is a DELAF. {hint}"
                message = f"{path} has {more:,} more faults"
                warnings.warn(CdlogicWarning(message, hint=hint), stacklevel=4)
        return words

    def lookup(self, form: str) -> list[DelaEntry]:
        """The entries that a word or compound matches, as it would in a text."""
        return self._matcher.entries(form)

    def lattice(self, text: str) -> Lattice:
        """One sentence, with a token for each analysis of each word and compound."""
        if not isinstance(text, str):
            raise InputError(
                f"a lattice is made from a string, not from a {type(text).__name__}",
                hint="Give one sentence, or give a whole text or an open file to lattices().",
            )
        return self._matcher.lattice(str(text))  # the kernel takes no subclass, such as NumPy's

    def lattices(self, text: str | Iterable[str]) -> Iterator[Lattice]:
        """A lattice for each sentence of a text or of its lines, made when it is asked for."""
        if isinstance(text, bytes | os.PathLike):
            raise _not_text(text)
        return self._split([text] if isinstance(text, str) else _ended(text))

    def _split(self, chunks: Iterable[str]) -> Iterator[Lattice]:
        for offset, sentence in sentences(chunks, dictionaries.abbreviations()):
            lattice = self._matcher.lattice(sentence)
            lattice.offset = offset
            yield lattice

    def __contains__(self, form: str) -> bool:
        return bool(self.lookup(form))

    def __len__(self) -> int:
        """The number of entries."""
        return sum(each.size for each in self._matcher.lists)

    def __repr__(self) -> str:
        return f"<Dictionary of {len(self):,} entries>"


def _ended(lines: Iterable[str]) -> Iterator[str]:
    """Lines without their ends, as `splitlines` gives them, must not run into each other."""
    for line in lines:
        if not isinstance(line, str):
            raise _not_text(line)
        yield line if line.endswith(("\n", "\r")) else f"{line}\n"


def _not_text(given: object) -> InputError:
    hint = "Give a string, or a file opened as text: open(path, encoding='utf-8')."
    return InputError(f"lattices are made from text, not from {type(given).__name__}", hint=hint)


def _table(tags: TagTable | Letters | str | Path) -> TagTable:
    if isinstance(tags, Mapping):
        return TagTable(tags)
    return tags if isinstance(tags, TagTable) else tagtable.load(tags)


def _entries(
    items: Iterable[DelaEntry | str | Path], files: list[str | Path]
) -> Iterator[DelaEntry]:
    """The entries among the items. The names of files go to `files`."""
    for item in items:
        if isinstance(item, str | os.PathLike):
            files.append(item)
            continue
        form, lemma, codes, inflections, _ = DelaEntry(*item)
        lists: list[object] = [codes, inflections]
        if not form.strip() or not codes or any(isinstance(each, str) for each in lists):
            hint = "Write one as DelaEntry('ponts', 'pont', ('N', 'z1'), ('mp',))."
            raise InputError(f"{item!r} is not a whole entry", hint=hint)
        if max(len(form), len(lemma)) > LONGEST_LINE:
            raise InputError(f"the entry '{form[:40]}' has more than {LONGEST_LINE:,} characters")
        form, lemma = normalize(str(form)), normalize(str(lemma or form))  # as in `lattice`
        yield DelaEntry(form, lemma, tuple(codes), tuple(inflections))
