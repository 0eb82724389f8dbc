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

    def matches(self, node: LevelNode, pattern: LevelNode) -> bool:
        """Whether a word's node fits a constraint's pattern."""

    def binds(self, pattern: LevelNode, other: LevelNode) -> bool:
        """Whether the two ends of a link share a variable."""

    def agree(
        self, node: LevelNode, pattern: LevelNode, other: LevelNode, other_pattern: LevelNode
    ) -> bool:
        """Whether `other` matches its pattern, with the variables that `node` has bound."""


class Unnamed(str):
    """A placeholder for a node that is not known, so two equal ones need not be the same node."""


ANY_PHRASE, UNKNOWN = Unnamed("XP"), Unnamed("?")


def is_unknown(node: LevelNode) -> bool:
    """Whether it may turn out to be any node."""
    return isinstance(node, Unnamed) and node == UNKNOWN


class Branch(NamedTuple):
    """One path up a quasi-tree: a node for each level, and the word's valence in that place.

    `removed` says why it is impossible from the start, if it is.
    """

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
    """What a grammar adds to a network of quasi-trees. One declared by hand has the defaults.

    `openers` are the kinds of word that can start a sentence, and `groups` those that valences
    need. `covers` is there if the network was read off a forest.
    """

    openers: int = -1
    groups: tuple[str, ...] = ()  # how to name a word of each group
    covers: Covers | None = None


@attrs.frozen(eq=False)
class Selection:
    """A constraint on neighbours: at `level`, only a match of `right` may follow one of `left`."""

    left: LevelNode
    right: tuple[LevelNode, ...]
    level: int


@attrs.frozen(eq=False)
class Subcategorization:
    """A constraint at a distance: a word that matches `head` needs another on one of the `SIDES`.

    `head` is a pattern for the lexical level. The other word must match `needed` at `level`.
    """

    head: LevelNode
    needed: LevelNode
    level: int
    side: str


@attrs.frozen(eq=False)
class Restriction:
    """A constraint on one word: its node at `level` must match `node` if `wanted`, or else not."""

    slot: WordSlot
    node: LevelNode
    level: int
    wanted: bool


@attrs.frozen(eq=False)
class Tie:
    """A constraint on two words: if one has `node` at `level`, the other has `other_node`."""

    slot: WordSlot
    node: LevelNode
    level: int
    other: WordSlot
    other_node: LevelNode
    other_level: int


Constraint = Selection | Subcategorization | Restriction | Tie
