"""Grammars with choices against the same grammars multiplied out: parsing, and loading."""

import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import cdlogic
from cdlogic.analysis.items import SuiteItem
from cdlogic.forest.stats import Route
from cdlogic.formats import suite
from cdlogic.parsing.parser import Parser
from measure import check
from reference import find, scratch, unpacked

_ROUNDS = 3
_UNUSED_RULE = "\nUnused[F={}] -> Never Never\n"
_MEASURE_RULES = re.compile(rb"^measure_np := .*?\]\.\s+meas_np_symb := .*?\]\.", re.M | re.S)
_ONE_MEASURE_RULE = b"measure_np := ( measure_np_rule | measure_np_symbol_rule )."
_LOAD = """
import sys, time, cdlogic.api.grammar
started = time.process_time()
cdlogic.load(sys.argv[1])
print(time.process_time() - started)
"""


class Ratio(NamedTuple):
    case: str
    with_choices: float
    expanded: float

    def __str__(self) -> str:
        cells = f"{self.with_choices:.3f} s", f"{self.expanded:.3f} s"
        return f"| {self.case} | {' | '.join(cells)} | {self.with_choices / self.expanded:.2f} |"


def run(every: int = 1) -> Iterator[Ratio | str]:
    yield "\n| Case | With choices | Multiplied out | Ratio |\n|---|---|---|---|"
    russian = unpacked("russian")
    pair = russian / "choices.fcfg", russian / "plain.fcfg"
    yield _parsing("Russian", pair, suite.load(russian / "sentences.txt")[::every])
    yield from _loading("Russian", pair)

    alvey, items = find("nltk/large/alvey.fcfg"), suite.load(find("nltk/large/alvey_sentences.txt"))
    pair = cdlogic.factor(alvey, scratch("alvey.fcfg")).output, alvey
    yield _parsing("Alvey, factored", pair, items[::every])
    with_rule = _with_unused(pair[0], ["(a | b)"]), _with_unused(alvey, ["a", "b"])
    yield _parsing("The same, and an unused rule with a choice", with_rule, items[::every])
    yield from _loading("Alvey", pair)

    erg = unpacked("erg-2007")
    pair = cdlogic.factor(erg, scratch("factored-erg")).output, erg
    items = suite.load(erg / "suites" / "hike.txt")[::every]
    yield _parsing("ERG, factored, on hike", pair, items)
    yield _parsing("The same, with no splitting", pair, items, Route.DELAYED)
    with_rule = _with_one_rule(pair[0]), erg
    yield _parsing("ERG, factored, with two rules as one", with_rule, items)
    yield _parsing("The same, with no splitting", with_rule, items, Route.DELAYED)
    yield from _loading("ERG", pair)


def _with_unused(grammar: Path, values: list[str]) -> Path:
    copy = scratch(f"unused-{len(values)}.fcfg")
    copy.write_bytes(grammar.read_bytes() + "".join(map(_UNUSED_RULE.format, values)).encode())
    return copy


def _with_one_rule(erg: Path) -> Path:
    copy = Path(shutil.copytree(erg, scratch("one-rule-erg")))
    rules = copy / "constructions.tdl"
    text, replaced = _MEASURE_RULES.subn(_ONE_MEASURE_RULE, rules.read_bytes())
    check("the rules that are made one", replaced, 1)
    rules.write_bytes(text)
    return copy


def _parsing(
    case: str, pair: tuple[Path, Path], items: Sequence[SuiteItem], route: Route | None = None
) -> Ratio:
    """Each sentence has its best time of several passes that start with nothing remembered."""
    rounds = [list(_side_by_side(case, pair, items, first % 2, route)) for first in range(_ROUNDS)]
    best = [[min(side) for side in zip(*times, strict=True)] for times in zip(*rounds, strict=True)]
    return Ratio(f"{case}, {len(items)} sentences", *map(sum, zip(*best, strict=True)))


def _side_by_side(
    case: str, pair: tuple[Path, Path], items: Sequence[SuiteItem], first: int, route: Route | None
) -> Iterator[list[float]]:
    """The two take each sentence in turn, so both meet the same load."""
    grammars = [cdlogic.load(path) for path in pair]
    grammars[0]._parser = Parser(grammars[0]._compiled, route)
    for index, item in enumerate(items, first):
        seconds = [0.0, 0.0]
        for side in (index % 2, 1 - index % 2):
            started = time.process_time()
            count = grammars[side].parse(item.input).count
            seconds[side] = time.process_time() - started
            check(f"{case}: {item.input}", count, item.expected)
        yield seconds


def _loading(name: str, pair: tuple[Path, Path]) -> Iterator[Ratio]:
    first, cached = [], []
    for _ in range(_ROUNDS):
        shutil.rmtree(scratch("cache"))
        first.append([_load(path) for path in pair])
        cached += [[_load(path) for path in pair] for _ in range(_ROUNDS)]
    yield Ratio(f"{name}, first load", *map(min, zip(*first, strict=True)))
    yield Ratio(f"{name}, from the cache", *map(min, zip(*cached, strict=True)))


def _load(path: Path) -> float:
    command = [sys.executable, "-W", "ignore", "-c", _LOAD, str(path)]
    return float(subprocess.run(command, capture_output=True, check=True).stdout)
