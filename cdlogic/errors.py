"""What cdlogic raises and warns about, and how it points at the place."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from cdlogic.nearest import KnownWords

_EXCERPT_WIDTH = 100


class Location(NamedTuple):
    """A place in a file, as an error or a warning gives it.

    Attributes:
        file: The file's path, or a name such as `<text>` for text that was given directly.
        line: The number of the line, from 1.
        column: The number of the character in that line, from 1.
        text: The whole line.

    >>> place = Location("toy.fcfg", 3, 6, "S -> NP VP")
    >>> print(place)
    toy.fcfg:3:6
    >>> print(place.excerpt())
        S -> NP VP
             ^
    """

    file: str
    line: int
    column: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """Internal: the line, cut to fit a terminal, with a caret under the column."""
        start = max(0, self.column - 1 - _EXCERPT_WIDTH * 2 // 3)
        end = start + _EXCERPT_WIDTH
        before = ("..." if start else "") + self.text[start : self.column - 1]
        after = self.text[self.column - 1 : end] + ("..." if self.text[end:] else "")
        shown = "".join(c if c.isprintable() else " " for c in before + after)
        return f"    {shown}\n    {' ' * len(before)}^"


class _Located(Exception):
    """What errors and warnings share: a message, printed with its place and a hint."""

    def __init__(self, message: str, location: Location | None = None, hint: str = "") -> None:
        super().__init__(message, location, hint)
        self.message = message
        self.location = location
        self.hint = hint

    def __str__(self) -> str:
        if self.location is None:
            lines = [self.message]
        else:
            lines = [f"{self.location}: {self.message}", self.location.excerpt()]
        return "\n".join([*lines, self.hint] if self.hint else lines)


class CdlogicError(_Located):
    """The base of every error that bad input can cause. Printed, it shows all its attributes.

    Attributes:
        message: What is wrong.
        location: The `Location` of the fault, or None if it has no place in a file.
        hint: What to do about it. It may be empty.

    >>> import cdlogic
    >>> try:
    ...     cdlogic.structure("[CASE=(acc | dat]")
    ... except cdlogic.CdlogicError as error:
    ...     print(type(error).__name__, error.location.line, error.location.column)
    InputError 1 7
    """


class InputError(CdlogicError):
    """A file or an argument cannot be used. It has the attributes of `CdlogicError`."""


class LimitError(CdlogicError):
    """The work went past a limit, so the number of readings is unknown.

    It has the attributes of `CdlogicError`. If the limit is one of `Limits`, the hint names it.
    """


class LoopError(LimitError):
    """Rules feed each other without end, as `A -> B` and `B -> A` do, so there is no count.

    It has the attributes of `CdlogicError`, and its message names the rules.
    """


class CdlogicWarning(_Located, UserWarning):
    """The input is usable, but probably not what its author meant.

    Attributes:
        message: What is suspect.
        location: Its `Location`, or None if it has no place in a file.
        hint: What to do about it. It may be empty.
        kind: A text that all warnings of one sort share, to group them by. By default, the hint.
    """

    def __init__(
        self, message: str, location: Location | None = None, hint: str = "", kind: str = ""
    ) -> None:
        super().__init__(message, location, hint)
        self.kind = kind or hint


def nearest(word: str, known: Iterable[str], most: int = 3) -> list[str]:
    """The known words that `word` could be a misspelling of, best first."""
    return KnownWords(known).nearest(word, most)


Warn = Callable[[CdlogicWarning], object]
"""Where a reader sends its warnings."""


def did_you_mean(word: str, known: Iterable[str], otherwise: str) -> str:
    """A hint that names the nearest known word, if one is close."""
    close = nearest(word, known, 1)
    return f"Did you mean '{close[0]}'?" if close else otherwise
