"""`why`: on planted errors with the 2007 ERG, and on the Matrix items that have no reading."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from statistics import median

import cdlogic
import planted
from cdlogic.formats import suite
from measure import timed
from reference import REFERENCE, matrix_grammars, unpacked

_MADE = 300
_SEED = 2


def run(every: int = 1) -> Iterator[str]:
    erg = cdlogic.load(unpacked("erg-2007"))
    given = map(json.loads, (REFERENCE / "why.jsonl").read_text().splitlines())
    made = (
        i
        for i in planted.sentences(_SEED)
        if erg.parse(i["corrected"]) and not erg.parse(i["input"])
    )
    yield "\n| Planted errors | Sentences | Named first | Among the three | Median | Worst |"
    yield "|---|---|---|---|---|---|"
    yield _planted_row("why.jsonl", list(given)[::every])
    yield _planted_row("made likewise", islice(made, _MADE // every))
    yield from _matrix_rows(every)


def names_it(causes: cdlogic.Causes, item: dict[str, str]) -> bool:
    """Whether the first cause is at the planted feature, with the planted word for one side."""
    first = causes[0]
    words = {word for each in first.origins for word in re.findall(r"\w+", each.words.lower())}
    return bool(re.search(item["path"], first.path or "")) and item["word"].lower() in words


def _planted_row(name: str, items: Iterable[dict[str, str]]) -> str:
    """Each sentence gets a grammar of its own, so that none profits from those before it."""
    first = among = 0
    seconds = []
    for item in items:
        taken, causes = timed(cdlogic.load(unpacked("erg-2007")).parse(item["input"]).why)
        seconds.append(taken)
        first += names_it(causes, item)
        among += any(names_it(each, item) for each in (causes, *causes.rivals))
    shares = f"{first / len(seconds):.0%} | {among / len(seconds):.0%}"
    return (
        f"| {name} | {len(seconds)} | {shares} | {median(seconds):.2f} s | {max(seconds):.1f} s |"
    )


def _matrix_rows(every: int) -> Iterator[str]:
    tally, seconds = Counter[str](), []
    for path in matrix_grammars()[::every]:
        grammar = cdlogic.load(path)
        for item in suite.load(path):
            if item.expected == 0:
                taken, causes = timed(grammar.parse(item.input).why)
                seconds.append(taken)
                tally["a named clash" if causes[0].origins else causes[0].kind] += 1
    yield f"\n| `why` on {len(seconds):,} Matrix items | Items |\n|---|---|"
    yield from (f"| {outcome} | {count:,} |" for outcome, count in tally.most_common())
    yield f"\nSeconds an item: mean {sum(seconds) / len(seconds):.2f}, worst {max(seconds):.1f}."
