"""What propagation keeps from the chart, and what it costs."""

import json
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import cdlogic
from cdlogic.analysis.quasitrees.usage import Usage
from cdlogic.forest import edges
from cdlogic.forest.edges import Edge, as_weights
from cdlogic.forest.outside import Outsides
from cdlogic.forest.word import Word
from cdlogic.formats import suite
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import NO_DEADLINE, Limits
from cdlogic.logic.elimination import live_values
from cdlogic.logic.weights import ONE, satisfying
from cdlogic.parsing.parser import Parser
from cdlogic.quasitrees.levels import Levels, WordCase
from cdlogic.words.lattice import Lattice
from measure import check
from reference import find, matrix_grammars, unpacked

_ROUNDS = 3
_LIMITS = Limits()

Counts = Sequence[tuple[str, int | None]]
Suite = tuple[cdlogic.Grammar, Counts]


class Worth(NamedTuple):
    """A row with other columns than the rest. Each pair is with propagation and without."""

    case: str
    removed: int
    dead: int
    edges: list[int]
    seconds: list[float]

    def __str__(self) -> str:
        on, off = self.seconds
        cells = [
            self.case,
            f"{self.removed:,} of {self.dead:,} ({self.removed / max(1, self.dead):.0%})",
            f"{self.edges[0] / self.edges[1]:.2f}",
            f"{on:.3f} s ÷ {off:.3f} s = {on / off:.2f}",
        ]
        return f"| {' | '.join(cells)} |"


def run(every: int = 1) -> Iterator[Worth | str]:
    large, small = find("nltk/large"), find("nltk/small")
    yield "\n| Suite | Dead alternatives removed | Edges, on ÷ off | Time, on ÷ off |"
    yield "|---|---|---|---|"
    for name, kind in (("Alvey", "fcfg"), ("ATIS", "cfg"), ("CommandTalk", "cfg")):
        grammar, items = large / f"{name.lower()}.{kind}", large / f"{name.lower()}_sentences.txt"
        yield _row(name, [_suite(grammar, items, every)])
    paths = sorted(small.glob("*cfg"))[::every]
    yield _row("NLTK's small grammars", (_suite(path, Path(f"{path}.txt")) for path in paths))
    lines = find("disjunctive.jsonl").read_text(encoding="utf-8").splitlines()[::every]
    yield _row(
        "Disjunctive grammars",
        ((cdlogic.loads(c["grammar"]), [*c["readings"].items()]) for c in map(json.loads, lines)),
    )
    yield _row("Matrix", (_suite(path, path / "gold") for path in matrix_grammars()[::every]))
    erg = unpacked("erg-2007")
    for name in ("csli", "hike"):
        yield _row(f"ERG {name}", [_suite(erg, erg / "suites" / f"{name}.txt", every)])


def _suite(grammar: Path, items: Path, every: int = 1) -> Suite:
    counts = [(item.input, item.expected) for item in suite.load(items)[::every]]
    return cdlogic.load(grammar, cache=False), counts


def _row(name: str, suites: Iterable[Suite]) -> Worth:
    seconds, edges = [0.0, 0.0], [0, 0]
    removed = dead = size = 0
    for grammar, counts in suites:
        lattices = [grammar.tokenize(text) for text, _ in counts]
        # This comes first, so that what a grammar works out on first use is charged to neither.
        for lattice in lattices:
            gone, unused = _alternatives(grammar, lattice)
            removed, dead = removed + gone, dead + unused
        rounds = [
            [*_side_by_side(grammar._compiled, lattices, counts, name)] for _ in range(_ROUNDS)
        ]
        for sentence in zip(*rounds, strict=True):
            for side, passes in enumerate(zip(*sentence, strict=True)):
                best, size_of_chart = min(passes)
                seconds[side] += best
                edges[side] += size_of_chart
        size += len(counts)
    return Worth(f"{name}, {size:,} items", removed, dead, edges, seconds)


def _side_by_side(
    grammar: CompiledGrammar, lattices: list[Lattice], counts: Counts, name: str
) -> Iterator[list[tuple[float, int]]]:
    """Each sentence's time and edges with and without. They take turns, to meet the same load."""
    parsers = Parser(grammar), Parser(grammar)
    for index, (lattice, (text, expected)) in enumerate(zip(lattices, counts, strict=True)):
        found = [(0.0, 0)] * 2
        for side in (index % 2, 1 - index % 2):
            started = time.process_time()
            forest = parsers[side].parse(lattice, _LIMITS, propagate=not side)
            found[side] = time.process_time() - started, forest.stats.edges
            check(f"{name}: {text}", forest.count, expected)
            del forest
        yield found


def _alternatives(grammar: cdlogic.Grammar, lattice: Lattice) -> tuple[int, int]:
    """How many lexical alternatives are removed before the chart, and how many no reading has."""
    parsed = grammar.parse(lattice, propagate=False)
    forest, levels = parsed._packed, grammar._compiled.cached(Levels)
    if not lattice.spans(set(lattice.tokens) - set(forest.failure.unknown)):
        return 0, 0  # there is no chart either way
    with grammar._parser.tables(lattice, _LIMITS) as tables:
        lookups, _ = tables.lexical.look_up(lattice)
        kept = tables.dependencies.satisfied(lookups, tables.sieve.narrowed)
        kept = tables.sieve.alive(kept, lattice.last)
    survivors = defaultdict(list)
    for tokens, word in ((each.tokens, word) for each in kept for word in each.words):
        for edge in _narrowings(word.edge):
            survivors[tokens, edge].append(word)
    cases = [(k.tokens, w, c) for k in lookups for w in k.words for c in levels.cases(w.edge.value)]
    removed = sum(
        not any(_has(survivor, word, case) for survivor in survivors[tokens, word.edge])
        for tokens, word, case in cases
    )
    used = Usage(forest, parsed._narrowing.levelled(NO_DEADLINE), NO_DEADLINE).takers
    return removed, len(cases) - len(used)


def _narrowings(edge: Edge) -> Iterator[Edge]:
    """A word's edge, then those that it was narrowed from."""
    yield edge
    while edge.steps[0][0] is None and (below := edge.steps[0][1]):
        yield (edge := below)


def _has(survivor: Word, word: Word, case: WordCase) -> bool:
    """Whether what is left of a word still has a model in this case."""
    if survivor is word:
        return True
    edges.count(edges.bottom_up(survivor.edge), NO_DEADLINE)
    outsides, outside = Outsides(NO_DEADLINE), ONE
    for edge in _narrowings(survivor.edge):
        if edge is word.edge:
            break
        outside = outsides.of_parts(edge.steps[0], outside)[1]
    sizes = word.edge.choice_sizes
    models = outside * as_weights(word.edge) * satisfying(case.context, sizes)
    return live_values(models, sizes) is not None
