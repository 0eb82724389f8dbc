"""TDL grammars, with which both sides parse or generate once each side has compiled them."""

import json
import os
import re
import shutil
import subprocess
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

import cdlogic
from cdlogic.analysis.items import SuiteItem
from cdlogic.formats import suite
from cdlogic.generation.generator import Generator
from cdlogic.generation.surface import SentenceWriter
from measure import MemoryRow, Row, Unavailable, check, parsing_seconds, timed
from reference import matrix_grammars, scratch, unpacked

_PASSES = 3  # of whole processes, in turn: on a shared machine one may take a third longer
_READINGS = re.compile(r"^NOTE: (\d+) readings", re.MULTILINE)
_RESULTS = re.compile(r"\[(\d+) results\]")
# The most that our time may be, as a multiple of ACE's.
_MOST_TIME = {"matrix": 1.5, "csli": 1.5, "hike": 0.5}
_PASSES = 10
_REPEATED_PASSES = """
import pathlib, re, resource, sys, time, warnings, cdlogic
warnings.simplefilter("ignore")
grammar, sentences = cdlogic.load(sys.argv[1]), sys.stdin.read().splitlines()
for _ in range(int(sys.argv[2])):
    started = time.process_time()
    readings = sum(grammar.parse(sentence).count for sentence in sentences)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux that is never below the peak of the process that started this one.
    if (status := pathlib.Path("/proc/self/status")).exists():
        peak = re.search("VmHWM:[^0-9]*([0-9]+)", status.read_text())[1]
    print(readings, time.process_time() - started, peak)
"""


class _Cost(NamedTuple):
    seconds: float
    megabytes: float


class _Input(NamedTuple):
    """An MRS of the reference data, with the sentence that it came from and what ACE generates."""

    grammar: str
    input: str
    mrs: str
    sentences: list[str]
    realizations: int


def matrix(every: int = 1) -> Iterator[Row]:
    _require_ace()
    ours = theirs = 0.0
    sizes = []
    for grammar in matrix_grammars()[::every]:
        items = suite.load(grammar)
        seconds = parsing_seconds(grammar, items)
        cost, readings = _ace_cost(grammar, items)
        # Our tokens are in NFC, so ACE does not find the words of a lexicon that is not.
        if readings != _total(items):
            cost, readings = _ace_cost(grammar, items, form="NFD")
        if readings == _total(items):
            ours, theirs = ours + seconds, theirs + cost.seconds
            sizes.append(len(items))
        else:
            print(f"notice: {grammar.name} is left out: ACE's count differs", file=sys.stderr)
    case = f"Matrix, {len(sizes)} grammars, {sum(sizes):,} items"
    yield Row(case, ours, "ACE", theirs, times=1 / _MOST_TIME["matrix"])


def erg(name: str, every: int = 1) -> Iterator[Row | MemoryRow]:
    _require_ace()
    grammar, items = _erg_suite(name, every)
    (ours,) = _our_costs(grammar, items, 1)
    theirs, readings = _ace_cost(grammar, items)
    check(f"ACE: {name}", readings, _total(items))
    case = f"ERG {name}, {len(items):,} items"
    yield Row(case, ours.seconds, "ACE", theirs.seconds, times=1 / _MOST_TIME[name])
    if name == "hike":
        yield MemoryRow(f"{case}, peak memory", ours.megabytes, "ACE", theirs.megabytes)


def best_reading(every: int = 1) -> Iterator[Row | MemoryRow]:
    """Whole processes on the ERG of 2025. With CDLOGIC_MODEL=FILE both sides rank by that model."""
    _require_ace()
    grammar, image = unpacked("erg-2025"), str(scratch("grammar.dat"))
    _run(["ace", "-g", str(grammar / "ace" / "config.tdl"), "-G", image])
    ours = [sys.executable, "-P", "-m", "cdlogic", "parse", str(grammar), "-q", "--json"]
    ours, theirs = [*ours, "--mrs", "--trees", "1"], ["ace", "-g", image, "-1T"]
    if model := os.environ.get("CDLOGIC_MODEL"):
        ours, theirs = [*ours, "--model", model], [*theirs, f"--maxent={model}"]
    _run(ours, "It rains.\n")  # which fills the cache
    for name in ("csli", "open"):
        items = suite.load(grammar / "suites" / f"{name}.txt")[::every]
        text, tokens = "".join(f"{item.input}\n" for item in items), _tokenized(grammar, items)
        passes = [(_run(ours, text), _run(theirs, tokens)) for _ in range(_PASSES)]
        (our_cost, printed), (their_cost, _) = map(min, zip(*passes, strict=True))
        counts = [json.loads(line)["readings"] for line in printed.splitlines()]
        for item, count in zip(items, counts, strict=True):
            check(item.input, count, item.expected)
        case = f"ERG 2025 {name}, {len(items):,} items, the best reading's MRS"
        yield Row(case, our_cost.seconds, "ACE", their_cost.seconds, times=2)
        yield MemoryRow("The same, peak memory", our_cost.megabytes, "ACE", their_cost.megabytes)


def generation(every: int = 1) -> Iterator[Row]:
    """From the text of each MRS to all its sentences."""
    _require_ace()
    inputs = defaultdict(list)
    for each in _inputs("matrix"):
        inputs[unpacked("matrix") / each.grammar].append(each)
    yield _generation_row("Matrix", dict(list(inputs.items())[::every]))
    yield _generation_row("ERG 2025", {unpacked("erg-2025"): _inputs("erg-2025")[::every]})


def _inputs(name: str) -> list[_Input]:
    lines = (unpacked("generation") / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    return [_Input(*map(json.loads(line).get, _Input._fields)) for line in lines]


def _generation_row(name: str, inputs: dict[Path, list[_Input]]) -> Row:
    ours = theirs = 0.0
    agreed = []
    for path, items in inputs.items():
        grammar = cdlogic.load(path, cache=False)
        # ACE has its semantic index, trigger rules and post-generation rules from loading too.
        grammar._compiled.cached(Generator)
        grammar._compiled.cached(SentenceWriter)
        seconds, found = timed(_generated, grammar, items)
        ours, theirs = ours + seconds, theirs + _ace_generation_seconds(path, items)
        for item, (count, sentences) in zip(items, found, strict=True):
            agreed.append(
                count == item.realizations and _letters(sentences) == _letters(item.sentences)
            )
            if not agreed[-1]:
                print(f"notice: {item.grammar} differs from ACE: {item.input}", file=sys.stderr)
    case = f"Generation, {name}: ACE's sentences and count for {sum(agreed):,} of {len(agreed):,}"
    return Row(f"{case} MRSs", ours, "ACE", theirs, times=1)


def _generated(grammar: cdlogic.Grammar, items: list[_Input]) -> list[tuple[int, list[str]]]:
    return [(found.count, list(found)) for found in (grammar.generate(i.mrs) for i in items)]


def _letters(sentences: list[str]) -> set[str]:
    return {re.sub(r"[\s_]", "", unicodedata.normalize("NFC", each.lower())) for each in sentences}


def _ace_generation_seconds(grammar: Path, items: list[_Input]) -> float:
    """A run with no input is taken off: loading is left out."""
    image = str(scratch("grammar.dat"))
    _run(["ace", "-g", str(grammar / "ace" / "config.tdl"), "-G", image])
    command = ["ace", "-g", image, "-e", "-n", "2001"]
    start_up, _ = _run(command)
    cost, log = _run(command, "".join(f"{item.mrs}\n" for item in items))
    results = sum(map(int, _RESULTS.findall(log)))
    check(f"ACE: {grammar.name}", results, sum(item.realizations for item in items))
    return max(0.0, cost.seconds - start_up.seconds)


def flat_memory(every: int = 1) -> Iterator[MemoryRow]:
    first, *_, last = _our_costs(*_erg_suite("csli", every), _PASSES)
    case = f"ERG csli, peak memory over {_PASSES} passes"
    yield MemoryRow(case, last.megabytes, "one pass", first.megabytes, within=1.1)


def _erg_suite(name: str, every: int) -> tuple[Path, Sequence[SuiteItem]]:
    grammar = unpacked("erg-2007")
    return grammar, suite.load(grammar / "suites" / f"{name}.txt")[::every]


def _require_ace() -> None:
    if not shutil.which("ace"):
        raise Unavailable("there is no `ace` on the PATH")


def _our_costs(grammar: Path, items: Sequence[SuiteItem], passes: int) -> list[_Cost]:
    """Each pass's time and the peak so far, in a process that opens the grammar from the cache."""
    command = [sys.executable, "-P", "-c", _REPEATED_PASSES, str(grammar)]
    _run([*command, "0"])
    _, output = _run([*command, str(passes)], "".join(f"{item.input}\n" for item in items))
    costs = []
    for readings, seconds, peak in map(str.split, output.splitlines()):
        check(grammar.name, int(readings), _total(items))
        costs.append(_Cost(float(seconds), _megabytes(int(peak))))
    return costs


def _ace_cost(
    grammar: Path, items: Sequence[SuiteItem], form: Literal["NFC", "NFD"] = "NFC"
) -> tuple[_Cost, int]:
    """With the total of its readings. A run with no input is taken off: loading is left out."""
    image = str(scratch("grammar.dat"))
    _run(["ace", "-g", str(grammar / "ace" / "config.tdl"), "-G", image])
    start_up, _ = _run(["ace", "-g", image, "-R"])
    text = unicodedata.normalize(form, _tokenized(grammar, items))
    cost, log = _run(["ace", "-g", image, "-R"], text)
    # ACE prints no count for a sentence with an unknown word, so only the totals line up.
    readings = sum(map(int, _READINGS.findall(log)))
    return _Cost(max(0.0, cost.seconds - start_up.seconds), cost.megabytes), readings


def _total(items: Sequence[SuiteItem]) -> int:
    return sum(item.expected or 0 for item in items)


def _tokenized(grammar: Path, items: Sequence[SuiteItem]) -> str:
    """ACE gets the tokens, so that a build without its REPP library does the same parsing."""
    tokenize = cdlogic.load(grammar).tokenize
    lines = (" ".join(token.form for token in tokenize(item.input).tokens) for item in items)
    return "".join(f"{line}\n" for line in lines)


def _run(command: list[str], text: str = "") -> tuple[_Cost, str]:
    """What a process costs, and all that it prints."""
    given, printed = scratch("input.txt"), scratch("output.txt")
    given.write_text(text, encoding="utf-8")
    with given.open("rb") as stdin, printed.open("wb") as stdout:
        environment = os.environ | {"LC_ALL": "C.UTF-8"}
        process = subprocess.Popen(
            command, stdin=stdin, stdout=stdout, stderr=stdout, env=environment
        )
        _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    output = printed.read_text(encoding="utf-8", errors="replace")
    # ACE's status is not 0 after a run in which nothing parsed or was generated.
    if process.returncode and not {"-R", "-1T", "-e"} & set(command):
        raise SystemExit(f"error: {command[0]} failed:\n{output}")
    return _Cost(usage.ru_utime + usage.ru_stime, _megabytes(usage.ru_maxrss)), output


def _megabytes(resident: int) -> float:
    return resident / 2 ** (20 if sys.platform == "darwin" else 10)
