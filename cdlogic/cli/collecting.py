"""Tunes the garbage collector of the whole process, which a command may do and a library not."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

_SELDOM = 500_000


@contextmanager
def collector_slowed() -> Iterator[None]:
    """Collects seldom, in a run of any length that fills caches and leaves few cycles.

    The caches last, and are not examined when Python exits either.
    """
    atexit.register(gc.freeze)
    thresholds = gc.get_threshold()
    gc.set_threshold(_SELDOM, *thresholds[1:])
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # straight to the oldest generation
            gc.freeze()
            gc.unfreeze()
        gc.set_threshold(*thresholds)
