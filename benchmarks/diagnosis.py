"""`why` on the Matrix items that have no reading: how many get a named clash, and how soon."""

from collections import Counter
from collections.abc import Iterator

import cdlogic
from cdlogic.analysis.why.lenient import LenientParser
from cdlogic.formats import suite
from cdlogic.limits import Deadline
from measure import timed
from reference import matrix_grammars

_VALUE_CLASHES = 12
_LIMITS = cdlogic.Limits(edges=100_000, seconds=10)


def run(every: int = 1) -> Iterator[str]:
    tally, seconds = Counter[str](), []
    for path in matrix_grammars()[::every]:
        grammar = cdlogic.load(path)
        for item in suite.load(path):
            if item.expected == 0:
                forest = grammar.parse(item.input)
                taken, causes = timed(forest.why)
                seconds.append(taken)
                tally[_outcome(grammar, item.input, causes)] += 1
    named, missed = tally["a named clash"], tally["no clash, though the order is allowed"]
    yield f"\n| `why` on {len(seconds):,} items | Items |\n|---|---|"
    yield from (f"| {outcome} | {count:,} |" for outcome, count in tally.most_common())
    yield f"\nNamed, of those whose order is allowed: {named / (named + missed):.1%} (target 90%)."
    yield f"Seconds an item: mean {sum(seconds) / len(seconds):.2f}, worst {max(seconds):.1f}."


def _outcome(grammar: cdlogic.Grammar, sentence: str, causes: tuple) -> str:
    if causes[0].kind == "unknown word":
        return "an unknown word"
    if causes[0].origins:
        return "a named clash"
    # The order is allowed if there is a tree once values may clash freely.
    parser = LenientParser(grammar._compiled, _VALUE_CLASHES, values_only=True)
    try:
        chart = parser.chart(grammar.tokenize(sentence), _LIMITS, Deadline(_LIMITS.seconds))
    except cdlogic.LimitError:
        return "no clash, though the order is allowed"  # undecided, so counted against us
    allowed = any(parser.candidates(*chart))
    return (
        "no clash, though the order is allowed"
        if allowed
        else "fragments: no rule allows the order"
    )
