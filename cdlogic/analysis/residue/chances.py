"""How likely each fact of a forest is under a model, from the same tally as its count.

The forest is split until, at each step, the choices are distributed alike in all the derivations
that take it. A step's outside is then scaled so that it seems to have readings in proportion to its
probability, and the tally goes on as for counts.
"""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import attrs

from cdlogic.analysis.residue.choices import FactCounts, OpenChoice, condition_of
from cdlogic.forest import facts as kinds
from cdlogic.forest.edges import Edge, Step, bottom_up
from cdlogic.forest.facts import Fact, Facts
from cdlogic.forest.narrowing import Condition
from cdlogic.forest.ranking.ranking import Ranking, Scorer, uniform_goal
from cdlogic.forest.ranking.uniform import with_one_outside
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.weights import Weights
from cdlogic.words.lattice import Lattice

_BITS = 256  # of a probability that is held as an integer


class Weigher:
    """A model with the limits on its work, which says how likely parts of a forest are."""

    def __init__(self, scorer: Scorer, limits: Limits) -> None:
        self.scorer = scorer
        self.limits = limits

    def total(self, goal: Edge, deadline: Deadline) -> float:
        """The logarithm of the sum of exp(score) over the readings below a counted goal."""
        if not goal.scale():
            return -math.inf
        return Ranking.of(self.scorer, goal, self.limits, deadline).total


def share(part: float, whole: float) -> float:
    """The ratio of two `Weigher.total`s."""
    return min(1.0, math.exp(part - whole)) if part > -math.inf else 0.0


class FactChances(FactCounts):
    """The probability of every fact of a placed forest that has readings, in one pass."""

    def __init__(
        self,
        lattice: Lattice,
        edges: list[Edge],
        facts: Facts,
        weigher: Weigher,
        deadline: Deadline,
    ) -> None:
        self._weigher = weigher
        scorer, limits = weigher.scorer, weigher.limits
        goal = uniform_goal(edges[-1], scorer.labels, limits, deadline)
        self._units = with_one_outside(bottom_up(goal), limits, deadline)
        split = list(self._units)
        self._ranking = Ranking(scorer, split[-1], limits, deadline)
        self._certain = edges[-1].scale() << _BITS
        super().__init__(lattice, split, facts, deadline)

    def _of_all(self) -> int:
        return self._certain if self._ranking.total > -math.inf else 0

    def _steps(self) -> Iterator[tuple[Edge, Step, Weights]]:
        probabilities = self._ranking.step_probabilities()
        for edge, unit in reversed(self._units.items()):
            self._deadline.check()
            for step in edge.steps:
                scale = self._held(probabilities[edge, id(step)])
                scale //= self._outsides.readings(step, unit)
                yield edge, step, Weights(max(scale, 1), unit.factors)

    def _of_part(self, goal: Edge) -> int:
        return self._held(share(self._weigher.total(goal, self._deadline), self._ranking.total))

    def _held(self, probability: float) -> int:
        above, below = probability.as_integer_ratio()
        return self._certain * above // below

    def _probability(self, held: int) -> float:
        return min(1.0, held / self._certain) if held << (_BITS // 2) > self._certain else 0.0

    @cached_property
    def _by_condition(self) -> Counter[Condition | None]:
        alternatives = (each for choice in self.choices() for each in choice.alternatives)
        return Counter({condition_of(each): each.readings for each in alternatives})

    def of(self, fact: Fact) -> float:
        """The probability that a reading has a fact of the `choices`, `words` or `parts`."""
        if fact.kind == kinds.CATEGORY:
            return self._probability(self.categories(fact.span)[fact])
        if fact.kind in (kinds.WORD, kinds.PART):
            return self._probability(self.words[fact] + self.parts[fact])
        return self._probability(self._by_condition[Condition(fact)])

    def added_to(self, choice: OpenChoice) -> OpenChoice:
        """A choice of the same forest, with the probability of each alternative."""
        alternatives = tuple(
            attrs.evolve(
                each, probability=self._probability(self._by_condition[condition_of(each)])
            )
            for each in choice.alternatives
        )
        return attrs.evolve(choice, alternatives=alternatives)
