"""The generator's restricted chart: the parser's states and steps, with sets in place of spans.

A phrase *covers* some relations of the input, and combines with any phrase that covers none of
those. Words and rules have the input's variables unified in, each with a constant of its own, so
most pairs fail the quick check.
"""

from collections.abc import Callable
from operator import attrgetter

from cdlogic.errors import LimitError, LoopError
from cdlogic.forest.edges import loop_error
from cdlogic.grammar.grammar import Rule
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.parsing.chart import states as _states
from cdlogic.parsing.chart.foresight import Foresight
from cdlogic.parsing.chart.quick_check import CheckIndex
from cdlogic.parsing.chart.states import States
from cdlogic.parsing.chart.subsumption import Subsumers
from cdlogic.structures.ints import Ints, PairTable

# Declared in the .pxd, which makes them C ints.
_DAUGHTER = _states.DAUGHTER
_ANY = -1  # the demand that every phrase meets


class Seed:
    """An entry or a rule as it enters the chart, with the input relations that it covers as bits.

    `origin` is what the full pass makes it from.
    """

    def __init__(
        self, state: int, covers: int, rule: Rule | None, is_lexical: bool, origin: object
    ) -> None:
        self.state = state
        self.covers = covers
        self.rule = rule
        self.is_lexical = is_lexical
        self.origin = origin


class Cell:
    """All that covers one set of relations. `apart` has the cells with none of them in common."""

    def __init__(self, number: int, covers: int) -> None:
        self.number = number
        self.covers = covers
        self.phrases: list[Sign] = []
        self.states = Ints()  # those of the phrases, once they have left the agenda
        self.waits: list[Wait] = []
        self.apart: list[Cell] = []


class Sign:
    """A word, a phrase or an unfinished rule of the chart.

    Each of its `steps` is a seed or an unfinished rule, and the sign that it takes or else None.
    """

    def __init__(self, state: int, cell: Cell, is_lexical: bool, height: int) -> None:
        self.state = state
        self.cell = cell
        self.is_lexical = is_lexical
        self.height = height
        self.steps: list[tuple[Seed | Sign, Sign | None]] = []


class Wait:
    """The unfinished rules of one cell that make one demand, and the phrases that meet it.

    Until there is such a phrase, rules are `held`: not even unified with their first daughters.
    """

    def __init__(self, cell: Cell, demand: int) -> None:
        self.cell = cell
        self.demand = demand
        self.held: list[tuple[Seed, Sign]] = []
        self.rules: dict[int, Sign] = {}
        self.sisters: list[Sign] = []


class SeedIndex:
    """Some rules, and for each state those that may take it for their first daughter."""

    def __init__(self, states: States, seeds: list[Seed]) -> None:
        self._states = states
        self._seeds = seeds
        self._index = CheckIndex(
            self._states.quick, dict(enumerate([seed.state for seed in seeds]))
        )
        self._found: dict[int, list[Seed]] = {}

    def taking(self, state: int) -> list[Seed]:
        found = self._found.get(state)
        if found is None:
            found = self._found[state] = []
            for rank in self._index.fitting(state):
                seed: Seed = self._seeds[rank]
                if self._index.is_complete or self._states.may_fit(seed.state, state):
                    found.append(seed)
        return found


class ChartRules:
    """What the charts of one table share: its foresight, and the rules that have no relation."""

    def __init__(self, states: States, seeds: list[Seed], any_spelling: int) -> None:
        self.states = states
        self.any_spelling = any_spelling
        self.rules = SeedIndex(states, seeds)
        self.foresight = Foresight(states)
        self._demands = PairTable()

    def demand(self, active: int, passive: int) -> int:
        found = self._demands.get(active, passive)
        if found < 0:
            found = self.foresight.demand(active, passive)
            self._demands.put(active, passive, found)
        return found


class GenerationChart:
    """The signs that some seeds make, by the relations that they cover.

    A finished sign is dropped unless `can_go_on` is true of its state and of those relations.
    """

    def __init__(
        self,
        chart_rules: ChartRules,
        can_go_on: Callable[[int, int], bool] | None,
        limits: Limits,
        deadline: Deadline,
    ) -> None:
        self.cells: dict[int, Cell] = {}
        self.size = 0
        self._shared = chart_rules
        self._states = chart_rules.states
        self._can_go_on = can_go_on
        self._limits = limits
        self._deadline = deadline
        self._work = 0
        self._signs: list[Sign] = []
        self._numbers = PairTable()  # (cell and whether it is a word, state) -> its sign
        self._subsumers = Subsumers(self._states)
        self._waits: list[Wait] = []
        self._wait_at = PairTable()
        self._agenda: list[Sign] = []
        self._unfinished: list[Sign] = []  # rules that have two daughters and need more

    def fill(self, seeds: list[Seed]) -> None:
        """Make all that these entries and rules can, with the rules that have no relation."""
        rules = SeedIndex(self._states, [seed for seed in seeds if seed.rule is not None])
        for seed in seeds:
            if seed.rule is None:
                self._add(seed.state, self._cell(seed.covers), True, seed, None, 0)
        while self._agenda or self._unfinished:
            if self._unfinished:
                rule = self._unfinished.pop()
                self._enlist(self._wait(rule.cell, _ANY), rule)
                continue
            sign = self._agenda.pop()
            self._offer(sign)
            for seed in self._shared.rules.taking(sign.state):
                self._start(seed, sign, sign.cell)
            for seed in rules.taking(sign.state):
                if not seed.covers & sign.cell.covers:
                    self._start(seed, sign, self._cell(seed.covers | sign.cell.covers))

    def with_suspects(self, error: LimitError) -> LimitError:
        """The error that stopped `fill`, with any rules that were feeding themselves by then."""
        tallest = max(self._signs, key=attrgetter("height"), default=None)
        rules = _repeated(_stacked(tallest)) if tallest else []
        if not (tallest and rules) or isinstance(error, LoopError):
            return error
        names = "; ".join(dict.fromkeys([rule.name for rule in rules]))
        message = f"{error.message}, with these rules {tallest.height} deep on one meaning: {names}"
        return LimitError(message, rules[0].place.location, error.hint)

    def _cell(self, covers: int) -> Cell:
        cell: Cell | None = self.cells.get(covers)
        if cell is None:
            cell = self.cells[covers] = Cell(len(self.cells), covers)
            for other in self.cells.values():
                if not other.covers & covers:
                    cell.apart.append(other)
                    if other is not cell:
                        other.apart.append(cell)
        return cell

    def _offer(self, sign: Sign) -> None:
        """Give a finished sign to the rules that wait for one like it."""
        sign.cell.phrases.append(sign)
        sign.cell.states.push(sign.state)
        for cell in sign.cell.apart:
            for wait in cell.waits:
                if self._meets(sign.state, wait.demand):
                    for seed, first in wait.held:
                        self._release(wait, seed, first)
                    wait.held.clear()
                    wait.sisters.append(sign)
                    for rule in wait.rules.values():
                        self._advance(rule, sign)

    def _meets(self, state: int, demand: int) -> bool:
        self._tick()
        return demand == _ANY or self._shared.foresight.is_met(demand, state)

    def _start(self, seed: Seed, sign: Sign, cell: Cell) -> None:
        states = self._states
        if seed.is_lexical and not sign.is_lexical:
            return
        if not seed.is_lexical and states.traits.at[seed.state] >= 2 * _DAUGHTER:
            wait = self._wait(cell, self._shared.demand(seed.state, sign.state))
            if wait.sisters:
                self._release(wait, seed, sign)
            else:
                wait.held.append((seed, sign))
            return
        self._tick()
        state = states.next_state(seed.state, sign.state, False)
        if state >= 0 and states.traits.at[state]:
            state = states.next_state(state, self._shared.any_spelling, False)
        if state >= 0:
            height = sign.height if cell is sign.cell else 0
            self._add(state, cell, seed.is_lexical, seed, sign, height)

    def _wait(self, cell: Cell, demand: int) -> Wait:
        number = self._wait_at.get(cell.number, demand + 1)
        if number >= 0:
            return self._waits[number]
        wait = Wait(cell, demand)
        self._wait_at.put(cell.number, demand + 1, len(self._waits))
        self._waits.append(wait)
        cell.waits.append(wait)
        for other in cell.apart:
            for rank in range(other.states.size):
                if self._meets(other.states.at[rank], demand):
                    wait.sisters.append(other.phrases[rank])
        return wait

    def _release(self, wait: Wait, seed: Seed, first: Sign) -> None:
        self._tick()
        state = self._states.next_state(seed.state, first.state, False)
        if state >= 0:
            rule = wait.rules.get(state)
            if rule is None:
                rule = self._new(state, wait.cell, False, first.height * (wait.cell is first.cell))
                rule.steps.append((seed, first))
                self._enlist(wait, rule)
            else:
                rule.steps.append((seed, first))

    def _enlist(self, wait: Wait, rule: Sign) -> None:
        wait.rules[rule.state] = rule
        for sister in wait.sisters:
            self._advance(rule, sister)

    def _advance(self, rule: Sign, sign: Sign) -> None:
        self._tick()
        state = self._states.next_state(rule.state, sign.state, False)
        if state >= 0:
            cell = self._cell(rule.cell.covers | sign.cell.covers)
            height = max(rule.height * (cell is rule.cell), sign.height * (cell is sign.cell))
            self._add(state, cell, False, rule, sign, height)

    def _add(
        self,
        state: int,
        cell: Cell,
        is_lexical: bool,
        left: Seed | Sign,
        right: Sign | None,
        height: int,
    ) -> None:
        place = 2 * cell.number + is_lexical
        is_finished = not self._states.traits.at[state]
        is_plain = is_finished and not self._states.forms.at[state]
        number = self._numbers.get(place, state)
        if number < 0:
            if is_finished and self._can_go_on and not self._can_go_on(state, cell.covers):
                return
            number = self._subsumers.find(state, place, 0) if is_plain else -1
            if number < 0:
                number = len(self._signs)
                sign = self._new(state, cell, is_lexical, height + is_finished)
                self._signs.append(sign)
                (self._agenda if is_finished else self._unfinished).append(sign)
                if is_plain:
                    self._subsumers.add(number, state, place, 0)
            self._numbers.put(place, state, number)
        sign = self._signs[number]
        sign.steps.append((left, right))
        if sign.height > self._limits.nesting:
            raise _runaway(sign)

    def _new(self, state: int, cell: Cell, is_lexical: bool, height: int) -> Sign:
        self.size += 1
        if self.size > self._limits.edges:
            raise exceeded("edges", f"the chart outgrew {self._limits.edges:,} edges")
        return Sign(state, cell, is_lexical, height)

    def _tick(self) -> None:
        self._work += 1
        # A tick may be a look-up, or the unification of two structures that keep growing.
        if self._work & 511 == 0:
            self._deadline.check()
            if self._states.memory() + 300 * self.size > self._limits.megabytes * 2**20:
                raise exceeded("megabytes", f"the chart outgrew {self._limits.megabytes:,} MB")


def _runaway(top: Sign) -> LimitError:
    """The error for a sign on too many rules that add no meaning."""
    rules = _stacked(top)
    consequence = f"they were stopped {top.height} deep on one meaning"
    return loop_error(_repeated(rules) or rules, consequence)


def _stacked(top: Sign) -> list[Rule]:
    """The rules of a sign's first derivation, down to where it covers less."""
    rules, pending = [], [top]
    while pending:
        left, right = pending.pop().steps[0]
        # A rule that took an empty word first began in another cell.
        while isinstance(left, Sign) and left.cell is not top.cell:
            left = left.steps[0][0]
        for part in (left, right):
            if isinstance(part, Sign) and part.cell is top.cell:
                pending.append(part)
            elif isinstance(part, Seed) and part.rule is not None:
                rules.append(part.rule)
    return rules


def _repeated(rules: list[Rule]) -> list[Rule]:
    return [rule for rule in rules if rules.count(rule) > 2]
