"""`Paradigms`, which inflects a dictionary of lemmas into one of forms. See docs/inflection.md."""

import os
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from cdlogic.errors import CdlogicWarning, InputError, Location
from cdlogic.formats import alphabet as alphabets
from cdlogic.formats.dela.reading import entries
from cdlogic.formats.inflection import delas
from cdlogic.formats.inflection.lemmas import Lemmas, check_output, entry_lines
from cdlogic.formats.inflection.library import GraphLibrary
from cdlogic.source import Source
from cdlogic.words.codes import DelaEntry, TagTable
from cdlogic.words.inflection.inflector import Inflector
from cdlogic.words.inflection.morphology import ABSENT

OnError = Callable[[InputError], object] | None


class Paradigms:
    """A language's inflection paradigms, for simple words and multi-word units.

    If an entry fails to inflect, the others go on.

    Where Unitex refuses a line or crashes, these are inflected:

    - A lemma that is not all letters, with a graph for simple words: `week-end,N1`. The graph says
      whether an entry is simple.
    - An annotation with such a lemma, `week-end(week-end.N1:ms)`, which is one unit.
    - A multi-word graph whose name starts with none of `N`, `A`, `V` and `ADV`. Its leading letters
      are the part of speech.
    - A filter or `N(name)` on a DELAC line, a call in a multi-word graph, and a line that starts
      with `/`. They are read as elsewhere.

    These come out otherwise than in Unitex:

    - A comma or a backslash in a form is escaped, and so is a dot in a lemma.
    - A line that two paths give is written once. So is a repeated `+code`, with a warning if the
      entry repeats it.
    - A filter tests whole codes, even if a subgraph leaves an output unfinished. One after a code,
      as in `V3+z1[:W]`, is reported. `![...]` keeps a form that has no inflection code.
    - A variable that is matched in a subgraph lasts to the end of the path. A digit some way after
      `$` is written, and not taken for its number.
    - `R` and `U` do nothing at the end of the word, nor `C` and `D` at its start.
    - `.` in a graph for simple words writes a dot, and not a Korean syllable boundary.
    - A path that ends with an empty form is left out.
    - Forms that are dropped for having one variable for two categories, or an output value with no
      letter, get a warning.

    Args:
        source: A folder of Unitex graphs and .paradigms files, one such file, or the shipped `en`,
            `fr` or `pl`.
        alphabet: An Alphabet.txt: by default the one in or above the folder, and failing that
            Unicode's letters.

    Raises:
        InputError: If the source holds no paradigm, or a .paradigms file has a mistake.

    >>> list(Paradigms("en").lines("birth date(date.N1:s),NC_NN_NofN"))[-1]
    'dates of birth,birth date.N:p'
    """

    def __init__(self, source: str | Path, *, alphabet: str | Path | None = None) -> None:
        self._start(source, lambda: GraphLibrary.load(source, self._warn), alphabet)

    @classmethod
    def loads(cls, text: str, *, alphabet: str | Path | None = None) -> "Paradigms":
        """Read paradigms from a text.

        Args:
            text: In the notation of .paradigms files. It may be indented as a whole.
            alphabet: An Alphabet.txt; by default, Unicode says what letters are.

        Raises:
            InputError: If the text has a mistake.
        """
        paradigms = cls.__new__(cls)
        source = Source("<text>", textwrap.dedent(text))
        paradigms._start(None, lambda: GraphLibrary([source], paradigms._warn), alphabet)
        return paradigms

    def _start(
        self,
        source: str | Path | None,
        load: Callable[[], GraphLibrary],
        alphabet: str | Path | None,
    ) -> None:
        self._source, self._alphabet = source, alphabet
        self._warned: set[tuple[str, Location | None]] = set()
        self._library = load()
        file = self._library.alphabet_file() if alphabet is None else alphabet
        self._reader = delas.LemmaReader(None if file is None else alphabets.load(file), self._warn)
        self._inflector = Inflector(self._library.graph, self._library.morphology, self._warn)

    def lines(
        self, lemmas: Lemmas, *, compact: bool = False, on_error: OnError = None
    ) -> Iterator[str]:
        """Inflect lemmas into DELAF lines.

        A string without a comma or a line break is taken for a file's name, or a shipped one.

        Args:
            lemmas: A DELAS or DELAC: its file, its text or its lines, or `en`, `fr` or `pl`.
            compact: Whether all the inflection codes of a form share one line.
            on_error: Gets the `InputError` of each entry that fails, in place of a warning.

        Returns:
            Lazily, the lines without their ends.

        Raises:
            InputError: If the file cannot be read.
        """
        return chain.from_iterable(self._batches(entry_lines(lemmas), compact, on_error))

    def entries(self, lemmas: Lemmas, *, on_error: OnError = None) -> Iterator[DelaEntry]:
        """Inflect lemmas into entries for a `Dictionary`.

        Args:
            lemmas: A DELAS or DELAC: its file, its text or its lines, or `en`, `fr` or `pl`.
            on_error: Gets the `InputError` of each entry that fails, in place of a warning.

        Returns:
            Lazily, an entry for each form, with all its inflections.

        Raises:
            InputError: If the file cannot be read.
        """
        batches = self._batches(entry_lines(lemmas), True, on_error)
        texts = (Source("<forms>", "\n".join(batch)) for batch in batches)
        # A form with `=` gives two entries. What a reader remarks on is the graphs' own doing.
        return chain.from_iterable(entries(text, lambda _remark: None) for text in texts)

    def write(
        self,
        lemmas: Lemmas,
        path: str | os.PathLike[str],
        *,
        compact: bool = False,
        on_error: OnError = None,
    ) -> None:
        """Write what `lines` gives as a DELAF file in UTF-8, atomically.

        Args:
            lemmas: As for `lines`.
            path: The file to write.
            compact: As for `lines`.
            on_error: As for `lines`.

        Raises:
            InputError: If the lemmas cannot be read, or `path` cannot be written or is an input.
        """
        from cdlogic.formats.destination import write_file

        check_output(Path(path), lemmas, self._source, self._alphabet)
        lines = self.lines(lemmas, compact=compact, on_error=on_error)
        write_file(Path(path), "\n".join([*lines, ""]).encode())

    @property
    def tags(self) -> TagTable:
        """What each inflection letter means, as `Dictionary` takes it."""
        meanings = self._library.morphology().meanings.items()
        return TagTable({key: {name: value} for key, (name, value) in meanings if value != ABSENT})

    def _batches(
        self, lines: Iterable[Location], compact: bool, on_error: OnError
    ) -> Iterator[list[str]]:
        for line in lines:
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
        return f"<Paradigms of {'<text>' if self._source is None else self._source}>"
