"""The readings that a dialogue's answers have left."""

from collections.abc import Sequence
from functools import cached_property

from cdlogic.analysis.residue.chances import FactChances, Weigher, share
from cdlogic.forest.edges import Edge
from cdlogic.forest.facts import Facts
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.narrowing import Claim, Sorting, sorted_by
from cdlogic.forest.placed import with_steps
from cdlogic.limits import Deadline


class Readings:
    """A forest in the form that questions are asked of: its `edges` placed, and bottom up.

    `packed` has the same readings, with the grammar and the lattice.
    `forest.reading.reading(readings.packed, n)` builds reading n. With a `weigher`, they have
    probabilities.
    """

    def __init__(
        self,
        packed: PackedForest,
        edges: list[Edge],
        facts: Facts,
        deadline: Deadline,
        weigher: Weigher | None = None,
    ) -> None:
        self.packed = packed
        self.edges = edges
        self.facts = facts
        self.deadline = deadline
        self.weigher = weigher

    @property
    def count(self) -> int:
        return self.packed.count

    def meeting(self, claims: Sequence[Claim], wanted: bool = True) -> "Readings":
        """The readings that meet some of the claims; if not `wanted`, those that meet none."""
        edges = sorted_by(self.edges, self.facts, claims, self.deadline).forest(wanted)
        return Readings(self.packed.with_goal(edges[-1]), edges, self.facts, self.deadline)

    def counts(self, claims: Sequence[Claim]) -> dict[int, int]:
        """How many meet each set of the claims and no other. Bit n of a key is for claim n."""
        return self.sorted_by(claims).counts()

    def sorted_by(self, claims: Sequence[Claim]) -> Sorting:
        return sorted_by(self.edges, self.facts, claims, self.deadline)

    @cached_property
    def chances(self) -> FactChances | None:
        """The probabilities of their facts, if there is a model."""
        if self.weigher is None:
            return None
        return FactChances(self.packed.lattice, self.edges, self.facts, self.weigher, self.deadline)

    def shares(self, parts: Sequence[Sequence[Edge]]) -> list[float]:
        """The probabilities of some parts that they fall into, each given by its goals."""
        assert self.weigher
        goals = [
            with_steps(self.edges[-1], [s for top in part for s in top.steps]) for part in parts
        ]
        totals = [self.weigher.total(goal, self.deadline) for goal in goals]
        ratios = [share(total, max(totals)) for total in totals]
        return [ratio / (sum(ratios) or 1) for ratio in ratios]
