"""The entries of a dictionary that Unitex has compiled: a .bin of forms, and an .inf of codes.

The .inf has its number of lines, and then on each line the analyses that some forms share, between
commas. An analysis says how to make the lemma from the form, and goes on as a DELAF line does:

    .N:ms         the lemma is the form
    2l 1.N:mp     word by word, cut so many characters and add these; spaces and hyphens are kept
    _9x.N         the same, for the form as a whole
    __024.V       word by word, a digit stands for that character of the word, from 0
"""

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple

from cdlogic.errors import InputError
from cdlogic.formats.dela.automaton import MOST_FORMS, DamageError, FormAutomaton, TooManyFormsError
from cdlogic.source import Source, normalize
from cdlogic.words.codes import DelaEntry

# Unitex does not escape a comma in an inflection, so one that no analysis follows is a letter.
_ANALYSIS = re.compile(r"((?:[^\\.,]|\\.)*+)\.((?:[^\\,]|\\.|,(?!(?:[^\\.,]|\\.)*+\.))++)(?:,|\Z)")
_STEP = re.compile(r"([ -])|(?=[^ -])([0-9]{0,9})((?:[^\\ -]|\\.)*+)")
_WHOLE = re.compile(r"_([0-9]{0,9})(.*)")
_WORD = re.compile(r"[^ -]*")
_CODE = re.compile(r"(?:[^\\+:]|\\.)++")
_CODES = re.compile(r"(?:[^\\:]|\\.)*+")
_INFLECTION = re.compile(r"(?:[^\\:]|\\.)++")
_ESCAPE = re.compile(r"\\(.)")
_END_SPACE = re.compile(r"(?<![\\ \t])[ \t]++\Z")
_AGAIN = "Get the .bin and its .inf again, from one source, or give the DELAF that they came from."


class _Analysis(NamedTuple):
    """One analysis on a line of the .inf: how to make the lemma from the form, and its codes."""

    kind: str
    """The underscores that it starts with."""
    steps: list[tuple[str, int, str]]
    """Each a space or a hyphen, or else how many characters it needs of a word and what it adds."""
    codes: tuple[str, ...]
    inflections: tuple[str, ...]


def entries(binary: Source, inf: Source | None) -> Iterator[DelaEntry]:
    """The entries of the DELAF that was compiled, without its comments."""
    try:
        automaton = FormAutomaton(binary.data)
        lines: dict[int | str, list[_Analysis]] = dict(_lines(inf)) if inf else {}
        for form, line in automaton.forms():
            if line not in lines:
                if isinstance(line, int):
                    raise DamageError(f"it names line {line + 2:,} of an .inf that is shorter")
                lines[line] = _analyses(line)
            written = _text(form)
            for kind, steps, codes, inflections in lines[line] if form.strip() else ():
                lemma = _text(_lemma(form, kind, steps)) if steps else written
                yield DelaEntry(written, lemma or written, codes, inflections)
    except DamageError as damage:
        message = f"{binary.name} is a damaged compiled dictionary: {damage}"
        raise InputError(message, hint=_AGAIN) from None
    except TooManyFormsError:
        message = f"the compiled dictionary {binary.name} has over {MOST_FORMS:,} forms"
        hint = "That is too many to list. Give the dlf and dlc that Unitex finds with it in a text."
        raise InputError(message, hint=hint) from None


def _lines(inf: Source) -> Iterator[tuple[int, list[_Analysis]]]:
    # A lemma may differ from its form in half of a UTF-16 pair.
    if inf.data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) and len(inf.data) % 2 == 0:
        inf = Source(inf.name, inf.data.decode("utf-16", "surrogatepass"))
    filled = [line for line in re.finditer(".+", inf.text) if line[0].strip()]
    lines = filled[1:]
    if not filled or filled[0][0].strip().lstrip("0") != str(len(lines)).lstrip("0"):
        message = f"this is a damaged compiled dictionary: {len(lines):,} lines follow this count"
        raise inf.error(0, message, _AGAIN)
    for number, line in enumerate(lines):
        try:
            yield number, _analyses(_END_SPACE.sub("", line[0]))
        except DamageError as damage:
            message = f"this is a damaged compiled dictionary: {damage}"
            raise inf.error(line.start(), message, _AGAIN) from None


def _analyses(line: str) -> list[_Analysis]:
    found, at = [], 0
    while at < len(line):
        match = _ANALYSIS.match(line, at)
        codes = _CODES.match(match[2]) if match else None
        if not (match and codes and codes[0].strip("+")):
            raise DamageError(f"{line[at : at + 40]!r} has no part of speech")
        pos, *others = _fields(_CODE, codes[0])
        inflections = _fields(_INFLECTION, match[2][codes.end() :])
        distinct = (pos, *dict.fromkeys(others)), tuple(dict.fromkeys(inflections))
        found.append(_Analysis(*_steps(match[1]), *distinct))
        at = match.end()
    return found


def _fields(pattern: re.Pattern[str], text: str) -> list[str]:
    return [_text(_plain(each)) for each in pattern.findall(text)]


def _steps(edit: str) -> tuple[str, list[tuple[str, int, str]]]:
    if edit.startswith("__"):
        words = [(mark, digits + _plain(rest)) for mark, digits, rest in _STEP.findall(edit, 2)]
        return "__", [(mark, _least_length(word), word) for mark, word in words]
    if whole := _WHOLE.fullmatch(edit):
        return "_", [("", int(whole[1] or 0), _plain(whole[2]))]
    return "", [(mark, int(cut or 0), _plain(added)) for mark, cut, added in _STEP.findall(edit)]


def _least_length(places: str) -> int:
    return max((int(each) + 1 for each in places if "0" <= each <= "9"), default=0)


def _lemma(form: str, kind: str, steps: list[tuple[str, int, str]]) -> str:
    lemma, at = "", 0
    for mark, cut, added in steps:
        if mark:
            lemma, at = lemma + mark, at + 1
            continue
        word = form if kind == "_" or (not at and form.isalpha()) else _word_at(form, at)
        at += len(word)
        if not word or cut > len(word):
            raise DamageError(f"its codes for {form[:40]!r} are those of a longer form")
        if kind == "__":
            lemma += "".join(word[int(each)] if "0" <= each <= "9" else each for each in added)
        else:
            lemma += word[: len(word) - cut] + added
    return lemma


def _word_at(form: str, at: int) -> str:
    return match[0] if (match := _WORD.match(form, at)) else ""


def _plain(written: str) -> str:
    """In UTF-16 units, as the forms are."""
    text = _ESCAPE.sub(r"\1", written) if "\\" in written else written
    if text.isascii() or max(text) <= "\uffff":
        return text
    data = text.encode("utf-16-be", "surrogatepass")
    return "".join(chr(int.from_bytes(data[at : at + 2])) for at in range(0, len(data), 2))


def _text(units: str) -> str:
    if units.isascii():
        return units
    return normalize(units.encode("utf-16-be", "surrogatepass").decode("utf-16-be", "replace"))
