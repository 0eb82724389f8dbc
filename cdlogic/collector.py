"""Keeps the garbage collector out of the way while many small objects are made."""

import gc
import time
from collections.abc import Iterator
from contextlib import contextmanager

_MANY_OBJECTS = 1000
_RUN_PER_COLLECTION = 100  # so full collections take a hundredth of the time
_FIRST_SECONDS = 30
_next_collection = 0.0  # in seconds of CPU time, or 0 before the first block
_has_frozen = False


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


@contextmanager
def collector_rationed() -> Iterator[None]:
    """`collector_paused` for a block that runs again and again, and may keep much of what it makes.

    If it makes many objects, they go to the oldest generation unexamined. That also puts off
    Python's own full collections, so one is run here whenever its small share of the time is due.
    """
    global _next_collection
    was_enabled = gc.isenabled()
    with collector_paused():
        yield
        is_aged = was_enabled and gc.get_count()[0] > _MANY_OBJECTS
        if is_aged:
            _age()
    if not is_aged:
        return
    start = time.process_time()
    _next_collection = _next_collection or start + _FIRST_SECONDS
    if start > _next_collection:
        gc.collect()
        _next_collection = start + _RUN_PER_COLLECTION * (time.process_time() - start)


def _age() -> None:
    """Unless the program has frozen objects of its own, which this would thaw."""
    global _has_frozen
    _has_frozen = _has_frozen or gc.get_freeze_count() > 0  # which visits each of them
    if not _has_frozen:
        gc.freeze()
        gc.unfreeze()
