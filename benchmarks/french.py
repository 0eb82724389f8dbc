"""The grammar `fr` with the French DELA, on a file of UD French Sequoia."""

import lzma
import random
import re
import statistics
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import cdlogic
import cdlogic.corpus
from cdlogic.forest.edges import Edge, Step
from cdlogic.forest.facts import CATEGORY, Fact
from cdlogic.forest.narrowing import reweighted
from cdlogic.grammar.grammar import EntryUse
from cdlogic.limits import NO_DEADLINE
from cdlogic.logic.formula import TRUE, Not
from cdlogic.logic.weights import ONE, ZERO, Weights, satisfying
from local_grammars import ShareRow, Span, french_dictionary, sentences
from measure import Row, check, timed
from reference import find, scratch

SHORT, SHUFFLED_FROM = 15, 8
_NAME = re.compile(r"\(\w+\)|[\w$-]+")
_LABELS = {
    "NOUN": {"N"},
    "PROPN": {"NP", "N"},
    "PRON": {"NP", "Cl", "Rel"},
    "VERB": {"V", "S"},
    "AUX": {"V"},
    "ADJ": {"A"},
    "ADV": {"Adv"},
    "DET": {"Det"},
    "NUM": {"Det", "NP", "N"},
    "ADP": {"P"},
    "CCONJ": {"Conj"},
    "SCONJ": {"C"},
}
"""The labels that agree with each part of speech. Any label agrees with one that is not here."""


class Annotated(NamedTuple):
    """A sentence, by spans of characters. Punctuation is no word, and `du` is one."""

    text: str
    labels: dict[Span, set[str] | None]
    """For each word, the labels that agree with the annotators, or None if all do."""
    phrases: set[Span]
    """Each word with all that depends on it, if that has no hole."""
    fixed: set[Span]
    """The fixed expressions, such as `parce que`."""


class Asked(NamedTuple):
    """A dialogue, with the readings that it leaves."""

    questions: int
    shows_a_name: bool
    """That of a feature, a type, a rule, an entry, a choice or a label."""
    readings: int


class FigureRow(NamedTuple):
    case: str
    figure: str
    peer: str = ""

    def __str__(self) -> str:
        return f"| {self.case} | {self.figure} | {self.peer} |  | none |  |"


def annotated(split: str) -> list[Annotated]:
    text = lzma.decompress(find(f"lattice/fr_sequoia-ud-{split}.conllu.xz").read_bytes()).decode()
    blocks = text.strip().split("\n\n")
    return [
        _annotated(each.text, list(each.words), block)
        for each, block in zip(sentences(split), blocks, strict=True)
    ]


def _annotated(text: str, written: list[Span], block: str) -> Annotated:
    spans: dict[int, Span] = {}
    rows, remaining = {}, iter(written)
    for row in (line.split("\t") for line in block.split("\n") if line[0].isdigit()):
        first, _, last = row[0].partition("-")
        if int(first) not in spans:
            spans |= dict.fromkeys(range(int(first), int(last or first) + 1), next(remaining))
        if not last:
            rows[int(first)] = row
    words = [number for number, row in rows.items() if row[3] != "PUNCT"]
    labels: dict[Span, set[str] | None] = {}
    below: dict[int, list[int]] = {number: [] for number in rows}
    for rank, number in enumerate(words):
        own, before = _LABELS.get(rows[number][3]), labels.get(spans[number], set())
        labels[spans[number]] = None if own is None or before is None else own | before
        while number:
            below[number].append(rank)
            number = int(rows[number][6])
    phrases = {
        (spans[words[ranks[0]]][0], spans[words[ranks[-1]]][1])
        for ranks in below.values()
        if ranks and ranks[-1] - ranks[0] < len(ranks)
    }
    ends = {int(row[6]): number for number, row in rows.items() if row[7] == "fixed"}
    fixed = {(spans[first][0], spans[last][1]) for first, last in ends.items()}
    return Annotated(text, labels, phrases, fixed)


def agreeing(forest: cdlogic.Forest, gold: Annotated) -> int:
    """The number of readings that have the annotators' parts of speech and cross no phrase.

    A compound needs the part of speech of one of its words, unless it is a fixed expression.
    """
    edges, facts = forest._narrowing.placed(NO_DEADLINE)
    tokens = forest._narrowing.packed.lattice.tokens
    starts = {token.start: token.characters[0] for token in tokens if token.characters}
    ends = {token.end: token.characters[1] for token in tokens if token.characters}

    def weight(edge: Edge, step: Step) -> Weights:
        if not edge.complete or edge.start >= edge.end:
            return ONE
        words = [w for w in gold.labels if starts[edge.start] < w[1] and w[0] < ends[edge.end]]
        if not words:
            return ONE
        start, end = words[0][0], words[-1][1]
        if any(a < start < b < end or start < a < end < b for a, b in gold.phrases):
            return ZERO
        allowed = [gold.labels[word] for word in words]
        is_free = None in allowed or any(a <= start and end <= b for a, b in gold.fixed)
        if is_free or not isinstance(edge.use, EntryUse):
            return ONE
        wrong = set(facts.categories(edge)).difference(*filter(None, allowed))
        tests = (facts.test(Fact(CATEGORY, edge.start, edge.end, label)) for label in wrong)
        holding = [found for test in tests if (found := test(edge, step)) is not None]
        if TRUE in holding:
            return ZERO
        return satisfying(map(Not, holding), step[2].sizes) if holding and step[2] else ONE

    return reweighted(edges, weight, NO_DEADLINE)[-1].scale()


def shuffled(text: str, rng: random.Random) -> str:
    """What stands between spaces, in another order. The final stop is left out."""
    words = text.rstrip(" .!?:;").split()
    return " ".join(rng.sample(words, len(words)))


def dialogue(forest: cdlogic.Forest, rng: random.Random, details: bool = False) -> Asked:
    """That of an author who means a reading that is drawn at random."""
    talk, texts, asked = forest.ask(details=details), [], 0
    while question := talk.question:
        texts += [question.prompt, *(item.text for item in question.items)]
        weights = [item.readings for item in question.items]
        talk.answer(rng.choices(range(1, len(weights) + 1), weights)[0])
        asked += 1
    shown = set(_NAME.findall(" ".join(texts))) - set(_NAME.findall(forest.input))
    grammar = forest._packed.grammar
    names = {*grammar.hierarchy.features, *(f"({label.text})" for label in grammar.labels)}
    names |= {n for n in (*grammar.hierarchy.types, *(r.name for r in grammar.rules)) if "-" in n}
    is_named = any(each in names or "_" in each or "$" in each for each in shown)
    return Asked(asked, is_named, talk.forest.count)


def parsed(
    grammar: "cdlogic.Grammar", words: "cdlogic.Dictionary", text: str
) -> tuple[float, cdlogic.Forest]:
    """The seconds to look a text up, parse it and count its readings; and its forest."""
    started = time.process_time()
    forest = grammar.parse(words.lattice(text))
    return time.process_time() - started, forest


def coverage(gold: Sequence[Annotated]) -> Iterator[Row | ShareRow | FigureRow]:
    grammar, words, rng = cdlogic.load("fr"), french_dictionary(), random.Random(0)
    seconds, counts, right = [], [], 0
    for each in gold:
        took, forest = parsed(grammar, words, each.text)
        seconds.append(took)
        counts.append(forest.count)
        if forest.count:
            right += bool(agreeing(forest, each))
    sizes = [len(each.labels) for each in gold]
    short = [count for count, size in zip(counts, sizes, strict=True) if size <= SHORT]
    found = [count for count in counts if count]
    yield ShareRow(f"fr: parsed, up to {SHORT} words", sum(map(bool, short)), len(short), least=60)
    yield ShareRow("fr: parsed, all", len(found), len(gold), least=35)
    yield ShareRow("fr: of those, with a reading like the annotators'", right, len(found), least=75)
    long = [n for n, size in enumerate(sizes) if size >= SHUFFLED_FROM]
    mixed = [parsed(grammar, words, shuffled(gold[n].text, rng))[1].count for n in long]
    case = f"fr: parsed when shuffled, against in order, {SHUFFLED_FROM} words or more"
    yield ShareRow(case, sum(map(bool, mixed)), sum(bool(counts[n]) for n in long), most=33.3)
    yield Row("fr: median sentence", statistics.median(seconds), under=0.05)
    yield Row("fr: slowest sentence", max(seconds))
    for case, figures in (
        ("readings", found),
        (f"readings, up to {SHORT} words", list(filter(None, short))),
    ):
        yield FigureRow(f"fr: median {case}", f"{statistics.median_low(figures):,}")


def asking(gold: Sequence[Annotated]) -> Iterator[FigureRow]:
    grammar, words, rng = cdlogic.load("fr"), french_dictionary(), random.Random(0)
    short = [parsed(grammar, words, e.text)[1] for e in gold if len(e.labels) <= SHORT]
    ambiguous = [forest for forest in short if forest.count > 1]
    plain, full = ([dialogue(f, rng, details) for f in ambiguous] for details in (False, True))
    asked = [each.questions for each in plain] + [0 for forest in short if forest.count == 1]
    yield FigureRow(f"fr: median questions, up to {SHORT} words", str(statistics.median_low(asked)))
    for case, holds in (
        ("show an internal name", lambda each: each.shows_a_name),
        ("end with several readings", lambda each: each.readings > 1),
    ):
        own, peer = (f"{sum(map(holds, each))} of {len(each)}" for each in (plain, full))
        yield FigureRow(f"fr: dialogues that {case}", own, f"--details {peer}")


def expansion() -> Iterator[Row | FigureRow]:
    """On the grammar's own suite, with no dictionary."""
    rewrite = cdlogic.expand("fr", scratch("plain-fr"), force=True)
    before, after = rewrite.definitions_before, rewrite.definitions_after
    yield FigureRow("fr: definitions", f"{before:,}", f"expanded {after:,}")
    loads, runs, sizes = [], [], []
    for name in ("fr", rewrite.output):
        seconds, grammar = timed(lambda name=name: cdlogic.load(name, cache=False))
        loads.append(seconds)
        seconds, outcomes = timed(list, grammar.test(cdlogic.corpus.own_suite("fr")))
        runs.append(seconds)
        for outcome in outcomes:
            check(outcome.input, outcome.readings, outcome.expected)
        lines = (
            line for file in grammar.files for line in Path(file).read_text("utf-8").split("\n")
        )
        sizes.append(sum(len("".join(line.partition(";")[0].split())) for line in lines))
    yield FigureRow("fr: characters, less comments", f"{sizes[0]:,}", f"expanded {sizes[1]:,}")
    yield Row("fr: compiling", loads[0], "expanded", loads[1])
    yield Row("fr: its suite", runs[0], "expanded", runs[1])


def run(every: int = 1) -> Iterator[Row | ShareRow | FigureRow]:
    gold = annotated("dev")[::every]
    yield from coverage(gold)
    yield from asking(gold)
    yield from expansion()
