"""NLTK's large grammars, parsed by both sides. Loading is left out."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

from cdlogic.analysis.items import SuiteItem
from cdlogic.formats import suite
from cdlogic.source import Source
from measure import Row, Unavailable, check, parsing_seconds, timed
from reference import find


def alvey(every: int = 8) -> Iterator[Row]:
    """NLTK takes about ten seconds a sentence, hence the sample."""
    nltk = _nltk()
    path = find("nltk/large/alvey.fcfg")
    items = _items(path, every)
    ours = parsing_seconds(path, items)
    grammar = nltk.grammar.FeatureGrammar.fromstring(Source.read(path).text)
    theirs = _nltk_seconds(nltk.FeatureChartParser(grammar, max_time=None), items)
    yield Row(f"Alvey, {len(items)} sentences", ours, "NLTK", theirs, times=1000)


def context_free(name: str, every: int = 1) -> Iterator[Row]:
    nltk = _nltk()
    path = find(f"nltk/large/{name.lower()}.cfg")
    items = _items(path, every)
    ours = parsing_seconds(path, items)
    grammar = nltk.CFG.fromstring(Source.read(path).text)
    theirs = _nltk_seconds(nltk.LeftCornerChartParser(grammar, max_time=None), items)
    yield Row(f"{name}, {len(items)} sentences", ours, "NLTK", theirs, times=30)


def _nltk() -> ModuleType:
    try:
        import nltk
    except ImportError:
        raise Unavailable("NLTK is not installed") from None
    return nltk


def _items(grammar: Path, every: int) -> list[SuiteItem]:
    return suite.load(grammar.with_name(f"{grammar.stem}_sentences.txt"))[::every]


def _nltk_seconds(parser: Any, items: Sequence[SuiteItem]) -> float:
    """Only the chart is timed: NLTK must list trees to count them, and cdlogic need not."""
    total = 0.0
    for item in items:
        seconds, chart = timed(_chart, parser, item.input.split())
        total += seconds
        trees = () if chart is None else chart.parses(parser.grammar().start())
        check(f"NLTK: {item.input}", sum(1 for _ in trees), item.expected)
    return total


def _chart(parser: Any, words: list[str]) -> Any:
    try:
        parser.grammar().check_coverage(words)
    except ValueError:
        return None  # an unknown word
    return parser.chart_parse(words)
