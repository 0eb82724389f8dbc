"""Cuts the text of a local grammar into signs, names and strings."""

import re

from cdlogic.errors import InputError
from cdlogic.source import Source
from cdlogic.words.local.patterns import Mention

KEYWORDS = ("forbid", "include", "let", "version")
NAME = re.compile(r"\w[\w-]*")
_SPACE = re.compile(r"(?:\s+|#.*)*+")
_QUOTED = re.compile(r'"((?:[^"\\\n]|\\.)*+)"')
_ESCAPE = re.compile(r"\\(.)")


class RulesScanner:
    """`offset` is always past white space and comments."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._text = source.text
        self._mentioned: dict[tuple[str, str | None], int] = {}
        self._skip_from(0)

    def _skip_from(self, offset: int) -> None:
        space = _SPACE.match(self._text, offset)
        self.offset = space.end() if space else offset

    @property
    def at_end(self) -> bool:
        return self.offset >= len(self._text)

    def sees(self, *signs: str) -> bool:
        return self._text.startswith(signs, self.offset)

    def take(self, sign: str) -> bool:
        is_there = self.sees(sign)
        if is_there:
            self._skip_from(self.offset + len(sign))
        return is_there

    def expect(self, sign: str, hint: str) -> None:
        if not self.take(sign):
            raise self.unexpected(f"'{sign}'", hint)

    def peek(self, pattern: re.Pattern[str]) -> str | None:
        found = pattern.match(self._text, self.offset)
        return found[0] if found else None

    def match(self, pattern: re.Pattern[str]) -> str | None:
        text = self.peek(pattern)
        if text is not None:
            self._skip_from(self.offset + len(text))
        return text

    def quoted(self) -> str | None:
        if not self.sees('"'):
            return None
        text = self.match(_QUOTED)
        if text is None:
            raise self.source.error(
                self.offset, "this quote is never closed", 'Close it with " on the same line.'
            )
        return _ESCAPE.sub(r"\1", text[1:-1])

    def mention(self, feature: str, value: str | None, offset: int) -> None:
        self._mentioned.setdefault((feature, value), offset)

    def mentions(self) -> list[Mention]:
        return [Mention(*key, self.source.locate(at)) for key, at in self._mentioned.items()]

    def unexpected(self, wanted: str, hint: str) -> InputError:
        if self.at_end:
            return self.source.error(
                len(self._text.rstrip()), f"expected {wanted}, but the text ends", hint
            )
        found = self.peek(NAME) or self._text[self.offset]
        if found in "'‘’“”«»":
            hint = 'Put a form between straight double quotes, as in "de".'
        return self.source.error(self.offset, f"expected {wanted}, not '{found[:40]}'", hint)
