"""How much work one sentence or structure may take."""

import math
import time
from typing import Any

import attrs

from cdlogic.errors import InputError, LimitError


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
