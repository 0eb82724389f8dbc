"""Trains a model for the ERG of 2025, and measures it on items that it was not trained on.

With CDLOGIC_MODEL=FILE, that model is measured and none is trained.
"""

import os
import random
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import cdlogic
from cdlogic import corpus
from cdlogic.analysis.narrowed import NarrowedForest
from cdlogic.analysis.questions.picking import cases_of
from cdlogic.forest.derivations import Chosen, with_derivation
from cdlogic.forest.ranking.labels import quoted
from cdlogic.formats import mem, suite, udf
from cdlogic.limits import NO_DEADLINE
from measure import Row, Unavailable, check, timed
from reference import scratch, unpacked

_TOP_SCORE = re.compile(r" ; +\(\d+ \S+ (\S+) ")
_ACE_PRECISION = 1e-3  # it adds in single precision
_TRAINING, _TESTING = cdlogic.Limits(seconds=10.0), cdlogic.Limits(seconds=30)


class FigureRow(NamedTuple):
    case: str
    figure: str
    peer: str = ""
    target: str = "none"
    met: bool | None = None

    def __str__(self) -> str:
        met = "" if self.met is None else "yes" if self.met else "NO"
        return f"| {self.case} | {self.figure} | {self.peer} | | {self.target} | {met} |"


def large_model(every: int = 1) -> Iterator[Row]:
    """A million features, over as many rules and types as the ERG has."""
    rng, path = random.Random(0), scratch("large.mem")
    rules, types = [f"rule{n}" for n in range(300)], [f"type{n}_le" for n in range(1000)]
    weights = {}
    while len(weights) < 1_000_000 // every:
        above = tuple(rng.choices(rules[:40], k=rng.randrange(4)))
        leaf = (*above, rng.choice(types)), f'"word{rng.randrange(50_000)}"', ""
        phrase = (*above, rng.choice(rules)), rng.choice(rules), rng.choice(rules + types)
        weights[leaf if rng.random() < 0.3 else phrase] = rng.gauss(0, 1)
    path.write_text(mem.dumps(weights), encoding="utf-8")
    case = f"a model of {len(weights):,} features"
    yield Row(f"{case}, first load", timed(mem.load, path)[0])
    yield Row(f"{case}, from the cache", timed(mem.load, path)[0], under=1)


@cache
def trained() -> tuple[Path, float | None]:
    """The model, and the seconds that it took on two cores."""
    if given := os.environ.get("CDLOGIC_MODEL"):
        return Path(given), None
    folder, started = unpacked("erg-2025"), time.monotonic()
    grammar = cdlogic.load(folder, limits=_TRAINING)
    corpus.train(grammar, folder / "treebank/train", scratch("erg.mem"), jobs=2)
    return scratch("erg.mem"), time.monotonic() - started


def _held_out(every: int) -> list[tuple[str, list[Chosen]]]:
    items = suite.load(unpacked("erg-2025") / "treebank/dev")[::every]
    return [(item.input, list(udf.loads(item.record.chosen[0].derivation))) for item in items]


def accuracy(every: int = 1) -> Iterator[Row | FigureRow]:
    folder, (model, seconds), items = unpacked("erg-2025"), trained(), _held_out(every)
    if seconds:
        yield Row("train, ERG 2025, 5,400 items, 2 jobs, wall clock", seconds, under=45 * 60)
    grammar = cdlogic.load(folder, model=model, limits=_TESTING)
    right, scores, parsing, ranking = 0, {}, 0.0, []
    for sentence, gold in items:
        started = time.process_time()
        try:
            forest = grammar.parse(sentence)
        except cdlogic.LimitError as error:
            print(f"notice: counted as wrong, {error.message}: {sentence}", file=sys.stderr)
            continue
        counted = time.process_time()
        best = next(forest.ranked(), None)
        parsing += counted - started
        ranking.append(time.process_time() - counted)
        scores[sentence] = best and best.score
        right += bool(best) and list(udf.loads(best.udf())) == gold
    case = f"ERG 2025, {len(items)} held-out items"
    share = right / len(items)
    yield FigureRow(f"{case}: the gold tree is first", f"{share:.1%}", "", "55%", share >= 0.55)
    yield Row(f"{case}: counting", parsing)
    yield Row(f"{case}: then the best reading", sum(ranking))
    yield Row(f"{case}: the same, median", sorted(ranking)[len(ranking) // 2])
    pairs = zip(scores, _ace_scores(folder, model, [*map(grammar.tokenize, scores)]), strict=True)
    both = [(text, scores[text], theirs) for text, theirs in pairs if theirs is not None]
    other = [each for each in both if each[1] is None or abs(each[1] - each[2]) > _ACE_PRECISION]
    for sentence, ours, theirs in other:
        print(f"notice: our best score is {ours}, ACE's {theirs}: {sentence}", file=sys.stderr)
    figure = f"{len(both) - len(other)} of the {len(both)} that both parse"
    yield FigureRow(f"{case}: ACE's best score", figure, "", "all", bool(both) and not other)


def _ace_scores(folder: Path, model: Path, lattices: list[cdlogic.Lattice]) -> list[float | None]:
    """ACE gets the tagged tokens, so that a build without its REPP library does the same."""
    if not shutil.which("ace"):
        raise Unavailable("there is no `ace` on the PATH")
    image, environment = scratch("erg-2025.dat"), os.environ | {"LC_ALL": "C.UTF-8"}
    options = {"capture_output": True, "encoding": "utf-8", "env": environment}
    subprocess.run(["ace", "-g", folder / "ace/config.tdl", "-G", image], check=True, **options)
    command = ["ace", "-g", image, "-1", "-y", f"--maxent={model}"]
    printed = subprocess.run(
        command, input="\n".join([*map(_yy, lattices), ""]), check=False, **options
    )
    results = re.split(r"^(?:SENT|SKIP): ", printed.stdout, flags=re.MULTILINE)[1:]
    return [float(found[1]) if (found := _TOP_SCORE.search(each)) else None for each in results]


def _yy(lattice: cdlogic.Lattice) -> str:
    return " ".join(
        f"({n}, {t.start}, {t.end}, <{t.characters[0]}:{t.characters[1]}>, 1, {quoted(t.form)}, 0, "
        f'"null", {quoted(t.tags[0][0])} 1.0)'
        for n, t in enumerate(lattice.tokens, 1)
    )


def _answers(forest: cdlogic.Forest, meant: NarrowedForest) -> list[int]:
    """The items that an author picks who means this one reading, until it alone is left."""
    dialogue, picked = forest.ask(details=True), []
    while question := dialogue.question:
        cases = enumerate(cases_of(question), 1)
        true = (number for number, case in cases if meant.meeting(case, True).packed.count)
        picked.append(next(true, len(question.items)))
        dialogue.answer(picked[-1])
    check(forest.input, dialogue.forest.count, 1)
    return picked


def _talks(forests: list[cdlogic.Forest], gold: list[Chosen]) -> list[list[list[int]]]:
    """The answers in each forest of one sentence, if it is ambiguous and has the gold tree."""
    parser, part = forests[0]._parser, with_derivation(forests[0]._packed, gold, NO_DEADLINE)
    if forests[0].count < 2 or not part.count:
        return []
    one = next(cdlogic.Forest(parser, part, _TESTING)._ranking.derivations())
    meant = NarrowedForest(parser, part.with_goal(one), _TESTING)
    return [[_answers(forest, meant) for forest in forests]]


def questions(every: int = 4) -> Iterator[FigureRow]:
    """A model with no features shows what the order of rounds costs, apart from any knowledge."""
    folder, flat = unpacked("erg-2025"), scratch("flat.mem")
    flat.write_text(mem.dumps({}), encoding="utf-8")
    grammars = [
        cdlogic.load(folder, model=each, limits=_TESTING) for each in (trained()[0], flat, False)
    ]
    talks = []
    for sentence, gold in _held_out(every):
        with suppress(cdlogic.LimitError):
            talks += _talks([grammar.parse(sentence) for grammar in grammars], gold)
    case = f"ask with a model, ERG 2025, {len(talks)} ambiguous held-out items"
    for name, measure in (
        ("questions", len),
        ("answers that are not the first item", lambda talk: sum(item > 1 for item in talk)),
        ("items read", sum),
    ):
        means = (sum(map(measure, each)) / len(talks) for each in zip(*talks, strict=True))
        ours, featureless, without = means
        peers = f"no model {without:.2f}; one with no features {featureless:.2f}"
        yield FigureRow(f"{case}: mean {name}", f"{ours:.2f}", peers)
