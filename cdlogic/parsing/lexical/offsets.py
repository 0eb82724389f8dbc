"""Words without their offsets, so that a token is analysed once, wherever it comes again.

Token mapping writes a token's character offsets and ids into its structure, and an entry takes them
in. Here those strings give way to *stand-ins*: types that meet whatever any string meets. The real
strings are put back into the few words that reach a forest, which is thus the same as without them.
Where the outcome would depend on the real string, the hierarchy raises `StandInError`, and the
sentence is looked up again as it is.
"""

from collections.abc import Callable
from functools import cache

from cdlogic.forest.edges import Edge
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse
from cdlogic.parsing.chart.states import States
from cdlogic.structures import signature as _signature
from cdlogic.structures import workspace as _workspace
from cdlogic.structures.loosening import with_strings
from cdlogic.structures.template import Template
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Token

# Declared in the .pxd, which makes them C ints.
_MISSING, _SEALED, _STAND_IN = _workspace.MISSING, _signature.SEALED, _signature.STAND_IN
_NO_STATE = -1


class OffsetPaths:
    """Where a token has offsets and ids, and the strings that mapping rules make of its offsets.

    Any other choice of paths would give the same readings, only more slowly.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        assert grammar.lexicon and grammar.lexicon.mapping
        settings = grammar.settings
        self._hierarchy = grammar.hierarchy
        self._declared = grammar.hierarchy.declared_count
        self._stand_ins: list[int] = []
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

    def nodes(self, token: int) -> list[int]:
        """The values at those paths in a token that is loaded in `space`. Some may be missing."""
        space, found = self.space, []
        for path in self._paths:
            found.append(space.follow(token, path))
        cell = space.follow(token, self._ids)
        while cell != _MISSING:
            found.append(space.arc(cell, self._first))
            cell = space.arc(cell, self._rest)
        return found

    def stand_in(self, number: int) -> int:
        while len(self._stand_ins) <= number:
            self._stand_ins.append(self._hierarchy.stand_in(len(self._stand_ins)))
        return self._stand_ins[number]

    def is_string(self, type_: int) -> bool:
        flags = self.space.signature.type_flags.at[type_]
        return type_ >= self._declared and flags & (_SEALED | _STAND_IN) == _SEALED


class _Spot:
    """The tokens of one lookup: their `graphs` with stand-ins, and the `strings` for those.

    `copies` has each edge that has got the strings back so far.
    """

    def __init__(self, paths: OffsetPaths, tokens: tuple[Token, ...]) -> None:
        self.strings: dict[int, int] = {}
        self.copies: dict[Edge, Edge] = {}
        self._hide(paths, tokens)

    def _hide(self, paths: OffsetPaths, tokens: tuple[Token, ...]) -> None:
        space = paths.space
        stand_ins: dict[int, int] = {}
        graphs = []
        for token in tokens:
            space.clear()
            for node in paths.nodes(space.load(token.graph or b"")):
                string = space.type_of(node) if node >= 0 else 0
                if paths.is_string(string):
                    stand_in = stand_ins.setdefault(string, paths.stand_in(len(stand_ins)))
                    self.strings[stand_in] = string
                    space.write(node, stand_in)
            graphs.append(space.heap.to_bytes())
        self.graphs = tuple(graphs)


class Offsets:
    """Takes the offsets out of the tokens of one sentence, and puts them back into their words."""

    def __init__(self, paths: OffsetPaths) -> None:
        self._paths = paths
        self._space = self._paths.space
        self._places: dict[tuple[Token, ...], _Spot] = {}

    def hidden(self, tokens: tuple[Token, ...]) -> tuple[bytes, ...]:
        """The graphs of the tokens of one lookup, with a stand-in for each distinct offset."""
        place = self._places.get(tokens)
        if place is None:
            place = self._places[tokens] = _Spot(self._paths, tokens)
        return place.graphs

    def graph(self, lookup: Lookup, graph: bytes) -> bytes:
        """The graph of a word as it is at one place."""
        place = self._places[lookup.tokens]
        return with_strings(self._space, graph, place.strings)

    def are_alike(self, lookups: list[Lookup]) -> bool:
        """Whether each stand-in stands for the same string in all these lookups."""
        strings: dict[int, int] = {}
        for lookup in lookups:
            place = self._places[lookup.tokens]
            for stand_in, string in place.strings.items():
                if strings.setdefault(stand_in, string) != string:
                    return False
        return True

    def placed(self, lookup: Lookup, states: States | None = None) -> Lookup:
        """A lookup whose words have their offsets, and their states in a table if one is given."""
        place, words = self._places[lookup.tokens], []
        for word in lookup.words:
            edge = self._copy(word.edge, place)
            state = states.intern(edge.value[0], 0, None, None) if states is not None else _NO_STATE
            words.append(Word(state, edge))
        return lookup.keeping(words)

    def all_placed(self, lookups: list[Lookup]) -> Callable[[], list[Lookup]]:
        """What gives these lookups with their offsets, the same ones each time, on demand."""
        return cache(lambda: [self.placed(lookup) for lookup in lookups])

    def _copy(self, top: Edge, place: _Spot) -> Edge:
        pending: list[Edge] = []
        placed = self._copy_of(top, place, pending)
        for edge in pending:
            copy = place.copies[edge]
            for left, right, transition in edge.steps:
                left = None if left is None else self._copy_of(left, place, pending)
                right = None if right is None else self._copy_of(right, place, pending)
                copy.steps.append((left, right, transition))
        return placed

    def _copy_of(self, edge: Edge, place: _Spot, pending: list[Edge]) -> Edge:
        use, copy = edge.use, place.copies.get(edge)
        if copy is not None:
            return copy
        if isinstance(use, EntryUse):
            graph, groups, network = use.template
            graph = with_strings(self._space, graph, place.strings)
            use = EntryUse(use.entry, Template(graph, groups, network))
        elif use is not None:
            return edge  # a lexical rule or a spelling
        copy = place.copies[edge] = Edge(-1, -1, edge.complete, use, [])
        if edge.has_value:
            copy.show((with_strings(self._space, edge.value[0], place.strings), None))
        pending.append(edge)
        return copy
