"""The `%` lines of TDL: spelling patterns, letter sets and wild cards."""

import re
import unicodedata
from typing import NamedTuple

from cdlogic.errors import InputError
from cdlogic.formats.tdl.files import Files
from cdlogic.source import Source, small_letters
from cdlogic.words.patterns import Affix, AffixPattern, LetterSet

_KEYWORD = re.compile(r"%(prefix|suffix)\b", re.I)
_PAIR = re.compile(r"\s*\([ \t]*((?:\\.|[^\s)\\])++)[ \t]+((?:\\.|[^\n)\\])*?)[ \t]*\)")
_SET = re.compile(
    r"%\(\s*(?:letter-set\s*\(\s*(!\S)|wild-card\s*\(\s*(\?\S))"
    r"[ \t]+((?:\\.|[^\\\n])*?)[ \t]*\)\s*\)(?![^\s;%.])",
    re.I,
)
_LETTER = re.compile(r"\\(.)|([!?].)|(.)")
_ESCAPE = re.compile(r"\\(.)")
_AFTER_A_VALUE = re.compile(r'(?:\s|;[^\n]*+)*+(?:[&.,|)\]>"]|!>|:where)')
_PATTERN_HINT = "Write %suffix (y ies) (* s): each pair is the stem side, then the surface side."


class WrittenAffix(NamedTuple):
    """A `%prefix` or `%suffix` line, whose letter sets may not be defined yet.

    Its pairs are matches of `_PAIR`.
    """

    is_prefix: bool
    pairs: list[re.Match[str]]
    source: Source
    at: int
    end: int
    error: InputError | None = None
    """Why the line is no affix at all, which matters only if a lexical rule needs it."""


def read_affix(source: Source, at: int) -> WrittenAffix:
    """The `%prefix` or `%suffix` at `at`, with its pairs of patterns."""
    keyword = _KEYWORD.match(source.text, at)
    if not keyword:
        raise source.error(
            at,
            "expected %prefix, %suffix, %(letter-set ...) or %(wild-card ...)",
            "A comment starts with ';'.",
        )
    pairs: list[re.Match[str]] = []
    end = keyword.end()
    while (pair := _PAIR.match(source.text, end)) and not (pairs and _starts_the_body(pair, at)):
        pairs.append(pair)
        end = pair.end()
    if not pairs:
        raise source.error(at, f"{keyword[0]} needs a pair of patterns", _PATTERN_HINT)
    return WrittenAffix(keyword[1].lower() == "prefix", pairs, source, at, end)


def _starts_the_body(pair: re.Match[str], keyword_at: int) -> bool:
    """Whether this is no pair but a value in parentheses, such as `( a | b )`."""
    text, bare = pair.string, _ESCAPE.sub("x", pair[0]).strip()
    if pair[1] == "*" or not ("|" in bare or " & " in bare):
        return False
    # In ACE's layout, the patterns have a line to themselves, and a bar there is a letter.
    line = text[text.rfind("\n", 0, pair.start(1)) + 1 : keyword_at + 1]
    if line.strip() == "%" and len(bare.split()) == 2:
        return False
    return bool(_AFTER_A_VALUE.match(text, pair.end()))


class LetterSets:
    """The letter sets and wild cards of a whole grammar."""

    def __init__(self, files: Files) -> None:
        self._files = files
        self._sets: dict[str, LetterSet] = {}

    def read(self, source: Source, at: int) -> int:
        """Takes in the definition at `at`, and returns its end."""
        written = _SET.match(source.text, at)
        if not written:
            raise source.error(
                at,
                "this is not a letter set or a wild card",
                "Write %(letter-set (!v aeiou)) or %(wild-card (?v aeiou)).",
            )
        name = written[1] or written[2]
        letters = frozenset(map(small_letters, _ESCAPE.sub(r"\1", written[3])))
        defined = LetterSet(name, letters, name[0] == "!")
        if self._sets.get(name, defined) != defined:
            self._files.warn(
                source, at, f"{name} is defined again, and this wins", "Rename one of the sets."
            )
        self._sets[name] = defined
        self._files.mixed.add(source)
        return written.end()

    def resolve(self, affix: WrittenAffix) -> Affix:
        """An affix with its letter sets looked up, once the whole grammar has been read."""
        patterns = tuple(
            (self._pattern(affix.source, pair, 1), self._pattern(affix.source, pair, 2))
            for pair in affix.pairs
        )
        return Affix(affix.is_prefix, patterns)

    def _pattern(self, source: Source, pair: re.Match[str], side: int) -> AffixPattern:
        if pair[side] == "*":
            return ()
        pattern: list[str | LetterSet] = []
        at, end = pair.span(side)
        while letter := _LETTER.match(source.text, at, end):
            escaped, name, plain = letter.groups()
            if not name:
                pattern.extend(small_letters(escaped or plain))
            elif found := self._named(name):
                pattern += found
            else:
                self._report_undefined(source, at, name)
                pattern.append("?")
                at += 1
                continue
            at = letter.end()
        return tuple(pattern)

    def _named(self, name: str) -> AffixPattern:
        """The set, then any marks that followed its name: normalizing has joined them to it."""
        for written in (name, unicodedata.normalize("NFD", name)):
            if found := self._sets.get(written[:2]) or self._sets.get(written[:2].lower()):
                return (found, *written[2:])
        return ()

    def _report_undefined(self, source: Source, at: int, name: str) -> None:
        kind = "letter-set" if name[0] == "!" else "wild-card"
        message = f"the {kind.replace('-', ' ')} {name} is not defined"
        hint = f"Define it with %({kind} ({name} ...)), or write \\{name[0]} for the character."
        if name[0] == "!" or any(not known.bound for known in self._sets.values()):
            raise source.error(at, message, hint)
        # ACE has no wild cards, so its grammars use a bare `?` as a letter.
        if name[1].isalpha():
            message += ", so '?' is read as a letter"
            self._files.warn(source, at, message, hint, "undefined wild card")
