"""Parses again with a unifier that passes over a few clashes, and keeps their cost in its states.

A clash of values costs 1. One of categories or of valence costs 2: with enough of those anything
parses, and they would explain nothing. What two clashing values bring with them costs nothing.
"""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import Any, NamedTuple

from cdlogic.analysis.why.brought import brought_clashes
from cdlogic.analysis.why.filtered import Placed, entry_of
from cdlogic.forest.edges import Edge, unary_chain_error
from cdlogic.forest.word import Word
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.weights import Weights
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.chart.looser import loosening
from cdlogic.parsing.chart.packed import Packed
from cdlogic.parsing.chart.states import FAILS
from cdlogic.parsing.tables import Tables
from cdlogic.structures.cases import are_few, live_cases
from cdlogic.structures.projection import DEFINITE, OpenPart
from cdlogic.structures.resolver import patched
from cdlogic.structures.signature import RESTRICTED, TOP
from cdlogic.structures.template import MOTHER, Group
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Lattice

# A forgotten value may be all that kept a rule from applying to its own result.
_MOST_STACKED = 4
_MOST_CASES = 32


class _Costed(NamedTuple):
    """`OpenPart`, and the cost of the clashes that were passed over to get here."""

    groups: tuple[Group, ...]
    sizes: tuple[int, ...]
    support: Weights
    cost: int
    stacked: int  # the unary rules on top of a phrase that has a cost


class _Lenient(Combiner):
    def __init__(self, grammar: CompiledGrammar, budget: int, values_only: bool) -> None:
        pruning = loosening(grammar, types=False) if grammar.lexicon else None
        super().__init__(grammar, RESTRICTED, False, pruning, budget)
        self._structural_cost = budget + 1 if values_only else 2
        self._so_far = self._stacked = 0
        self._unary = {rule for rule in grammar.rules if rule.arity == 1}
        self._multiplied: dict[int, list[int]] = {}
        self._hierarchy = grammar.hierarchy
        self._structural = _structural_types(grammar)
        self._brought: dict[tuple[int, int], list[tuple[int, int]]] = {}

    def cost_of(self, first: int, second: int) -> int:
        below = self._hierarchy.is_below
        structural = any(below(first, t) or below(second, t) for t in self._structural)
        return self._structural_cost if structural else 1

    def spent(self) -> int:
        """The cost of what the last unification passed over."""
        cost = 0
        free: list[tuple[int, int]] = []
        for _, first, second in self.space.forgiven:
            if (first, second) in free:
                free.remove((first, second))
            else:
                cost += self.cost_of(first, second)
                free += self._brought_by(first, second)
        return cost

    def within(self, allowance: int, unify: Callable[[], int]) -> int:
        """What `unify` gives, or FAILS. It runs again if it stopped at a clash that is free."""
        space, tolerance = self.space, allowance
        while True:
            space.forgiven.clear()
            space.tolerance = tolerance
            result = unify()
            if result >= 0 or len(space.forgiven) < max(1, tolerance) or self.spent() > allowance:
                return result
            free = sum(len(self._brought_by(first, second)) for _, first, second in space.forgiven)
            if allowance + free <= tolerance:
                return result
            tolerance = allowance + free

    def _brought_by(self, first: int, second: int) -> list[tuple[int, int]]:
        if (first, second) not in self._brought:
            is_value = self.cost_of(first, second) == 1
            found = brought_clashes(self._hierarchy, first, second) if is_value else []
            self._brought[first, second] = found
        return self._brought[first, second]

    def intern(self, graph: bytes, traits: int, extra: Any, rule: object) -> int:
        groups, sizes, support = (extra or DEFINITE)[:3]
        cost = self._so_far + self.spent()
        costed = _Costed(groups, sizes, support, cost, self._stacked if cost else 0)
        if cost > self.budget or costed.stacked > _MOST_STACKED:
            return FAILS
        return super().intern(graph, traits, costed, rule)

    def multiplied_out(self, state: int) -> list[int]:
        """A word multiplied out, if it is small: a clash can then be charged to each case."""
        if state not in self._multiplied:
            choices = OpenPart(*self.extras[state][:3])
            self._multiplied[state] = [state]
            if choices.groups and are_few(choices.groups, _MOST_CASES):
                self._so_far = self.extras[state].cost
                graphs = [
                    patched(self.space, self.graphs[state], chosen, self.inline)
                    for _, chosen in live_cases(choices)
                ]
                self._multiplied[state] = [self.intern(graph, 0, None, None) for graph in graphs]
                self._so_far = 0
        return self._multiplied[state]

    def combine_with_extras(self, active: int, passive: int, blank: bool) -> int:
        left, right = self.extras[active], self.extras[passive]
        spent = left.cost + right.cost
        result = self._combined(active, passive, spent)
        if result < 0 and spent < self.budget and (left.groups or right.groups):
            # No selection fits. That is at least one clash, and the tree will show which.
            result = self._combined(self._definite(active), self._definite(passive), spent + 1)
        return result

    def _combined(self, active: int, passive: int, spent: int) -> int:
        self._so_far = spent
        if self.rules[active] in self._unary:
            self._stacked = self.extras[passive].stacked + 1
        try:
            combine = partial(super().combine_with_extras, active, passive, False)
            return self.within(self.budget - spent, combine)
        finally:
            self._so_far = self._stacked = self.space.tolerance = 0
            self.space.forgiven.clear()

    def _definite(self, state: int) -> int:
        return self.intern(self.graphs[state], self.traits_of(state), None, self.rules[state])


def _structural_types(grammar: CompiledGrammar) -> list[int]:
    """The types of lists, of signs and of heads."""
    hierarchy, settings = grammar.hierarchy, grammar.settings
    stem, head = grammar.path([settings.orth_path[0], "HEAD"])
    found = [hierarchy.types.get(settings.list_type, TOP), hierarchy.introducers.get(stem, TOP)]
    if head in hierarchy.introducers:
        space = Workspace(hierarchy)
        found.append(space.type_of(space.arc(space.instance(hierarchy.introducers[head]), head)))
    return [type_ for type_ in found if type_ != TOP]


class Candidate(NamedTuple):
    cost: int
    root: str
    edge: Edge


class LenientParser:
    """One for each budget. It remembers its unifications, as the parser does."""

    def __init__(self, grammar: CompiledGrammar, budget: int, values_only: bool) -> None:
        self._grammar = grammar
        self.states = _Lenient(grammar, budget, values_only)
        self._is_next_step = not values_only
        self._tables = Tables(grammar, self.states)

    def chart(
        self, lattice: Lattice, limits: Limits, deadline: Deadline, without: Collection[Placed] = ()
    ) -> tuple[Packed, list[int]]:
        """The filled chart, and the node of each phrase that spans it."""
        self.states.limits, self.states.deadline = limits, deadline
        lookups, _ = self._tables.lexical.look_up(lattice)
        lookups = [
            each.keeping(
                [
                    Word(state, word.edge)
                    for word in each.words
                    if not without or (each.start, each.end, entry_of(word.edge)) not in without
                    for state in self.states.multiplied_out(word.state)
                ]
            )
            for each in lookups
        ]
        chart = self._tables.full.chart(lookups, lattice.last)
        if chart.runaway >= 0:
            raise unary_chain_error(chart.packed.oldest_tree(chart.runaway))
        return chart.packed, chart.packed.spanning(lattice.last)

    def candidates(self, chart: Packed, spanning: list[int]) -> Iterator[Candidate]:
        """The spanning phrases that a root takes within the budget, the most promising first."""
        space, found = self.states.space, []
        for node in spanning:
            state = chart.state_of(node)
            spent = self.states.extras[state].cost
            for name, root in self._grammar.roots.items():
                accept = partial(self._accept, root.graph, state)
                fits = self.states.within(self.states.budget - spent, accept) >= 0
                category = self.states.category_of(state)
                cost = spent + self.states.spent()
                if (
                    fits
                    and cost <= self.states.budget
                    and (space.signature.typed or category == self._category(root.graph))
                ):
                    found.append((cost, node, name))
                space.forgiven.clear()
        # A smaller budget has offered the cheaper ones already, so they come last.
        new = self.states.budget if self._is_next_step else 0
        for cost, node, name in sorted(found, key=lambda each: (each[0] < new, each)):
            yield Candidate(cost, name, chart.oldest_tree(node))

    def _accept(self, root: bytes, state: int) -> int:
        space = self.states.space
        space.clear()
        slot = space.arc(space.load(root), MOTHER)
        return state if space.unify(slot, space.load(self.states.graphs[state])) else FAILS

    def _category(self, root: bytes) -> int:
        return self._grammar.outline.sketcher.mother(root)[0]
