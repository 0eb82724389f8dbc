"""Roche's factor subtraction: the paths of a lattice that hold no forbidden sequence.

A *pair* is a vertex with a state of the rules' automaton that reaches it. A backward pass drops the
pairs that lead nowhere, and merges those of one vertex that have the same future. The automaton is
deterministic, so no path is listed, and none comes out twice.
"""

from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.structures.ints import Ints, PairTable
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.local.states import OPENING, SubsetStates, WordClass

_new = tuple.__new__
_VERTICES_BETWEEN_CHECKS = 16
_NONE = -1


class Subtraction:
    """The removal of the forbidden paths from one lattice.

    Making one runs the forward pass, and `finish` does the rest.
    """

    def __init__(self, states: SubsetStates, lattice: Lattice, limits: Limits) -> None:
        self._states = states
        self._lattice = lattice
        self._tokens = lattice.tokens
        self._last = lattice.last
        self._deadline = Deadline(limits.seconds)
        self.kinds: list[WordClass] = []
        """Of each token."""
        self.kept = [0] * len(lattice.tokens)
        """Each token's cases that are still on a path."""
        self.origins: list[int] = []
        """Each new vertex's old one."""
        self._ends = Ints()  # of each token
        self._firsts = Ints()  # for each vertex, the first token from there on
        self._pairs = PairTable()
        self._newest = Ints()  # for each vertex, its newest pair
        self._older = Ints()  # for each pair, the one before it at its vertex
        self._state = Ints()  # of each pair
        self._fate = Ints()  # for each pair, the new vertex that it becomes, counted from the end
        self._future = Ints()  # of one pair: arcs, each a token, a new vertex and a set of cases
        self._arcs = Ints()  # the futures of the new vertices
        self._starts = Ints()  # where each of those starts
        self._index()
        self._forward(limits.edges)

    def _index(self) -> None:
        for index in range(len(self._tokens)):
            token = self._tokens[index]
            start = token.start
            while self._firsts.size <= start:
                self._firsts.push(index)
            self._ends.push(token.end)
            self.kinds.append(self._states.kind(token))
        while self._firsts.size <= self._last:
            self._firsts.push(len(self._tokens))
        while self._newest.size <= self._last:
            self._newest.push(_NONE)

    def _reach(self, vertex: int, state: int) -> None:
        if self._pairs.get(vertex, state) < 0:
            pair = self._state.size
            self._pairs.put(vertex, state, pair)
            self._state.push(state)
            self._fate.push(_NONE)
            self._older.push(self._newest.at[vertex])
            self._newest.at[vertex] = pair

    def _forward(self, most: int) -> None:
        states = self._states
        self._reach(0, OPENING)
        extra = 0
        for vertex in range(self._last):
            if not vertex % _VERTICES_BETWEEN_CHECKS:
                self._deadline.check()
            first, stop = self._firsts.at[vertex], self._firsts.at[vertex + 1]
            pair = self._newest.at[vertex]
            while pair != _NONE:
                for index in range(first, stop):
                    move = states.first_move(self.kinds[index], self._state.at[pair])
                    while states.moves.at[move] >= 0:
                        self._reach(self._ends.at[index], states.moves.at[move])
                        move += 2
                pair = self._older.at[pair]
                if pair != _NONE:
                    extra += stop - first
                    if extra > most:
                        message = f"the rules split this lattice into over {most:,} edges"
                        raise exceeded("edges", message)

    def reached(self, vertex: int) -> list[int]:
        """The states that the paths with no forbidden sequence so far are in at a vertex."""
        found = []
        pair = self._newest.at[vertex]
        while pair != _NONE:
            found.append(self._state.at[pair])
            pair = self._older.at[pair]
        return found

    def finish(self) -> Lattice | None:
        """The lattice of the paths that are left, or None if there is none."""
        self._backward()
        if self._fate.at[0] == _NONE:
            return None
        self.origins.reverse()
        result = Lattice._ordered(self._new_tokens(), len(self.origins) - 1, self._lattice.text)
        result.markup, result.offset = self._lattice.markup, self._lattice.offset
        result.vocabulary = self._lattice.vocabulary
        return result

    def _backward(self) -> None:
        pair = self._newest.at[self._last]
        while pair != _NONE:
            if not self._states.closing(self._state.at[pair]):
                self._fate.at[pair] = 0
            pair = self._older.at[pair]
        self.origins.append(self._last)
        self._starts.push_pair(0, 0)
        for vertex in range(self._last - 1, -1, -1):
            if not vertex % _VERTICES_BETWEEN_CHECKS:
                self._deadline.check()
            numbers: dict[bytes, int] = {}
            pair = self._newest.at[vertex]
            while pair != _NONE:
                # Moves go by their first case, so equal futures are in one order.
                if future := self._future_of(vertex, self._state.at[pair]):
                    number = numbers.setdefault(future, len(self.origins))
                    if number == len(self.origins):
                        self.origins.append(vertex)
                        self._arcs.extend(future)
                        self._starts.push(self._arcs.size)
                    self._fate.at[pair] = number
                pair = self._older.at[pair]

    def _future_of(self, vertex: int, state: int) -> bytes:
        states, future = self._states, self._future
        future.size = 0
        for index in range(self._firsts.at[vertex], self._firsts.at[vertex + 1]):
            own = future.size
            move = states.first_move(self.kinds[index], state)
            while states.moves.at[move] >= 0:
                number = self._fate.at[self._pairs.get(self._ends.at[index], states.moves.at[move])]
                if number != _NONE:
                    arc = own
                    while arc < future.size and future.at[arc + 1] != number:
                        arc += 3
                    cases = states.moves.at[move + 1]
                    if arc < future.size:
                        future.at[arc + 2] = states.joined(future.at[arc + 2], cases)
                    else:
                        future.push_pair(index, number)
                        future.push(cases)
                move += 2
        return future.to_bytes()

    def _new_tokens(self) -> list[Token]:
        last = len(self.origins) - 1
        tokens = []
        for start in range(last):
            for arc in range(self._starts.at[last - start], self._starts.at[last - start + 1], 3):
                index, end = self._arcs.at[arc], last - self._arcs.at[arc + 1]
                cases = self._states.case_sets[self._arcs.at[arc + 2]]
                self.kept[index] |= cases
                token, kind = self._tokens[index], self.kinds[index]
                # A slice is a plain tuple, which unpacks faster.
                _, _, form, span, id_, tags, rules, graph, lemma, tag = token[:]
                if tag is not None and cases != kind.every_case:
                    tag = self._states.narrowed(tag, cases)
                fields = (start, end, form, span, id_, tags, rules, graph, lemma, tag)
                tokens.append(_new(Token, fields))
        return tokens
