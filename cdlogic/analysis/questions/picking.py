"""Counts proposals on the forest, and picks the question to ask."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, groupby
from typing import NamedTuple

import attrs

from cdlogic.analysis.questions.drafts import badness
from cdlogic.analysis.questions.generic import Generic
from cdlogic.analysis.questions.messages import IN_ENGLISH, Messages
from cdlogic.analysis.questions.nodes import of_nodes
from cdlogic.analysis.questions.question import (
    Claim,
    Differences,
    Ending,
    Interpreter,
    Phraser,
    Proposal,
    QuestionKind,
    Readings,
)
from cdlogic.analysis.questions.wording import told_apart
from cdlogic.drawable import Drawable
from cdlogic.forest.edges import Edge
from cdlogic.forest.placed import Span
from cdlogic.source import normalize

ItemClaims = tuple[tuple[Claim, ...], ...]
"""For each item but "none of these", the claims of which its readings meet one."""

_MOST_SUMMED = 12
# Sorting by many questions at once may take the forest apart into its readings.
_MOST_SORTED = 200


@attrs.frozen
class Answer:
    """One of the items that a `Question` offers.

    Attributes:
        text: What the author reads. No two items of a question have the same.
        readings: The exact number of readings that are left if it is picked.
        probability: That of those readings together, by the grammar's model. None with no model.
    """

    text: str
    readings: int
    probability: float | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)


@attrs.frozen
class Question(Drawable):
    """A question that narrows a forest. Each reading that is left is behind exactly one item.

    Attributes:
        kind: The class of ambiguity, such as `category`, `argument structure` or `word sense`.
            docs/ask.md lists them.
        prompt: What is asked.
        items: Two answers or more; `Dialogue.answer` takes the number of one, from 1. The last is
            "none of these" if the others leave some readings out. With a model, the others come
            likeliest first.
    """

    kind: str
    prompt: str
    items: tuple[Answer, ...]
    _cases: ItemClaims = attrs.field(repr=False)


def cases_of(question: Question) -> ItemClaims:
    """The claims behind each item of a question, by which an answer narrows the forest."""
    return question._cases


class QuestionSources(NamedTuple):
    """What proposes a dialogue's questions. Paraphrases come first unless `prefers_patterns`."""

    phraser: Phraser | None
    interpreter: Interpreter | None = None
    prefers_patterns: bool = False
    is_plain: bool = False
    """Generic questions stop short of the grammar's own names."""


class Picker:
    """Picks the questions to ask about one set of readings, the best first.

    It remembers its work, since a skip leaves that true. One that has raised an error is of no
    further use.
    """

    def __init__(self, readings: Readings, sources: QuestionSources) -> None:
        phraser, interpreter = sources.phraser, sources.interpreter
        self._scales = _Scales(readings, phraser.messages if phraser else IN_ENGLISH)
        self._is_plain = sources.is_plain
        self._found: list[Question] = []
        self._differences: Differences | None = None
        self._to_find: Iterator[Question] = iter(())
        if readings.count > 1 and interpreter:
            self._differences = interpreter.compared(readings)
            self._to_find = _on_meaning(self._scales, sources, self._differences)
        elif readings.count > 1:
            self._to_find = _best_first(self._scales, phraser, sources.is_plain)

    def ending(self) -> Ending:
        """Why there is no question, if there is none for several readings."""
        if not (self._differences or self._is_plain) or next(self._questions(), None):
            return Ending.SKIPPED
        return (self._differences and self._differences.ending) or Ending.TOO_FINE

    def question(self, skipped: Sequence[ItemClaims]) -> Question | None:
        """The best question that does not repeat the skipped ones, or None if none is left."""
        fresh = (each for each in self._questions() if not self._scales.repeats(each, skipped))
        return next(fresh, None)

    def everything(self) -> list[Question]:
        """A question for each thing that is open: those that skipping them all would bring up.

        A skip also keeps back a question that would settle it, and more. That is listed if it is
        of a sense, or if the readings are few enough to tell that it adds to all the others.
        """
        scales, listed = self._scales, list[Question]()
        is_plain = self._differences or self._is_plain
        senses = () if is_plain else Generic(scales.readings, scales.say).of_senses_in_some()
        for question in chain(self._questions(), scales.weighed(senses)):
            finer = (
                question.kind != QuestionKind.WORD_SENSE.value
                and scales.readings.count > _MOST_SORTED
            )
            if not scales.repeats(question, [each._cases for each in listed], finer):
                listed.append(question)
        return listed

    def _questions(self) -> Iterator[Question]:
        yield from self._found
        for question in self._to_find:
            self._found.append(question)
            yield question


def _on_meaning(
    scales: "_Scales", sources: QuestionSources, differences: Differences
) -> Iterator[Question]:
    def by_patterns() -> Iterator[Question]:
        if sources.phraser:
            proposed = sources.phraser.propose(scales.readings)
            yield from scales.in_order(each for each in proposed if not each.is_fine)

    if differences.ending is None:
        rounds = [scales.weighed(differences.paraphrased()), by_patterns()]
        yield from chain(*(rounds[::-1] if sources.prefers_patterns else rounds))
        yield from scales.weighed(differences.worded())


def _best_first(scales: "_Scales", phraser: Phraser | None, is_plain: bool) -> Iterator[Question]:
    """Each round is only worked out when the one before has nothing to ask."""
    proposed = phraser.propose(scales.readings) if phraser else ()
    phrased = [each for each in proposed if not (is_plain and each.is_fine)]
    yield from scales.in_order(each for each in phrased if each.kind != QuestionKind.WORD_SENSE)
    generic = Generic(scales.readings, scales.say)
    senses = [each for each in phrased if each.kind == QuestionKind.WORD_SENSE]
    for question in scales.weighed(generic.of_shape() if is_plain else generic.of_structure()):
        # Senses may differ in their features too, and definitions say it better.
        same = (each for each in scales.weighed(senses) if scales.are_same(question, each))
        yield next(same, question)
    yield from scales.in_order(senses)
    if is_plain:
        return
    yield from scales.weighed(generic.of_senses())
    # Whoever skipped the plainer questions on some words will not answer on their layers.
    passed_over = scales.spans_weighed() | generic.unsettled
    yield from scales.weighed(of_nodes(scales.readings, generic.wording, scales.say, passed_over))


class _Scales:
    """Counts and compares questions. Each count is a pass over the forest, and is made once."""

    def __init__(self, readings: Readings, say: Messages) -> None:
        self.readings = readings
        self.say = say
        self._counts = cache(partial(_counts, readings))
        self._questions: dict[Proposal, Question | None] = {}
        self._sizes: dict[ItemClaims, list[int]] = {}
        self._nesting: dict[tuple[ItemClaims, ItemClaims], bool] = {}

    def weighed(self, proposals: Iterable[Proposal]) -> Iterator[Question]:
        for proposal in proposals:
            if proposal not in self._questions:
                self._questions[proposal] = self._question_of(proposal)
            if question := self._questions[proposal]:
                self._sizes[question._cases] = [item.readings for item in question.items]
                yield question

    def _question_of(self, proposal: Proposal) -> Question | None:
        question = _weighed(self._counts, self.say, proposal)
        return (
            _by_chance(self.readings, question) if question and self.readings.weigher else question
        )

    def in_order(self, proposals: Iterable[Proposal]) -> Iterator[Question]:
        def turn(proposal: Proposal) -> tuple[bool, int]:
            return proposal.waits, proposal.kind.rank

        for _, alike in groupby(sorted(proposals, key=turn), key=turn):
            yield from sorted(self.weighed(alike), key=_badness)

    def spans_weighed(self) -> set[Span]:
        return {span for each in self._questions.values() if each for span in _spans(each._cases)}

    def are_same(self, one: Question, other: Question) -> bool:
        return len(one.items) == len(other.items) and self.repeats(one, [other._cases])

    def repeats(self, question: Question, others: Sequence[ItemClaims], finer: bool = True) -> bool:
        """Whether its answer follows from the others', or, if `finer`, gives that of one."""
        asked, spans = question._cases, _spans(question._cases)
        latest = others[::-1]
        likeliest = sorted(latest, key=lambda each: spans.isdisjoint(_spans(each)))
        if not finer:
            likeliest = [e for e in likeliest if len(self._sizes_of(e)) >= len(question.items)]
        if asked in others or any(self._nest(asked, other) for other in likeliest):
            return True
        if len(others) < 2 or self.readings.count > _MOST_SORTED:
            return False
        together = tuple(chain.from_iterable(others))
        return len(self._counts(together + asked)) == len(self._counts(together))

    def _nest(self, one: ItemClaims, other: ItemClaims) -> bool:
        if (one, other) not in self._nesting:
            sizes, others = self._sizes_of(one), self._sizes_of(other)
            self._nesting[one, other] = (
                len(others) > 1
                and _could_nest(sizes, others)
                and len(self._counts(one + other)) in (len(sizes), len(others))
            )
        return self._nesting[one, other]

    def _sizes_of(self, cases: ItemClaims) -> list[int]:
        if cases not in self._sizes:
            self._sizes[cases] = list(self._counts(cases).values())
        return self._sizes[cases]


def _badness(question: Question) -> float:
    chances = [item.probability for item in question.items if item.probability is not None]
    return badness([item.readings for item in question.items], chances)


def _by_chance(readings: Readings, question: Question) -> Question:
    """The question with its items' probabilities, and the likeliest first."""
    cases = question._cases
    owners = [number for number, case in enumerate(cases) for _ in case]
    parts: list[list[Edge]] = [[] for _ in question.items]
    for met, top in readings.sorted_by([claim for case in cases for claim in case]).tops:
        if top.scale():
            parts[owners[met.bit_length() - 1] if met else -1].append(top)
    chances = readings.shares(parts)
    items = [attrs.evolve(a, probability=p) for a, p in zip(question.items, chances, strict=True)]
    order = sorted(range(len(cases)), key=lambda number: -round(chances[number], 12))
    ordered = (*(items[number] for number in order), *items[len(cases) :])
    return Question(question.kind, question.prompt, ordered, tuple(cases[n] for n in order))


def _spans(cases: ItemClaims) -> set[Span]:
    claims = (claim for case in cases for claim in case)
    return {fact.span for claim in claims for fact in (*claim.having, *claim.lacking)}


def _could_nest(first: list[int], second: list[int]) -> bool:
    """False if the sizes alone show that neither's parts are unions of the other's."""
    coarse, fine = sorted((first, second), key=len)
    if len(fine) > _MOST_SUMMED:
        return True
    sums = {0}
    for size in fine:
        sums |= {each + size for each in sums}
    return sums.issuperset(coarse)


def _counts(readings: Readings, cases: ItemClaims) -> Counter[int]:
    """The readings by the cases that they fall under. Bit n of a key is for case n."""
    claims = [claim for case in cases for claim in case]
    owners = [1 << number for number, case in enumerate(cases) for _ in case]
    counts = Counter[int]()
    for met, count in readings.counts(claims).items():
        counts[sum({owner for n, owner in enumerate(owners) if met >> n & 1})] += count
    return counts


def _weighed(
    count_of: Callable[[ItemClaims], Counter[int]], say: Messages, proposal: Proposal
) -> Question | None:
    by_text: dict[str, dict[Claim, None]] = {}
    for text, claim in proposal.items:
        by_text.setdefault(normalize(" ".join(text.split())), {})[claim] = None
    cases = tuple(map(tuple, by_text.values()))
    counts = count_of(cases)
    total, kept, taken = counts.total(), [], 0
    for number, text in enumerate(by_text):
        own = [met for met in counts if met >> number & 1]
        count = sum(counts[met] for met in own)
        if 0 < count < total and not any(met & taken for met in own):
            kept.append((text, count, cases[number]))
            taken |= 1 << number
    if not kept:
        return None
    texts, sizes, claims = zip(*kept, strict=True)
    if rest := total - sum(sizes):
        texts, sizes = (*texts, proposal.otherwise or say("otherwise")), (*sizes, rest)
    items = tuple(map(Answer, told_apart(say, texts), sizes))
    return Question(proposal.kind.value, proposal.prompt or say("prompt"), items, claims)
