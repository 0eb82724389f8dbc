"""Makes a forest exact that was packed under a restrictor.

The chart ignores restricted features, so it may allow trees that they would rule out. Here the
steps that lead to a root, and only those, are unified again with all features. Full semantics
would tell every tree from every other, so each phrase blanks the list items that nothing but
restricted features can reach. If a later step looks at a blanked item, the edges below it are
done again in full. So counts are exact, and stay polynomial unless the grammar does look.
"""

from collections import defaultdict

from cdlogic.forest.edges import Edge, Step, tower_error
from cdlogic.limits import exceeded
from cdlogic.parsing.chart.roots import Roots
from cdlogic.parsing.chart.states import PEEKS

# The exact versions of one edge: state, edge, and how many rules it stacks over its span.
_Variant = tuple[int, Edge, int]


def refine(tops: list[Edge], roots: Roots) -> list[Step]:
    """The steps from a goal to the exact forest."""
    in_full: set[Edge] = set()
    while True:
        attempt = _Attempt(roots, in_full)
        steps = attempt.run(tops)
        if not attempt.peeked:
            return steps
        pending = attempt.peeked
        while pending:
            edge = pending.pop()
            if edge not in in_full and edge.use is None:
                in_full.add(edge)
                pending += [part for step in edge.steps for part in step[:2] if part]


class _Attempt:
    def __init__(self, roots: Roots, in_full: set[Edge]) -> None:
        self._roots = roots
        self._states = roots.states
        self._in_full = in_full
        self.peeked: list[Edge] = []
        self._edges: dict[tuple[Edge, int], Edge] = {}
        self._agenda: list[tuple[Edge, _Variant]] = []
        self._step_count = 0

    def run(self, tops: list[Edge]) -> list[Step]:
        uses = self._index(tops)
        done: dict[Edge, list[_Variant]] = defaultdict(list)
        while self._agenda:
            rough, variant = self._agenda.pop()
            done[rough].append(variant)
            for parent, left, right in uses[rough]:
                for other in done[right if left is rough else left]:
                    pair = (variant, other) if left is rough else (other, variant)
                    self._combine(parent, left, right, *pair)
        steps: list[Step] = []
        for top in tops:
            for state, edge, _ in done[top]:
                outcome, transition = self._roots.ending(state)
                if outcome == PEEKS:
                    self.peeked.append(top)
                elif outcome >= 0:
                    steps.append((None, edge, transition))
        return steps

    def _index(self, tops: list[Edge]) -> dict[Edge, list[tuple[Edge, Edge, Edge]]]:
        """The steps that each edge is a part of. Puts the words and the rules on the agenda."""
        uses: dict[Edge, list[tuple[Edge, Edge, Edge]]] = {top: [] for top in tops}
        pending = list(tops)
        while pending:
            edge = pending.pop()
            for left, right, _ in edge.steps:
                if right is None:
                    self._agenda.append((edge, (*self._states.start(edge.use), 0)))
                elif left is None:
                    graph, choices = right.value
                    state = self._states.intern(graph, 0, choices, None)
                    self._add(edge, state, (None, right, None), 0)
                else:
                    for part in (left, right):
                        if part not in uses:
                            uses[part] = []
                            pending.append(part)
                        uses[part].append((edge, left, right))
        return uses

    def _combine(
        self, parent: Edge, left: Edge, right: Edge, active: _Variant, passive: _Variant
    ) -> None:
        states = self._states
        self._step_count += 1
        if not self._step_count % 256:
            self._check_limits()
        blank = parent.complete and parent not in self._in_full
        state = states.step(active[0], passive[0], blank)
        if state == PEEKS:
            self.peeked += (left, right)
        elif state >= 0:
            transition = states.transitions.get((active[0], passive[0], blank))
            stacked = (right.start, right.end) == (parent.start, parent.end)
            height = passive[2] + 1 if stacked else 0
            self._add(parent, state, (active[1], passive[1], transition), height)

    def _add(self, rough: Edge, state: int, step: Step, height: int) -> None:
        edge = self._edges.get((rough, state))
        if edge is not None:
            edge.steps.append(step)
            return
        edge = self._edges[rough, state] = Edge(
            rough.start, rough.end, rough.complete, None, [step]
        )
        edge.value = self._states.value_of(state)
        if height > self._states.limits.nesting:
            raise tower_error(edge)
        self._agenda.append((rough, (state, edge, height)))

    def _check_limits(self) -> None:
        states = self._states
        states.deadline.check()
        if len(self._edges) > states.limits.edges:
            raise exceeded("edges", f"the forest outgrew {states.limits.edges:,} edges")
        if states.memory() + 120 * self._step_count > states.limits.megabytes * 2**20:
            raise exceeded("megabytes", f"the forest outgrew {states.limits.megabytes:,} MB")
