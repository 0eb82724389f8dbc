"""The parts of a network of quasi-trees, whether declared by hand or derived from a grammar."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import attrs

from cdlogic.grammar.outline.table import ANYTHING, Valence
from cdlogic.logic.network import Network
from cdlogic.words.lattice import Token

SIDES = ("before", "after", "anywhere")
_DECLARED = ANYTHING._replace(offers=0)

LevelNode = Any
"""An atom or a feature structure. Only a `NodeMatcher` looks inside one."""
Covers = Mapping[tuple[int, int], str | None]
"""For some spans, the name of the lowest phrase that covers each in every reading of a forest."""


class NodeMatcher(Protocol):
    """Compares the nodes of words with the patterns of constraints."""

    def matches(self, node: LevelNode, pattern: LevelNode) -> bool: ...

    def binds(self, pattern: LevelNode, other: LevelNode) -> bool:
        """Whether the two ends of a link share a variable."""

    def agree(
        self, node: LevelNode, pattern: LevelNode, other: LevelNode, other_pattern: LevelNode
    ) -> bool:
        """Whether `other` matches its pattern, with the variables that `node` has bound."""


class Unnamed(str):
    """Stands where the real node is not known, so two of them need not be the same node."""


ANY_PHRASE, UNKNOWN = Unnamed("XP"), Unnamed("?")


def is_unknown(node: LevelNode) -> bool:
    """Whether it may turn out to be any node."""
    return isinstance(node, Unnamed) and node == UNKNOWN


class Branch(NamedTuple):
    """One node for each level, and what the grammar's outline says of the word in that place."""

    nodes: tuple[LevelNode, LevelNode, LevelNode]
    profile: Valence = _DECLARED
    removed: str | None = None


class EntryChoices(NamedTuple):
    """The choices of an option's entry, and for each a mask of the values that the option has."""

    network: Network
    values: list[int]


@attrs.frozen(eq=False)
class Option:
    """One alternative of a word. A derived one has the `key` of its `WordCase`."""

    name: str
    branches: tuple[Branch, ...]
    choices: EntryChoices | None = None
    key: object = None


@attrs.frozen(eq=False)
class WordSlot:
    """A word of the lattice, with its options. A derived one has the `tokens` of a lookup."""

    start: int
    end: int
    form: str
    options: tuple[Option, ...]
    tokens: tuple[Token, ...] = ()


class Derived(NamedTuple):
    """What the branches' profiles refer to, and what a forest knows of its phrases."""

    openers: int = -1
    groups: tuple[str, ...] = ()  # how to name a word of each group
    covers: Covers | None = None


@attrs.frozen(eq=False)
class Selection:
    """What matches `left` can be directly followed only by what matches one of `right`."""

    left: LevelNode
    right: tuple[LevelNode, ...]
    level: int


@attrs.frozen(eq=False)
class Subcategorization:
    """A word whose lexical node matches `head` needs another with `needed` at `level`."""

    head: LevelNode
    needed: LevelNode
    level: int
    side: str


@attrs.frozen(eq=False)
class Restriction:
    """One word's node at `level` must match `node`, or must not."""

    slot: WordSlot
    node: LevelNode
    level: int
    wanted: bool


@attrs.frozen(eq=False)
class Tie:
    """If one word has `node` at `level`, then the other has `other_node` at `other_level`."""

    slot: WordSlot
    node: LevelNode
    level: int
    other: WordSlot
    other_node: LevelNode
    other_level: int


Constraint = Selection | Subcategorization | Restriction | Tie
