"""What the readers of .fcfg, controls, local grammars and tree patterns share: a place in a text.

TDL has a scanner of its own, since what stands between its tokens can define things.
"""

import re

from cdlogic.errors import InputError
from cdlogic.source import Source


class TextScanner:
    """A reader's place in a source: it reads `text` from `position`, and never past `stop`.

    A *blank* is white space and comments. `peek`, `sees`, `skip` and `expect` look for literal
    signs, after any blank. `match` and `take` apply a regular expression right at `position`.
    `peek`, `sees` and `match` only look; the others also move past what they find.
    """

    def __init__(self, source: Source, comment: str = "", comment_marks: str = "") -> None:
        """`comment` is the regular expression of one, which starts with one of `comment_marks`."""
        self.source = source
        self.text = source.text
        self.position = 0
        self.stop = len(self.text)
        self._blank = re.compile(rf"(?:\s+|{comment})*+" if comment else r"\s*", re.S)
        self._comment_marks = comment_marks

    def peek(self) -> str:
        """The next character after any blank, which is passed; "" at the end."""
        position = self.position
        if position < self.stop:
            character = self.text[position]
            if not character.isspace() and character not in self._comment_marks:
                return character
        if blank := self._blank.match(self.text, position, self.stop):
            self.position = position = blank.end()
        return self.text[position] if position < self.stop else ""

    def sees(self, *signs: str) -> bool:
        """Whether one of these signs comes next."""
        self.peek()
        return self.text.startswith(signs, self.position, self.stop)

    def skip(self, sign: str) -> bool:
        """Passes a sign of one character if it comes next, and says whether it did."""
        found = self.peek() == sign
        self.position += found
        return found

    def expect(self, sign: str, hint: str) -> None:
        """Passes a sign that must come next."""
        if not self.skip(sign):
            raise self.expected(f"'{sign}'", hint)

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """The pattern's match at `position`, which does not move."""
        return pattern.match(self.text, self.position, self.stop)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """The pattern's match at `position`, which moves to its end."""
        found = pattern.match(self.text, self.position, self.stop)
        if found:
            self.position = found.end()
        return found

    def expected(self, what: str, hint: str) -> InputError:
        """The error for finding something else than `what`. A notation may add what it found."""
        return self.source.error(self.position, f"expected {what}", hint)


def line_start(text: str, at: int) -> int:
    """The offset of the first character of the line that `at` is on."""
    return text.rfind("\n", 0, at) + 1


def line_end(text: str, at: int) -> int:
    """The offset of the next line break from `at`, or else of the end of the text."""
    end = text.find("\n", at)
    return len(text) if end < 0 else end
