"""The full pass: makes a forest exact that was packed under a restrictor.

The chart ignores restricted features, so it may allow trees that they would rule out. Here the
steps that lead to a root, and only those, are unified again with all features. Full semantics
would tell every tree from every other, so each phrase blanks the list items that nothing but
restricted features can reach. If a later step looks at a blanked item, the edges below it are
done again in full. So counts are exact, and stay polynomial unless the grammar does look.
"""

from collections import defaultdict

from cdlogic.forest.edges import unary_chain_error
from cdlogic.forest.word import Word
from cdlogic.limits import exceeded
from cdlogic.parsing.chart.endings import Endings
from cdlogic.parsing.chart.packed import WORDS, Packed, RuleIndex
from cdlogic.parsing.chart.roots import Roots
from cdlogic.parsing.chart.states import PEEKS

# A restricted node or rule with all its features: its state, its own number as a part of a step,
# and how many rules it stacks over its span.
_Variant = tuple[int, int, int]


def refine(candidates: Endings, rules: RuleIndex, roots: Roots) -> tuple[Packed, list[int]]:
    """Run the full pass below the tops of a restricted forest. Gives the new forest and tops."""
    restricted = candidates.packed
    words = restricted.used_words(candidates.tops, candidates.accepted)
    in_full: set[int] = set()
    while True:
        attempt = _Attempt(restricted, words, rules, roots, in_full)
        full_tops = attempt.run(candidates.tops)
        if not attempt.peeked:
            return attempt.full, full_tops
        pending = attempt.peeked
        while pending:
            node = pending.pop()
            if node >= 0 and node not in in_full:
                in_full.add(node)
                pending += [
                    n for step in restricted.steps_of(node) if step[0] != WORDS for n in step
                ]


class _Attempt:
    """One run over the restricted forest. `peeked` gathers the nodes that blanked too much."""

    def __init__(
        self,
        restricted: Packed,
        words: list[list[Word]],
        rules: RuleIndex,
        roots: Roots,
        in_full: set[int],
    ) -> None:
        self.full = Packed(rules)
        self.peeked: list[int] = []
        self._restricted = restricted
        self._words = words
        self._roots = roots
        self._states = roots.states
        self._in_full = in_full
        self._nodes: dict[tuple[int, int], int] = {}
        self._agenda: list[tuple[int, _Variant]] = []
        self._step_count = 0

    def run(self, tops: list[int]) -> list[int]:
        uses = self._index(tops)
        done: dict[int, list[_Variant]] = defaultdict(list)
        while self._agenda:
            node, variant = self._agenda.pop()
            done[node].append(variant)
            for parent, left, right in uses[node]:
                for other in done[right if left == node else left]:
                    pair = (variant, other) if left == node else (other, variant)
                    self._combine(parent, left, right, *pair)
        for top in tops:
            cases = (case for state, _, _ in done[top] for case in self._states.cases_of(state))
            if any(self._roots.ending(case)[0] == PEEKS for case in cases):
                self.peeked.append(top)
        return [node for top in tops for _, node, _ in done[top]]

    def _index(self, tops: list[int]) -> dict[int, list[tuple[int, int, int]]]:
        """The steps that each node is a part of. Puts the words and the rules on the agenda."""
        restricted, full = self._restricted, self.full
        uses: dict[int, list[tuple[int, int, int]]] = {top: [] for top in tops}
        pending = list(tops)
        while pending:
            node = pending.pop()
            if node < 0:
                rule = full.rules.number_of(restricted.rules.rules[-2 - node])
                self._agenda.append((node, (full.state_of(-2 - rule), -2 - rule, 0)))
                continue
            for left, right in restricted.steps_of(node):
                if left == WORDS:
                    lookup, words = restricted.groups[right]
                    words = [word for word in words if word in self._words[right]]
                    full.groups.append((lookup, words))
                    state = self._states.bundle([word.state for word in words])
                    self._add(node, state, (WORDS, len(full.groups) - 1), 0, self._blanks(node))
                    continue
                for part in (left, right):
                    if part not in uses:
                        uses[part] = []
                        pending.append(part)
                    uses[part].append((node, left, right))
        return uses

    def _blanks(self, node: int) -> bool:
        traits = self._restricted.states.traits_of(self._restricted.state_of(node))
        return not traits and node not in self._in_full

    def _combine(
        self, parent: int, left: int, right: int, active: _Variant, passive: _Variant
    ) -> None:
        self._step_count += 1
        if not self._step_count % 256:
            self._check_limits()
        blank = self._blanks(parent)
        state = self._states.step(active[0], passive[0], blank)
        if state == PEEKS:
            self.peeked += (left, right)
        elif state >= 0:
            stacked = self._restricted.span_of(right) == self._restricted.span_of(parent)
            self._add(parent, state, (active[1], passive[1]), (passive[2] + 1) * stacked, blank)

    def _add(
        self, parent: int, state: int, step: tuple[int, int], height: int, blank: bool
    ) -> None:
        node = self._nodes.get((parent, state))
        if node is not None:
            self.full.add_step(node, *step)
            return
        start, end = self._restricted.span_of(parent)
        node = self._nodes[parent, state] = self.full.add_node(state, start, end, height, blank)
        self.full.add_step(node, *step)
        if height > self._states.limits.nesting:
            raise unary_chain_error(self.full.oldest_tree(node))
        self._agenda.append((parent, (state, node, height)))

    def _check_limits(self) -> None:
        states = self._states
        states.deadline.check()
        if len(self._nodes) > states.limits.edges:
            raise exceeded("edges", f"the forest outgrew {states.limits.edges:,} edges")
        if states.memory() + 120 * self._step_count > states.limits.megabytes * 2**20:
            raise exceeded("megabytes", f"the forest outgrew {states.limits.megabytes:,} MB")
