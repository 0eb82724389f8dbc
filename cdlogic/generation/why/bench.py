"""The generator's passes one by one, on tables of their own, to try an input in other ways."""

from cdlogic.forest.edges import Step
from cdlogic.generation.chart import GenerationChart, Seed, Sign
from cdlogic.generation.full import FullPass, PeekError
from cdlogic.generation.ledger_states import LedgerStates
from cdlogic.generation.lookup import Alignment, SemanticIndex
from cdlogic.generation.meaning import Meaning
from cdlogic.generation.resources import Resources
from cdlogic.generation.seeds import Seedbed
from cdlogic.generation.triggers import Triggers
from cdlogic.grammar.grammar import Entry
from cdlogic.grammar.meanings import CONSTANT_MARK
from cdlogic.limits import Deadline, Limits


class Bench:
    """The tables for such tries. `allow` sets the limits of those that follow."""

    def __init__(self, resources: Resources, tabulates: bool) -> None:
        self.resources = resources
        self.index = SemanticIndex(resources)
        self.triggers = Triggers(resources)
        self.seedbed = Seedbed(resources, self.index, self.triggers, tabulates)
        self._full = {each: LedgerStates(resources, tabulates, each) for each in (True, False)}
        self.open_predicates = resources.names.above("")  # those that are above any
        self.allow(Limits())

    def allow(self, limits: Limits) -> None:
        self._limits, self.deadline = limits, Deadline(limits.seconds)
        for states in (self.seedbed.states, *self._full.values()):
            states.limits, states.deadline = limits, self.deadline

    def is_blank(self, alignment: Alignment, meaning: Meaning) -> bool:
        """Whether an entry stands for a relation only because it leaves its PRED or CARG open.

        Such an entry fits anywhere and is in no sentence, so it would only hide the true cause.
        """
        bearer, ranks = alignment
        if not (ranks and isinstance(bearer.definition, Entry)):
            return False
        has_constant = meaning.relations[ranks[0]].constant is not None
        return (has_constant and not bearer.key.startswith(CONSTANT_MARK)) or any(
            predicate in self.open_predicates for predicate in bearer.predicates
        )

    def seeds(self, meaning: Meaning) -> list[Seed]:
        found = self.seedbed.seeds(meaning)
        return [seed for seed in found if not self.is_blank(alignment_of(seed), meaning)]

    def chart(self, meaning: Meaning, seeds: list[Seed]) -> GenerationChart:
        can_go_on = self.seedbed.can_go_on(meaning)
        chart = GenerationChart(self.seedbed.chart_rules, can_go_on, self._limits, self.deadline)
        chart.fill(seeds)
        return chart

    def rooted(self, signs: list[Sign]) -> list[Sign]:
        """Those that a root may accept."""
        roots, states = self.seedbed.roots, self.seedbed.states
        return [s for s in signs if any(roots.ending(c)[0] >= 0 for c in states.cases_of(s.state))]

    def endings(self, tops: list[Sign], meaning: Meaning) -> list[Step]:
        """The steps of the goal, after the full pass."""
        try:
            return FullPass(self.resources, self._full[True], meaning).endings(tops)
        except PeekError:
            return FullPass(self.resources, self._full[False], meaning).endings(tops)

    def memory(self) -> int:
        full = sum(states.memory() for states in self._full.values())
        return self.index.memory() + self.seedbed.memory() + full


def whole_signs(chart: GenerationChart, meaning: Meaning) -> list[Sign]:
    """The phrases that cover all the relations."""
    cell = chart.cells.get((1 << len(meaning.relations)) - 1)
    return cell.phrases if cell else []


def alignment_of(seed: Seed) -> Alignment:
    assert isinstance(seed.origin, Alignment)
    return seed.origin


def in_words(names: list[str], most: int = 3, last: str = "and") -> str:
    """Some names as in a sentence: `a, b and 4 more`."""
    shown = names if len(names) <= most + 1 else [*names[:most], f"{len(names) - most} more"]
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
