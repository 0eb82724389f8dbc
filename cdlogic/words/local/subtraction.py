"""Roche's factor subtraction: the paths of a lattice that hold no forbidden sequence.

Each vertex is paired with the states of the rules' automaton that reach it. A backward pass drops
the pairs that lead nowhere, and merges those of one vertex that have the same future. The automaton
is deterministic, so no path is listed, and none comes out twice.
"""

from typing import Any

from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.local.states import OPENING, Kind, States

_new = tuple.__new__
_TAG = Token._fields.index("tag")
_VERTICES_BETWEEN_CHECKS = 16


def subtract(
    states: States, lattice: Lattice, limits: Limits
) -> tuple[Lattice | None, list[int], list[int]]:
    """What is left, if any path is; each old token's kept cases; each new vertex's old one."""
    work = Subtraction(states, lattice, limits)
    return work.finish() if lattice.tokens else lattice, work.kept, work.origins


class Subtraction:
    """Making one runs the forward pass, and `finish` does the rest."""

    def __init__(self, states: States, lattice: Lattice, limits: Limits) -> None:
        self._states = states
        self._lattice = lattice
        self._tokens = lattice.tokens
        self._deadline = Deadline(limits.seconds)
        self._kinds: list[Kind] = []
        self._ends: list[int] = []
        self._firsts: list[int] = []  # for each vertex, the index of the first token from there on
        self.reached: list[dict[int, int]] = []
        """The states at each vertex. The backward pass keeps the live ones, with their numbers."""
        self.kept = [0] * len(lattice.tokens)
        self.origins: list[int] = []
        self._index(lattice.last)
        self._forward(limits.edges)

    def _index(self, last: int) -> None:
        for index, token in enumerate(self._tokens):
            while len(self._firsts) <= token[0]:
                self._firsts.append(index)
            self._ends.append(token[1])
            self._kinds.append(self._states.kind(token))
        while len(self._firsts) <= last:
            self._firsts.append(len(self._tokens))
        for _ in range(last + 1):
            self.reached.append({})

    def _forward(self, most: int) -> None:
        self.reached[0][OPENING] = 0
        extra = 0
        for vertex in range(len(self.reached) - 1):
            here = self.reached[vertex]
            first, stop = self._firsts[vertex], self._firsts[vertex + 1]
            extra += (len(here) - 1) * (stop - first)
            if extra > most:
                raise exceeded("edges", f"the rules split this lattice into over {most:,} edges")
            if not vertex % _VERTICES_BETWEEN_CHECKS:
                self._deadline.check()
            for index in range(first, stop):
                kind, there = self._kinds[index], self.reached[self._ends[index]]
                for state in here:
                    moves = kind.moves.get(state)
                    if moves is None:
                        moves = self._states.learn(kind, state)
                    for move in moves:
                        there[move[0]] = 0

    def finish(self) -> Lattice | None:
        arcs = self._backward()
        if not self.reached[0]:
            return None
        arcs.reverse()
        self.origins.reverse()
        result = Lattice._ordered(self._new_tokens(arcs), len(arcs) - 1, self._lattice.text)
        result.markup, result.offset = self._lattice.markup, self._lattice.offset
        return result

    def _backward(self) -> list[dict[tuple[int, int], int]]:
        """For each new vertex, numbered from the end, the cases of each (token, new vertex)."""
        last = len(self.reached) - 1
        live = {}
        for state in self.reached[last]:
            if not self._states.closing(state):
                live[state] = 0
        self.reached[last] = live
        self.origins.append(last)
        arcs: list[dict[tuple[int, int], int]] = [{}]
        for vertex in range(last - 1, -1, -1):
            if not vertex % _VERTICES_BETWEEN_CHECKS:
                self._deadline.check()
            numbers: dict[tuple[object, ...], int] = {}
            live = {}
            here = self.reached[vertex]
            for state in here:
                future = self._future(vertex, state)
                if not future:
                    continue
                number = len(arcs)
                if len(here) > 1:
                    # Moves go by their first case, so equal futures are in one order.
                    number = numbers.setdefault(tuple(future.items()), number)
                if number == len(arcs):
                    arcs.append(future)
                    self.origins.append(vertex)
                live[state] = number
            self.reached[vertex] = live
        return arcs

    def _future(self, vertex: int, state: int) -> dict[tuple[int, int], int]:
        future: dict[tuple[int, int], int] = {}
        first, stop = self._firsts[vertex], self._firsts[vertex + 1]
        for index in range(first, stop):
            kind, there = self._kinds[index], self.reached[self._ends[index]]
            moves = kind.moves[state]
            for move in moves:
                number = there.get(move[0])
                if number is not None:
                    arc = index, number
                    future[arc] = future.get(arc, 0) | move[1]
        return future

    def _new_tokens(self, arcs: list[dict[tuple[int, int], int]]) -> list[Token]:
        last = len(arcs) - 1
        tokens = []
        for start in range(last):
            leaving = arcs[start]
            for (index, from_end), cases in leaving.items():
                self.kept[index] |= cases
                fields: list[Any] = list(self._tokens[index])
                fields[0], fields[1] = start, last - from_end
                kind = self._kinds[index]
                if cases != kind.every_case:
                    fields[_TAG] = self._states.narrowed(fields[_TAG], cases)
                tokens.append(_new(Token, fields))
        return tokens
