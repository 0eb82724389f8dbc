"""Timing, checking counts, and the rows of the table."""

import gc
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

import cdlogic
from cdlogic.analysis.items import SuiteItem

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
    times: float | None = None

    def __str__(self) -> str:
        ratio = self.peer_seconds / self.seconds
        cells = [self.case, _duration(self.seconds), "", "", "none", ""]
        if self.peer:
            digits = 2 if ratio < 10 else 0
            cells[2:4] = f"{self.peer} {_duration(self.peer_seconds)}", f"{ratio:,.{digits}f}"
        if self.under:
            cells[4:] = f"under {self.under:g} s", "yes" if self.seconds < self.under else "NO"
        if self.times:
            cells[4:] = f"at least {round(self.times, 2):,}", "yes" if ratio >= self.times else "NO"
        return f"| {' | '.join(cells)} |"


class MemoryRow(NamedTuple):
    """A peak in megabytes, whose target is to stay `within` a multiple of the peer's."""

    case: str
    megabytes: float
    peer: str
    peer_megabytes: float
    within: float = 1

    def __str__(self) -> str:
        ratio = self.peer_megabytes / self.megabytes
        return (
            f"| {self.case} | {self.megabytes:,.0f} MB | {self.peer} {self.peer_megabytes:,.0f} MB "
            f"| {ratio:.2f} | at least {round(1 / self.within, 2):g} "
            f"| {'yes' if ratio * self.within >= 1 else 'NO'} |"
        )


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


def parsing_seconds(path: Path, items: Sequence[SuiteItem]) -> float:
    """On a freshly loaded grammar, since a grammar remembers the unifications that it has done."""
    grammar = cdlogic.load(path, cache=False)
    seconds, counts = timed(lambda: [grammar.parse(item.input).count for item in items])
    for item, count in zip(items, counts, strict=True):
        check(f"{path}: {item.input}", count, item.expected)
    return seconds
