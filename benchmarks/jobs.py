"""Two jobs against one, in wall time, so the machine must be idle and have two cores."""

import os
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import cdlogic
from cdlogic.analysis.items import SuiteItem
from cdlogic.corpus import parse_all
from cdlogic.formats import suite
from measure import Row, Unavailable, check
from reference import unpacked


def run(every: int = 1) -> Iterator[Row]:
    if (os.cpu_count() or 1) < 2:
        raise Unavailable("this machine has one core")
    grammar = unpacked("erg-2007")
    items = suite.load(grammar / "suites" / "csli.txt")[::every]
    one, two = (_wall_seconds(grammar, items, jobs) for jobs in (1, 2))
    yield Row(f"ERG csli, {len(items):,} items, two jobs, wall", two, "one job", one, times=1.7)


def _wall_seconds(path: Path, items: Sequence[SuiteItem], jobs: int) -> float:
    """On a freshly loaded grammar. Starting and stopping the workers is included."""
    grammar = cdlogic.load(path, cache=False)
    started = time.perf_counter()
    counts = list(parse_all(grammar, (item.input for item in items), jobs=jobs))
    seconds = time.perf_counter() - started
    for item, (_, count) in zip(items, counts, strict=True):
        check(f"{jobs} jobs: {item.input}", count, item.expected)
    return seconds
