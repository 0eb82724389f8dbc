"""Turns Python's own limits into cdlogic's errors at the edge of the library."""

from collections.abc import Iterator
from contextlib import contextmanager

from cdlogic.errors import LimitError


@contextmanager
def within_python_limits() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise LimitError(
            "this is nested more deeply than Python's recursion limit allows",
            hint="Flatten it, or raise that limit with sys.setrecursionlimit.",
        ) from None
    except MemoryError:
        raise LimitError("the machine ran out of memory") from None
