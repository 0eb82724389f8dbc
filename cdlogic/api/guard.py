"""Limits at the edge of the library: Python's own, and those of work that nobody asked for."""

from collections.abc import Iterator
from contextlib import contextmanager

import attrs

from cdlogic.errors import LimitError
from cdlogic.limits import Limits

_MOST_SECONDS_TO_SHOW = 3.0


def brief(limits: Limits) -> Limits:
    """The same limits with only a few seconds, for what is shown without having been asked for."""
    return attrs.evolve(limits, seconds=min(limits.seconds, _MOST_SECONDS_TO_SHOW))


@contextmanager
def within_python_limits() -> Iterator[None]:
    """A block in which running out of stack or of memory is a `LimitError`."""
    try:
        yield
    except RecursionError:
        raise LimitError(
            "this is nested more deeply than Python's recursion limit allows",
            hint="Flatten it, or raise that limit with sys.setrecursionlimit.",
        ) from None
    except MemoryError:
        raise LimitError("the machine ran out of memory") from None
