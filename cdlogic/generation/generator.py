"""The generator: the passes that take an MRS to its forest, in `Generator.generate`.

1 input       the VPM backwards puts the MRS in the grammar's types     meaning.py
2 lookup      entries and rules by their relations; trigger rules       lookup.py, seeds.py
3 chart       with the input unified in, under the packing restrictor   chart.py
4 full pass   its useful steps as the grammar has them, with ledgers    full.py, ledger.py
5 count       the roots are tried, and the input must subsume the MRS   verdict.py
"""

from contextlib import suppress
from typing import NamedTuple

from delphin.mrs import MRS

from cdlogic.collector import collector_paused, collector_rationed
from cdlogic.errors import LimitError
from cdlogic.forest import edges
from cdlogic.forest.edges import Edge
from cdlogic.forest.stats import Stopwatch
from cdlogic.generation.chart import GenerationChart, Seed, Sign
from cdlogic.generation.full import FullPass, PeekError
from cdlogic.generation.ledger_states import LedgerStates
from cdlogic.generation.lookup import SemanticIndex
from cdlogic.generation.meaning import Meaning
from cdlogic.generation.resources import Resources
from cdlogic.generation.seeds import Seedbed
from cdlogic.generation.triggers import Triggers
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.chart.states import DomainOverflowError

_MOST_REMEMBERED_BYTES = 200 << 20


class Generated(NamedTuple):
    """The realizations of one input: a goal edge that is counted, and what led to it."""

    meaning: Meaning
    goal: Edge
    seeds: list[Seed]
    chart: GenerationChart
    seconds: dict[str, float]


class _GenerationTables:
    """All that a generator remembers from one input to the next."""

    def __init__(self, resources: Resources, triggers: Triggers, tabulates: bool) -> None:
        self._resources = resources
        self._tabulates = tabulates
        self.index = SemanticIndex(resources)
        self.seedbed = Seedbed(resources, self.index, triggers, tabulates)
        self._full: dict[bool, LedgerStates] = {}

    def full(self, settles: bool) -> LedgerStates:
        if settles not in self._full:
            self._full[settles] = LedgerStates(self._resources, self._tabulates, settles)
        states, restricted = self._full[settles], self.seedbed.states
        states.limits, states.deadline = restricted.limits, restricted.deadline
        return states

    def memory(self) -> int:
        full = sum(states.memory() for states in self._full.values())
        return self.index.memory() + self.seedbed.memory() + full


class Generator:
    """Generates from MRSs with one grammar. Get it with `grammar.cached(Generator)`.

    It keeps its unifications from one input to the next, until they take too much memory.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        with collector_paused(lasting=True):
            self.resources = grammar.cached(Resources)
            self._triggers = Triggers(self.resources)
            self._tables = {True: _GenerationTables(self.resources, self._triggers, True)}

    def generate(self, mrs: MRS, limits: Limits, deadline: Deadline | None = None) -> Generated:
        """Raises `InputError` if the MRS cannot be one of the grammar's, or else `LimitError`."""
        meaning, deadline = self.resources.reader.read(mrs), deadline or Deadline(limits.seconds)
        with collector_rationed():
            with suppress(DomainOverflowError):
                return self._on_tables(meaning, True, limits, deadline)
            return self._on_tables(meaning, False, limits, deadline)

    def _on_tables(
        self, meaning: Meaning, tabulates: bool, limits: Limits, deadline: Deadline
    ) -> Generated:
        # They come back only after a clean run: an interrupt may leave them half written.
        tables = self._tables.pop(tabulates, None)
        tables = tables or _GenerationTables(self.resources, self._triggers, tabulates)
        tables.seedbed.states.limits, tables.seedbed.states.deadline = limits, deadline
        generated = self._passes(meaning, tables, limits, deadline)
        if tables.memory() < min(_MOST_REMEMBERED_BYTES, limits.megabytes * 2**16):
            self._tables[tabulates] = tables
        return generated

    def _passes(
        self, meaning: Meaning, tables: _GenerationTables, limits: Limits, deadline: Deadline
    ) -> Generated:
        seedbed, clock = tables.seedbed, Stopwatch()
        seeds = seedbed.seeds(meaning)
        clock.lap("lookup")
        everything, covered = (1 << len(meaning.relations)) - 1, 0
        for seed in seeds:
            covered |= seed.covers
        chart = GenerationChart(seedbed.chart_rules, seedbed.can_go_on(meaning), limits, deadline)
        try:
            chart.fill(seeds if covered == everything else [])
        except LimitError as error:
            raise chart.with_suspects(error) from None
        whole = chart.cells[everything].phrases if everything in chart.cells else []
        tops = [sign for sign in whole if _may_be_root(seedbed, sign)]
        clock.lap("restricted chart")
        try:
            steps = FullPass(self.resources, tables.full(True), meaning).endings(tops)
        except PeekError:
            steps = FullPass(self.resources, tables.full(False), meaning).endings(tops)
            clock.lap("peek")
        clock.lap("full pass")
        goal = Edge(0, len(chart.cells), True, None, steps)
        edges.count(edges.bottom_up(goal), deadline)
        clock.lap("count")
        return Generated(meaning, goal, seeds, chart, clock.seconds)


def _may_be_root(seedbed: Seedbed, sign: Sign) -> bool:
    return any(seedbed.roots.ending(case)[0] >= 0 for case in seedbed.states.cases_of(sign.state))
