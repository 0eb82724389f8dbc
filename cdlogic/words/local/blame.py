"""Which rules removed a case of a word.

Every path through it holds a forbidden sequence. The rules to name are, by preference:
1. those that forbid it next to words that all stay;
2. those that forbid it next to any words;
3. those that removed the words that it needed beside it.

A *place* is a vertex with an item that reaches it, and a *step* joins two places over a word.
"""

from cdlogic.structures.ints import Ints, PairTable
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.local.items import ANYWHERE, AT_THE_START
from cdlogic.words.local.search import on_a_path
from cdlogic.words.local.states import SubsetStates, WordClass

_new = tuple.__new__
_NONE = _STAYS = -1


class Blame:
    """Follows the matches over a filtered lattice, to find the rules behind each lost case.

    `kinds` and `kept` have each token's class and its remaining cases, as a `Subtraction` left
    them.
    """

    def __init__(
        self, states: SubsetStates, lattice: Lattice, kinds: list[WordClass], kept: list[int]
    ) -> None:
        self._states = states
        self._items = states.items
        self._tokens = lattice.tokens
        self._last = lattice.last
        self._kinds = kinds
        self._kept = kept
        self._usable = on_a_path(lattice)
        self._places = PairTable()
        self._newest = Ints()  # for each vertex, its newest place
        self._older = Ints()  # for each place, the one before it at its vertex
        self._item = Ints()  # of each place
        self._after_kept = Ints()  # for each place, whether words that stay lead to it
        # For each place, the last positions of the matches that go on from it over any words, and
        # over those that stay.
        self._by_any: list[int] = []
        self._by_kept: list[int] = []
        self._steps = Ints()  # two places, and the rank in `_lost` of what is between them
        self._lost: list[tuple[int, int]] = []  # a token and some of its cases
        # For each token that lost cases, the positions to blame for each mask of them.
        self._causes: dict[int, dict[int, int]] = {}
        for vertex in range(lattice.last + 1):
            self._newest.push(_NONE)
            place = self._place(vertex, ANYWHERE if vertex else AT_THE_START)
            self._after_kept.at[place] = 1

    def removals(self) -> list[tuple[Token, tuple[str, ...]]]:
        """Each token, narrowed to some cases that it lost, with their rules. They are in order."""
        for index in range(len(self._tokens)):
            if self._usable[index]:
                self._step_over(index)
        if not self._trace_back():
            self._spread()
        found = []
        for index, causes in self._causes.items():
            by_rules: dict[tuple[str, ...], int] = {}
            for cases, positions in causes.items():
                rules = self._states.automaton.names(positions)
                by_rules[rules] = by_rules.get(rules, 0) | cases
            for rules, cases in by_rules.items():
                word, kind = self._tokens[index], self._kinds[index]
                if cases != kind.every_case and word.tag is not None:
                    word = _new(Token, (*word[:-1], self._states.narrowed(word.tag, cases)))
                found.append((word, rules))
        return found

    def _place(self, vertex: int, item: int) -> int:
        place = self._places.get(vertex, item)
        if place < 0:
            place = self._item.size
            self._places.put(vertex, item, place)
            self._item.push(item)
            self._older.push(self._newest.at[vertex])
            self._newest.at[vertex] = place
            self._after_kept.push(0)
            ends = self._items.whole_at_the_end if vertex == self._last else self._items.whole
            self._by_any.append(ends[item])
            self._by_kept.append(ends[item])
        return place

    def _step_over(self, index: int) -> None:
        items, kind, kept = self._items, self._kinds[index], self._kept[index]
        token = self._tokens[index]
        start, end = token.start, token.end
        if kept != kind.every_case:
            self._causes[index] = {}
        for symbol, cases in kind.symbols.items():
            # Cases with one symbol move alike, so they all stay or all go.
            loss = _STAYS
            if not cases & kept:
                loss = len(self._lost)
                self._lost.append((index, cases))
            number = items.number(symbol)
            before = self._newest.at[start]
            while before != _NONE:
                move = items.first_move(self._item.at[before], number, symbol)
                while items.moves.at[move] >= 0:
                    after = self._place(end, items.moves.at[move])
                    if loss == _STAYS:
                        self._after_kept.at[after] |= self._after_kept.at[before]
                    self._steps.push_pair(before, after)
                    self._steps.push(loss)
                    move += 1
                before = self._older.at[before]

    def _trace_back(self) -> bool:
        """Blames the matches that go through each lost case. True if each has one."""
        beside_kept, beside_any = [0] * len(self._lost), [0] * len(self._lost)
        for step in range(self._steps.size - 3, -1, -3):
            before, after = self._steps.at[step], self._steps.at[step + 1]
            loss = self._steps.at[step + 2]
            if by_any := self._by_any[after]:
                self._by_any[before] |= by_any
                if loss == _STAYS:
                    self._by_kept[before] |= self._by_kept[after]
                else:
                    beside_any[loss] |= by_any
                    if self._after_kept.at[before]:
                        beside_kept[loss] |= self._by_kept[after]
        is_explained = True
        for loss, (index, cases) in enumerate(self._lost):
            positions = self._causes[index][cases] = beside_kept[loss] or beside_any[loss]
            is_explained = is_explained and positions != 0
        return is_explained

    def _spread(self) -> None:
        """A word in no match takes the causes of its neighbours on a side where none stays."""
        causes = self._causes
        order = [(i, cases, not own[cases]) for i, own in causes.items() for cases in own]
        for near, far in ((0, 1), (1, 0)):
            served = {self._tokens[i][far] for i, kept in enumerate(self._kept) if kept}
            beside: dict[object, int] = {}
            for index, cases, is_unexplained in order:
                token = self._tokens[index]
                if is_unexplained and token[near] not in served:
                    causes[index][cases] |= beside.get(token[near], 0)
                beside[token[far]] = beside.get(token[far], 0) | causes[index][cases]
            order.reverse()
