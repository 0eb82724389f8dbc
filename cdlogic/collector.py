"""Keeps the garbage collector out of the way while many small objects are made."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_SELDOM = 500_000


@contextmanager
def collector_paused(lasting: bool = False) -> Iterator[None]:
    """Terms and forests leave no cycles, and looking for some takes as long as making them.

    If what is made is `lasting`, it goes straight to the oldest generation, unexamined.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if lasting and not gc.get_freeze_count():
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()


@contextmanager
def collector_slowed() -> Iterator[None]:
    """For a run of any length, which fills caches and leaves few cycles."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_SELDOM, *thresholds[1:])
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
