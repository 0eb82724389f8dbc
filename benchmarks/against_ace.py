"""TDL grammars, parsed by both sides once each side has compiled them."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

import cdlogic
from cdlogic.analysis.items import Item
from cdlogic.formats import suite
from measure import Row, Unavailable, check, parsing_seconds
from reference import matrix_grammars, scratch, unpacked

_READINGS = re.compile(r"^NOTE: (\d+) readings", re.MULTILINE)


def matrix(every: int = 1) -> Iterator[Row]:
    _require_ace()
    suites = {grammar: suite.load(grammar) for grammar in matrix_grammars()[::every]}
    ours = sum(parsing_seconds(grammar, items) for grammar, items in suites.items())
    theirs = sum(_ace_seconds(grammar, items) for grammar, items in suites.items())
    size = sum(map(len, suites.values()))
    yield Row(f"Matrix, {len(suites)} grammars, {size:,} items", ours, "ACE", theirs)


def erg(name: str, every: int = 1) -> Iterator[Row]:
    _require_ace()
    grammar = unpacked("erg-2007")
    items = suite.load(grammar / "suites" / f"{name}.txt")[::every]
    ours = parsing_seconds(grammar, items)
    yield Row(f"ERG {name}, {len(items):,} items", ours, "ACE", _ace_seconds(grammar, items))


def _require_ace() -> None:
    if not shutil.which("ace"):
        raise Unavailable("there is no `ace` on the PATH")


def _ace_seconds(grammar: Path, items: Sequence[Item]) -> float:
    """The time of a run with no input is taken off, since loading is left out on our side too."""
    image = str(scratch("grammar.dat"))
    _ace("-g", str(grammar / "ace" / "config.tdl"), "-G", image)
    start_up, _ = _ace("-g", image, "-R")
    seconds, log = _ace("-g", image, "-R", text=_tokenized(grammar, items))
    # ACE prints no count for a sentence with an unknown word, so only the totals line up.
    readings = sum(map(int, _READINGS.findall(log)))
    check(f"ACE: {grammar.name}", readings, sum(item.expected or 0 for item in items))
    return max(0.0, seconds - start_up)


def _tokenized(grammar: Path, items: Sequence[Item]) -> str:
    """ACE gets the tokens, so that a build without its REPP library does the same parsing."""
    tokenize = cdlogic.load(grammar, cache=False).tokenize
    lines = (" ".join(token.form for token in tokenize(item.input).tokens) for item in items)
    return "".join(f"{line}\n" for line in lines)


def _ace(*arguments: str, text: str = "") -> tuple[float, str]:
    """ACE's CPU seconds and its log."""
    import resource  # only on Unix, as ACE is

    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        ["ace", *arguments],
        input=text,
        env=os.environ | {"LC_ALL": "C.UTF-8"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if "-G" in arguments and done.returncode:
        raise SystemExit(f"error: ACE could not compile the grammar:\n{done.stderr}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stderr
