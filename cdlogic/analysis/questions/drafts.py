"""Generic questions before they are worded. There are hundreds, and one is asked."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from cdlogic.analysis.questions.question import Claim, Item, Proposal, QuestionKind
from cdlogic.forest.facts import Fact

MOST_ITEMS = 7

# From the facts that get an item, to the prompt and a text for each.
Words = Callable[[Sequence[Fact]], tuple[str, Sequence[str]]]


class Draft(NamedTuple):
    """A question with enough to rank it: the readings of each item, and the words it is about.

    `worded()` makes its texts, which costs more.
    """

    kind: QuestionKind
    counts: Sequence[int]
    span: tuple[int, int]
    worded: Callable[[], Proposal]


def unevenness(counts: Iterable[int]) -> int:
    """How badly items of these sizes split the readings: the sum of their squares.

    It is in proportion to the readings that an answer leaves, on average.
    """
    return sum(count * count for count in counts)


def best_first(drafts: Iterable[Draft]) -> Iterator[Proposal]:
    """The drafts worded one at a time: by kind, and then the most even first.

    Of two that split alike, the one about more words is the easier to answer.
    """

    def rank(draft: Draft) -> tuple[int, ...]:
        start, end = draft.span
        return draft.kind.rank, unevenness(draft.counts), start - end, start

    return (draft.worded() for draft in sorted(drafts, key=rank))


def is_open(rivals: Mapping[Fact, int], total: int) -> bool:
    """Whether the readings differ between these facts, and each of the `total` has one.

    A question about a phrase that may not be there at all would puzzle the author.
    """
    return sum(rivals.values()) == total and max(rivals.values()) < total


def among(
    kind: QuestionKind, span: tuple[int, int], rivals: Mapping[Fact, int], words: Words
) -> Draft:
    """A question with an item for each fact. The rarest of many are left to "none of these"."""
    live = sorted(fact for fact, count in rivals.items() if count)
    commonest = sorted(live, key=lambda fact: -rivals[fact])
    shown = live if len(live) <= MOST_ITEMS else sorted(commonest[: MOST_ITEMS - 1])

    def worded() -> Proposal:
        prompt, texts = words(shown)
        items = (Item(text, Claim((fact,))) for text, fact in zip(texts, shown, strict=True))
        return Proposal(kind, tuple(items), prompt)

    counts = [rivals[fact] for fact in shown]
    return Draft(kind, [*counts, sum(rivals.values()) - sum(counts)], span, worded)
