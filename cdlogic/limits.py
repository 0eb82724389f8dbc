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
    """Past one of these, the work stops with a `LimitError` rather than a wrong count."""

    words: int = attrs.field(default=1000, validator=_positive)
    """Tokens in a sentence."""
    nesting: int = attrs.field(default=200, validator=_positive)
    """Brackets within brackets in a file, and rules stacked over the same words."""
    edges: int = attrs.field(default=2_000_000, validator=_positive)
    """Edges in one chart."""
    megabytes: int = attrs.field(default=4096, validator=_positive)
    """Memory for the structures and derivations of one chart."""
    seconds: float = attrs.field(default=300.0, validator=_positive)
    """Time for one sentence or one unification."""


def exceeded(limit: str, message: str) -> LimitError:
    """The error for the field of `Limits` named `limit`."""
    return LimitError(message, hint=f"Raise the limit with --max-{limit} or Limits({limit}=...).")


def too_many_words(limits: Limits) -> LimitError:
    """For an input that has not been read to its end."""
    return exceeded("words", f"the input has over {limits.words:,} words")


def refuse_long_text(text: str, limits: Limits, count_words: Callable[[str], int]) -> None:
    """Raises if a beginning of it has too many words, so that the rest costs nothing.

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
        if time.monotonic() > self._end:
            raise exceeded("seconds", f"stopped after {self._seconds:g} seconds")


NO_DEADLINE = Deadline()
