"""The tokens of a file of patterns."""

import re
from typing import NamedTuple

from cdlogic.errors import InputError
from cdlogic.formats.scanning import TextScanner
from cdlogic.source import Source

NAME, VARIABLE, FUNCTION, SHORTHAND, STRING, QUOTED, MARK, END = (
    "name", "variable", "function", "shorthand", "string", "quoted", "mark", "end",
)  # fmt: skip

_WORD = r"\w(?:[\w-]*\w)?"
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
    """A token with its place. Its `text` has no quotes, escapes or leading `?`, `@` or `$`."""

    kind: str
    text: str
    source: Source
    start: int
    end: int

    def error(self, message: str, hint: str) -> InputError:
        return self.source.error(self.start, message, hint)


class PatternScanner(TextScanner):
    """Reads a file of patterns by whole tokens, so a sign is a mark or a keyword.

    `next` is the token at `position`. It is read ahead, so a bad one is an error at once.
    """

    def __init__(self, source: Source) -> None:
        super().__init__(source, r";[^\n]*", ";")
        self.next = self._next_token()

    def _next_token(self) -> PatternToken:
        source, before = self.source, self.position
        first = self.peek()
        if not first:
            return PatternToken(END, "", source, before, before)
        start, found = self.position, self.match(_TOKEN)
        if found is None or found.lastgroup is None:
            if first in "\"'":
                raise source.error(start, "this quote is not closed", "Close it on the same line.")
            hint = 'Text goes in straight double quotes, "like this"; a comment starts with ;.'
            raise source.error(start, f"unexpected character {first!r}", hint)
        kind = found.lastgroup
        content = _ESCAPE.sub(r"\1", found[kind]) if kind == STRING else found[kind]
        return PatternToken(kind, content, source, start, found.end())

    def advance(self) -> PatternToken:
        """Passes the next token, and returns it."""
        token, self.position = self.next, self.next.end
        self.next = self._next_token()
        return token

    def sees(self, *signs: str) -> bool:
        return self.next.kind in (MARK, NAME) and self.next.text in signs

    def skip(self, sign: str) -> bool:
        return self.sees(sign) and bool(self.advance())

    def read(self, kinds: tuple[str, ...], what: str, hint: str) -> PatternToken:
        """Passes a token that must be of one of these kinds. An error calls it `what`."""
        if self.next.kind not in kinds:
            raise self.expected(what, hint)
        return self.advance()

    def expected(self, what: str, hint: str) -> InputError:
        written = self.text[self.next.start : self.next.end][:30]
        instead = f"found {written}" if written else "but the file ends here"
        return self.next.error(f"expected {what}, {instead}", hint)
