"""The public face of inflection."""

import os
import re
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from cdlogic.errors import CdlogicWarning, InputError, Location
from cdlogic.formats import alphabet as alphabets
from cdlogic.formats.dela.reading import entries
from cdlogic.formats.inflection import delas
from cdlogic.formats.inflection.library import GraphLibrary, shipped
from cdlogic.source import Source, normalize
from cdlogic.words.codes import DelaEntry, TagTable
from cdlogic.words.inflection.inflector import Inflector
from cdlogic.words.inflection.morphology import ABSENT

Lemmas = str | os.PathLike[str] | Iterable[str]
OnError = Callable[[InputError], object] | None


class Paradigms:
    """A language's inflection paradigms, for simple words and multi-word units.

    `source` is a folder of Unitex graphs and .paradigms files, one such file, or the shipped
    `en`, `fr` or `pl`. `alphabet` is an Alphabet.txt: by default the one in or above the folder,
    and failing that Unicode's letters.

    >>> list(Paradigms("en").lines("birth date(date.N1:s),NC_NN_NofN"))[-1]
    'dates of birth,birth date.N:p'

    The methods take `lemmas`: a DELAS or DELAC file, its text, or its lines. If an entry fails,
    the others go on. Its `InputError` is passed to `on_error` if that is given,
    and is otherwise issued as a warning.
    """

    def __init__(self, source: str | Path, *, alphabet: str | Path | None = None) -> None:
        self._start(str(source), lambda: GraphLibrary.load(source, self._warn), alphabet)

    @classmethod
    def loads(cls, text: str, *, alphabet: str | Path | None = None) -> "Paradigms":
        """From text in the notation of .paradigms files. It may be indented as a whole."""
        paradigms = cls.__new__(cls)
        source = Source("<text>", textwrap.dedent(text))
        paradigms._start(source.name, lambda: GraphLibrary([source], paradigms._warn), alphabet)
        return paradigms

    def _start(
        self, name: str, load: Callable[[], GraphLibrary], alphabet: str | Path | None
    ) -> None:
        self._name = name
        self._warned: set[tuple[str, Location | None]] = set()
        self._library = load()
        file = self._library.alphabet_file() if alphabet is None else alphabet
        self._reader = delas.LemmaReader(None if file is None else alphabets.load(file), self._warn)
        self._inflector = Inflector(self._library.graph, self._library.morphology, self._warn)

    def lines(
        self, lemmas: Lemmas, *, compact: bool = False, on_error: OnError = None
    ) -> Iterator[str]:
        """DELAF lines: one for each inflection code, or for each form if they are `compact`."""
        return chain.from_iterable(self._batches(_located(lemmas), compact, on_error))

    def entries(self, lemmas: Lemmas, *, on_error: OnError = None) -> Iterator[DelaEntry]:
        """Compact entries for a `Dictionary`, each with all the inflections of its form."""
        batches = self._batches(_located(lemmas), True, on_error)
        return chain.from_iterable(map(entries_of, batches))

    @property
    def tags(self) -> TagTable:
        """What each inflection letter means, as `Dictionary` takes it."""
        meanings = self._library.morphology().meanings.items()
        return TagTable({key: {name: value} for key, (name, value) in meanings if value != ABSENT})

    def _batches(
        self, lines: Iterable[Location], compact: bool, on_error: OnError
    ) -> Iterator[list[str]]:
        for line in lines:
            if not line.text.strip() or line.text.startswith("/"):
                continue
            errors: list[InputError] = []
            try:
                lemma = self._reader.lemma(line)
                batch = delas.lines(lemma, *self._inflector.inflect(lemma, errors.append), compact)
            except InputError as error:
                batch = []
                errors.append(error)
            for each in errors:
                if on_error is None:
                    warnings.warn(CdlogicWarning(*each.args), stacklevel=2)
                else:
                    on_error(each)
            yield batch

    def _warn(self, warning: CdlogicWarning) -> None:
        if (warning.message, warning.location) not in self._warned:
            self._warned.add((warning.message, warning.location))
            warnings.warn(warning, stacklevel=1)

    def __repr__(self) -> str:
        return f"<Paradigms of {self._name}>"


def entries_of(lines: Iterable[str]) -> Iterator[DelaEntry]:
    """A form with `=` gives two entries. What a reader would remark on is the graphs' own doing."""
    return entries(Source("<forms>", "\n".join(lines)), lambda _remark: None)


def _located(lemmas: Lemmas) -> Iterator[Location]:
    """Every entry has a comma, so a string without one is the name of a file."""
    if isinstance(lemmas, str) and ("," in lemmas or "\n" in lemmas or not lemmas):
        lemmas = [lemmas]
    if isinstance(lemmas, str | os.PathLike):
        source = Source.read(shipped(lemmas if isinstance(lemmas, str) else Path(lemmas), ".dic"))
        name, lines = source.name, iter(source.text.split("\n"))
    else:
        name = str(getattr(lemmas, "name", "<text>"))
        texts = (normalize(text.removeprefix("\ufeff").rstrip("\r\n")) for text in lemmas)
        lines = (line for text in texts for line in re.split(r"\r\n?|\n", text))
    return (Location(name, number, 1, text) for number, text in enumerate(lines, 1))
