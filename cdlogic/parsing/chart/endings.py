"""The top of a forest: the spanning phrases that a root accepts, their count and their edges."""

from cdlogic.collector import collector_paused
from cdlogic.forest import edges
from cdlogic.forest.edges import Edge, Step
from cdlogic.forest.word_edges import is_bare_entry
from cdlogic.limits import NO_DEADLINE, Deadline, Limits
from cdlogic.logic.weights import ONE
from cdlogic.parsing.chart.packed import WORDS, Packed
from cdlogic.parsing.chart.roots import Roots
from cdlogic.structures.projection import Transition


class Endings:
    """The phrases that span a lattice, tried against the roots. `tops` have a case that passes.

    `accepted` has those cases, with the transition that keeps the models that a root takes.
    `unrooted` has the graphs of the other phrases.
    """

    def __init__(self, packed: Packed, spanning: list[int], roots: Roots) -> None:
        self.packed = packed
        self.roots = roots
        self.tops: list[int] = []
        self.unrooted: list[bytes] = []
        self.accepted: dict[int, Transition | None] = {}
        self._limits: Limits = roots.states.limits
        states = packed.states
        for node in spanning:
            cases, is_top = states.cases_of(packed.state_of(node)), False
            for case in cases:
                state, transition = roots.ending(case)
                if state >= 0:
                    self.accepted[case], is_top = transition, True
            if is_top:
                self.tops.append(node)
            elif len(cases) == 1:
                self.unrooted.append(states.graphs[cases[0]])
            else:
                self.unrooted += sorted([states.graphs[case] for case in cases])

    def drop_bare_entries(self) -> None:
        """Take out of `tops` the entries that no rule applied to. In ACE they are no readings."""
        packed, tops = self.packed, []
        for node in self.tops:
            steps = packed.steps_of(node)
            kept = [
                (left, right)
                for left, right in steps
                if left != WORDS or not is_bare_entry(packed.groups[right][1][0].edge)
            ]
            if kept:
                tops.append(node if kept == steps else packed.with_steps(node, kept))
        self.tops = tops

    def count(self, deadline: Deadline) -> int | None:
        """The number of readings, counted in the kernel. None if some of them have formulas."""
        counts = self.packed.count(self.tops, deadline)
        if counts is None:
            return None
        total = 0
        for (_, case), readings in counts.items():
            if case in self.accepted:
                ending = self.accepted[case]
                total += readings * (ending.inside(ONE, ONE, deadline).scale if ending else 1)
        return total

    def goal(self, deadline: Deadline = NO_DEADLINE) -> Edge:
        """The edge whose steps are the readings, with everything below it counted."""
        with collector_paused():
            steps: list[Step] = [
                (None, edge, self.accepted[case])
                for cases in self.packed.export(self.tops, self._limits)
                for case, edge in cases.items()
                if case in self.accepted
            ]
            goal = Edge(*self.packed.span_of(self.tops[0]), True, None, steps)
            edges.count(edges.bottom_up(goal), deadline)
        return goal
