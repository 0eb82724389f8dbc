"""Keeps a tokenizer's regular expressions within the time for one sentence."""

import re
import time
from collections.abc import Callable
from copy import copy
from functools import cached_property
from itertools import islice
from math import prod

import regex

from cdlogic.errors import LimitError, Location
from cdlogic.words.boost import compile_regex
from cdlogic.words.needed import needed_characters

_ONE_CHARACTER = re.compile(r"\\[pP]\{\w+\}|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*+\]")
_PLAIN_GROUP = re.compile(r"\(\?(?::|<?[=!])")
_COUNTED = re.compile(r"\{(?:[0-9]{1,4},)?([0-9]{1,4})\}")
# A repeated group, recursion, flags, verbs, and braces that are no plain repeat.
_UNBOUNDED = re.compile(r"\)[*+{]|\([?*]|\{(?![0-9]{1,4}(?:,[0-9]{0,4})?\})")
_MOST_UNTIMED_STEPS = 10**8
_HINT = "Look for a repeat within a repeat, as in (a|aa)+, or raise --max-seconds."


class Clock:
    """The deadline for one sentence, which the patterns of a tokenizer share."""

    def __init__(self) -> None:
        self.start(0)

    def start(self, seconds: float) -> None:
        """Sets the deadline so many seconds from now."""
        self.seconds = seconds
        self.end = time.monotonic() + seconds


def longest_harmless(boost: str) -> int:
    """The length of text up to which the pattern is quick however it backtracks, or -1."""
    shape = _PLAIN_GROUP.sub("(", _ONE_CHARACTER.sub("x", boost))
    if _UNBOUNDED.search(shape) or r"\Q" in boost:
        return -1
    ways: int = 2 ** (shape.count("?") + shape.count("|"))
    ways *= prod(int(most) + 1 for most in _COUNTED.findall(shape))
    # Each open repeat may stop anywhere in the text, and the match may start anywhere.
    degree = 1 + shape.count("*") + shape.count("+") + shape.count(",}")
    return int((_MOST_UNTIMED_STEPS // ways) ** (1 / degree)) - 1


class TimedRegex:
    """A Boost pattern whose search raises a located `LimitError` when the clock runs out.

    It is compiled on first use. A timeout costs a system call a match, so a text that is short
    enough has none.
    """

    def __init__(self, boost: str, clock: Clock, locate: Callable[[], Location]) -> None:
        self.needs = needed_characters(boost)
        self._boost = boost
        self._clock = clock
        self._locate = locate

    @cached_property
    def compiled(self) -> "regex.Pattern[str]":
        """The pattern as the `regex` module has it. Raises `RegexError` if it is malformed."""
        return compile_regex(self._boost)

    @cached_property
    def _longest_untimed(self) -> int:
        return longest_harmless(self._boost)

    def restated(self, compiled: "regex.Pattern[str]") -> "TimedRegex":
        """Another form of the same pattern, with the same clock and place."""
        other = copy(self)
        other.compiled = compiled
        return other

    def occurs_in(self, text: str) -> bool:
        if len(text) <= self._longest_untimed:
            return self.compiled.search(text) is not None
        return bool(self._timed(text, 1))

    def finditer(self, text: str) -> "list[regex.Match[str]]":
        if len(text) <= self._longest_untimed:
            return list(self.compiled.finditer(text))
        return self._timed(text, None)

    def _timed(self, text: str, most: int | None) -> "list[regex.Match[str]]":
        pattern = self.compiled
        # To `regex`, a negative timeout is none, and a huge one overflows.
        left = min(max(self._clock.end - time.monotonic(), 0), 1e9)
        try:
            return list(islice(pattern.finditer(text, timeout=left), most))
        except TimeoutError:
            problem = f"was stopped after {self._clock.seconds:g} seconds"
        except MemoryError:
            problem = "ran out of memory"
        raise LimitError(f"this pattern of the tokenizer {problem}", self._locate(), _HINT)
