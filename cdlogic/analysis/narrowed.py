"""A forest that can be narrowed again and again, and parsed anew when a condition needs that."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from cdlogic.analysis.conditions import Requirement, condition, hides, needs_levels, paths_of
from cdlogic.forest.edges import Edge
from cdlogic.forest.facts import Facts
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.narrowing import Claim, sorted_by
from cdlogic.forest.placed import placed
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.parser import Parser

if TYPE_CHECKING:
    from cdlogic.analysis.quasitrees.levelled import Levelled


class NarrowedForest:
    """A packed forest with the narrowings that led to it, of which a fresh parse has none.

    The chart leaves out some features so as to pack. A condition on one of them needs a parse with
    all features, on which `history` is then replayed. Narrowing gives a new object. `is_narrowed`
    says that the conditions, and not the grammar, are to blame if there is no reading.
    """

    def __init__(self, parser: Parser, packed: PackedForest, limits: Limits) -> None:
        self.parser = parser
        self.packed = packed
        self.limits = limits
        self.is_narrowed = False
        self.has_all_features = False
        self.history: tuple[tuple[Sequence[Claim], bool], ...] = ()
        self._placement: tuple[list[Edge], Facts] | None = None

    def placed(self, deadline: Deadline, levels: bool = False) -> tuple[list[Edge], Facts]:
        """Its edges bottom up, each with its span; with `levels`, each word's with its nodes."""
        if self._placement is None:
            packed = self.packed
            self._placement = placed(packed.goal, deadline), Facts(packed.grammar, packed.lattice)
        edges, facts = self._placement
        if levels and not any(edge.levels for edge in edges):
            edges = self.levelled(deadline).edges
        return edges, facts

    def levelled(self, deadline: Deadline) -> Levelled:
        """The same readings, split so that each word's edge has one node at each level."""
        from cdlogic.analysis.quasitrees.levelled import Levelled

        return Levelled(self.packed, self.placed(deadline)[0], deadline)

    def narrowed(self, requirement: Requirement, wanted: bool) -> NarrowedForest:
        """The readings that meet a requirement if it is `wanted`, or else all the others."""
        claim = condition(self.packed, requirement).claim
        return self.showing(paths_of([claim])).meeting([claim], wanted)

    def meeting(self, claims: Sequence[Claim], wanted: bool) -> NarrowedForest:
        """The readings that meet some of the claims if that is `wanted`, or else meet none."""
        deadline = Deadline(self.limits.seconds)
        edges, facts = self.placed(deadline, needs_levels(claims))
        forest = self.with_edges(sorted_by(edges, facts, claims, deadline).forest(wanted))
        forest.history = (*self.history, (claims, wanted))
        return forest

    def able_to_test(self, requirements: Iterable[Requirement]) -> NarrowedForest:
        """The same readings, with every feature that the requirements look at."""
        return self.showing(paths_of(condition(self.packed, each).claim for each in requirements))

    def showing(self, paths: Iterable[str]) -> NarrowedForest:
        """The same readings, parsed again if packing left out a feature on one of the paths."""
        packed = self.packed
        if self.has_all_features or not hides(packed.grammar, paths):
            return self
        parser = Parser(packed.grammar, all_features=True)
        whole = parser.parse(packed.lattice, self.limits, propagate=False)
        forest = NarrowedForest(self.parser, whole, self.limits)
        forest.has_all_features = True
        for step in self.history:
            forest = forest.meeting(*step)
        return forest

    def with_edges(self, edges: list[Edge]) -> NarrowedForest:
        """A part of this forest, given as placed and counted edges with the goal last."""
        forest = NarrowedForest(self.parser, self.packed.with_goal(edges[-1]), self.limits)
        forest._placement = self._placement and (edges, self._placement[1])
        forest.is_narrowed = self.packed.count > 0 or self.is_narrowed
        forest.has_all_features = self.has_all_features
        return forest
