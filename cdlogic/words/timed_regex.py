"""Keeps a tokenizer's regular expressions within the time for one sentence."""

import re
import time
from collections.abc import Callable

import regex

from cdlogic.errors import LimitError, Location

_ESCAPE_OR_CLASS = re.compile(r"\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*+\]")
_ONE_BRANCHING = re.compile(r"[^*+?|{]*+(?:(?<!\()[*+?|])?[^*+?|{]*+")
_LONGEST_UNTIMED = 2000
_HINT = "Look for a repeat within a repeat, as in (a|aa)+, which tries every way to cut the text."


class Clock:
    """Shared by the patterns of one tokenizer."""

    def __init__(self) -> None:
        self.start(0)

    def start(self, seconds: float) -> None:
        self.seconds = seconds
        self.end = time.monotonic() + seconds


def is_harmless(boost: str) -> bool:
    """With one place to backtrack to, the time grows at worst as the square of the text."""
    return bool(_ONE_BRANCHING.fullmatch(_ESCAPE_OR_CLASS.sub("x", boost)))


class TimedRegex:
    """A timeout costs a system call a match, so a `harmless` pattern has none on a short text."""

    def __init__(
        self,
        pattern: "regex.Pattern[str]",
        harmless: bool,
        clock: Clock,
        locate: Callable[[], Location],
    ) -> None:
        self._pattern = pattern
        self._longest_untimed = _LONGEST_UNTIMED if harmless else -1
        self._clock = clock
        self._locate = locate

    def finditer(self, text: str) -> "list[regex.Match[str]]":
        if len(text) <= self._longest_untimed:
            return list(self._pattern.finditer(text))
        # To `regex`, a negative timeout is none, and a huge one overflows.
        left = min(max(self._clock.end - time.monotonic(), 0), 1e9)
        try:
            return list(self._pattern.finditer(text, timeout=left))
        except TimeoutError:
            problem = f"was stopped after {self._clock.seconds:g} seconds"
        except MemoryError:
            problem = "ran out of memory"
        raise LimitError(f"this pattern of the tokenizer {problem}", self._locate(), _HINT)
