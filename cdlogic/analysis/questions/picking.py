"""Counts proposals on the forest, and picks the question to ask."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import attrs

from cdlogic.analysis.questions.drafts import unevenness
from cdlogic.analysis.questions.generic import Generic
from cdlogic.analysis.questions.nodes import of_nodes
from cdlogic.analysis.questions.question import Claim, Kind, Phraser, Proposal, Readings
from cdlogic.analysis.questions.wording import told_apart
from cdlogic.drawable import Drawable
from cdlogic.source import normalize

Cases = tuple[tuple[Claim, ...], ...]
"""For each item but "none of these", the claims of which its readings meet one."""

_PROMPT = "Which do you mean?"
_MOST_SUMMED = 12


@attrs.frozen
class Answer:
    text: str
    readings: int


@attrs.frozen
class Question(Drawable):
    """Every reading that is left is behind exactly one of its items."""

    kind: str
    prompt: str
    items: tuple[Answer, ...]
    _cases: Cases = attrs.field(repr=False)


def cases_of(question: Question) -> Cases:
    return question._cases


class Picker:
    """Picks for one set of readings. It remembers its counts, since a skip leaves them true."""

    def __init__(self, readings: Readings, phraser: Phraser | None) -> None:
        self.readings = readings
        self._phraser = phraser
        self._weighed: dict[Proposal, Question | None] = {}
        self._sizes: dict[Cases, list[int]] = {}
        self._repeats: dict[tuple[Cases, Cases], bool] = {}

    def question(self, skipped: Sequence[Cases]) -> Question | None:
        for question in self._questions() if self.readings.count > 1 else ():
            if not any(self._would_repeat(question, each) for each in reversed(skipped)):
                return question
        return None

    def _questions(self) -> Iterator[Question]:
        """The best first. Each round is only worked out when the one before has nothing to ask."""
        phrased = list(self._phraser.propose(self.readings)) if self._phraser else []
        yield from self._in_order(each for each in phrased if each.kind != Kind.WORD_SENSE)
        generic = Generic(self.readings)
        senses = [each for each in phrased if each.kind == Kind.WORD_SENSE]
        for question in filter(None, map(self._weigh, generic.of_structure())):
            # Senses may differ in their features too, and definitions say it better.
            defined = filter(None, map(self._weigh, senses))
            yield next((each for each in defined if self._are_same(question, each)), question)
        yield from self._in_order(senses)
        yield from filter(None, map(self._weigh, generic.of_senses()))
        yield from filter(None, map(self._weigh, of_nodes(self.readings, generic.wording)))

    def _in_order(self, proposals: Iterable[Proposal]) -> Iterator[Question]:
        by_kind = sorted(proposals, key=lambda proposal: proposal.kind.rank)
        for _, alike in groupby(by_kind, key=lambda proposal: proposal.kind):
            questions = filter(None, map(self._weigh, alike))
            yield from sorted(questions, key=lambda q: unevenness(a.readings for a in q.items))

    def _weigh(self, proposal: Proposal) -> Question | None:
        if proposal not in self._weighed:
            self._weighed[proposal] = _weighed(self.readings, proposal)
        return self._weighed[proposal]

    def _are_same(self, one: Question, other: Question) -> bool:
        return len(one.items) == len(other.items) and self._would_repeat(one, other._cases)

    def _would_repeat(self, question: Question, skipped: Cases) -> bool:
        """Whether it is the skipped question in other words: one's answer gives the other's."""
        asked, sizes = question._cases, [item.readings for item in question.items]
        if skipped not in self._sizes:
            self._sizes[skipped] = list(_counts(self.readings, skipped).values())
        others = self._sizes[skipped]
        if len(others) == 1 or not _could_nest(sizes, others):
            return False
        if (asked, skipped) not in self._repeats:
            both = _counts(self.readings, asked + skipped)
            self._repeats[asked, skipped] = len(both) in (len(sizes), len(others))
        return self._repeats[asked, skipped]


def _could_nest(first: list[int], second: list[int]) -> bool:
    """False if the sizes alone show that neither's parts are unions of the other's."""
    coarse, fine = sorted((first, second), key=len)
    if len(fine) > _MOST_SUMMED:
        return True
    sums = {0}
    for size in fine:
        sums |= {each + size for each in sums}
    return sums.issuperset(coarse)


def _counts(readings: Readings, cases: Cases) -> Counter[int]:
    """The readings by the cases that they fall under. Bit n of a key is for case n."""
    claims = [claim for case in cases for claim in case]
    owners = [1 << number for number, case in enumerate(cases) for _ in case]
    counts = Counter[int]()
    for met, count in readings.counts(claims).items():
        counts[sum({owner for n, owner in enumerate(owners) if met >> n & 1})] += count
    return counts


def _weighed(readings: Readings, proposal: Proposal) -> Question | None:
    by_text: dict[str, dict[Claim, None]] = {}
    for text, claim in proposal.items:
        by_text.setdefault(normalize(" ".join(text.split())), {})[claim] = None
    cases = tuple(map(tuple, by_text.values()))
    counts = _counts(readings, cases)
    kept, taken = [], 0
    for number, text in enumerate(by_text):
        own = [met for met in counts if met >> number & 1]
        count = sum(counts[met] for met in own)
        if 0 < count < readings.count and not any(met & taken for met in own):
            kept.append((text, count, cases[number]))
            taken |= 1 << number
    if not kept:
        return None
    texts, sizes, claims = zip(*kept, strict=True)
    if rest := readings.count - sum(sizes):
        texts, sizes = (*texts, proposal.otherwise), (*sizes, rest)
    items = tuple(map(Answer, told_apart(texts), sizes))
    return Question(proposal.kind.value, proposal.prompt or _PROMPT, items, claims)
