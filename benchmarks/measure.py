"""Timing, checking counts, and the rows of the table."""

import gc
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

import cdlogic
from cdlogic.analysis.items import Item

_Result = TypeVar("_Result")


class Unavailable(Exception):
    """A benchmark's data or its peer is not on this machine."""


class Row(NamedTuple):
    """A figure, with at most one target: `under` so many seconds, or `times` the peer's speed."""

    case: str
    seconds: float
    peer: str = ""
    peer_seconds: float = 0.0
    under: float | None = None
    times: int | None = None

    def __str__(self) -> str:
        ratio = self.peer_seconds / self.seconds
        cells = [self.case, _duration(self.seconds), "", "", "none", ""]
        if self.peer:
            cells[2:4] = f"{self.peer} {_duration(self.peer_seconds)}", f"{ratio:,.1f}"
        if self.under:
            cells[4:] = f"under {self.under:g} s", "yes" if self.seconds < self.under else "NO"
        if self.times:
            cells[4:] = f"at least {self.times:,}", "yes" if ratio >= self.times else "NO"
        return f"| {' | '.join(cells)} |"


def _duration(seconds: float) -> str:
    return f"{seconds:.3f} s" if seconds < 10 else f"{seconds:.1f} s"


def timed(work: Callable[..., _Result], *arguments: object) -> tuple[float, _Result]:
    """CPU seconds and the result. Earlier work's garbage is not charged to this work."""
    gc.collect()
    started = time.process_time()
    result = work(*arguments)
    return time.process_time() - started, result


def check(case: str, readings: int, expected: int | None) -> None:
    if readings != expected:
        raise SystemExit(f"error: {case}: {readings} readings, but {expected} are expected")


def parsing_seconds(path: Path, items: Sequence[Item]) -> float:
    """On a freshly loaded grammar, since a grammar remembers the unifications that it has done."""
    grammar = cdlogic.load(path, cache=False)
    seconds, counts = timed(lambda: [grammar.parse(item.input).count for item in items])
    for item, count in zip(items, counts, strict=True):
        check(f"{path}: {item.input}", count, item.expected)
    return seconds
