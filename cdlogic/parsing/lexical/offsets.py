"""Words without their offsets, so that a token is analysed once, wherever it comes again.

Token mapping writes a token's character offsets and ids into its structure, and an entry takes them
in. Here those strings give way to *stand-ins*: types that meet whatever any string meets. The real
strings are put back into the few words that reach a forest, which is thus the same as without them.
Where the outcome would depend on the real string, the hierarchy raises `StandInError`, and the
sentence is looked up again as it is.
"""

from collections.abc import Callable, Iterator
from functools import cache

from cdlogic.forest.edges import Edge
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse
from cdlogic.parsing.chart.states import States
from cdlogic.structures.loosening import with_strings
from cdlogic.structures.workspace import MISSING, Workspace
from cdlogic.words.lattice import Token

_NO_STATE = -1


class OffsetPaths:
    """Where a token has offsets and ids, and the strings that mapping rules make of its offsets.

    Any other choice of paths would give the same readings, only more slowly.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        assert grammar.lexicon and grammar.lexicon.mapping
        settings = grammar.settings
        self.hierarchy = grammar.hierarchy
        self.space = Workspace(grammar.hierarchy)
        offsets = [grammar.path(settings.token_from_path), grammar.path(settings.token_to_path)]
        made = [
            path[1:]
            for rule in grammar.lexicon.mapping.token_rules
            for path, parts in rule.texts
            if any(not isinstance(p, str) and rule.patterns[p[0]][1] in offsets for p in parts)
        ]
        self._paths = [path for path in dict.fromkeys(offsets + made) if path]
        self._ids = grammar.path([*settings.token_id_path, "LIST"])
        self._first, self._rest = grammar.path(["FIRST", "REST"])

    def nodes(self, token: int) -> Iterator[int]:
        """The values at those paths in a token that is loaded in `space`. Some may be missing."""
        space = self.space
        for path in self._paths:
            yield space.follow(token, path)
        cell = space.follow(token, self._ids)
        while cell != MISSING:
            yield space.arc(cell, self._first)
            cell = space.arc(cell, self._rest)


class _Spot:
    """The tokens of one lookup: their `graphs` with stand-ins, and the `strings` for those.

    `copies` has each edge that has got the strings back so far.
    """

    def __init__(self, paths: OffsetPaths, tokens: tuple[Token, ...]) -> None:
        space, hierarchy = paths.space, paths.hierarchy
        stand_ins: dict[int, int] = {}
        graphs = []
        for token in tokens:
            space.clear()
            root = space.load(token.graph or b"")
            for node in [each for each in paths.nodes(root) if each >= 0]:
                if hierarchy.is_literal(string := space.type_of(node)):
                    if string not in stand_ins:
                        stand_ins[string] = hierarchy.stand_in(len(stand_ins))
                    space.replace(node, space.new(stand_ins[string]))
            graphs.append(space.freeze(root))
        self.graphs = tuple(graphs)
        self.strings = {stand_in: string for string, stand_in in stand_ins.items()}
        self.copies: dict[Edge, Edge] = {}


class Offsets:
    """Takes the offsets out of the tokens of one sentence, and puts them back into their words."""

    def __init__(self, paths: OffsetPaths) -> None:
        self._paths = paths
        self._space = paths.space
        self._places: dict[tuple[Token, ...], _Spot] = {}

    def hidden(self, tokens: tuple[Token, ...]) -> tuple[bytes, ...]:
        """The graphs of the tokens of one lookup, with a stand-in for each distinct offset."""
        place = self._places[tokens] = self._places.get(tokens) or _Spot(self._paths, tokens)
        return place.graphs

    def graph(self, lookup: Lookup, graph: bytes) -> bytes:
        """The graph of a word as it is at one place."""
        return with_strings(self._space, graph, self._places[lookup.tokens].strings)

    def placed(self, lookup: Lookup, states: States | None = None) -> Lookup:
        """A lookup whose words have their offsets, and their states in a table if one is given."""
        place, words = self._places[lookup.tokens], []
        for word in lookup.words:
            edge = self._copy(word.edge, place)
            state = states.intern(edge.value[0], 0, None, None) if states else _NO_STATE
            words.append(Word(state, edge))
        return lookup.keeping(words)

    def all_placed(self, lookups: list[Lookup]) -> Callable[[], list[Lookup]]:
        """What gives these lookups with their offsets, the same ones each time, on demand."""
        return cache(lambda: [self.placed(lookup) for lookup in lookups])

    def _copy(self, top: Edge, place: _Spot) -> Edge:
        copies = place.copies
        pending: list[tuple[Edge, Edge]] = []

        def copy_of(edge: Edge) -> Edge:
            use, copy = edge.use, copies.get(edge)
            if copy is not None:
                return copy
            if isinstance(use, EntryUse):
                graph = with_strings(self._space, use.template.graph, place.strings)
                use = EntryUse(use.entry, use.template._replace(graph=graph))
            elif use is not None:
                return edge  # a lexical rule or a spelling
            copy = copies[edge] = Edge(-1, -1, edge.complete, use, [])
            if edge.has_value:
                copy.show((with_strings(self._space, edge.value[0], place.strings), None))
            pending.append((edge, copy))
            return copy

        placed = copy_of(top)
        for edge, copy in pending:
            for left, right, transition in edge.steps:
                copy.steps.append((left and copy_of(left), right and copy_of(right), transition))
        return placed
