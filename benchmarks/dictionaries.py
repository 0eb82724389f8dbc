"""The French DELA: compiling, opening, and text to lattice.

The text is the train file of UD French Sequoia. A token is a word, a number or a sign, so `l'` and
`1984` are one each, where Unitex counts two and four. Each figure comes from a new process, which
has seen no word yet. Unitex's figures are those recorded with the reference data.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from cdlogic import InputError
from cdlogic.formats import dictionaries
from local_grammars import sentences
from measure import MemoryRow, Row, Unavailable
from reference import scratch

_UNITEX_SECONDS, _UNITEX_MEGABYTES, _UNITEX_RATE = 4.1, 4.1, 64_000
_RATE, _RATE_WITH_RULES = 65_000, 30_000
_REPEATS = 3
_MEASURE = """
import contextlib, json, os, re, sys, time
import cdlogic
from cdlogic.cli.main import cdlogic as command
job, text = sys.argv[1:]
started = time.process_time()
dictionary = cdlogic.Dictionary("fr")
opening = time.process_time() - started
keep = cdlogic.LocalGrammar("fr").filter if job == "rules" else None
tokens = 0
started = time.process_time()
with open(text, encoding="utf-8") as file, open(os.devnull, "w", encoding="utf-8") as nowhere:
    if job.startswith("command"):
        with contextlib.redirect_stdout(nowhere):
            arguments = ["lattice", "--dictionary", "fr", "--json", "--input", text]
            arguments += ["--rules", "fr"] if job == "command with rules" else []
            command(arguments, standalone_mode=False)
    else:
        for lattice in dictionary.lattices(file):
            tokens += lattice.last
            if keep:
                keep(lattice).lattice
seconds = time.process_time() - started
peak = 0.0
with contextlib.suppress(OSError), open("/proc/self/status") as status:
    peak = int(re.search(r"VmHWM:\\s*(\\d+)", status.read())[1]) / 1000
print(json.dumps([opening, seconds, tokens, peak]))
"""


class _Cost(NamedTuple):
    opening: float
    seconds: float
    tokens: int
    megabytes: float


class _Figure(NamedTuple):
    """A row for a figure that is not a time."""

    case: str
    figure: str
    peer: str
    ratio: float
    target: str
    met: bool

    def __str__(self) -> str:
        cells = [*self[:3], f"{self.ratio:.2f}", self.target, "yes" if self.met else "NO"]
        return f"| {' | '.join(map(str, cells))} |"


def run(every: int = 1) -> Iterator[Row | MemoryRow | _Figure]:
    try:
        dictionaries.find("fr")
    except InputError as error:
        raise Unavailable(error.message) from None
    text = "".join(f"{sentence.text}\n\n" for sentence in sentences("train")[::every])
    empty, once, ten_times = (_written(text, times) for times in (0, 1, 10))
    compiling = _cost("text", empty).opening
    yield Row("Compile the French DELA", compiling, "Unitex", _UNITEX_SECONDS, under=15)
    [compiled] = scratch("dela-cache").glob("*.dictionary")
    size = compiled.stat().st_size / 1e6
    peer, ratio = f"Unitex {_UNITEX_MEGABYTES} MB", _UNITEX_MEGABYTES / size
    yield _Figure("Its size", f"{size:.1f} MB", peer, ratio, "at most 12 MB", size <= 12)
    short, long = _best("text", once), _best("text", ten_times)
    yield Row("Open it", short.opening, under=0.2)
    yield _rate("Text to lattice", short.tokens, short.seconds, _RATE)
    yield _rate("Text to lattice, ten times the text", long.tokens, long.seconds, _RATE)
    growth = long.seconds / short.seconds
    figures = f"{long.seconds:.2f} s", f"the text once {short.seconds:.2f} s", 1 / growth
    yield _Figure("Time for ten times the text", *figures, "at least 0.1", growth <= 10)
    if short.megabytes:
        case = "Peak memory for ten times the text"
        yield MemoryRow(case, long.megabytes, "the text once", short.megabytes, within=1.1)
    printed = _cost("command", ten_times).seconds
    yield _rate("`lattice --json`, ten times the text", long.tokens, printed, _RATE)
    for case, cost in (("", _best("rules", once)), (", ten times", _cost("rules", ten_times))):
        case = f"Text to lattice with `--rules fr`{case}"
        yield _rate(case, cost.tokens, cost.seconds, _RATE_WITH_RULES)
    for case, cost, tokens in (
        ("", _best("command with rules", once), short.tokens),
        (", ten times", _cost("command with rules", ten_times), long.tokens),
    ):
        yield _rate(f"`lattice --rules fr --json`{case}", tokens, cost.seconds, _RATE_WITH_RULES)


def _rate(case: str, tokens: int, seconds: float, least: int) -> _Figure:
    rate = tokens / seconds
    return _Figure(
        f"{case}, {tokens:,} tokens",
        f"{round(rate, -3):,.0f} a second",
        f"Unitex, unfiltered, {_UNITEX_RATE:,}",
        rate / _UNITEX_RATE,
        f"at least {least:,} a second",
        rate >= least,
    )


def _written(text: str, times: int) -> Path:
    path = scratch(f"sequoia-{times}.txt")
    path.write_text(text * times, encoding="utf-8")
    return path


def _best(job: str, text: Path) -> _Cost:
    return min((_cost(job, text) for _ in range(_REPEATS)), key=lambda cost: cost.seconds)


def _cost(job: str, text: Path) -> _Cost:
    output = subprocess.run(
        [sys.executable, "-P", "-c", _MEASURE, job, str(text)],
        env=os.environ | {"CDLOGIC_CACHE": str(scratch("dela-cache"))},
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    return _Cost(*json.loads(output))
