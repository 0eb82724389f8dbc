"""A simulated author picks a reading at random, and answers questions until it alone is left."""

import math
import random
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import cdlogic
from cdlogic.analysis.questions.picking import cases_of
from cdlogic.forest.edges import Edge, Step, inside_of
from cdlogic.forest.narrowing import reweighted
from cdlogic.formats import suite
from cdlogic.limits import NO_DEADLINE
from cdlogic.logic.weights import ONE, ZERO
from measure import Row, check
from reference import find, unpacked

_MANY = 50_000


class Talk(NamedTuple):
    input: str
    readings: int
    waits: list[float]
    """CPU seconds before each question, with the narrowing by the answer before it."""

    @property
    def allowed(self) -> float:
        return 1.5 * math.log2(self.readings) + 1


class QuestionsRow(NamedTuple):
    case: str
    talks: Sequence[Talk]

    def __str__(self) -> str:
        asked = sum(len(talk.waits) for talk in self.talks) / len(self.talks)
        allowed = sum(talk.allowed for talk in self.talks) / len(self.talks)
        met = "yes" if asked <= allowed else "NO"
        return f"| {self.case} | {asked:.2f} questions | | | at most {allowed:.2f} | {met} |"


def one_reading(forest: cdlogic.Forest, rng: random.Random) -> cdlogic.Forest:
    """Drawn uniformly, as a forest of its own. The grammar must have no disjunctions."""
    edges = forest._narrowing.placed(NO_DEADLINE)[0]
    taken: dict[Edge, Step] = {}
    pending = [edges[-1]]
    while pending:
        edge = pending.pop()
        weights = [inside_of(step, NO_DEADLINE) for step in edge.steps]
        (taken[edge],) = rng.choices(edge.steps, weights)
        pending += filter(None, taken[edge][:2])
    kept = reweighted(
        edges, lambda edge, step: ONE if taken.get(edge) is step else ZERO, NO_DEADLINE
    )
    return forest._of(forest._narrowing.with_edges(kept))


def talk(forest: cdlogic.Forest, rng: random.Random) -> Talk:
    waits = []
    started = time.process_time()
    dialogue = forest.ask(details=True)
    question = dialogue.question
    first = time.process_time() - started
    meant = one_reading(forest, rng)
    while question:
        waits.append(time.process_time() - started if waits else first)
        cases = enumerate(cases_of(question), 1)
        true = [n for n, case in cases if meant._narrowing.meeting(case, True).packed.count]
        started = time.process_time()
        dialogue.answer(true[0] if true else len(question.items))
        question = dialogue.question
    check(forest.input, dialogue.forest.count, 1)
    if dialogue.forest[0] != meant[0]:
        raise SystemExit(f"error: {forest.input}: the author was led to another reading")
    return Talk(forest.input, forest.count, waits)


def waits_while_skipping(forest: cdlogic.Forest) -> Iterator[float]:
    """The readings stay as many, and each question has to be compared with all before it."""
    started = time.process_time()
    dialogue = forest.ask(details=True)
    while dialogue.question:
        yield time.process_time() - started
        started = time.process_time()
        dialogue.skip()
    yield time.process_time() - started


def talks(grammar: Path, sentences: Path, every: int) -> list[Talk]:
    """On every so many of the ambiguous sentences, from the most ambiguous down."""
    loaded, rng = cdlogic.load(grammar), random.Random(0)
    items = [item for item in suite.load(sentences) if (item.expected or 0) > 1]
    items.sort(key=lambda item: -(item.expected or 0))
    return [talk(loaded.parse(item.input), rng) for item in items[::every]]


def run(every: int = 1) -> Iterator[Row | QuestionsRow]:
    alvey, erg = find("nltk/large/alvey.fcfg"), unpacked("erg-2007")
    for name, grammar, sentences in (
        ("Alvey", alvey, alvey.with_name("alvey_sentences.txt")),
        ("ERG hike", erg, erg / "suites/hike.txt"),
    ):
        found = talks(grammar, sentences, every)
        yield QuestionsRow(f"ask, {name}: mean of {len(found)} ambiguous sentences", found)
        yield Row(f"ask, {name}: longest wait", max(max(each.waits) for each in found))
        for each in (each for each in found if each.readings >= _MANY):
            case = f"ask, {name}: longest wait at {each.readings:,} readings"
            yield Row(case, max(each.waits), under=0.5)
            skipping = waits_while_skipping(cdlogic.load(grammar).parse(each.input))
            yield Row(f"{case}, skipping every question", max(skipping), under=0.5)
