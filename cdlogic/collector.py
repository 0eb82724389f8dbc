"""Keeps the garbage collector out of the way while many small objects are made."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

_SELDOM = 500_000


@contextmanager
def collector_paused(lasting: bool = False) -> Iterator[None]:
    """Terms and forests leave no cycles, and looking for some takes as long as making them.

    If what is made is `lasting`, it goes straight to the oldest generation, unexamined.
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


@contextmanager
def collector_slowed() -> Iterator[None]:
    """For a run of any length, which fills caches and leaves few cycles.

    The caches last, and are not examined when Python exits either.
    """
    atexit.register(gc.freeze)
    thresholds = gc.get_threshold()
    gc.set_threshold(_SELDOM, *thresholds[1:])
    try:
        yield
    finally:
        _age()
        gc.set_threshold(*thresholds)


def _age() -> None:
    if not gc.get_freeze_count():
        gc.freeze()
        gc.unfreeze()
