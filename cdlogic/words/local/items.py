"""Matches under way, numbered, so that following them over a lattice is work on integers.

An *item* is how far the rules have come since one vertex: the values of their variables, and the
positions that the last word matched.
"""

from cdlogic.structures.ints import Ints, PairTable
from cdlogic.words.local.alphabet import Symbol
from cdlogic.words.local.automaton import UNBOUND, Automaton, Bindings
from cdlogic.words.local.patterns import ONE, bits

AT_THE_START, ANYWHERE = 0, 1
"""The items of the matches that have no word yet."""
# Sets of positions can be exponentially many. Past this, an item follows one position.
_MOST_SETS = 50_000


class Items:
    """Numbers the items as they are met, and remembers where each symbol leads from each."""

    def __init__(self, automaton: Automaton) -> None:
        self._automaton = automaton
        self._items = [(UNBOUND, automaton.opening), (UNBOUND, automaton.first)]
        self._numbers: dict[tuple[Bindings, int], int] = {}
        self._symbols: dict[Symbol, int] = {}
        self._first_moves = PairTable()
        self.moves = Ints()
        """Runs of items. A run ends in -1, and the first is empty."""
        self.moves.push(-1)
        self.whole = [0, 0]
        """For each item, the positions at which a match ends with it."""
        self.whole_at_the_end = [0, 0]

    def remembered(self) -> int:
        """How many moves have been worked out."""
        return self._first_moves.count

    def number(self, symbol: Symbol) -> int:
        """A small integer for a symbol, to key its moves with."""
        number = self._symbols.get(symbol)
        if number is None:
            number = self._symbols[symbol] = len(self._symbols)
        return number

    def first_move(self, item: int, number: int, symbol: Symbol) -> int:
        """Where the items that a symbol, which has this number, leads to start in `moves`."""
        first = self._first_moves.get(item, number)
        if first < 0:
            first = self._learn(item, symbol)
            self._first_moves.put(item, number, first)
        return first

    def _learn(self, item: int, symbol: Symbol) -> int:
        bindings, next_ = self._items[item]
        matched = self._automaton.matched(bindings, next_, symbol)
        if not matched:
            return 0
        first = self.moves.size
        for bound, positions in matched:
            if len(self._items) < _MOST_SETS:
                self.moves.push(self._item(bound, positions))
            else:
                for index in bits(positions):
                    self.moves.push(self._item(bound, ONE << index))
        self.moves.push(-1)
        return first

    def _item(self, bindings: Bindings, positions: int) -> int:
        item = self._numbers.get((bindings, positions))
        if item is None:
            item = self._numbers[bindings, positions] = len(self._items)
            next_ = self._automaton.after(positions)
            self._items.append((bindings, next_))
            whole = positions & self._automaton.last
            self.whole.append(whole)
            self.whole_at_the_end.append(whole | next_ & self._automaton.closing)
        return item
