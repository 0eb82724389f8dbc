"""Cuts the text of a local grammar into signs, names and strings."""

import re

from cdlogic.errors import InputError
from cdlogic.formats.scanning import TextScanner
from cdlogic.source import Source
from cdlogic.words.local.patterns import Mention

KEYWORDS = ("forbid", "include", "let", "version")
NAME = re.compile(r"\w[\w-]*")
_QUOTED = re.compile(r'"((?:[^"\\\n]|\\.)*+)"')
_ESCAPE = re.compile(r"\\(.)")


class RulesScanner(TextScanner):
    """Reads a local grammar, and notes the features and values that it names.

    `position` is always past any blank, so it is where an error about the next token belongs.
    """

    def __init__(self, source: Source) -> None:
        super().__init__(source, r"#[^\n]*", "#")
        self._mentioned: dict[tuple[str, str | None], int] = {}
        self.peek()

    def skip(self, sign: str) -> bool:
        found = super().skip(sign)
        self.peek()
        return found

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = super().take(pattern)
        self.peek()
        return found

    def name(self) -> str | None:
        """Passes a name or a keyword if one comes next, and returns it."""
        found = self.take(NAME)
        return found[0] if found else None

    def quoted(self) -> str | None:
        """Passes a string if one comes next, and returns it without its quotes and escapes."""
        if not self.sees('"'):
            return None
        found = self.take(_QUOTED)
        if not found:
            raise self.source.error(
                self.position, "this quote is never closed", 'Close it with " on the same line.'
            )
        return _ESCAPE.sub(r"\1", found[1])

    def mention(self, feature: str, value: str | None, offset: int) -> None:
        """Notes that a feature, or else one of its values, is named at `offset`."""
        self._mentioned.setdefault((feature, value), offset)

    def mentions(self) -> list[Mention]:
        """The first mention of each, to be checked against a dictionary's vocabulary."""
        return [Mention(*key, self.source.locate(at)) for key, at in self._mentioned.items()]

    def expected(self, what: str, hint: str) -> InputError:
        if not self.peek():
            end = len(self.text.rstrip())
            return self.source.error(end, f"expected {what}, but the text ends", hint)
        found = name[0] if (name := self.match(NAME)) else self.peek()
        if found in "'‘’“”«»":
            hint = 'Put a form between straight double quotes, as in "de".'
        return super().expected(f"{what}, not '{found[:40]}'", hint)
