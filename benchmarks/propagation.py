"""What propagation keeps from the chart, and what it costs."""

import json
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import cdlogic
from cdlogic.analysis.outside import Outsides
from cdlogic.analysis.placed import placed
from cdlogic.analysis.quasitrees.usage import used_cases
from cdlogic.forest import edges
from cdlogic.forest.edges import Edge, as_weights
from cdlogic.forest.word import Word
from cdlogic.formats import suite
from cdlogic.grammar.grammar import Grammar
from cdlogic.grammar.outline.outline import Case
from cdlogic.limits import NO_DEADLINE, Limits
from cdlogic.logic.elimination import live_values
from cdlogic.logic.weights import ONE, satisfying
from cdlogic.parsing.parser import Parser
from cdlogic.words.lattice import Lattice
from measure import check
from reference import find, matrix_grammars, unpacked

_ROUNDS = 3
_MOST_RATIO = 1.05
_LIMITS = Limits()

Counts = Sequence[tuple[str, int | None]]
Suite = tuple[cdlogic.Grammar, Counts]


class Worth(NamedTuple):
    """A row with other columns than the rest. `third` is whether a third should be removed."""

    case: str
    on: float
    off: float
    removed: int
    dead: int
    third: bool

    def __str__(self) -> str:
        ratio, share = self.on / self.off, self.removed / max(1, self.dead)
        met = ratio <= _MOST_RATIO and (not self.third or 3 * self.removed >= self.dead)
        cells = [
            self.case,
            f"{self.removed:,} of {self.dead:,} ({share:.0%})",
            f"{self.on:.3f} s ÷ {self.off:.3f} s",
            f"{ratio:.2f}",
            f"{'a third removed; ' if self.third else ''}at most {_MOST_RATIO}",
            "yes" if met else "NO",
        ]
        return f"| {' | '.join(cells)} |"


def run(every: int = 1) -> Iterator[Worth | str]:
    large, small = find("nltk/large"), find("nltk/small")
    yield "\n| Suite | Dead alternatives removed | On ÷ off | Ratio | Target | Met |"
    yield "|---|---|---|---|---|---|"
    for name, kind in (("Alvey", "fcfg"), ("ATIS", "cfg"), ("CommandTalk", "cfg")):
        grammar, items = large / f"{name.lower()}.{kind}", large / f"{name.lower()}_sentences.txt"
        yield _row(name, [_suite(grammar, items, every)], third=name == "Alvey")
    paths = sorted(small.glob("*cfg"))[::every]
    yield _row("NLTK's small grammars", (_suite(path, Path(f"{path}.txt")) for path in paths))
    lines = find("disjunctive.jsonl").read_text(encoding="utf-8").splitlines()[::every]
    yield _row(
        "Disjunctive grammars",
        ((cdlogic.loads(c["grammar"]), [*c["readings"].items()]) for c in map(json.loads, lines)),
    )
    yield _row("Matrix", (_suite(path, path / "gold") for path in matrix_grammars()[::every]))
    erg = unpacked("erg-2007")
    yield _row("ERG csli", [_suite(erg, erg / "suites" / "csli.txt", every)])


def _suite(grammar: Path, items: Path, every: int = 1) -> Suite:
    counts = [(item.input, item.expected) for item in suite.load(items)[::every]]
    return cdlogic.load(grammar, cache=False), counts


def _row(name: str, suites: Iterable[Suite], third: bool = False) -> Worth:
    on = off = 0.0
    removed = dead = size = 0
    for grammar, counts in suites:
        lattices = [grammar.tokenize(text) for text, _ in counts]
        compiled = grammar._compiled
        # This comes first, so that what a grammar works out on first use is charged to neither.
        parser = Parser(compiled)
        for lattice in lattices:
            gone, unused = _alternatives(parser, lattice)
            removed, dead = removed + gone, dead + unused
        rounds = [list(_side_by_side(compiled, lattices, counts, name)) for _ in range(_ROUNDS)]
        for times in zip(*rounds, strict=True):
            on += min(each[True] for each in times)
            off += min(each[False] for each in times)
        size += len(counts)
    return Worth(f"{name}, {size:,} items", on, off, removed, dead, third)


def _side_by_side(
    grammar: Grammar, lattices: list[Lattice], counts: Counts, name: str
) -> Iterator[dict[bool, float]]:
    """Each sentence's time with and without. They take turns, so both meet the same load."""
    parsers = {True: Parser(grammar), False: Parser(grammar)}
    for index, (lattice, (text, expected)) in enumerate(zip(lattices, counts, strict=True)):
        seconds = {}
        for propagate in (True, False) if index % 2 else (False, True):
            started = time.process_time()
            count = parsers[propagate].parse(lattice, _LIMITS, propagate).count
            seconds[propagate] = time.process_time() - started
            check(f"{name}: {text}", count, expected)
        yield seconds


def _alternatives(parser: Parser, lattice: Lattice) -> tuple[int, int]:
    """How many lexical alternatives are removed before the chart, and how many no reading has."""
    outline = parser.grammar.outline
    with parser.tables(lattice, _LIMITS) as tables:
        forest = tables.parse(lattice, False)
        kept = tables.dependencies.satisfied(forest.lookups, tables.sieve.narrowed)
        kept = tables.sieve.alive(kept, lattice.last)
    if not lattice.spans(set(lattice.tokens) - set(forest.shortfall.unknown)):
        return 0, 0  # there is no chart either way
    survivors = {(k.tokens, e): w for k in kept for w in k.words for e in _narrowings(w.edge)}
    every = {
        (lookup, word, rank): case
        for lookup in forest.lookups
        for word in lookup.words
        for rank, case in enumerate(outline.cases(word.edge.value))
    }
    removed = set()
    for (lookup, word, rank), case in every.items():
        survivor = survivors.get((lookup.tokens, word.edge))
        if survivor is None or not _has(survivor, word, case):
            removed.add((lookup, word, rank))
    order = placed(forest.goal, NO_DEADLINE) if forest.count else []
    used = {use for _, use, _ in used_cases(forest, order, NO_DEADLINE)} if order else set()
    if removed & used:
        raise SystemExit(f"error: {lattice.text}: an alternative that is used was removed")
    return len(removed), len(every) - len(used)


def _narrowings(edge: Edge) -> Iterator[Edge]:
    """A word's edge, then those that it was narrowed from."""
    yield edge
    while edge.steps[0][0] is None and (below := edge.steps[0][1]):
        yield (edge := below)


def _has(survivor: Word, word: Word, case: Case) -> bool:
    """Whether what is left of a word still has a model in this case."""
    if survivor is word:
        return True
    edges.count(edges.bottom_up(survivor.edge), NO_DEADLINE)
    outsides, outside = Outsides(NO_DEADLINE), ONE
    for edge in _narrowings(survivor.edge):
        if edge is word.edge:
            break
        outside = outsides.of_parts(edge.steps[0], outside)[1]
    sizes = word.edge.value[1].sizes
    models = outside * as_weights(word.edge) * satisfying(case.context, sizes)
    return live_values(models, sizes) is not None
