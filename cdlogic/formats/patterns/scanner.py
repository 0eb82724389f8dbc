"""The tokens of a file of patterns."""

import re
from typing import NamedTuple

from cdlogic.errors import InputError
from cdlogic.source import Source

NAME, VARIABLE, FUNCTION, SHORTHAND, STRING, QUOTED, MARK, END = (
    "name", "variable", "function", "shorthand", "string", "quoted", "mark", "end",
)  # fmt: skip

_WORD = r"\w(?:[\w-]*\w)?"
_BLANK = re.compile(r"(?:\s+|;[^\n]*)*+")
_TOKEN = re.compile(
    rf"""(?P<name>{_WORD}(?:\.{_WORD})*)
    | \?(?P<variable>{_WORD}) | @(?P<function>{_WORD}) | \$(?P<shorthand>{_WORD})
    | "(?P<string>(?:[^"\\\n]|\\.)*+)" | '(?P<quoted>[^'\n]+)'
    | (?P<mark>[-<>()\[\]&|!*+?,.:=])""",
    re.VERBOSE,
)
# Any other backslash stands for itself, so that regular expressions read as usual.
_ESCAPE = re.compile(r'\\(["\\])')


class PatternToken(NamedTuple):
    kind: str
    text: str
    source: Source
    start: int
    end: int

    def error(self, message: str, hint: str) -> InputError:
        return self.source.error(self.start, message, hint)


class PatternScanner:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.next = self._token_at(0)

    def _token_at(self, position: int) -> PatternToken:
        source, text = self.source, self.source.text
        blank = _BLANK.match(text, position)
        start = blank.end() if blank else position
        if start == len(text):
            return PatternToken(END, "", source, position, position)
        found = _TOKEN.match(text, start)
        if found is None or found.lastgroup is None:
            if text[start] in "\"'":
                raise source.error(start, "this quote is not closed", "Close it on the same line.")
            hint = 'Text goes in straight double quotes, "like this"; a comment starts with ;.'
            raise source.error(start, f"unexpected character {text[start]!r}", hint)
        kind = found.lastgroup
        content = _ESCAPE.sub(r"\1", found[kind]) if kind == STRING else found[kind]
        return PatternToken(kind, content, source, start, found.end())

    def advance(self) -> PatternToken:
        token, self.next = self.next, self._token_at(self.next.end)
        return token

    def sees(self, *texts: str) -> bool:
        """Whether one of these marks or keywords comes next."""
        return self.next.kind in (MARK, NAME) and self.next.text in texts

    def skip(self, text: str) -> bool:
        return self.sees(text) and bool(self.advance())

    def expect(self, text: str, hint: str) -> None:
        if not self.skip(text):
            raise self.expected(f"'{text}'", hint)

    def take(self, kinds: tuple[str, ...], what: str, hint: str) -> PatternToken:
        if self.next.kind not in kinds:
            raise self.expected(what, hint)
        return self.advance()

    def expected(self, what: str, hint: str) -> InputError:
        written = self.source.text[self.next.start : self.next.end][:30]
        instead = f"found {written}" if written else "but the file ends here"
        return self.next.error(f"expected {what}, {instead}", hint)
