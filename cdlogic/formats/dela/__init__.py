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
    """From a DELAF, or from the .bin and the .inf that Unitex made of one."""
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
    return "".join(f"{line(entry)}\n" for entry in entries)


def dump(entries: Iterable[DelaEntry], path: str | Path) -> None:
    """Writes UTF-8."""
    save(path, dumps(entries).encode())
