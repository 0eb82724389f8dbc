"""Finds the stretches of a lattice that a pattern matches on some path."""

from collections.abc import Sequence

from cdlogic.limits import Deadline
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.local.alphabet import Symbol
from cdlogic.words.local.automaton import MOST_REMEMBERED, UNBOUND, Automaton, Bindings, Threads

_Trail = tuple[Token, "_Trail"] | None
"""The words that led somewhere, last first."""
_State = frozenset[tuple[Bindings, int]]


def on_a_path(lattice: Lattice) -> list[bool]:
    """For each token, whether a path from the first vertex to the last goes through it."""
    tokens = lattice.tokens
    reached, leading = [True] + [False] * lattice.last, [False] * lattice.last + [True]
    for token in tokens:
        if reached[token.start]:
            reached[token.end] = True
    for token in reversed(tokens):
        if leading[token.end]:
            leading[token.start] = True
    if all(reached) and all(leading):
        return [True] * len(tokens)
    return [reached[token.start] and leading[token.end] for token in tokens]


def search(
    automaton: Automaton, lattice: Lattice, deadline: Deadline
) -> dict[tuple[int, int], tuple[Token, ...]]:
    """For each pair of vertices with a match between them, the words of one such match."""
    if automaton.remembered > MOST_REMEMBERED:
        automaton.forget()
    leaving: list[list[tuple[Token, Symbol]]] = [[] for _ in range(lattice.last + 1)]
    first = automaton.first
    may_start = {0}
    for token, usable in zip(lattice.tokens, on_a_path(lattice), strict=True):
        for symbol in dict.fromkeys(automaton.symbols(token)) if usable else ():
            if symbol.positions:
                leaving[token.start].append((token, symbol))
                if symbol.positions & first:
                    may_start.add(token.start)
    found = {}
    for start in sorted(may_start):
        if leaving[start]:
            for end, trail in sorted(_from(automaton, leaving, start, deadline).items()):
                found[start, end] = _words(trail)
    return found


def _from(
    automaton: Automaton,
    leaving: Sequence[Sequence[tuple[Token, Symbol]]],
    start: int,
    deadline: Deadline,
) -> dict[int, _Trail]:
    found: dict[int, _Trail] = {}
    first = automaton.first if start else automaton.opening
    agenda: dict[int, dict[_State, _Trail]] = {start: {frozenset([(UNBOUND, first)]): None}}
    while agenda:
        vertex = min(agenda)
        for state, trail in agenda.pop(vertex).items():
            deadline.check()
            for _, mask in state if vertex == len(leaving) - 1 else ():
                if mask & automaton.closing:
                    found.setdefault(vertex, trail)
            for token, symbol in leaving[vertex]:
                threads: Threads = {}
                if automaton.advance(state, symbol, threads):
                    found.setdefault(token.end, (token, trail))
                if threads:
                    there = agenda.setdefault(token.end, {})
                    there.setdefault(frozenset(threads.items()), (token, trail))
    return found


def _words(trail: _Trail) -> tuple[Token, ...]:
    words = []
    while trail is not None:
        word, trail = trail
        words.append(word)
    return tuple(reversed(words))
