"""Which rules removed a case of a word.

Every path through it holds a forbidden sequence. The rules to name are, by preference:
1. those that forbid it next to words that all stay;
2. those that forbid it next to any words;
3. those that removed the words that it needed beside it.
"""

from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.local.automaton import UNBOUND, Bindings
from cdlogic.words.local.search import on_a_path
from cdlogic.words.local.states import Kind, States

_new = tuple.__new__


class _Place:
    """A vertex with values of the variables. Its masks are of positions that may come next."""

    def __init__(self, bindings: Bindings, starting: int) -> None:
        self.bindings = bindings
        self.reached = starting
        self.reached_by_kept = starting
        self.completing = 0
        self.completing_by_kept = 0


class _Step:
    """Some cases of a token take matches under way through `positions`."""

    def __init__(
        self, token: int, cases: int, before: _Place, after: _Place, positions: int
    ) -> None:
        self.token = token
        self.cases = cases
        self.before = before
        self.after = after
        self.positions = positions


class Blame:
    """`kinds` and `kept` have an item for each token, as a subtraction left them."""

    def __init__(
        self, states: States, lattice: Lattice, kinds: list[Kind], kept: list[int]
    ) -> None:
        self._states = states
        self._automaton = automaton = states.automaton
        self._tokens = lattice.tokens
        self._kinds = kinds
        self._kept = kept
        self._usable = on_a_path(lattice)
        self._places = [{UNBOUND: _Place(UNBOUND, automaton.opening)}]
        for _ in range(lattice.last):
            self._places.append({UNBOUND: _Place(UNBOUND, automaton.first)})
        self._steps: list[_Step] = []
        # For each token that lost cases, the positions to blame for each mask of them.
        self._causes: dict[int, dict[int, int]] = {}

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
                rules = self._automaton.names(positions)
                by_rules[rules] = by_rules.get(rules, 0) | cases
            for rules, cases in by_rules.items():
                word, kind = self._tokens[index], self._kinds[index]
                if cases != kind.every_case and word.tag is not None:
                    word = _new(Token, (*word[:-1], self._states.narrowed(word.tag, cases)))
                found.append((word, rules))
        return found

    def _step_over(self, index: int) -> None:
        automaton, kind, kept = self._automaton, self._kinds[index], self._kept[index]
        token = self._tokens[index]
        here, there = self._places[token.start], self._places[token.end]
        if kept != kind.every_case:
            self._causes[index] = {}
        for symbol, cases in kind.symbols.items():
            # Cases with one symbol move alike, so they all stay or all go.
            stays = bool(cases & kept)
            if not stays:
                self._causes[index][cases] = 0
            for before in here.values():
                for bindings, positions in automaton.matched(
                    before.bindings, before.reached, symbol
                ):
                    after = there.get(bindings)
                    if after is None:
                        after = there[bindings] = _Place(bindings, 0)
                    following = automaton.after(positions)
                    after.reached |= following
                    if stays:
                        if before.reached_by_kept != before.reached:
                            following = automaton.after(positions & before.reached_by_kept)
                        after.reached_by_kept |= following
                    self._steps.append(_Step(index, cases, before, after, positions))

    def _trace_back(self) -> bool:
        """Blames the matches that go through each lost case. True if each has one."""
        automaton = self._automaton
        for after in self._places[len(self._places) - 1].values():
            after.completing = after.completing_by_kept = automaton.closing
        beside_any: dict[tuple[int, int], int] = {}
        for step in reversed(self._steps):
            before, after = step.before, step.after
            # The positions that lead to a whole match over any words, and over those that stay.
            by_any = step.positions & automaton.ending_or_before(after.completing)
            if not by_any:
                continue
            by_kept = by_any & automaton.ending_or_before(after.completing_by_kept)
            before.completing |= by_any
            if step.cases & self._kept[step.token]:
                before.completing_by_kept |= by_kept
            else:
                self._causes[step.token][step.cases] |= by_kept & before.reached_by_kept
                lost = step.token, step.cases
                beside_any[lost] = beside_any.get(lost, 0) | by_any
        is_explained = True
        for index, causes in self._causes.items():
            for cases, positions in causes.items():
                if not positions:
                    causes[cases] = beside_any.get((index, cases), 0)
                    is_explained = is_explained and (index, cases) in beside_any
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
