"""DELAF and DELACF dictionaries: `form,lemma.POS+code:inflection/comment`. See docs/lattices.md.

    >>> [entry] = loads("mange,manger.V+z1:P1s:P3s")
    >>> entry.lemma, entry.codes, entry.inflections
    ('manger', ('V', 'z1'), ('P1s', 'P3s'))

A bad line is left out and the rest are kept. `report` gets a warning for each such line, and for
each line that is kept but repeats itself.
"""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from cdlogic.collector import collector_paused
from cdlogic.errors import CdlogicWarning, InputError, Location
from cdlogic.formats.rewriting.destination import write_file
from cdlogic.source import Source
from cdlogic.words.codes import LONGEST_LINE, DelaEntry

__all__ = ["DelaEntry", "dump", "dumps", "load", "loads"]

Report = Callable[[CdlogicWarning], object]
_Tail = tuple[tuple[str, ...], tuple[str, ...], str]

_FORM, _LEMMA, _CODE, _INFLECTION = (
    re.compile(rf"(?:[^\\{ends}]++|\\.)*+") for ends in (",", ".", "+:/", ":/")
)
_ESCAPE_OR_EQUALS = re.compile(r"\\(.)|=")
_SPECIAL_IN_WORD = re.compile(r"[\\,.=/]")
_SPECIAL_IN_CODE = re.compile(r"[\\+:/]")
_SHAPE = "Write form,lemma.POS+code:inflection, with \\ before a comma or a dot in a word."
_new = tuple.__new__


def load(path: str | Path, report: Report = warnings.warn) -> list[DelaEntry]:
    with collector_paused():
        return list(entries(Source.read(path), report))


def loads(text: str, name: str = "<text>", report: Report = warnings.warn) -> list[DelaEntry]:
    with collector_paused():
        return list(entries(Source(name, text), report))


def entries(source: Source, report: Report) -> Iterator[DelaEntry]:
    """The entries, one by one. Those with the same codes share their tuples."""
    sound_tails: dict[str, _Tail] = {}
    for number, line in enumerate(source.text.split("\n"), 1):
        form, _, rest = line.partition(",")
        lemma, _, tail = rest.partition(".")
        known = sound_tails.get(tail)
        plain = "\\" not in line and "=" not in line
        if known and plain and form.strip() and form[0] != "/" and len(line) <= LONGEST_LINE:
            yield _new(DelaEntry, (form, lemma or form, *known))
        elif line.strip() and line[0] != "/":
            reader = _Line(source.name, number, line)
            try:
                found = reader.entries()
            except CdlogicWarning as fault:
                report(fault)
                continue
            for remark in reader.remarks:
                report(remark)
            if plain and not reader.remarks and not found[0].comment:
                sound_tails[tail] = found[0][2:]
            yield from found


class _Line:
    def __init__(self, file: str, number: int, text: str) -> None:
        self._file, self._number, self._text = file, number, text
        self._at = 0
        self.remarks: list[CdlogicWarning] = []

    def entries(self) -> list[DelaEntry]:
        if len(self._text) > LONGEST_LINE:
            hint = "Write one entry a line."
            raise self._fault(0, f"there are more than {LONGEST_LINE:,} characters", hint)
        form = self._field(_FORM)
        if not self._skip(","):
            raise self._fault(self._at, "there is no comma after the form")
        if not form.strip():
            raise self._fault(0, "the form is empty")
        lemma = self._field(_LEMMA) or form
        if not self._skip("."):
            raise self._fault(self._at, "there is no dot before the part of speech")
        codes = (self._code(_CODE, "the part of speech"), *self._codes())
        inflections = self._inflections()
        comment = self._text[self._at + 1 :]
        pairs = dict.fromkeys((_plain(form, joint), _plain(lemma, joint)) for joint in " -")
        if len({form for form, _ in pairs}) == 1:  # only the form's `=` stands for two spellings
            pairs = {(_plain(form), _plain(lemma)): None}
        return [DelaEntry(*pair, codes, inflections, comment) for pair in pairs if pair[0].strip()]

    def _codes(self) -> list[str]:
        codes: dict[str, None] = {}
        while self._skip("+"):
            at, code = self._at, self._code(_CODE, "the code after '+'")
            if code in codes:
                self._remark(at, f"the code '{code}' is repeated", "It counts once.")
            codes[code] = None
        return list(codes)

    def _inflections(self) -> tuple[str, ...]:
        found: dict[frozenset[str], str] = {}
        while self._skip(":"):
            at, new = self._at, self._code(_INFLECTION, "the inflection after ':'")
            letters = frozenset(new)
            if letters in found:
                self._remark(at, f"the inflection '{new}' is repeated", "It counts once.")
                continue
            if len(letters) < len(new):
                self._remark(at, f"the inflection '{new}' repeats a letter", "It is kept.")
            for other, old in found.items():
                if other < letters or letters < other:
                    message = f"one of the inflections '{old}' and '{new}' includes the other"
                    self._remark(at, message, "Both are kept.")
                    break
            found[letters] = new
        return tuple(found.values())

    def _field(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self._text, self._at)
        assert match
        self._at = match.end()
        if self._text.startswith("\\", self._at):
            raise self._fault(self._at, "the line ends in a backslash", "Write \\\\ for one.")
        return match[0]

    def _code(self, pattern: re.Pattern[str], what: str) -> str:
        at, written = self._at, self._field(pattern)
        # White space at the end of a line, or before its comment, is no feature.
        trimmed = written.rstrip()
        if (len(trimmed) - len(trimmed.rstrip("\\"))) % 2:
            trimmed = written[: len(trimmed) + 1]
        if not trimmed:
            raise self._fault(at, f"{what} is missing")
        return _plain(trimmed)

    def _skip(self, mark: str) -> bool:
        found = self._text.startswith(mark, self._at)
        self._at += found
        return found

    def _location(self, at: int) -> Location:
        return Location(self._file, self._number, at + 1, self._text)

    def _fault(self, at: int, message: str, hint: str = _SHAPE) -> CdlogicWarning:
        return CdlogicWarning(f"{message}, so the line is left out", self._location(at), hint)

    def _remark(self, at: int, message: str, hint: str) -> None:
        self.remarks.append(CdlogicWarning(message, self._location(at), hint))


def _plain(written: str, equals: str = "=") -> str:
    if "\\" not in written:
        return written.replace("=", equals)
    return _ESCAPE_OR_EQUALS.sub(lambda match: match[1] or equals, written)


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
    write_file(Path(path), dumps(entries).encode())
