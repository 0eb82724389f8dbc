"""Holds Ctrl-C back until a run can stop without losing or half writing a result."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Interrupts:
    """Inside `held`, Ctrl-C takes effect only where it is `allowed`, or when it is repeated."""

    def __init__(self) -> None:
        self._is_allowed = False
        self._has_come = False

    @contextmanager
    def held(self) -> Iterator["Interrupts"]:
        """A batch system's request to terminate is treated in the same way."""
        is_main = threading.current_thread() is threading.main_thread()
        before = {
            number: signal.signal(number, self._receive)
            for number in (signal.SIGINT, signal.SIGTERM)
            if is_main and signal.getsignal(number) not in (signal.SIG_IGN, None)
        }
        try:
            yield self
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)

    @contextmanager
    def allowed(self) -> Iterator[None]:
        self._is_allowed = True
        try:
            if self._has_come:
                raise KeyboardInterrupt
            yield
        finally:
            self._is_allowed = False

    def _receive(self, _number: int, _frame: object) -> None:
        is_repeated, self._has_come = self._has_come, True
        if self._is_allowed or is_repeated:
            raise KeyboardInterrupt
