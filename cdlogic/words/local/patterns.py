"""Patterns as position automata (Glushkov's): a position for each word that a pattern mentions.

A set of positions is an integer with a bit for each. Operators shift and join these, so a pattern
has no tree to walk, and a definition is used again by copying.
"""

from collections.abc import Iterator, Sequence
from enum import Enum, IntEnum, auto
from typing import Literal, NamedTuple

import attrs
import regex

from cdlogic.errors import Location
from cdlogic.words.writing import plain

ONE = 1
"""To make masks with in compiled modules, where a literal would be shifted as a C integer."""


class Field(IntEnum):
    """What a test can look at besides a feature of the tag."""

    FORM = auto()
    LEMMA = auto()


class SentenceBoundary(Enum):
    """The position `^` or `$`, which matches an edge of the sentence and takes no word."""

    START = auto()
    END = auto()


TestSubject = Field | str


class ValueTest(NamedTuple):
    """A test of a word's form, lemma or feature.

    The subject has this value, or one that this expression matches, or with None any.
    """

    subject: TestSubject
    value: "str | regex.Pattern[str] | None"


@attrs.frozen(eq=False)
class Junction:
    """A condition that all, any or none of its parts hold.

    It is compared by identity, since definitions can share parts many times over.
    """

    holds: Literal["all", "any", "none"]
    parts: tuple["ValueTest | Junction", ...]


WordCondition = ValueTest | Junction


class AgreementLink(NamedTuple):
    """A test against a variable: `gender=?g` if it `agrees`, or else `gender!=?g`."""

    subject: TestSubject
    variable: str
    agrees: bool


class WordPattern(NamedTuple):
    """A position that matches one word, if that meets the condition and the links."""

    condition: WordCondition
    links: tuple[AgreementLink, ...] = ()


class SequencePattern(NamedTuple):
    """A regular expression over words, as a position automaton.

    A match starts at one of the positions `first`, goes on from position `i` to one of `follow[i]`,
    and ends at one of `last`. In `<DET> <A>* <N>` these are 0b001, (0b110, 0b110, 0) and 0b100. It
    `may_lack_words` if it can match nothing, or sentence boundaries alone.
    """

    positions: tuple[WordPattern | SentenceBoundary, ...] = ()
    first: int = 0
    last: int = 0
    follow: tuple[int, ...] = ()
    may_be_empty: bool = True
    may_lack_words: bool = True

    @classmethod
    def of(cls, position: WordPattern | SentenceBoundary) -> "SequencePattern":
        """The pattern of one word or boundary."""
        return cls((position,), 1, 1, (0,), False, isinstance(position, SentenceBoundary))

    @property
    def words(self) -> list[WordPattern] | None:
        """Its alternatives, if it always matches exactly one word."""
        if self.may_lack_words or any(self.follow):
            return None
        return [position for position in self.positions if isinstance(position, WordPattern)]

    def optional(self) -> "SequencePattern":
        """This pattern or nothing."""
        return self._replace(may_be_empty=True, may_lack_words=True)

    def repeated(self) -> "SequencePattern":
        """This pattern once or more."""
        follow = list(self.follow)
        for position in bits(self.last):
            follow[position] |= self.first
        return self._replace(follow=tuple(follow))


class Mention(NamedTuple):
    """Where a file first names a feature or, with a `value`, that value of it."""

    feature: str
    value: str | None
    location: Location


class Rules(NamedTuple):
    """What a file says: the sequences that it forbids and its definitions, by name."""

    forbidden: dict[str, SequencePattern]
    definitions: dict[str, SequencePattern]
    mentions: list[Mention]


def bits(mask: int) -> Iterator[int]:
    """The indices of the bits that are set, from the lowest."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def fold(subject: TestSubject, value: str) -> str:
    """A value as it is compared: a lemma in its plain spelling, and a form in lower case too."""
    if subject is Field.FORM:
        return plain(value).lower()
    return plain(value) if subject is Field.LEMMA else value


def sequence(parts: Sequence[SequencePattern]) -> SequencePattern:
    """The parts, one after the other."""
    positions: list[WordPattern | SentenceBoundary] = []
    follow: list[int] = []
    first = last = 0
    may_be_empty = True
    for part in parts:
        shift = len(positions)
        for position in bits(last):
            follow[position] |= part.first << shift
        if may_be_empty:
            first |= part.first << shift
        last = part.last << shift | (last if part.may_be_empty else 0)
        may_be_empty &= part.may_be_empty
        positions += part.positions
        follow += [mask << shift for mask in part.follow]
    may_lack_words = all(part.may_lack_words for part in parts)
    return SequencePattern(
        tuple(positions), first, last, tuple(follow), may_be_empty, may_lack_words
    )


def side_by_side(parts: Sequence[SequencePattern]) -> SequencePattern:
    """Any one of the parts, each with positions of its own, in order."""
    positions: list[WordPattern | SentenceBoundary] = []
    follow: list[int] = []
    first = last = 0
    for part in parts:
        shift = len(positions)
        first |= part.first << shift
        last |= part.last << shift
        positions += part.positions
        follow += [mask << shift for mask in part.follow]
    return SequencePattern(
        tuple(positions),
        first,
        last,
        tuple(follow),
        any(part.may_be_empty for part in parts),
        any(part.may_lack_words for part in parts),
    )


def either(parts: Sequence[SequencePattern]) -> SequencePattern:
    """Any one of the parts. Single words without variables share a position."""
    conditions: list[WordCondition] = []
    others = []
    for part in parts:
        words = part.words
        if words and not any(word.links for word in words):
            conditions += [word.condition for word in words]
        else:
            others.append(part)
    if conditions:
        others.insert(0, SequencePattern.of(WordPattern(junction("any", conditions))))
    return side_by_side(others)


def junction(holds: Literal["all", "any", "none"], parts: Sequence[WordCondition]) -> WordCondition:
    """The condition that all, any or none of the parts hold. One part may stand for itself."""
    return parts[0] if len(parts) == 1 and holds != "none" else Junction(holds, tuple(parts))


def both(left: WordPattern, right: WordPattern) -> WordPattern:
    """The word that meets both patterns."""
    links = tuple(dict.fromkeys(left.links + right.links))
    return WordPattern(junction("all", [left.condition, right.condition]), links)
