"""Holds Ctrl-C back until a run can stop without losing or half writing a result."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class _Interrupts(threading.local):
    """Whether Ctrl-C has come, and may take effect now. Only the main thread ever gets one."""

    is_allowed = False
    has_come = False

    def receive(self, _number: int, _frame: object) -> None:
        is_repeated, self.has_come = self.has_come, True
        if self.is_allowed or is_repeated:
            raise KeyboardInterrupt


_interrupts = _Interrupts()


@contextmanager
def hold_interrupts() -> Iterator[None]:
    """A `with` block in which Ctrl-C stops a run between results, and never while you handle one.

    `KeyboardInterrupt` is put off until a run of this module next works or waits, unless Ctrl-C
    is repeated; it is dropped if none does. SIGTERM is treated as Ctrl-C. Outside the main thread
    this does nothing.
    """
    is_main = threading.current_thread() is threading.main_thread()
    before = {
        number: signal.signal(number, _interrupts.receive)
        for number in (signal.SIGINT, signal.SIGTERM)
        if is_main and signal.getsignal(number) not in (signal.SIG_IGN, None)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        _interrupts.has_come = False


@contextmanager
def interruptible() -> Iterator[None]:
    """A stretch in which Ctrl-C loses nothing. One that was held back is raised on entry."""
    was_allowed, _interrupts.is_allowed = _interrupts.is_allowed, True
    try:
        if _interrupts.has_come:
            raise KeyboardInterrupt
        yield
    finally:
        _interrupts.is_allowed = was_allowed
