"""How much work one sentence or structure may take."""

import math
import time
from collections.abc import Callable
from typing import Any

import attrs

from cdlogic.errors import InputError, LimitError

_SHORT_TEXT = 8192


def _positive(_limits: object, field: "attrs.Attribute[Any]", value: float) -> None:
    if not value > 0:
        raise InputError(f"the limit on {field.name} must be above 0, not {value}")


@attrs.frozen(kw_only=True)
class Limits:
    """Bounds on the work for one sentence or structure.

    Past one of them the work stops with a `LimitError`, and never with a wrong count.

    Attributes:
        words: Tokens in a sentence.
        nesting: Brackets within brackets in a file, and rules stacked over the same words.
        edges: Edges in one chart.
        megabytes: Memory for the structures and derivations of one chart.
        seconds: Time for one sentence or one unification.

    Raises:
        InputError: If a limit is not above 0.

    >>> Limits(seconds=5)
    Limits(words=1000, nesting=200, edges=2000000, megabytes=4096, seconds=5)
    """

    words: int = attrs.field(default=1000, validator=_positive)
    nesting: int = attrs.field(default=200, validator=_positive)
    edges: int = attrs.field(default=2_000_000, validator=_positive)
    megabytes: int = attrs.field(default=4096, validator=_positive)
    seconds: float = attrs.field(default=300.0, validator=_positive)


def exceeded(limit: str, message: str) -> LimitError:
    """The error for the field of `Limits` named `limit`."""
    return LimitError(message, hint=f"Raise the limit with --max-{limit} or Limits({limit}=...).")


def too_many_words(limits: Limits) -> LimitError:
    """The error for an input that is too long, and whose words have not all been counted."""
    return exceeded("words", f"the input has over {limits.words:,} words")


def refuse_long_text(text: str, limits: Limits, count_words: Callable[[str], int]) -> None:
    """Raises `LimitError` if a mere beginning of `text` has too many words, without reading on.

    A tokenizer's rules see all of what they are given, so they cannot be stopped at a word.
    """
    size = max(_SHORT_TEXT, 2 * limits.words)
    while 2 * size < len(text):
        if count_words(text[:size]) > limits.words + 1:  # the cut may make one more
            raise too_many_words(limits)
        size *= 2


class Deadline:
    """A time limit that long loops look at now and then.

    Calling `check` from compiled code also lets Python handle Ctrl-C.
    """

    def __init__(self, seconds: float = math.inf) -> None:
        self._seconds = seconds
        self._end = time.monotonic() + seconds

    def check(self) -> None:
        """Raises `LimitError` if the time is up."""
        if time.monotonic() > self._end:
            raise exceeded("seconds", f"stopped after {self._seconds:g} seconds")


NO_DEADLINE = Deadline()
