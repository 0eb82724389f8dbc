"""The parts of a network of quasi-trees, whether declared by hand or derived from a grammar."""

from collections.abc import Callable
from typing import Any, NamedTuple

import attrs

from cdlogic.grammar.outline.table import ANYTHING, Profile
from cdlogic.logic.network import Network

LEVELS = ("lexical", "phrasal", "propositional")
SIDES = ("before", "after", "anywhere")
_DECLARED = ANYTHING._replace(offers=0)

Node = Any
"""An atom or a feature structure. Only a `Matcher` looks inside one."""
Matcher = Callable[[Node, Node], bool]


class Unnamed(str):
    """Stands where the real node is not known, so two of them need not be the same node."""


class Branch(NamedTuple):
    """One node for each level, and what the grammar's outline says of the word in that place."""

    nodes: tuple[Node, Node, Node]
    profile: Profile = _DECLARED
    removed: str | None = None


class EntryChoices(NamedTuple):
    """The choices of an option's entry, and for each a mask of the values that the option has."""

    network: Network
    values: list[int]


@attrs.frozen(eq=False)
class Option:
    name: str
    branches: tuple[Branch, ...]
    choices: EntryChoices | None = None


@attrs.frozen(eq=False)
class Slot:
    """A word of the lattice, with its options."""

    start: int
    end: int
    form: str
    options: tuple[Option, ...]


class Derived(NamedTuple):
    """What the branches' profiles refer to."""

    openers: int = -1
    groups: tuple[str, ...] = ()  # how to name a word of each group


@attrs.frozen(eq=False)
class Selection:
    """What matches `left` can be directly followed only by what matches one of `right`."""

    left: Node
    right: tuple[Node, ...]
    level: int


@attrs.frozen(eq=False)
class Subcategorization:
    """A word whose lexical node matches `head` needs another with `needed` at `level`."""

    head: Node
    needed: Node
    level: int
    side: str


@attrs.frozen(eq=False)
class Restriction:
    """One word's node at `level` must match `node`, or must not."""

    slot: Slot
    node: Node
    level: int
    wanted: bool


Constraint = Selection | Subcategorization | Restriction
