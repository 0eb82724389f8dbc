"""The generator's full pass: the useful steps of the chart again, as the grammar has them.

Nothing of the input is unified in now, so a sign says only what its words and rules say. Its
`ledger` holds that against the input. The result is a forest of the parser's own edges. An edge
that covers the relations of cell number n has the span from n to n + 1, or an empty one if there
are none.
"""

from collections import defaultdict
from typing import NamedTuple

from cdlogic.errors import LimitError
from cdlogic.forest.edges import Edge, Step, loop_error, rule_of
from cdlogic.generation.chart import Cell, Seed, Sign
from cdlogic.generation.ledger_states import LedgerStates, WordForms
from cdlogic.generation.lookup import Alignment
from cdlogic.generation.meaning import Meaning
from cdlogic.generation.resources import Resources
from cdlogic.generation.verdict import Verdict
from cdlogic.grammar.grammar import EntryUse
from cdlogic.limits import exceeded
from cdlogic.parsing.chart.packed import EdgesByState
from cdlogic.parsing.chart.states import PEEKS
from cdlogic.words.lattice import Token


class PeekError(Exception):
    """A rule or a root looks at a list item that was blanked."""


class _Variant(NamedTuple):
    """One full form of a sign. A word has its spelling, and `edge` has no place yet."""

    state: int
    edge: Edge
    written: WordForms
    height: int


class FullPass:
    """Makes the forest of one input from the signs of its chart that cover all of it."""

    def __init__(self, resources: Resources, states: LedgerStates, meaning: Meaning) -> None:
        self.size = self.steps = 0
        self._resources = resources
        self._states = states
        self._meaning = meaning
        self._speller = resources.lexicon.speller
        self._edges: dict[tuple[Sign, int, WordForms], Edge] = {}
        self._placed: dict[Edge, Edge] = {}
        self._agenda: list[tuple[Sign | Seed, _Variant]] = []

    def endings(self, tops: list[Sign]) -> list[Step]:
        """The steps of the goal. Raises `PeekError` if the table should not have settled."""
        states = self._states
        done = self._variants(tops)
        verdict = Verdict(
            self._resources, self._meaning, states.watches, states.ledger, states, states.settles
        )
        steps: list[Step] = []
        for top in tops:
            for variant in done[top]:
                states.deadline.check()
                state, transition = states.roots.ending(variant.state)
                if state >= 0 and (dead := verdict.dead_contexts(state)):
                    state, transition = (
                        (-1, None) if () in dead else states.roots.ending_without(state, dead)
                    )
                if state == PEEKS:
                    raise PeekError
                if state >= 0:
                    steps.append((None, self._daughter(top, variant), transition))
        return steps

    def _variants(self, tops: list[Sign]) -> dict[Sign | Seed, list[_Variant]]:
        uses = self._uses(tops)
        done: dict[Sign | Seed, list[_Variant]] = defaultdict(list)
        while self._agenda:
            part, variant = self._agenda.pop()
            done[part].append(variant)
            for parent, left, right in uses[part]:
                if left is part:
                    for other in done[right]:
                        self._combine(parent, left, variant, right, other)
                else:
                    for other in done[left]:
                        self._combine(parent, left, other, right, variant)
        return done

    def _uses(self, tops: list[Sign]) -> dict[Sign | Seed, list[tuple[Sign, Sign | Seed, Sign]]]:
        """The steps that each sign and rule is a part of. Puts entries and rules on the agenda."""
        uses: dict[Sign | Seed, list[tuple[Sign, Sign | Seed, Sign]]] = {top: [] for top in tops}
        pending: list[Sign | Seed] = list(tops)
        while pending:
            part = pending.pop()
            if isinstance(part, Seed):
                self._agenda += [
                    (part, _Variant(*each, (), 0)) for each in self._leaves(part).items()
                ]
                continue
            for left, right in part.steps:
                if right is None:
                    assert isinstance(left, Seed)
                    for state, edge in self._leaves(left).items():
                        assert isinstance(edge.use, EntryUse)
                        self._add(part, state, edge.use.entry.stem, (None, edge, None), 0)
                    continue
                for each in (left, right):
                    if each not in uses:
                        uses[each] = []
                        pending.append(each)
                    uses[each].append((part, left, right))
        return uses

    def _leaves(self, seed: Seed) -> EdgesByState:
        assert isinstance(seed.origin, Alignment)
        return self._states.leaves(seed.origin, self._meaning)

    def _combine(
        self, parent: Sign, left: Sign | Seed, rule: _Variant, right: Sign, daughter: _Variant
    ) -> None:
        self.steps += 1
        if not self.steps % 256:
            self._check_limits()
        step = self._step(
            rule.state,
            rule.edge,
            daughter.state,
            daughter.edge if parent.is_lexical else self._daughter(right, daughter),
        )
        written = daughter.written if parent.is_lexical else ()
        if step and isinstance(left, Seed) and left.rule and left.rule.spells:
            written = self._inflected(left.rule.name, written)
            unspelled = Edge(-1, -1, False, None, [step[1]])
            step = (
                self._step(step[0], unspelled, *self._states.spelling(written)) if written else None
            )
        if step:
            below = daughter.height if right.cell is parent.cell else 0
            beside = rule.height if isinstance(left, Sign) and left.cell is parent.cell else 0
            self._add(parent, step[0], written, step[1], max(below, beside))

    def _step(self, active: int, left: Edge, passive: int, right: Edge) -> tuple[int, Step] | None:
        states = self._states
        state = states.step(active, passive)
        if state == PEEKS:
            raise PeekError
        if state < 0 or state == states.dead:
            return None
        return state, (left, right, states.transition_of(active, passive, False))

    def _inflected(self, rule: str, written: WordForms) -> WordForms:
        """Empty if no pattern of the rule fits."""
        at = 0 if self._speller.is_prefix(rule) else len(written) - 1
        form = self._speller.inflect(rule, written[at])
        return () if form is None else (*written[:at], form, *written[at + 1 :])

    def _add(self, sign: Sign, state: int, written: WordForms, step: Step, height: int) -> None:
        edge = self._edges.get((sign, state, written))
        if edge is not None:
            edge.steps.append(step)
            return
        self.size += 1
        is_finished = not self._states.traits_of(state)
        span = (-1, -1) if sign.is_lexical else _span_of(sign.cell)
        edge = self._edges[sign, state, written] = Edge(*span, is_finished, None, [step])
        if is_finished:
            edge.show(self._states.value_of(state))
        if height > self._states.limits.nesting:
            raise _runaway(edge, height)
        self._agenda.append((sign, _Variant(state, edge, written, height + is_finished)))

    def _daughter(self, sign: Sign, variant: _Variant) -> Edge:
        """The edge that a phrase rule takes. A word gets its place and its token here."""
        if not sign.is_lexical:
            return variant.edge
        if variant.edge not in self._placed:
            span = _span_of(sign.cell)
            tokens = tuple([Token(*span, form) for form in variant.written])
            placed = self._placed[variant.edge] = Edge(
                *span, True, tokens, [(None, variant.edge, None)]
            )
            placed.show_as(variant.edge)
        return self._placed[variant.edge]

    def _check_limits(self) -> None:
        states, limits = self._states, self._states.limits
        states.deadline.check()
        if self.size > limits.edges:
            raise exceeded("edges", f"the forest outgrew {limits.edges:,} edges")
        if states.memory() + 200 * self.steps > limits.megabytes * 2**20:
            raise exceeded("megabytes", f"the forest outgrew {limits.megabytes:,} MB")


def _span_of(cell: Cell) -> tuple[int, int]:
    return (cell.number, cell.number + 1) if cell.covers else (0, 0)


def _runaway(top: Edge, height: int) -> LimitError:
    """The error for an edge on too many rules that add no meaning."""
    rules, pending, seen = [], [top], {top}
    while pending:
        edge = pending.pop()
        left, right, _ = edge.steps[0]
        if left and edge.complete:
            rules.append(rule_of(left))
        parts = [
            part
            for part in (left, right)
            if part and part not in seen and (part.start, part.end) == (top.start, top.end)
        ]
        seen.update(parts)
        pending += parts
    repeated = [rule for rule in rules if rules.count(rule) > 2]
    return loop_error(repeated or rules, f"they were stopped {height} deep on one meaning")
