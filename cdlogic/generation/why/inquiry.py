"""Asks why an MRS has no sentence. The first question that has an answer ends the inquiry.

1 Is there a relation that no entry or rule covers?                uncovered.py
2 Would an empty word that was not let in make a sentence?         untriggered.py
3 Is a sentence built, whose MRS the input does not subsume?       rejected.py
4 What keeps the largest phrases from a root, or from each other?  stuck.py
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import attrs
from delphin.mrs import MRS

from cdlogic.analysis.why.causes import Cause
from cdlogic.collector import collector_rationed
from cdlogic.errors import LimitError
from cdlogic.generation.meaning import Meaning
from cdlogic.generation.resources import Resources
from cdlogic.generation.why.bench import Bench, whole_signs
from cdlogic.generation.why.rejected import rejected
from cdlogic.generation.why.stuck import Stuck
from cdlogic.generation.why.uncovered import PredicateInventory, Uncovered
from cdlogic.generation.why.untriggered import untriggered
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Limits
from cdlogic.parsing.chart.states import DomainOverflowError

_MOST_SECONDS = 5.0  # for each question
_MOST_REMEMBERED_BYTES = 50 << 20


class Inquirer:
    """Explains the failures of one grammar's generator. Get it with `grammar.cached`."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._resources = grammar.cached(Resources)
        self._inventory: PredicateInventory | None = None
        self._benches: dict[bool, Bench] = {}

    def causes(self, mrs: MRS, meaning: Meaning, limits: Limits) -> list[Cause]:
        """Why an input has no realization. There is always some cause."""
        if not meaning.relations:
            return [Cause("other", "the MRS has no relations")]
        limits = attrs.evolve(limits, seconds=min(limits.seconds, _MOST_SECONDS))
        try:
            with collector_rationed():
                with suppress(DomainOverflowError):
                    return self._asked(mrs, meaning, limits, True)
                return self._asked(mrs, meaning, limits, False)
        except LimitError as error:
            message = "each relation has an entry or a rule, but the search for the cause failed"
            return [Cause("other", f"{message}: {error.message}")]

    def _asked(self, mrs: MRS, meaning: Meaning, limits: Limits, tabulates: bool) -> list[Cause]:
        with self._bench(tabulates, limits) as bench:
            seeds = bench.seeds(meaning)
            if lacking := _left_out(meaning, [seed.covers for seed in seeds]):
                return self._uncovered(bench, meaning).causes(lacking)
        with suppress(LimitError), self._bench(tabulates, limits) as bench:
            if causes := untriggered(bench, meaning, limits):
                return causes
        with self._bench(tabulates, limits) as bench:
            seeds = bench.seeds(meaning)
            chart = bench.chart(meaning, seeds)
            if whole := whole_signs(chart, meaning):
                rooted = bench.rooted(whole)
                causes = rejected(bench, mrs, meaning, seeds) if rooted else []
                return causes or Stuck(bench, meaning, seeds).unrooted(rooted or whole)
            left = _left_out(meaning, [c.covers for c in chart.cells.values() if c.phrases])
            causes = self._uncovered(bench, meaning).wordless(left) if left else []
            return causes or Stuck(bench, meaning, seeds).unjoined(chart)

    @contextmanager
    def _bench(self, tabulates: bool, limits: Limits) -> Iterator[Bench]:
        """It is kept only after a clean run: an interrupt or a limit may leave it half written."""
        bench = self._benches.pop(tabulates, None) or Bench(self._resources, tabulates)
        bench.allow(limits)
        yield bench
        if bench.memory() < _MOST_REMEMBERED_BYTES:
            self._benches[tabulates] = bench

    def _uncovered(self, bench: Bench, meaning: Meaning) -> Uncovered:
        self._inventory = self._inventory or PredicateInventory(bench)
        return Uncovered(bench, self._inventory, meaning)


def _left_out(meaning: Meaning, covers: list[int]) -> list[int]:
    """The ranks of the relations that are in none of some sets."""
    ranks = range(len(meaning.relations))
    return [rank for rank in ranks if not any(each >> rank & 1 for each in covers)]
