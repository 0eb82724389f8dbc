"""The readings that a dialogue's answers have left."""

from collections.abc import Sequence

from cdlogic.forest.edges import Edge
from cdlogic.forest.facts import Facts
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.narrowing import Claim, sorted_by
from cdlogic.limits import Deadline


class Readings:
    """A forest in the form that questions are asked of: its `edges` placed, and bottom up.

    `packed` has the same readings, with the grammar and the lattice.
    `forest.reading.reading(readings.packed, n)` builds reading n.
    """

    def __init__(
        self, packed: PackedForest, edges: list[Edge], facts: Facts, deadline: Deadline
    ) -> None:
        self.packed = packed
        self.edges = edges
        self.facts = facts
        self.deadline = deadline

    @property
    def count(self) -> int:
        return self.packed.count

    def meeting(self, claims: Sequence[Claim], wanted: bool = True) -> "Readings":
        """The readings that meet some of the claims; if not `wanted`, those that meet none."""
        edges = sorted_by(self.edges, self.facts, claims, self.deadline).forest(wanted)
        return Readings(self.packed.with_goal(edges[-1]), edges, self.facts, self.deadline)

    def counts(self, claims: Sequence[Claim]) -> dict[int, int]:
        """How many meet each set of the claims and no other. Bit n of a key is for claim n."""
        return sorted_by(self.edges, self.facts, claims, self.deadline).counts()
