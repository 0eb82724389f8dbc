"""A compiled grammar, from whichever format."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from threading import RLock
from typing import Any, NamedTuple, NoReturn, TypeVar

import attrs

from cdlogic.errors import CdlogicError, CdlogicWarning, Location
from cdlogic.grammar.description import Settings
from cdlogic.grammar.outline.outline import Outline
from cdlogic.source import Source
from cdlogic.structures.builder import Builder
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.tabulation import CaseTable, ModelsByPattern
from cdlogic.structures.template import Template
from cdlogic.structures.terms import Definition
from cdlogic.words.spelling import Speller
from cdlogic.words.tokenizer import ReppFiles

_Cached = TypeVar("_Cached")


class Place(NamedTuple):
    source: Source
    at: int

    @property
    def location(self) -> Location:
        return self.source.locate(self.at)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Gives this place to an error that has none."""
        try:
            yield
        except CdlogicError as error:
            raise type(error)(error.message, error.location or self.location, error.hint) from None


@attrs.frozen(eq=False)
class Rule:
    name: str
    place: Place
    _template: Template | Callable[[], Template]
    arity: int
    corner: int = 0
    """The category of the daughter that is found first; 0 in a typed grammar."""
    leftward: bool = False
    """Its key daughter is the last, so daughters are found from right to left."""
    spanning: bool = False
    spells: bool = False
    """Its last daughter is not a phrase but the spelling of its mother."""
    computed: tuple[int, ...] = ()
    """The root's features that hold values to evaluate, and that the chart must know."""
    shapes: tuple[bytes, ...] = ()
    """Its own shape, then those of its earlier twins, if it has any. See `twins`."""
    table: CaseTable | None = None
    """Its choices resolved, if it has some and they are few. That of a production with one word
    for its only daughter has the mother alone, and serves all the words with that pattern."""

    @property
    def template(self) -> Template:
        """From a cache, one with choices is unpacked only now: parsing needs its table alone."""
        template = self._template
        if not isinstance(template, Template):
            object.__setattr__(self, "_template", template := template())
        return template

    @property
    def is_plain(self) -> bool:
        return not (self.template.groups or self.computed)


@attrs.frozen(eq=False)
class Entry:
    """A lexical entry. One whose spelling is a choice is an `Entry` for each spelling."""

    name: str
    stem: tuple[str, ...]
    pieces: Callable[[], Sequence[Definition]]

    @property
    def place(self) -> Place:
        first = self.pieces()[0]
        return Place(first.source, first.at)


@attrs.frozen(eq=False)
class EntryUse:
    """A lexical entry as a derivation has it: expanded, and with its tokens if it takes any."""

    entry: Entry
    template: Template

    @property
    def name(self) -> str:
        return self.entry.name


class Spelling(NamedTuple):
    """The last daughter of an affix rule: its mother's list of strings."""

    graph: bytes


class Terminal(NamedTuple):
    """A word of a .cfg or .fcfg: the productions that have it for their only daughter."""

    rules: list[Rule]
    in_phrases: bool  # longer productions have it too
    profiles: Sequence[list[int] | None] = ()
    """In the outline's table: those of the word itself, then of each plain rule's mother."""


class NodeLabel(NamedTuple):
    """A node label. With a `suffix`, it wraps the label of what the node lacks, as in S/NP."""

    text: str
    graph: bytes
    suffix: str | None = None


class MappingRule(NamedTuple):
    """A chart-mapping rule. Its slots are numbered: inputs, then contexts, then outputs.

    The root of `graph` has slot number n under `aside_feature(n)`.
    """

    name: str
    place: Place
    graph: bytes
    inputs: int
    matched: int
    """Inputs and contexts."""
    outputs: int
    positions: tuple[tuple[int, str, int], ...]
    """A slot, then `<`, `<<` or `@`, then a slot. -1 is the start or the end of the lattice."""
    patterns: tuple[tuple[int, tuple[int, ...], str], ...]
    """A slot, a path in it, and the regular expression for the whole string there."""
    texts: tuple[tuple[tuple[int, ...], tuple[str | tuple[int, int, str], ...]], ...]
    """The strings to fill in: a path from the root, then plain text and (pattern, group, case)."""
    then: int
    """The number of the rule to try after this one has applied."""


class ChartMapping(NamedTuple):
    """What only some grammars do around lexical lookup."""

    blank_token: bytes  # empty if token-mapping is off
    token_rules: list[MappingRule]
    generics: list[Entry]
    filters: list[MappingRule]


@attrs.frozen(eq=False)
class Lexicon:
    """What a TDL grammar has below its phrase rules."""

    builder: Builder
    entries: dict[str, list[Entry]]
    """By the first word of their stems, in lower case."""
    rules: list[Rule]
    speller: Speller
    tokenizer: ReppFiles | None
    mapping: ChartMapping | None = None
    entry_files: Sequence[Source] = ()
    """The files whose entries can be compiled again on their own, in the order of reading."""


@attrs.frozen(eq=False, kw_only=True)
class CompiledGrammar:
    hierarchy: Hierarchy
    rules: list[Rule]
    roots: dict[str, Template]
    root_places: dict[str, Place]
    quick_paths: list[tuple[int, ...]]
    sources: list[Source]
    warnings: list[CdlogicWarning]
    absent: list[str] = attrs.Factory(list)
    terminals: dict[str, Terminal] = attrs.Factory(dict)
    outline: Outline
    lexicon: Lexicon | None = None
    labels: list[NodeLabel] = attrs.Factory(list)
    settings: Settings = attrs.Factory(Settings)
    models: ModelsByPattern = attrs.Factory(dict)
    """The controls of the entries, solved. An entry gets its table when it is first used."""
    table_profiles: dict[CaseTable, list[list[int]]] = attrs.Factory(dict)
    """For each pattern of the terminals, the profiles of each of its rows in the outline."""
    has_open_categories: bool = False
    """The category of some production's mother is a variable, so cases may differ in it."""
    is_restored: bool = False
    """It was compiled earlier, when its warnings were shown."""
    lock: RLock = attrs.field(factory=RLock, init=False)
    """For it and all that is made from it. See `cdlogic.turns`."""
    _cache: dict[object, Any] = attrs.field(factory=dict, init=False)

    def cached(self, kind: Callable[["CompiledGrammar"], _Cached]) -> _Cached:
        """What a room above works out about the grammar, made once and kept with it."""
        if kind not in self._cache:
            self._cache[kind] = kind(self)
        made: _Cached = self._cache[kind]
        return made

    def path(self, names: Sequence[str]) -> tuple[int, ...]:
        return tuple(map(self.hierarchy.feature, names))

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "a Grammar cannot be pickled, nor a Forest, Tree or Dialogue, which need theirs. Take "
            "what you want of it: a count, a residue, str(tree), or a tree's structure, mrs or "
            "derivation"
        )


def terminal_type(hierarchy: Hierarchy, word: str) -> int:
    """A word of a .cfg or .fcfg is a phrase with a type of its own, and nothing else."""
    return hierarchy.compound(f"word {word}")
