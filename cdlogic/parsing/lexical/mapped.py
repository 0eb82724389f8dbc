"""Lexical lookup for a grammar with chart mapping: entries take in their tokens."""

from collections import Counter, OrderedDict
from collections.abc import Iterator
from typing import NamedTuple

from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar import entries
from cdlogic.grammar.grammar import ChartMapping, CompiledGrammar, Entry
from cdlogic.grammar.mapping.tokens import TokenMaker, TokenMapper
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.chart.packed import Start
from cdlogic.parsing.lexical.dependencies import Narrower
from cdlogic.parsing.lexical.filters import Filter
from cdlogic.parsing.lexical.lexicon import LexicalParser, in_gaps, stems_of, word_of
from cdlogic.parsing.lexical.offsets import OffsetPaths, Offsets
from cdlogic.structures.hierarchy import StandInError
from cdlogic.structures.loosening import literals_in, without_strings
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, Template
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Lattice, Token

_BYTES_PER_RECORD, _BYTES_PER_WORD = 1000, 3000
_MOST_TEMPLATE_BYTES = 16 << 20

_TokenGraphs = tuple[bytes, ...]
_TokenKey = tuple[str, _TokenGraphs, bool]  # the last says whether offsets are hidden


class _Found(NamedTuple):
    """What one token gives: its own words, and the multi-word entries that it may begin."""

    words: list[Word] | None  # None if no entry accounts for the token
    longer: list[Entry]


def _graphs_of(tokens: tuple[Token, ...]) -> _TokenGraphs:
    return tuple([token.graph or b"" for token in tokens])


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


class _Templates:
    """The entries that were last used, expanded. They need no table, so they outlast renewals."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._space = Workspace(grammar.hierarchy)
        self._kept: OrderedDict[Entry, Template] = OrderedDict()
        self._bytes = 0

    def of(self, entry: Entry) -> Template:
        template = self._kept.get(entry)
        if template is not None:
            self._kept.move_to_end(entry)
            return template
        template = self._kept[entry] = entries.template_of(self._grammar, self._space, entry)
        self._bytes += _BYTES_PER_RECORD + len(template.graph)
        while self._bytes > _MOST_TEMPLATE_BYTES and self._kept:
            self._bytes -= _BYTES_PER_RECORD + len(self._kept.popitem(last=False)[1].graph)
        return template


class MappingParser(LexicalParser):
    """The `LexicalParser` of a grammar with token mapping, generic entries or lexical filters.

    It caches words by the graphs of their tokens. `memory` is roughly the bytes of all that it
    caches outside its table of states, by which the parser knows when to start afresh.
    """

    def __init__(self, grammar: CompiledGrammar, mapping: ChartMapping, states: Combiner) -> None:
        super().__init__(grammar, states)
        self.memory = 0
        self._generics = mapping.generics
        self._mapper = grammar.cached(_token_mapper) if mapping.blank_token else None
        self._filter = Filter(grammar, states)
        self._maker = TokenMaker(grammar.hierarchy, grammar.settings, grammar.sources)
        self._tokens_path = (MOTHER, *grammar.path(grammar.settings.tokens_path))
        self._last_path = (MOTHER, *grammar.path(grammar.settings.last_token_path))
        self._string = grammar.hierarchy.types.get("string", TOP)
        self._fitting: dict[bytes, list[Entry]] = {}
        self._held: tuple[_TokenGraphs, bytes] = (), b""
        self._latest: Lattice | None = None
        self._templates = grammar.cached(_Templates)
        self._by_token: dict[_TokenKey, _Found] = {}
        self._uses = Counter[_TokenKey]()
        self._by_tokens: dict[tuple[object, ...], list[Word]] = {}
        self._hides = bool(self._mapper) and all(rule.is_plain for rule in self._lexicon.rules)

    def take_over(self, older: "MappingParser", most_bytes: int) -> None:
        """Keep the words of the tokens that came most often, from a parser that this one replaces.

        Words without offsets have no choices, so each needs only a state in the new table.
        """
        for key, uses in older._uses.most_common():
            if uses < 2 or self.memory + self._states.memory() > most_bytes:
                break
            words, longer = older._by_token[key]
            self._by_token[key] = _Found(words and [*map(self._moved, words)], longer)
            self._uses[key] = uses // 2
            self.memory += _BYTES_PER_RECORD

    def _moved(self, word: Word) -> Word:
        graph = word.edge.value[0]
        moved = Word(self._states.intern(graph, 0, None, None), word.edge)
        moved.profiles, moved.dependencies = word.profiles, word.dependencies
        self.memory += _BYTES_PER_WORD + 2 * len(graph)  # its entry and its stem come along
        return moved

    def offsets(self) -> Offsets | None:
        """What hides those of one sentence, or None if the grammar has none or must keep them."""
        return Offsets(self._grammar.cached(OffsetPaths)) if self._hides else None

    def mapped(self, lattice: Lattice) -> Lattice:
        """The lattice after token mapping. One that was mapped before is mapped from its origin."""
        if self._mapper and lattice is not self._latest:
            given, states = lattice.origin or lattice, self._states
            lattice = self._latest = self._mapper.mapped(given, states.limits, states.deadline)
        return lattice

    def filtered(
        self, lookups: list[Lookup], last: int, narrowed: Narrower, offsets: Offsets | None = None
    ) -> list[Lookup]:
        """The lookups that the lexical filters leave. `offsets` is what hid theirs, if any did."""
        return self._filter.kept(lookups, last, narrowed, offsets)

    def look_up(
        self, lattice: Lattice, offsets: Offsets | None = None
    ) -> tuple[list[Lookup], list[Token]]:
        """With `offsets` the words have stand-ins. If one has choices, raises `StandInError`."""
        lattice = self.mapped(lattice)
        graphs_of, hides = offsets.hidden if offsets else _graphs_of, offsets is not None
        lookups = []
        for token in lattice.tokens:
            key = word_of(token), graphs_of((token,)), hides
            words, longer = self._by_token.get(key) or self._look_up_alone(*key)
            self._uses[key] += hides
            if words is not None:
                lookups.append(Lookup(token.start, token.end, (token,), words))
            for entry in self._continued(lattice, longer, token):
                for tokens in self._alignments(lattice, entry, token):
                    words = self._look_up_together(entry, tokens, graphs_of(tokens), hides)
                    lookups.append(Lookup(token.start, tokens[-1].end, tokens, words))
        return lookups, in_gaps(lattice, lookups)

    def _look_up_alone(self, word: str, graphs: _TokenGraphs, hides: bool) -> _Found:
        stems = stems_of(self._analyse(word))
        listed = [entry for stem in stems for entry in self._lexicon.entries.get(stem, ())]
        alone = [entry for entry in listed if len(entry.stem) == 1]
        words = [each for entry in alone for each in self._listed(entry, graphs, word, word, hides)]
        for entry in self._generics_for(graphs[0]):
            words += self._generic(entry, graphs, word, stems, hides)
        found = _Found(words if words or alone else None, [e for e in listed if len(e.stem) > 1])
        self._by_token[word, graphs, hides] = found
        self.memory += _BYTES_PER_RECORD * len(stems) + _BYTES_PER_WORD * len(words)
        return found

    def _look_up_together(
        self, entry: Entry, tokens: tuple[Token, ...], graphs: _TokenGraphs, hides: bool
    ) -> list[Word]:
        first, last = word_of(tokens[0]), word_of(tokens[-1])
        words = self._by_tokens.get(key := (entry, first, last, graphs, hides))
        if words is None:
            words = self._by_tokens[key] = self._listed(entry, graphs, first, last, hides)
            self.memory += _BYTES_PER_RECORD * len(tokens) + _BYTES_PER_WORD * len(words)
        return words

    def _listed(
        self, entry: Entry, graphs: _TokenGraphs, first: str, last: str, hides: bool
    ) -> list[Word]:
        template = self._with_tokens(self._templates.of(entry), graphs, hides)
        if template is None:
            return []
        return self._apply_rules(self._leaf(entry, template), entry.stem, entry.stem, first, last)

    def _generic(
        self, entry: Entry, graphs: _TokenGraphs, word: str, stems: list[str], hides: bool
    ) -> Iterator[Word]:
        """As in ACE, the entry stands for each stem that the token could be a form of."""
        expanded = self._grammar.cached(_GenericSlots).templates[entry]
        template = self._with_tokens(expanded, graphs, hides)
        if template is None:
            return
        hierarchy, settings = self._grammar.hierarchy, self._grammar.settings
        start = None
        for stem in stems:
            written = entry.stem or (stem,)
            if settings.generics_overwrite_orth:
                written, string = (stem,), hierarchy.literal(stem)
                space = self._maker.space
                own = entries.respelled(space, hierarchy, template, settings.orth_path, string)
                start = self._leaf(entry, own)
            start = start or self._leaf(entry, template)
            yield from self._apply_rules(start, written, (stem,), word, word)

    def _leaf(self, entry: Entry, template: Template) -> Start:
        self.memory += len(template.graph)
        return super()._leaf(entry, template)

    def _generics_for(self, token: bytes) -> list[Entry]:
        """Those that may take a token. Tokens that differ only in strings share the answer."""
        if not self._mapper:
            return self._generics
        space, generics = self._maker.space, self._grammar.cached(_GenericSlots)
        space.clear()
        first, string = self._grammar.hierarchy.declared_count, self._string
        plain = space.freeze(without_strings(space, token, first, generics.named, string))
        if plain not in self._fitting:
            self.memory += _BYTES_PER_RECORD + len(plain)
            self._fitting[plain] = [
                entry
                for entry, slot in generics.slots.items()
                if space.unify(space.load(slot), space.load(plain))
            ]
        return self._fitting[plain]

    def _with_tokens(
        self, template: Template, graphs: _TokenGraphs, hides: bool
    ) -> Template | None:
        if not self._mapper:
            return template
        if hides and template.groups:
            raise StandInError  # its patches could not be given their offsets back
        space = self._maker.space
        if self._held[0] != graphs:
            self._held = graphs, self._holder(graphs)
        space.clear()
        root = space.load(template.graph)
        if not space.unify(root, space.load(self._held[1])) or space.is_cyclic(root):
            return None
        return template._replace(graph=space.freeze(root))

    def _holder(self, graphs: _TokenGraphs) -> bytes:
        """A structure that has nothing but the tokens, where an entry takes them."""
        space = self._maker.space
        space.clear()
        root, nodes = space.new(TOP), [space.load(graph) for graph in graphs]
        values = [(self._tokens_path, self._maker.list_of(nodes))]
        if self._last_path[1:]:
            values.append((self._last_path, nodes[-1]))
        for path, value in values:
            space.unify(space.grow_paths(root, [path])[0], value)
        return space.freeze(root)
