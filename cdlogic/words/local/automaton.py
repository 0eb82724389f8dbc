"""The automaton of a set of patterns. Its steps are worked out when a text first needs them.

A *thread* is a match under way: the values of its variables, and a position that may come next.
Threads with the same values share one mask of positions.
"""

from collections.abc import Iterable, Mapping, Sequence

from cdlogic.words.lattice import Token
from cdlogic.words.local.alphabet import Symbol, SymbolTable
from cdlogic.words.local.patterns import (
    ONE,
    AgreementLink,
    SentenceBoundary,
    SequencePattern,
    WordPattern,
    bits,
    side_by_side,
)

Bindings = frozenset[tuple[str, frozenset[str]]]
Threads = dict[Bindings, int]
UNBOUND: Bindings = frozenset()
MOST_REMEMBERED = 300_000
"""Past this, steps and words are forgotten between sentences, so that memory stays flat."""


class Automaton:
    """The nondeterministic automaton of some named patterns, with variables for agreement.

    Sets of positions are masks: a match starts at one of `first` and ends at one of `last`, and the
    `linked` ones have a variable.
    """

    def __init__(self, patterns: Mapping[str, SequencePattern]) -> None:
        self._patterns = patterns
        whole = side_by_side(list(patterns.values()))
        self.alphabet = SymbolTable(whole.positions)
        self.first = whole.first
        self.last = whole.last
        self._follow = whole.follow
        self._owners = [name for name, each in patterns.items() for _ in each.positions]
        self._links: dict[tuple[AgreementLink, ...], int] = {}
        edges = dict.fromkeys(SentenceBoundary, 0)
        for index, position in enumerate(whole.positions):
            if not isinstance(position, WordPattern):
                edges[position] |= ONE << index
            elif position.links:
                # A word gives values to variables before it disagrees with any.
                links = tuple(sorted(position.links, key=lambda link: not link.agrees))
                self._links[links] = self._links.get(links, 0) | ONE << index
        self.linked = sum(self._links.values())
        self.opening = self.first | self._across(self.first, edges[SentenceBoundary.START])
        """What may match the first word of a sentence."""
        self.closing = 0
        """The positions that, if they come next, complete a match at the end of a sentence."""
        for index in bits(edges[SentenceBoundary.END]):
            reached = ONE << index | self._across(ONE << index, edges[SentenceBoundary.END])
            if reached & edges[SentenceBoundary.END] & self.last:
                self.closing |= ONE << index
        self.forget()

    def __reduce__(self) -> tuple[object, ...]:
        return Automaton, (self._patterns,)

    def forget(self) -> None:
        """Empties the memo tables, and those of the symbol table."""
        self.alphabet.forget()
        self._after: dict[int, int] = {}
        self._names: dict[int, tuple[str, ...]] = {}
        self._bound: dict[tuple[Bindings, int, Symbol], list[tuple[Bindings, int]]] = {}

    @property
    def remembered(self) -> int:
        """The size of what `forget` empties."""
        own = len(self._after) + len(self._names) + len(self._bound)
        return own + self.alphabet.remembered

    def _across(self, positions: int, edge: int) -> int:
        """Where the edges among these positions lead. An edge takes up no word."""
        reached = 0
        while more := _union(self._follow, (positions | reached) & edge) & ~reached:
            reached |= more
        return reached

    def symbols(self, token: Token) -> tuple[Symbol, ...]:
        """The symbol of each case of a word."""
        return self.alphabet.symbols(token.form, token.lemma, token.tag)

    def after(self, positions: int) -> int:
        """The positions that may follow any of these."""
        found = self._after.get(positions)
        if found is None:
            found = self._after[positions] = _union(self._follow, positions)
        return found

    def names(self, positions: int) -> tuple[str, ...]:
        """The patterns that these positions belong to, in order."""
        found = self._names.get(positions)
        if found is None:
            owners = [self._owners[index] for index in bits(positions)]
            found = self._names[positions] = tuple(dict.fromkeys(owners))
        return found

    def matched(self, bindings: Bindings, next_: int, symbol: Symbol) -> list[tuple[Bindings, int]]:
        """The positions among `next_` that take the symbol, with the values that result."""
        fitting = next_ & symbol.positions
        linked = fitting & self.linked
        if not linked:
            return [(bindings, fitting)] if fitting else []
        found = [(bindings, fitting ^ linked)] if fitting != linked else []
        key = bindings, linked, symbol
        tied = self._bound.get(key)
        if tied is None:
            tied = self._bound[key] = []
            for links, positions in self._links.items():
                if positions & linked and (bound := _bind(bindings, links, symbol)) is not None:
                    tied.append((bound, positions & linked))
        found += tied
        return found

    def advance(
        self, threads: Iterable[tuple[Bindings, int]], symbol: Symbol, onto: Threads
    ) -> bool:
        """Adds to `onto` the threads that go on after the symbol. True if a match ends with it."""
        is_complete = False
        for bindings, next_ in threads:
            if next_ & symbol.positions:
                for bound, positions in self.matched(bindings, next_, symbol):
                    if positions & self.last:
                        is_complete = True
                    if following := self.after(positions):
                        onto[bound] = onto.get(bound, 0) | following
        return is_complete


def _union(masks: Sequence[int], positions: int) -> int:
    joined = 0
    while positions:
        index = positions.bit_length() - 1
        joined |= masks[index]
        positions ^= ONE << index
    return joined


def _bind(bindings: Bindings, links: tuple[AgreementLink, ...], symbol: Symbol) -> Bindings | None:
    """What is unsaid agrees with anything, and so disagrees with nothing."""
    known = dict(bindings)
    for subject, variable, agrees in links:
        value = symbol.values[subject]
        if agrees:
            if value is not None and known.setdefault(variable, value) != value:
                return None
        elif value is None or known.get(variable, value) == value:
            return None
    return frozenset(known.items())
