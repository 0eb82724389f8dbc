"""Generic questions before they are worded. There are hundreds, and one is asked."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from cdlogic.analysis.questions.question import Claim, Item, Proposal, QuestionKind
from cdlogic.forest.facts import Fact

MOST_ITEMS = 7

# From the facts that get an item, to the prompt and a text for each.
Words = Callable[[Sequence[Fact]], tuple[str, Sequence[str]]]


class Draft(NamedTuple):
    """A question with enough to rank it: the readings of each item, and the words it is about.

    `worded()` makes its texts, which costs more. With a model, each item has one of `chances`.
    """

    kind: QuestionKind
    counts: Sequence[int]
    span: tuple[int, int]
    worded: Callable[[], Proposal]
    chances: Sequence[float] = ()


def badness(counts: Sequence[int], chances: Sequence[float] = ()) -> float:
    """How much an answer leaves open on average, if items have these numbers of readings.

    If all readings are as likely, it is the sum of their squares, which is in proportion to the
    readings that are left. If the items have `chances`, it is the expected logarithm of those.
    """
    if chances:
        pairs = zip(counts, chances, strict=True)
        return round(sum(chance * math.log(count) for count, chance in pairs if count), 9)
    return sum(count * count for count in counts)


def best_first(drafts: Iterable[Draft]) -> Iterator[Proposal]:
    """The drafts worded one at a time: by kind, and then the most even first.

    With a model, the kind only breaks ties. Of two that split alike, the one about more words is
    the easier to answer.
    """

    def rank(draft: Draft) -> tuple[float, ...]:
        start, end = draft.span
        kind, left = draft.kind.rank, badness(draft.counts, draft.chances)
        return *((left, kind) if draft.chances else (kind, left)), start - end, start

    return (draft.worded() for draft in sorted(drafts, key=rank))


def is_open(rivals: Mapping[Fact, int], total: int) -> bool:
    """Whether the readings differ between these facts, and each of the `total` has one.

    A question about a phrase that may not be there at all would puzzle the author.
    """
    return sum(rivals.values()) == total and max(rivals.values()) < total


def among(
    kind: QuestionKind,
    span: tuple[int, int],
    rivals: Mapping[Fact, int],
    words: Words,
    chance: Callable[[Fact], float] | None = None,
) -> Draft:
    """A question with an item for each fact. The rarest of many are left to "none of these".

    With a model, `chance` gives a fact's probability.
    """
    live = sorted(fact for fact, count in rivals.items() if count)
    commonest = sorted(live, key=lambda fact: -(chance(fact) if chance else rivals[fact]))
    shown = live if len(live) <= MOST_ITEMS else sorted(commonest[: MOST_ITEMS - 1])

    def worded() -> Proposal:
        prompt, texts = words(shown)
        items = (Item(text, Claim((fact,))) for text, fact in zip(texts, shown, strict=True))
        return Proposal(kind, tuple(items), prompt)

    counts = [rivals[fact] for fact in shown]
    chances = [chance(fact) for fact in shown] if chance else []
    chances += [max(0.0, 1 - sum(chances))] if chance else []
    return Draft(kind, [*counts, sum(rivals.values()) - sum(counts)], span, worded, chances)
