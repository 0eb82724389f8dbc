"""A compiled grammar and its parts, the same for every format: all that the parser reads."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from threading import RLock
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypeVar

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

if TYPE_CHECKING:
    from cdlogic.grammar.transfer.rules import RuleSet

_Cached = TypeVar("_Cached")


class Place(NamedTuple):
    """Where something is defined: an offset in a source, made a line and a column on demand."""

    source: Source
    at: int

    @property
    def location(self) -> Location:
        return self.source.locate(self.at)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Gives this place to any error of the block that has no location of its own."""
        try:
            yield
        except CdlogicError as error:
            raise type(error)(error.message, error.location or self.location, error.hint) from None


@attrs.frozen(eq=False)
class Rule:
    """A phrase rule, a lexical rule or a production, with `arity` daughters.

    A `spanning` one applies only over the whole sentence. A TDL rule whose alternatives differ in
    their number of daughters is a `Rule` for each number.
    """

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
        """The mother and daughters, with their choices.

        From a cache, one with choices is unpacked only now: parsing needs its table alone.
        """
        template = self._template
        if not isinstance(template, Template):
            object.__setattr__(self, "_template", template := template())
        return template

    @property
    def is_plain(self) -> bool:
        """Whether it has no choice and no computed value."""
        return not (self.template.groups or self.computed)


@attrs.frozen(eq=False)
class Entry:
    """A TDL lexical entry, not yet expanded: `pieces` fetches its definition and addenda.

    One whose spelling is a choice is an `Entry` for each spelling.
    """

    name: str
    stem: tuple[str, ...]
    pieces: Callable[[], Sequence[Definition]]
    meanings: Sequence[str] = ()
    """What generation finds it by: see `meanings.keys_of`."""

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
    """The list of strings that an affix rule gives its mother, passed as a last daughter."""

    graph: bytes


class Terminal(NamedTuple):
    """A word of a .cfg or .fcfg: the productions that have it for their only daughter."""

    rules: list[Rule]
    in_phrases: bool  # longer productions have it too
    valences: Sequence[list[int] | None] = ()
    """The numbers of valences in the outline: the bare word's, then each plain rule's mother's."""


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
    """A grammar's token-mapping rules, generic entries and lexical filters."""

    blank_token: bytes  # empty if token-mapping is off
    token_rules: list[MappingRule]
    generics: list[Entry]
    filters: list[MappingRule]


class Idioms(NamedTuple):
    """What the idiom check needs: the sign of the `non-idiom-root`, and what fetches the rules."""

    root: bytes
    rules: Callable[[], "RuleSet"]


@attrs.frozen(eq=False)
class Lexicon:
    """The word level of a TDL grammar: entries, lexical rules, spelling rules and the tokenizer."""

    builder: Builder
    entries: Mapping[str, list[Entry]]
    """By the first word of their stems, in lower case."""
    rules: list[Rule]
    speller: Speller
    tokenizer: ReppFiles | None
    mapping: ChartMapping | None = None
    entry_files: Sequence[Source] = ()
    """The files whose entries can be compiled again on their own, in the order of reading."""
    tagger: bytes | memoryview | None = None
    """The model of the `Tagger` that gives tokens their parts of speech."""
    idioms: Idioms | None = None
    stored_counts: Sequence[int] | None = None

    def entry_counts(self) -> dict[str, int]:
        """How many entries each word has. A lexicon from the cache need not unpack them to say."""
        counts = self.stored_counts or map(len, self.entries.values())
        return dict(zip(self.entries, counts, strict=True))


@attrs.frozen(eq=False, kw_only=True)
class CompiledGrammar:
    """A grammar ready to parse with, whether it was written in TDL, .fcfg or .cfg.

    A TDL grammar has a `lexicon`; any other has `terminals`.

    Attributes:
        hierarchy: Its types and features, whose numbers all its graphs use.
        rules: The phrase rules.
        roots: By name, what a phrase over the whole sentence must unify with: any one of them.
        root_places: Where each root is defined.
        quick_paths: The paths of the quick check, likeliest failure first.
        sources: Every file that was read.
        warnings: Those of reading and compiling it.
        absent: The files that would have been read, had they existed.
        terminals: The words of a .cfg or .fcfg, by form.
        outline: Its context-free approximation, with which words are removed before the chart.
        lexicon: The entries and lexical rules of a TDL grammar.
        labels: The node labels of a TDL grammar, in the order in which they are tried.
        settings: What its config says.
        models: The controls of the entries, solved. An entry gets its table on first use.
        table_profiles: For each case table of the terminals, each row's valences in the outline.
        has_open_categories: Whether some production's mother has a variable for its category.
        is_restored: Whether it was compiled earlier, when its warnings were shown.
        lock: Guards it and all that is made from it. See `cdlogic.turns`.
    """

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
    table_profiles: dict[CaseTable, list[list[int]]] = attrs.Factory(dict)
    has_open_categories: bool = False
    is_restored: bool = False
    lock: RLock = attrs.field(factory=RLock, init=False)
    _cache: dict[object, Any] = attrs.field(factory=dict, init=False)

    def cached(self, kind: Callable[["CompiledGrammar"], _Cached]) -> _Cached:
        """`kind(self)`, made once: a cache for what other packages derive from the grammar."""
        if kind not in self._cache:
            self._cache[kind] = kind(self)
        made: _Cached = self._cache[kind]
        return made

    def path(self, names: Sequence[str]) -> tuple[int, ...]:
        """The numbers of a path's features."""
        return tuple(map(self.hierarchy.feature, names))

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "a Grammar cannot be pickled, nor a Forest, Tree or Dialogue, which need theirs. Take "
            "what you want of it: a count, a residue, str(tree), or a tree's structure, mrs or "
            "derivation"
        )


def terminal_type(hierarchy: Hierarchy, word: str) -> int:
    """The type of a word of a .cfg or .fcfg. In the chart the word is a bare node of that type."""
    return hierarchy.compound(f"word {word}")
