"""Choices against their expansion, as the Russian grammar gets more and more agreeing features.

Each new feature has two values, and agrees wherever gender does. A noun or an adjective leaves
all of them open, except that one form in four fixes one of them.
"""

import json
import re
import subprocess
import sys
import zlib
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import cdlogic
from cdlogic.analysis.items import SuiteItem
from cdlogic.formats import suite
from measure import check
from reference import scratch, unpacked

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "sweep.svg"
_MOST_FEATURES = 10
_MOST_WORDS = 4  # the expansion's time grows with the square of its cases at every attachment
_WORD = re.compile(r"(\w+)(\[.*)? -> '(.+?)'(?: :where .*)?")
_INFLECTED = ("N", "A")
_PARSE = """
import json, resource, sys, time, cdlogic
limits = cdlogic.Limits(edges=10**8, megabytes=16000, seconds=3600)
grammar = cdlogic.load(sys.argv[1], limits=limits)
started = time.process_time()
counts = [grammar.parse(sentence).count for sentence in sys.argv[2:]]
seconds = time.process_time() - started
with open("/proc/self/status") as status:
    peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
print(json.dumps([counts, seconds, peak / 1024]))
"""


class Point(NamedTuple):
    """Each pair has the figure with choices, and then that of the expansion."""

    features: int
    cases: float
    seconds: tuple[float, float]
    megabytes: tuple[float, float]

    def __str__(self) -> str:
        (delayed, expanded), memory = self.seconds, self.megabytes
        return (
            f"| {self.features} | {self.cases:,.0f} | {1000 * delayed:,.1f} ms "
            f"| {1000 * expanded:,.1f} ms | {expanded / delayed:,.1f} "
            f"| {memory[0]:,.0f} MB | {memory[1]:,.0f} MB |"
        )


def run(every: int = 1) -> Iterator[Point | str]:
    russian = unpacked("russian")
    lines = (russian / "choices.fcfg").read_text(encoding="utf-8").splitlines()
    items = suite.load(russian / "sentences.txt")
    short = [each for each in items if each.expected and len(each.input.split()) <= _MOST_WORDS]
    yield (
        "\n| Features | Cases a word | With choices | Multiplied out | Times faster "
        "| Memory with choices | Multiplied out |\n|---|---|---|---|---|---|---|"
    )
    points = []
    for features in range(1, _MOST_FEATURES + 1):
        points.append(_point(lines, features, short[::every]))
        yield points[-1]
    _draw(points)
    yield f"\nOf {len(short[::every])} sentences. The plot is in {PICTURE.name}."


def _point(lines: list[str], features: int, items: Sequence[SuiteItem]) -> Point:
    sentences = [item.input for item in items]
    delayed = _grammar(lines, features, {word for each in sentences for word in each.split()})
    expanded = cdlogic.expand(delayed, scratch(f"expanded-{features}.fcfg")).output
    ours, theirs = (_parsed(path, sentences) for path in (delayed, expanded))
    for sentence, count, expected in zip(sentences, ours[0], theirs[0], strict=True):
        check(f"{features} features: {sentence}", count, expected)
    cases = _inflected(expanded) / _inflected(delayed)
    return Point(features, cases, (ours[1], theirs[1]), (ours[2], theirs[2]))


def _grammar(lines: list[str], features: int, words: Collection[str]) -> Path:
    """The grammar with so many more features, and only these words."""
    agreeing = "".join(f", F{number}=?f{number}" for number in range(features))
    kept = []
    for line in lines:
        word = _WORD.fullmatch(line)
        if not word:
            kept.append(line.replace("GEN=?g", "GEN=?g" + agreeing))
        elif word[3] in words:
            own = _values(word[3], features) if word[1] in _INFLECTED else ""
            kept.append(line.replace("[", "[" + own, 1))
    path = scratch(f"sweep-{features}-{len(words)}.fcfg")
    path.write_text("\n".join(kept), encoding="utf-8")
    return path


def _values(form: str, features: int) -> str:
    draw = zlib.crc32(form.encode())
    values = ["(a | b)"] * features
    if values and draw % 4 == 0:
        values[draw // 8 % features] = "ab"[draw // 4 % 2]
    return "".join(f"F{number}={value}, " for number, value in enumerate(values))


def _inflected(grammar: Path) -> int:
    words = map(_WORD.fullmatch, grammar.read_text(encoding="utf-8").splitlines())
    return sum(1 for word in words if word and word[1] in _INFLECTED)


def _parsed(grammar: Path, sentences: list[str]) -> tuple[list[int], float, float]:
    """Counts, seconds and peak megabytes, in a new process that finds the grammar cached."""
    command = [sys.executable, "-W", "ignore", "-c", _PARSE, str(grammar)]
    subprocess.run(command, capture_output=True, check=True)
    return json.loads(subprocess.run(command + sentences, capture_output=True, check=True).stdout)


def _draw(points: list[Point]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3), layout="constrained")
    panels = {
        "Parsing, seconds": [point.seconds for point in points],
        "Peak memory of the process, MB": [point.megabytes for point in points],
    }
    features = [point.features for point in points]
    for axes, (title, pairs) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        axes.plot(features, [pair[1] for pair in pairs], "s--", label="multiplied out")
        axes.plot(features, [pair[0] for pair in pairs], "o-", label="with choices")
        axes.set(title=title, xlabel="agreeing features added", xticks=features, yscale="log")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False)
    with rc_context({"svg.hashsalt": "sweep"}):
        figure.savefig(PICTURE, metadata={"Date": None, "Creator": None})
