"""The quick check for a chart that passes over clashes: it says how badly two states miss."""

from collections.abc import Callable

from cdlogic.parsing.chart.states import States
from cdlogic.structures.ints import PairTable

# Declared in the .pxd, which makes it a C int.
_NEVER = 1 << 20


class NearMisses:
    """Compares the states of one table. `penalty_of` gives that of a clash of two types.

    What it finds is at most the penalty of the step: a clash may show at several paths, or bring
    others. So it takes the worst of those that cannot be companions, which have over `most_shared`,
    and else the lightest.
    """

    def __init__(
        self, states: States, penalty_of: Callable[[int, int], int], most_shared: int
    ) -> None:
        self._states = states
        self._penalty_of = penalty_of
        self._most_shared = most_shared
        self._penalties = PairTable()

    def miss(self, active: int, passive: int, allowance: int) -> int:
        """The least penalty that the step can have, or some number over the allowance."""
        states = self._states
        if states.categories.at[active] != states.categories.at[passive]:
            return _NEVER
        quick = states.quick
        if allowance == 0:
            return 0 if states.may_fit(active, passive) else _NEVER
        cells, at, types = quick.cells.at, quick.starts.at[active], quick.starts.at[passive]
        lightest, worst = _NEVER, 0
        for index in range(cells[at]):
            wanted, offered = cells[at + 2 + 2 * index], cells[types + cells[at + 1 + 2 * index]]
            if offered in (wanted, 0) or states.space.signature.meet_of(wanted, offered) >= 0:
                continue
            penalty = self._penalties.get(wanted, offered)
            if penalty < 0:
                penalty = self._penalty_of(wanted, offered)
                self._penalties.put(wanted, offered, penalty)
            if penalty > self._most_shared:
                worst = max(worst, penalty)
                if worst > allowance:
                    return _NEVER
            lightest = min(lightest, penalty)
        return max(worst, lightest) if lightest < _NEVER else 0

    def among(
        self, active: int, passives: list[int], spent: list[int], allowance: int, least: int
    ) -> list[tuple[int, int]]:
        """The index and the miss of each passive state that may fit, given what each has spent.

        `least` is the lightest penalty that a clash can have.
        """
        found = []
        for index in range(len(passives)):
            left = allowance - spent[index]
            if left >= 0:
                miss = self.miss(active, passives[index], left if left >= least else 0)
                if miss <= left:
                    found.append((index, miss))
        return found

    def takers(self, actives: list[int], passive: int, allowance: int) -> list[tuple[int, int]]:
        """The index and the miss of each active state that may take a passive one."""
        found = []
        for index in range(len(actives)):
            miss = self.miss(actives[index], passive, allowance)
            if miss <= allowance:
                found.append((index, miss))
        return found
