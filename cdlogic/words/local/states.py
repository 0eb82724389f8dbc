"""The deterministic automaton of "any words, then a forbidden sequence", built as text needs it.

A state is the threads under way. It leaves out those that have yet to start, which every state has.
Most threads have no variable and move by a few operations on one mask; the others are kept apart,
since few sets of them occur.
"""

from cdlogic.structures.ints import Ints, PairTable
from cdlogic.words.lattice import Token
from cdlogic.words.local.alphabet import Symbol
from cdlogic.words.local.automaton import UNBOUND, Automaton, Bindings, Threads
from cdlogic.words.local.items import Items
from cdlogic.words.local.patterns import ONE, bits
from cdlogic.words.tags import Tag

OPENING = 0
_FORBIDDEN = -1

_Bound = frozenset[tuple[Bindings, int]]


class WordClass:
    """Words whose cases the rules cannot tell apart. Each symbol has a mask of its cases."""

    def __init__(self, number: int, symbols: tuple[Symbol, ...]) -> None:
        self.number = number
        self.symbols: dict[Symbol, int] = {}
        for rank, symbol in enumerate(symbols):
            self.symbols[symbol] = self.symbols.get(symbol, 0) | ONE << rank
        self.every_case = (ONE << len(symbols)) - 1


class SubsetStates:
    """The states of the subset construction on an `Automaton`, numbered as they are reached.

    There is no move that would complete a forbidden sequence. The states serve one sentence after
    another, until `forget`.
    """

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.forget()

    def forget(self) -> None:
        """Drops every state and word class, whose numbers then mean nothing."""
        self.automaton.forget()
        self.items = Items(self.automaton)
        """For telling which rules removed a word."""
        self._words: dict[tuple[str, str | None, Tag | None], WordClass] = {}
        self._kinds: dict[tuple[Symbol, ...], WordClass] = {}
        self._narrowed: dict[tuple[Tag, int], Tag] = {}
        self._started: dict[Symbol, Threads | None] = {}
        self._bound_steps: dict[tuple[int, int, Symbol], tuple[int, int]] = {}
        self._bound: list[_Bound] = [frozenset()]
        self._bound_numbers = {self._bound[0]: 0}
        self._states = [(self.automaton.opening & ~self.automaton.first, 0)]
        self._numbers = {self._states[OPENING]: OPENING}
        self._first_moves = PairTable()
        self.moves = Ints()
        """Runs of moves, each a state and the set of cases that lead there. A run ends in -1."""
        self.case_sets: list[int] = []
        """The masks of cases, which may be too wide for the kernel's arrays, by number."""
        self._case_numbers: dict[int, int] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return SubsetStates, (self.automaton,)

    def remembered(self) -> int:
        """The size of what `forget` drops."""
        own = len(self._words) + self._first_moves.count
        return own + self.items.remembered() + self.automaton.remembered

    def kind(self, token: Token) -> WordClass:
        """The class of a word."""
        key = token.form, token.lemma, token.tag
        kind = self._words.get(key)
        if kind is None:
            symbols = self.automaton.symbols(token)
            kind = self._kinds.get(symbols)
            if kind is None:
                kind = self._kinds[symbols] = WordClass(len(self._kinds), symbols)
            self._words[key] = kind
        return kind

    def narrowed(self, tag: Tag, cases: int) -> Tag:
        """The tag with only the cases in this mask."""
        narrow = self._narrowed.get((tag, cases))
        if narrow is None:
            paths = self.automaton.alphabet.paths
            narrow = self._narrowed[tag, cases] = tag.keeping(paths, list(bits(cases)))
        return narrow

    def threads(self, state: int) -> list[tuple[Bindings, int]]:
        """The matches under way in a state: bindings, each with the positions that come next."""
        free, bound = self._states[state]
        return [(UNBOUND, free), *self._bound[bound]]

    def closing(self, state: int) -> int:
        """The positions that complete a match if the sentence ends in this state."""
        positions = 0
        for _, next_ in self.threads(state):
            positions |= next_
        return positions & self.automaton.closing

    def first_move(self, kind: WordClass, state: int) -> int:
        """Where the run of a kind of word from a state starts in `moves`."""
        first = self._first_moves.get(kind.number, state)
        return first if first >= 0 else self._learn(kind, state)

    def _learn(self, kind: WordClass, state: int) -> int:
        leading: dict[int, int] = {}
        for symbol, cases in kind.symbols.items():
            target = self._step(state, symbol)
            if target != _FORBIDDEN:
                leading[target] = leading.get(target, 0) | cases
        first = self.moves.size
        for target, cases in leading.items():
            self.moves.push_pair(target, self._case_number(cases))
        self.moves.push(-1)
        self._first_moves.put(kind.number, state, first)
        return first

    def _case_number(self, cases: int) -> int:
        number = self._case_numbers.setdefault(cases, len(self.case_sets))
        if number == len(self.case_sets):
            self.case_sets.append(cases)
        return number

    def joined(self, first: int, second: int) -> int:
        """The union of two sets of cases, all by number."""
        return self._case_number(self.case_sets[first] | self.case_sets[second])

    def _step(self, state: int, symbol: Symbol) -> int:
        automaton = self.automaton
        free, bound = self._states[state]
        fitting = free & symbol.positions
        linked = fitting & automaton.linked
        fitting ^= linked
        if fitting & automaton.last:
            return _FORBIDDEN
        key = bound, linked, symbol
        step = self._bound_steps.get(key)
        if step is None:
            step = self._bound_steps[key] = self._bound_step(bound, linked, symbol)
        free, bound = step
        if bound == _FORBIDDEN:
            return _FORBIDDEN
        target = free | automaton.after(fitting), bound
        number = self._numbers.get(target)
        if number is None:
            number = self._numbers[target] = len(self._states)
            self._states.append(target)
        return number

    def _bound_step(self, bound: int, linked: int, symbol: Symbol) -> tuple[int, int]:
        """Moves the threads that start here, that have variables, or that get some now."""
        automaton = self.automaton
        if symbol not in self._started:
            threads: Threads = {}
            alone = automaton.advance([(UNBOUND, automaton.first)], symbol, threads)
            self._started[symbol] = None if alone else threads
        started = self._started[symbol]
        if started is None:
            return 0, _FORBIDDEN
        threads = started.copy()
        if automaton.advance([(UNBOUND, linked), *self._bound[bound]], symbol, threads):
            return 0, _FORBIDDEN
        free = threads.pop(UNBOUND, 0)
        others = frozenset(threads.items())
        if others not in self._bound_numbers:
            self._bound_numbers[others] = len(self._bound)
            self._bound.append(others)
        return free, self._bound_numbers[others]
