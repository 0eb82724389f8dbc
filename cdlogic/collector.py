"""Keeps the garbage collector out of the way while many small objects are made."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused(lasting: bool = False) -> Iterator[None]:
    """Turns the garbage collector off for a block that makes many objects and no cycles.

    Looking for cycles in terms and forests takes as long as making them. If what is made is
    `lasting`, it goes straight to the oldest generation, unexamined.
    """
    if was_enabled := gc.isenabled():  # or else another thread may be about to enable it again
        gc.disable()
    try:
        yield
    finally:
        if lasting:
            _age()
        if was_enabled:
            gc.enable()


def _age() -> None:
    if not gc.get_freeze_count():
        gc.freeze()
        gc.unfreeze()
