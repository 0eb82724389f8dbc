"""What a question is, and how a set of patterns proposes one.

A `Phraser` knows a language and proposes questions. The dialogue knows none. Of each proposal it

- counts the items on the packed forest, and drops those with no reading;
- joins items that have the same text, so "this claim or that one" is two items with one text;
- drops an item that shares a reading with an earlier one;
- adds a last item, "none of these", if some readings are still left over;
- passes the proposal over unless two items or more remain.

It then asks the proposal of the earliest `QuestionKind`, and of those the one that splits the
readings most evenly. If there is none, it asks from brackets, categories and features; it does
that too before it asks for a word's sense. So a phraser may propose too much, or from a sample of
the readings: no count and no answer is wrong because of it. But an item's text must be true of
exactly the readings that meet its claim, since the author sees nothing else.

With an `Interpreter`, questions on meaning take the place of those from brackets and features.

A claim is made of `Fact`s, whose kinds are listed in forest/facts.py. Every claim but one about a
level can be saved, and replayed by name.
"""

from collections.abc import Collection, Iterable
from enum import Enum
from typing import NamedTuple, Protocol

from cdlogic.analysis.questions.messages import Messages
from cdlogic.analysis.questions.readings import Readings
from cdlogic.forest.narrowing import Claim

__all__ = [
    "Claim",
    "Ending",
    "Interpreter",
    "Item",
    "Phraser",
    "Proposal",
    "QuestionKind",
    "Readings",
]


class QuestionKind(Enum):
    """The classes of ambiguity of Blanchon's LIDIA, in the order in which they are asked."""

    # The simple phrases.
    VERBAL_COORDINATION = "verbal coordination"
    CATEGORY = "category"
    # The verb's construction.
    ARGUMENT_STRUCTURE = "argument structure"
    SEMANTIC_ROLE = "semantic role"
    SYNTACTIC_FUNCTION = "syntactic function"
    ARGUMENT_ORDER = "argument order"
    # The structure of its dependents.
    NOUN_COORDINATION = "noun coordination"
    ADJECTIVE_COORDINATION = "adjective coordination"
    SUBORDINATION = "subordination"
    # The senses.
    WORD_SENSE = "word sense"

    @property
    def rank(self) -> int:
        return list(QuestionKind).index(self)


class Item(NamedTuple):
    """One answer: what the author reads, and what is true of the readings that it stands for."""

    text: str
    claim: Claim


class Proposal(NamedTuple):
    """A question that is not counted yet. Its items are shown in this order."""

    kind: QuestionKind
    items: tuple[Item, ...]
    prompt: str = ""
    """What is asked. The default is the message `prompt`."""
    otherwise: str = ""
    """The item for the readings that are left over. The default is the message `otherwise`."""
    waits: bool = False
    """It comes after the other proposals, whatever its kind, since they may settle it."""
    is_fine: bool = False
    """It is a fine point, which a plain dialogue leaves open."""


class Phraser(Protocol):
    """A source of questions in the words of one language, such as a file of patterns."""

    @property
    def paths(self) -> Collection[str]:
        """The dotted paths of its FEATURE facts.

        If packing leaves one of them out, the sentence is first parsed again with all features.
        """

    @property
    def messages(self) -> Messages:
        """The texts for the generic questions, which it does not word itself."""

    @property
    def is_plain(self) -> bool:
        """Whether generic questions stop short of those that name labels, features or rules."""

    def propose(self, readings: Readings) -> Iterable[Proposal]:
        """Questions about the readings that are left, of which there are at least two.

        The same readings must give the same proposals in the same order, in any process. It is
        called before each question, so it should be quick, and never list all the readings. Each
        proposal of the earliest kind costs the dialogue a pass over the forest; one of a later
        kind costs nothing until no earlier one will do.
        """


class Ending(Enum):
    """Why no question is left, though several readings are."""

    SKIPPED = "skipped"
    SAME_MEANING = "same meaning"
    SAME_IN_SAMPLE = "same meaning in a sample"
    TOO_FINE = "no plain question"


class Differences(Protocol):
    """How some readings differ in meaning. Its proposals come lazily, the best first."""

    @property
    def ending(self) -> Ending | None:
        """That they mean the same, as far as they were compared; or None if they do not."""

    def paraphrased(self) -> Iterable[Proposal]:
        """Questions with a short sentence for each likely answer."""

    def worded(self) -> Iterable[Proposal]:
        """Questions on what those leave open: with fewer such sentences, or in plain words."""


class Interpreter(Protocol):
    """A source of questions on meaning, for a grammar with semantics. They replace generic ones."""

    def compared(self, readings: Readings) -> Differences:
        """The differences between two readings or more. The same readings must give the same."""
