"""Where MRSs come from: finds them among the lines of a file, of ACE's output or of `parse`'s."""

import json
import os
import re
import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cdlogic import CdlogicError, InputError, Location
from cdlogic.corpus import read_text, stream_text

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_START = re.compile(rf"\s*\[\s*(?:<[^<>]*>\s*)?(?:{_STRING}\s*)?(?:L?TOP|INDEX|RELS):", re.I)
_BRACKET = re.compile(rf"{_STRING}|(?<!\S)_\S+|[\[\]]")  # a string or a predicate may hold one
_COUNT = re.compile(r"\s+(?:[\d,]+ readings?|no count)\s*")
_REMARK = re.compile(r"\s*[#;]|(?:NOTE|WARNING|ERROR|SKIP):")
_PREDICATE = re.compile(rf'\[\s*"?([^\s"\[]+?)(?:_rel)?"?(?:<[^<>]*>)?\s+(?:{_STRING}\s+)?LBL:')
_MOST_PREDICATES_SHOWN = 12


class GivenMrs(NamedTuple):
    """The text of one MRS, from the start of a line, or what stands where one should.

    `sentence` is what it was parsed from, and `record` the line of JSON that holds it, if any.
    """

    text: str
    file: str
    line: int
    sentence: str = ""
    record: str = ""

    @property
    def one_line(self) -> str:
        return " ".join(filter(None, map(str.strip, self.text.split("\n"))))

    @property
    def title(self) -> str:
        """Its sentence, or else its predicates."""
        names = _PREDICATE.findall(self.text)
        if len(names) > _MOST_PREDICATES_SHOWN:
            names[_MOST_PREDICATES_SHOWN - 1 :] = ["..."]
        return self.sentence or " ".join(names) or self.one_line[:80]

    def placed(self, error: CdlogicError) -> CdlogicError:
        """An error, with any place in the text made one in the file."""
        place = error.location
        if place is None or place.file != "<text>":
            return error
        place = Location(self.file, self.line + place.line - 1, place.column, place.text)
        if self.record:
            place, lines = place._replace(line=self.line), self.text.split("\n")
            for is_ascii in (True, False):
                at = self.record.find(json.dumps(self.text, ensure_ascii=is_ascii))
                if at >= 0 and len(lines) == 1:
                    before = json.dumps(self.text[: place.column - 1], ensure_ascii=is_ascii)
                    return InputError(
                        error.message,
                        Location(self.file, self.line, at + len(before), self.record),
                        error.hint,
                    )
        return InputError(error.message, place, error.hint)


def read_meanings(given: tuple[str, ...], input_file: str | None) -> Iterator[GivenMrs | str]:
    """The MRSs of the arguments, the file or standard input. A string is a warning."""
    sources: list[tuple[str, Iterable[str]]] = [
        (f"argument {rank}", read_text(os.fsencode(text), "an argument").split("\n"))
        for rank, text in enumerate(given, 1)
    ]
    if input_file == "-" or (input_file is None and not given):
        if sys.stdin is None:
            raise InputError("standard input is closed", hint="Give MRSs, or --input FILE.")
        lines = stream_text(sys.stdin.buffer, "standard input")  # type: ignore[arg-type]
        sources.append(("standard input", lines))
    elif input_file is not None:
        sources.append((input_file, read_text(input_file).split("\n")))
    return (each for name, lines in sources for each in _MrsFinder(name).found(lines))


class _MrsFinder:
    """Cuts one file's lines into MRSs. Each is given as soon as its last line has been read.

    An MRS ends where its brackets close, or else where the next one starts. A line that is not
    understood is given too, so that it gets an error, but not the indented lines below it.
    """

    def __init__(self, file: str) -> None:
        self._file = file
        self._open: list[str] = []  # the lines of an MRS that has not ended, or one unknown line
        self._first = self._depth = self._count = 0
        self._sentence = ""
        self._skips_indented = False

    def found(self, lines: Iterable[str]) -> Iterator[GivenMrs | str]:
        for number, line in enumerate(lines, 1):
            yield from self._read(number, line)
        yield from self._ended()
        yield from self._announce("")

    def _read(self, number: int, line: str) -> Iterator[GivenMrs | str]:
        if len(self._open) < 2 and _COUNT.fullmatch(line):  # it follows a sentence of `parse`
            yield from self._announce(self._open.pop().strip() if self._open else "")
            self._depth, self._skips_indented = 0, True
            return
        is_start = bool(_START.match(line))
        if is_start or not self._depth or line.startswith(("SENT:", "{")):
            yield from self._ended()
        if self._open:
            yield from self._extend(number, line)
        elif line.startswith("SENT:"):
            yield from self._announce(line.removeprefix("SENT:").strip())
        elif line.lstrip().startswith("{") and (record := _record(line)) is not None:
            yield from self._from_record(record, number, line)
        elif is_start or not self._is_skipped(line):
            self._first = number
            if not line[0].isspace() and self._skips_indented:
                yield from self._announce("")
            if line.lstrip().startswith("["):
                yield from self._extend(number, line)
            else:
                self._open, self._skips_indented = [line], True

    def _is_skipped(self, line: str) -> bool:
        is_indented = line[:1].isspace() and self._skips_indented
        return is_indented or not line.strip() or bool(_REMARK.match(line))

    def _extend(self, number: int, line: str) -> Iterator[GivenMrs | str]:
        self._open.append(line)
        for found in _BRACKET.finditer(line):
            self._depth += (found[0] == "[") - (found[0] == "]")
            if self._depth:
                continue
            rest = line[found.end() :]
            if rest.lstrip().startswith(";") or _START.match(rest):  # ACE's tree, or another MRS
                self._open[-1] = line[: found.end()]
            if len(self._open) > 1 or _START.match(line):
                is_followed = _START.match(rest)
                yield from self._ended()
                yield from self._read(number, " " * found.end() + rest) if is_followed else ()
            return

    def _ended(self) -> Iterator[GivenMrs]:
        if self._open:
            self._count += 1
            suffix = f"  (MRS {self._count})" if self._sentence and self._count > 1 else ""
            yield GivenMrs("\n".join(self._open), self._file, self._first, self._sentence + suffix)
        self._open, self._depth = [], 0

    def _announce(self, sentence: str) -> Iterator[str]:
        """Go on to the MRSs of another sentence."""
        if self._sentence and not self._count:
            yield _without_mrs(self._sentence)
        self._sentence, self._count, self._skips_indented = sentence, 0, False

    def _from_record(
        self, record: dict[str, object], number: int, line: str
    ) -> Iterator[GivenMrs | str]:
        yield from self._announce("")
        texts, sentence = record.get("mrs", []), str(record.get("input", ""))
        if not texts:
            yield _without_mrs(sentence or line[:80])
        for rank, text in enumerate(
            (texts if isinstance(texts, list) else [texts]) if texts else ()
        ):
            suffix = f"  (MRS {rank + 1})" if sentence and rank else ""
            yield GivenMrs(str(text), self._file, number, sentence + suffix, line)


def _record(line: str) -> dict[str, object] | None:
    try:
        record: dict[str, object] = json.loads(line, parse_int=str)
    except (ValueError, RecursionError):
        return None
    return record


def _without_mrs(sentence: str) -> str:
    return f"'{sentence}' comes with no MRS: it has no reading, or was parsed without --mrs"
