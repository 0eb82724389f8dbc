"""What a user waits for with a Matrix grammar: the first load, then a whole cached command."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from cdlogic.formats import suite
from measure import Row, check
from reference import matrix_grammars, scratch

_REPEATS = 3
_FIRST_LOAD = """
import sys, time, cdlogic
started = time.process_time()
cdlogic.load(sys.argv[1])
print(time.process_time() - started)
"""


def run(every: int = 20) -> Iterator[Row]:
    grammars = matrix_grammars()
    sample = sorted({*grammars[::every], max(grammars, key=_size)})
    first = [float(_python(grammar, "-c", _FIRST_LOAD, str(grammar))) for grammar in sample]
    cached = [_cached_command(grammar) for grammar in sample]
    for case, seconds, target in (("First load", first, 1), ("Cached command, wall", cached, 0.4)):
        yield Row(f"{case}, median of {len(sample)} grammars", median(seconds), under=target)
        yield Row(f"{case}, worst", max(seconds), under=target)


def _size(grammar: Path) -> int:
    return sum(file.stat().st_size for file in grammar.glob("*.tdl"))


def _cached_command(grammar: Path) -> float:
    """Wall seconds for the suite's first sentence that has a reading."""
    items = suite.load(grammar)
    item = next((item for item in items if item.expected), items[0])
    seconds = []
    for _ in range(_REPEATS):
        started = time.perf_counter()
        output = _python(grammar, "-m", "cdlogic", "parse", str(grammar), "--", item.input)
        seconds.append(time.perf_counter() - started)
        count = output.splitlines()[1].split()[0].replace(",", "")
        check(f"{grammar.name}: {item.input}", int(count), item.expected)
    return median(seconds)


def _python(grammar: Path, *arguments: str) -> str:
    """A new process with this grammar's own cache, outside a checkout that could be imported."""
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=grammar,
        env=os.environ | {"CDLOGIC_CACHE": str(scratch(f"cache-{grammar.name}"))},
        capture_output=True,
        text=True,
        check=True,
    ).stdout
