"""Reads the lines of a DELAF or DELACF dictionary."""

import re
from collections.abc import Iterator

from cdlogic.errors import CdlogicWarning, Location, Warn
from cdlogic.source import Source
from cdlogic.words.codes import LONGEST_LINE, DelaEntry

_Tail = tuple[tuple[str, ...], tuple[str, ...]]

_FORM, _LEMMA, _CODE, _INFLECTION = (
    re.compile(rf"(?:[^\\{ends}]++|\\.)*+") for ends in (",", ".", "+:/", ":/")
)
_ESCAPE_OR_EQUALS = re.compile(r"\\(.)|=")
_SHAPE = "Write form,lemma.POS+code:inflection, with \\ before a comma or a dot in a word."
_new = tuple.__new__


def entries(source: Source, report: Warn) -> Iterator[DelaEntry]:
    """The entries, one by one. Those with the same codes share their tuples."""
    shortcut = _Shortcut()
    for number, line in enumerate(source.text.split("\n"), 1):
        entry = shortcut.entry(line)
        if entry is not None:
            yield entry
        elif line.strip() and line[0] != "/":
            reader = _EntryLine(source.name, number, line)
            try:
                found = reader.entries()
            except CdlogicWarning as fault:
                report(fault)
                continue
            for remark in reader.remarks:
                report(remark)
            if not reader.remarks and found and not found[0].comment:
                shortcut.learn(found[0])
            yield from found


class _Shortcut:
    """Reads a line without escapes whose tail, from the part of speech on, has proved sound."""

    def __init__(self) -> None:
        self._tails: dict[str, _Tail] = {}
        self._last_tail: str | None = None

    def entry(self, line: str) -> DelaEntry | None:
        self._last_tail = None
        comma = dot = -1
        for at, character in enumerate(line):
            if character == "\\" or character == "=":
                return None
            if character == "," and comma < 0:
                comma = at
            elif character == "." and dot < 0 <= comma:
                dot = at
        if dot < 0 or line[0].isspace() or line[0] in ",/" or len(line) > LONGEST_LINE:
            return None
        self._last_tail = line[dot + 1 :]
        known = self._tails.get(self._last_tail)
        if known is None:
            return None
        form = line[:comma]
        return _new(DelaEntry, (form, line[comma + 1 : dot] or form, known[0], known[1], ""))

    def learn(self, entry: DelaEntry) -> None:
        """`entry` is what the last line came to."""
        if self._last_tail is not None:
            self._tails[self._last_tail] = entry.codes, entry.inflections


class _EntryLine:
    """Reads one line in full. A fault is raised as a warning, and lesser ones go to `remarks`."""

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
