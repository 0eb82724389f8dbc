"""Roche's factor subtraction: the paths of a lattice that hold no forbidden sequence.

Each vertex is paired with the states of the rules' automaton that reach it. A backward pass drops
the pairs that lead nowhere, and merges those of one vertex that have the same future. The automaton
is deterministic, so no path is listed, and none comes out twice.
"""

from collections.abc import Mapping
from itertools import compress
from typing import NamedTuple

from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.local.alphabet import Symbol
from cdlogic.words.local.automaton import UNBOUND, Automaton, Bindings, Threads
from cdlogic.words.local.patterns import Pattern, bits
from cdlogic.words.local.search import on_a_path
from cdlogic.words.tags import Tag

_MOST_REMEMBERED = 300_000
_FORBIDDEN = -1
_OPENING = 0

Moves = tuple[tuple[int, int], ...]
"""The states that a word leads to, each with a mask of the cases that lead there."""


class Kind:
    """Words whose cases the rules cannot tell apart, with their moves from each state."""

    __slots__ = ("every_case", "moves", "symbols")

    def __init__(self, symbols: tuple[Symbol, ...]) -> None:
        self.symbols: dict[Symbol, int] = {}
        for rank, symbol in enumerate(symbols):
            self.symbols[symbol] = self.symbols.get(symbol, 0) | 1 << rank
        self.every_case = (1 << len(symbols)) - 1
        self.moves: dict[int, Moves] = {}


class Difference(NamedTuple):
    """`kept` has a mask of cases for each old token, and `origins` each new vertex's old one."""

    lattice: Lattice
    kept: list[int]
    origins: list[int]


class Subtractor:
    def __init__(self, forbidden: Mapping[str, Pattern]) -> None:
        self.automaton = Automaton(forbidden)
        self._forget()

    def _forget(self) -> None:
        self.automaton.forget()
        self._words: dict[tuple[str, str | None, Tag | None], Kind] = {}
        self._kinds: dict[tuple[Symbol, ...], Kind] = {}
        self._narrowed: dict[tuple[Tag, int], Tag] = {}
        self._started: dict[Symbol, Threads | None] = {}
        self._steps: dict[tuple[int, Symbol], int] = {}
        self._numbers: dict[frozenset[tuple[Bindings, int]], int] = {}
        self._states: list[frozenset[tuple[Bindings, int]]] = []
        self._may_close: list[bool] = []
        self._number({UNBOUND: self.automaton.opening & ~self.automaton.first})

    def _number(self, threads: Threads) -> int:
        """A state leaves out the matches that have yet to start, which every state has."""
        state = frozenset(threads.items())
        number = self._numbers.get(state)
        if number is None:
            number = self._numbers[state] = len(self._states)
            self._states.append(state)
            closing = self.automaton.closing
            self._may_close.append(not any(mask & closing for mask in threads.values()))
        return number

    def kind(self, token: Token) -> Kind:
        key = token.form, token.lemma, token.tag
        kind = self._words.get(key)
        if kind is None:
            symbols = self.automaton.symbols(token)
            kind = self._kinds.get(symbols)
            if kind is None:
                kind = self._kinds[symbols] = Kind(symbols)
            self._words[key] = kind
        return kind

    def _step(self, state: int, symbol: Symbol) -> int:
        automaton = self.automaton
        if symbol not in self._started:
            threads: Threads = {}
            alone = automaton.advance([(UNBOUND, automaton.first)], symbol, threads)
            self._started[symbol] = None if alone else threads
        started = self._started[symbol]
        if started is None:
            return _FORBIDDEN
        threads = started.copy()
        if automaton.advance(self._states[state], symbol, threads):
            return _FORBIDDEN
        return self._number(threads)

    def _moves(self, kind: Kind, state: int) -> Moves:
        cases: dict[int, int] = {}
        for symbol, ranks in kind.symbols.items():
            target = self._steps.get((state, symbol))
            if target is None:
                target = self._steps[state, symbol] = self._step(state, symbol)
            if target != _FORBIDDEN:
                cases[target] = cases.get(target, 0) | ranks
        moves = kind.moves[state] = tuple(cases.items())
        return moves

    def narrowed(self, tag: Tag, cases: int) -> Tag:
        narrow = self._narrowed.get((tag, cases))
        if narrow is None:
            paths = self.automaton.alphabet.paths
            narrow = self._narrowed[tag, cases] = tag.keeping(paths, list(bits(cases)))
        return narrow

    def subtract(self, lattice: Lattice, limits: Limits) -> Difference | None:
        """None if no path is left."""
        if len(self._words) + len(self._steps) + self.automaton.remembered > _MOST_REMEMBERED:
            self._forget()
        tokens = lattice.tokens
        kinds = [self.kind(token) for token in tokens]
        leaving = _leaving(lattice)
        deadline = Deadline(limits.seconds)
        reached = self._forward(tokens, kinds, leaving, limits.edges, deadline)

        # New vertices are numbered from the end. `reached` now gives each live pair its number.
        reached[-1] = {state: 0 for state in reached[-1] if self._may_close[state]}
        origins = [lattice.last]
        arcs: list[dict[tuple[int, int], int]] = [{}]
        for vertex in range(lattice.last - 1, -1, -1):
            deadline.check()
            futures: dict[tuple[object, ...], int] = {}
            live = {}
            words = [(i, kinds[i].moves, reached[tokens[i].end]) for i in leaving[vertex]]
            for state in reached[vertex]:
                future: dict[tuple[int, int], int] = {}
                for index, moves, there in words:
                    for target, cases in moves[state]:
                        if target in there:
                            arc = index, there[target]
                            future[arc] = future.get(arc, 0) | cases
                if future:
                    # Moves are in the order of their first case, so equal futures are in one order.
                    live[state] = number = futures.setdefault(tuple(future.items()), len(arcs))
                    if number == len(arcs):
                        arcs.append(future)
                        origins.append(vertex)
            reached[vertex] = live
        if not reached[0]:
            return None
        return self._assemble(lattice, kinds, arcs[::-1], origins[::-1])

    def obstacle(self, lattice: Lattice, limits: Limits) -> tuple[Token, tuple[str, ...]]:
        """In a lattice with no path left, where the longest stops and the rules that stop it."""
        automaton = self.automaton
        tokens = tuple(compress(lattice.tokens, on_a_path(lattice)))
        kinds = [self.kind(token) for token in tokens]
        leaving = _leaving(Lattice._ordered(tokens, lattice.last, ""))
        reached = self._forward(tokens, kinds, leaving, limits.edges, Deadline(limits.seconds))
        vertex = max(vertex for vertex, states in enumerate(reached) if states)
        threads = [thread for state in reached[vertex] for thread in self._states[state]]
        positions = 0
        if vertex == lattice.last:
            for _, next_ in threads:
                positions |= next_ & automaton.closing
            word = next(token for token in reversed(tokens) if token.end == vertex)
            return word, automaton.names(positions)
        for symbol in {symbol for index in leaving[vertex] for symbol in kinds[index].symbols}:
            for bindings, next_ in (*threads, (UNBOUND, automaton.first)):
                for _, matched in automaton.matched(bindings, next_, symbol):
                    positions |= matched & automaton.last
        return tokens[leaving[vertex][0]], automaton.names(positions)

    def _forward(
        self,
        tokens: tuple[Token, ...],
        kinds: list[Kind],
        leaving: list[list[int]],
        most: int,
        deadline: Deadline,
    ) -> list[dict[int, int]]:
        """The states that reach each vertex."""
        reached: list[dict[int, int]] = [{} for _ in leaving]
        reached[0][_OPENING] = 0
        extra = 0
        for here, indices in zip(reached, leaving, strict=True):
            deadline.check()
            extra += (len(here) - 1) * len(indices)
            if extra > most:
                raise exceeded("edges", f"the rules split this lattice into over {most:,} edges")
            for index in indices:
                kind, there = kinds[index], reached[tokens[index].end]
                known = kind.moves
                for state in here:
                    moves = known.get(state)
                    if moves is None:
                        moves = self._moves(kind, state)
                    for target, _ in moves:
                        there[target] = 0
        return reached

    def _assemble(
        self,
        lattice: Lattice,
        kinds: list[Kind],
        arcs: list[dict[tuple[int, int], int]],
        origins: list[int],
    ) -> Difference:
        last = len(arcs) - 1
        kept = [0] * len(kinds)
        tokens = []
        for start, leaving in enumerate(arcs):
            for (index, from_end), cases in leaving.items():
                token = lattice.tokens[index]
                kept[index] |= cases
                token = Token._make((start, last - from_end, *token[2:]))
                if cases != kinds[index].every_case and token.tag is not None:
                    token = token._replace(tag=self.narrowed(token.tag, cases))
                tokens.append(token)
        result = Lattice._ordered(tokens, last, lattice.text)
        result.markup, result.offset = lattice.markup, lattice.offset
        return Difference(result, kept, origins)


def _leaving(lattice: Lattice) -> list[list[int]]:
    """The indices of the tokens that start at each vertex."""
    leaving: list[list[int]] = [[] for _ in range(lattice.last + 1)]
    for index, token in enumerate(lattice.tokens):
        leaving[token.start].append(index)
    return leaving
