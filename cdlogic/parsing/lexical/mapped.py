"""Lexical lookup for a grammar with chart mapping: entries take in their tokens."""

from collections.abc import Iterator
from typing import NamedTuple

from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar import entries
from cdlogic.grammar.grammar import ChartMapping, CompiledGrammar, Entry
from cdlogic.grammar.mapping.tokens import TokenMaker, TokenMapper
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.lexical.dependencies import Narrower
from cdlogic.parsing.lexical.filters import Filter
from cdlogic.parsing.lexical.lexicon import LexicalParser, in_gaps, stems_of, word_of
from cdlogic.parsing.lexical.order import WordOrder
from cdlogic.structures.loosening import literals_in, without_strings
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, Template
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Lattice, Token

_BYTES_PER_RECORD = 1000


class _Found(NamedTuple):
    """What one token gives: its own words, and the multi-word entries that it may begin."""

    words: list[Word] | None  # None if no entry accounts for the token
    longer: list[Entry]


def _token_mapper(grammar: CompiledGrammar) -> TokenMapper:
    assert grammar.lexicon and grammar.lexicon.mapping
    return TokenMapper(grammar, grammar.lexicon.mapping)


class _GenericSlots:
    """The generic entries expanded, what each asks of its token, and the strings that they name."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        assert grammar.lexicon and grammar.lexicon.mapping
        builder, space = grammar.lexicon.builder, Workspace(grammar.hierarchy)
        path = (MOTHER, *grammar.path([*grammar.settings.tokens_path, "FIRST"]))
        self.templates = {e: builder.template(e.pieces()) for e in grammar.lexicon.mapping.generics}
        self.slots = {
            entry: space.freeze(space.grow_paths(space.load(template.graph), [path])[0])
            for entry, template in self.templates.items()
        }
        first = grammar.hierarchy.declared_count
        self.named = frozenset().union(*(literals_in(space, g, first) for g in self.slots.values()))


class MappingParser(LexicalParser):
    """The `LexicalParser` of a grammar with token mapping, generic entries or lexical filters.

    A token's graph has its offsets, so a corpus keeps bringing new ones. `memory` is roughly the
    bytes that are cached for them, by which the parser knows when to start afresh.
    """

    def __init__(self, grammar: CompiledGrammar, mapping: ChartMapping, states: Combiner) -> None:
        super().__init__(grammar, states)
        self.memory = 0
        self._generics = mapping.generics
        self._mapper = grammar.cached(_token_mapper) if mapping.blank_token else None
        self._filter = Filter(grammar.hierarchy, mapping.filters, WordOrder(grammar), states)
        self._maker = TokenMaker(grammar.hierarchy, grammar.settings, grammar.sources)
        self._tokens_path = (MOTHER, *grammar.path(grammar.settings.tokens_path))
        self._last_path = (MOTHER, *grammar.path(grammar.settings.last_token_path))
        self._string = grammar.hierarchy.types.get("string", TOP)
        self._fitting: dict[bytes, list[Entry]] = {}
        self._held: tuple[tuple[Token, ...], bytes] = (), b""
        self._latest: Lattice | None = None
        self._templates: dict[Entry, Template] = {}
        self._by_token: dict[tuple[str, bytes | None], _Found] = {}
        self._by_tokens: dict[tuple[object, ...], list[Word]] = {}

    def inherit(self, earlier: "MappingParser") -> None:
        """Take over what an earlier one has learned that holds at any offset and in any table."""
        self._templates, self._fitting = earlier._templates, earlier._fitting
        self._analyses = earlier._analyses

    def mapped(self, lattice: Lattice) -> Lattice:
        """The lattice after token mapping. One that was mapped before is mapped from its origin."""
        if self._mapper and lattice is not self._latest:
            given, states = lattice.origin or lattice, self._states
            lattice = self._latest = self._mapper.mapped(given, states.limits, states.deadline)
        return lattice

    def filtered(self, lookups: list[Lookup], last: int, narrowed: Narrower) -> list[Lookup]:
        """The lookups that the lexical filters leave."""
        return self._filter.kept(lookups, last, narrowed)

    def look_up(self, lattice: Lattice) -> tuple[list[Lookup], list[Token]]:
        lattice = self.mapped(lattice)
        lookups = []
        for token in lattice.tokens:
            key = word_of(token), token.graph
            words, longer = self._by_token.get(key) or self._look_up_alone(token)
            if words is not None:
                lookups.append(Lookup(token.start, token.end, (token,), words))
            for entry in self._continued(lattice, longer, token):
                for tokens in self._alignments(lattice, entry, token):
                    words = self._look_up_together(entry, tokens)
                    lookups.append(Lookup(token.start, tokens[-1].end, tokens, words))
        return lookups, in_gaps(lattice, lookups)

    def _look_up_alone(self, token: Token) -> _Found:
        word = word_of(token)
        stems = stems_of(self._analyse(word))
        listed = [entry for stem in stems for entry in self._lexicon.entries.get(stem, ())]
        alone = [entry for entry in listed if len(entry.stem) == 1]
        words = [each for entry in alone for each in self._listed(entry, (token,))]
        generics = self._generics_for(token)
        words += [each for entry in generics for each in self._generic(entry, token, stems)]
        found = _Found(words if words or alone else None, [e for e in listed if len(e.stem) > 1])
        self._by_token[word, token.graph] = found
        self.memory += _BYTES_PER_RECORD + len(token.graph or b"")
        return found

    def _look_up_together(self, entry: Entry, tokens: tuple[Token, ...]) -> list[Word]:
        key = (entry, *((word_of(token), token.graph) for token in tokens))
        if key not in self._by_tokens:
            self._by_tokens[key] = self._listed(entry, tokens)
            self.memory += _BYTES_PER_RECORD
        return self._by_tokens[key]

    def _listed(self, entry: Entry, tokens: tuple[Token, ...]) -> list[Word]:
        if entry not in self._templates:
            self._templates[entry] = entries.template_of(self._grammar, self._maker.space, entry)
        template = self._with_tokens(self._templates[entry], tokens)
        if template is None:
            return []
        first, last = word_of(tokens[0]), word_of(tokens[-1])
        return self._apply_rules(self._leaf(entry, template), entry.stem, entry.stem, first, last)

    def _generic(self, entry: Entry, token: Token, stems: list[str]) -> Iterator[Word]:
        """As in ACE, the entry stands for each stem that the token could be a form of."""
        template = self._with_tokens(self._grammar.cached(_GenericSlots).templates[entry], (token,))
        if template is None:
            return
        hierarchy, settings, word = self._grammar.hierarchy, self._grammar.settings, word_of(token)
        start = None
        for stem in stems:
            written = entry.stem or (stem,)
            if settings.generics_overwrite_orth:
                written, string = (stem,), hierarchy.literal(stem)
                space = self._maker.space
                own = entries.respelled(space, hierarchy, template, settings.orth_path, string)
                start = self._leaf(entry, own)
                self.memory += len(own.graph)
            start = start or self._leaf(entry, template)
            yield from self._apply_rules(start, written, (stem,), word, word)

    def _generics_for(self, token: Token) -> list[Entry]:
        """Those that may take a token. Tokens that differ only in strings share the answer."""
        if not self._mapper:
            return self._generics
        space, generics = self._maker.space, self._grammar.cached(_GenericSlots)
        space.clear()
        first, string = self._grammar.hierarchy.declared_count, self._string
        plain = space.freeze(
            without_strings(space, token.graph or b"", first, generics.named, string)
        )
        if plain not in self._fitting:
            self._fitting[plain] = [
                entry
                for entry, slot in generics.slots.items()
                if space.unify(space.load(slot), space.load(plain))
            ]
        return self._fitting[plain]

    def _with_tokens(self, template: Template, tokens: tuple[Token, ...]) -> Template | None:
        if not self._mapper:
            return template
        space = self._maker.space
        if self._held[0] != tokens:
            self._held = tokens, self._holder(tokens)
        space.clear()
        root = space.load(template.graph)
        if not space.unify(root, space.load(self._held[1])) or space.is_cyclic(root):
            return None
        graph = space.freeze(root)
        self.memory += _BYTES_PER_RECORD + len(graph)
        return template._replace(graph=graph)

    def _holder(self, tokens: tuple[Token, ...]) -> bytes:
        """A structure that has nothing but the tokens, where an entry takes them."""
        space = self._maker.space
        space.clear()
        root, nodes = space.new(TOP), [space.load(token.graph or b"") for token in tokens]
        values = [(self._tokens_path, self._maker.list_of(nodes))]
        if self._last_path[1:]:
            values.append((self._last_path, nodes[-1]))
        for path, value in values:
            space.unify(space.grow_paths(root, [path])[0], value)
        return space.freeze(root)
