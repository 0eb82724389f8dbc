"""DELAF and DELACF dictionaries: `form,lemma.POS+code:inflection/comment`. See docs/lattices.md.

    >>> [entry] = loads("mange,manger.V+z1:P1s:P3s")
    >>> entry.lemma, entry.codes, entry.inflections
    ('manger', ('V', 'z1'), ('P1s', 'P3s'))

A bad line is left out and the rest are kept. `report` gets a warning for each such line, and for
each line that is kept but repeats itself.
"""

import re
import warnings
from collections.abc import Iterable
from pathlib import Path

from cdlogic.collector import collector_paused
from cdlogic.errors import InputError, Warn
from cdlogic.formats.saving import save
from cdlogic.source import Source
from cdlogic.words.codes import DelaEntry

__all__ = ["DelaEntry", "dump", "dumps", "load", "loads"]

_SPECIAL_IN_WORD = re.compile(r"[\\,.=/]")
_SPECIAL_IN_CODE = re.compile(r"[\\+:/]")


def load(path: str | Path, report: Warn = warnings.warn) -> list[DelaEntry]:
    """Reads a dictionary file.

    Args:
        path: A DELAF or DELACF, or the .bin that Unitex made of one, with its .inf beside it.
        report: Called with a `CdlogicWarning` for each faulty line.

    Returns:
        Its entries. Those of a text file are in its order.

    Raises:
        InputError: If the file cannot be read, is a damaged .bin, or is another of Unitex's files.
    """
    # Imported here, since a cached dictionary needs `layouts` alone of this package.
    from cdlogic.formats import unread
    from cdlogic.formats.dela import compressed, layouts, reading

    source = Source.read(path)
    with collector_paused():
        if layouts.is_compiled(source):
            return list(compressed.entries(source, layouts.inf_of(source)))
        unread.refuse(source)
        return list(reading.entries(source, report))


def loads(text: str, name: str = "<text>", report: Warn = warnings.warn) -> list[DelaEntry]:
    """Reads DELAF or DELACF lines.

    Args:
        text: The lines.
        name: What warnings call the text.
        report: Called with a `CdlogicWarning` for each faulty line.

    Returns:
        The entries of the sound lines, in order.
    """
    from cdlogic.formats.dela import reading

    with collector_paused():
        return list(reading.entries(Source(name, text), report))


def line(entry: DelaEntry) -> str:
    """The entry as a line, without a line end. Its lemma is written out."""
    form, lemma, codes, inflections, comment = entry
    text = "{},{}.{}".format(
        _escaped(_SPECIAL_IN_WORD, form),
        _escaped(_SPECIAL_IN_WORD, lemma),
        ":".join(["+".join(map(_written_code, codes)), *map(_written_code, inflections)]),
    )
    text += f"/{comment}" if comment else ""
    if not (form.strip() and codes and all(codes) and all(inflections)) or _has_break(text):
        raise InputError(
            f"{entry!r} cannot be written as a DELA line",
            hint="It needs a form and a part of speech, with no empty code and no line break.",
        )
    return text


def _has_break(text: str) -> bool:
    return "\n" in text or "\r" in text


def _escaped(special: re.Pattern[str], text: str) -> str:
    return text if text.isalnum() else special.sub(r"\\\g<0>", text)


def _written_code(code: str) -> str:
    text = _escaped(_SPECIAL_IN_CODE, code)
    return f"{text[:-1]}\\{text[-1]}" if text[-1:].isspace() else text


def dumps(entries: Iterable[DelaEntry]) -> str:
    """Writes entries as DELAF lines.

    Args:
        entries: The entries, in the order to write.

    Returns:
        A line for each, with its lemma written out.

    Raises:
        InputError: If one lacks a form or a part of speech, or has an empty code or a line break.

    >>> dumps([DelaEntry("ponts", "pont", ("N",), ("mp",))])
    'ponts,pont.N:mp\\n'
    """
    return "".join(f"{line(entry)}\n" for entry in entries)


def dump(entries: Iterable[DelaEntry], path: str | Path) -> None:
    """Writes what `dumps` gives to a file, atomically and in UTF-8.

    Args:
        entries: The entries, in the order to write.
        path: The file to make or replace.

    Raises:
        InputError: As for `dumps`, or if the file cannot be written.
    """
    save(path, dumps(entries).encode())
