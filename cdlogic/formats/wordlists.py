"""Gathers the word lists of a dictionary from its sources: files, and entries given in Python."""

import os
import warnings
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from cdlogic.errors import CdlogicWarning, InputError
from cdlogic.formats import dictionaries
from cdlogic.source import normalize
from cdlogic.words.codes import LONGEST_LINE, DelaEntry
from cdlogic.words.packing import compile_entries
from cdlogic.words.wordlist import WordList
from cdlogic.words.writing import Writing

DictionarySource = str | Path | Iterable[DelaEntry | str | Path]

_MOST_WARNINGS_SHOWN = 1000
_MOST_WARNINGS_FOR_A_WRONG_FILE = 20


def word_lists(
    sources: Iterable[DictionarySource], writing: Writing, cache: bool
) -> tuple[list[WordList], list[CdlogicWarning]]:
    """The lists that have entries, or else one empty list; and all the faults of the files.

    Only the first faults of each file are also issued as warnings.
    """
    lists: list[WordList] = []
    faults: list[CdlogicWarning] = []
    for source in sources:
        files: list[str | Path] = []
        if isinstance(source, str | os.PathLike):
            files.append(source)
        else:
            lists.append(WordList(compile_entries(_entries(source, files), writing)))
        lists += map(partial(_loaded, writing=writing, cache=cache, faults=faults), files)
    return [each for each in lists if each.size] or lists[:1], faults


def _loaded(
    name: str | Path, writing: Writing, cache: bool, faults: list[CdlogicWarning]
) -> WordList:
    path = dictionaries.find(name)
    words = dictionaries.load(path, writing, cache)
    found = dictionaries.warnings_of(words, path)
    if not words.size:
        found.append(CdlogicWarning(f"{path} has no entries", hint="Check that it was saved."))
    faults += found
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
        form, lemma = normalize(str(form)), normalize(str(lemma or form))  # no str subclass
        yield DelaEntry(form, lemma, tuple(codes), tuple(inflections))
