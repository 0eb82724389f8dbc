"""Inflecting Unitex's own dictionaries with its own graphs, in lines written a second."""

import os
import subprocess
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import cdlogic
from measure import Row, timed
from reference import unpacked

_FORMS_A_SECOND = 100_000
_COPIES = 50
_REPEATS = 5


def _first_run(language: Path) -> tuple[cdlogic.Paradigms, list[str]]:
    paradigms = cdlogic.Paradigms(language / "Inflection")
    return paradigms, list(paradigms.lines(language / "simple.dic"))


def _command(language: Path) -> float:
    """CPU seconds for a new process, outside a checkout that could be imported."""
    command = [sys.executable, "-m", "cdlogic", "inflect", "Inflection", "simple.dic"]
    before = os.times()
    output = subprocess.run(command, cwd=language, capture_output=True, check=True).stdout
    after = os.times()
    _check(output.decode().splitlines(), language / "simple.expected.dic")
    return sum(after[2:4]) - sum(before[2:4])


def _check(lines: list[str], expected: Path) -> int:
    """The number of distinct lines, which is Unitex's. The tests compare the lines themselves."""
    count, wanted = len(set(lines)), len(expected.read_text(encoding="utf-8").splitlines())
    if count != wanted:
        raise SystemExit(f"error: {expected}: {count} lines, but {wanted} are expected")
    return count


def run(every: int = 1) -> Iterator[Row]:
    """It is short, so `every` has no effect."""
    portuguese, serbian = unpacked("inflection") / "pt-BR", unpacked("inflection") / "sr-Latn"
    with warnings.catch_warnings(action="ignore", category=cdlogic.CdlogicWarning):
        seconds, (paradigms, lines) = timed(_first_run, portuguese)
    count = _check(lines, portuguese / "simple.expected.dic")
    case, under = f"inflect pt-BR/simple.dic, {count:,} forms", round(count / _FORMS_A_SECOND, 3)
    whole = median(_command(portuguese) for _ in range(_REPEATS))
    yield Row(f"{case}, the whole command, median of {_REPEATS}", whole, under=under)
    yield Row(f"{case}, reading its graphs", seconds, under=under)
    seconds, lines = timed(lambda: list(paradigms.lines(portuguese / "simple.dic")))
    _check(lines, portuguese / "simple.expected.dic")
    yield Row(f"{case}, graphs already read", seconds, under=under)

    entries = (serbian / "compounds.dic").read_text(encoding="utf-8").splitlines() * _COPIES
    seconds, lines = timed(lambda: list(cdlogic.Paradigms(serbian / "Inflection").lines(entries)))
    _check(lines, serbian / "compounds.expected.dic")
    yield Row(f"inflect sr-Latn/compounds.dic {_COPIES} times, {len(lines):,} forms", seconds)
