"""Unification that passes over clashes, on a table of states that serves every sentence."""

from itertools import starmap
from typing import NamedTuple

from cdlogic.analysis.why.near_misses import NearMisses
from cdlogic.analysis.why.penalties import FLAG, MOST_CLASHES, VALUE, Penalties, TypePair
from cdlogic.grammar.grammar import CompiledGrammar, Rule
from cdlogic.parsing.chart.combiner import Combiner, StepResult
from cdlogic.parsing.chart.looser import loosening
from cdlogic.parsing.chart.states import DAUGHTER, FAILS, FORMULAS
from cdlogic.structures.projection import StepLogic
from cdlogic.structures.resolver import AnchoredGroup, View
from cdlogic.structures.signature import DELETED, RESTRICTED
from cdlogic.structures.template import MOTHER, daughter_feature


class Fault(NamedTuple):
    """The clashes that one unification passes over, their penalty, and that of the heaviest."""

    penalty: int
    clashes: tuple[TypePair, ...] = ()
    heaviest: int = 0


NO_FAULT, HOPELESS = Fault(0), Fault(1 << 20)


class _ClosingLists(Combiner):
    """A table in which a clash of lists leaves no list open that a later daughter cannot fill.

    With its type merely forgotten, a verb that took one complement too many would take any number.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        super().__init__(grammar, RESTRICTED, False, loosening(grammar, unfills=False), budget=0)
        types, settings = grammar.hierarchy.types, grammar.settings
        self._list, self._null = types.get(settings.list_type), types.get(settings.null_type)
        self._last = grammar.hierarchy.feature("LAST")

    def _settle(
        self,
        root: int,
        sites: list[AnchoredGroup],
        projection: StepLogic | None,
        view: View,
        traits: int = 0,
        rule: Rule | None = None,
    ) -> StepResult:
        space = self.space
        if self._null and not sites and any(self._null in each[1:] for each in space.forgiven):
            later = [value for feature, value in space.arcs(view.root) if MOTHER < feature < 0]
            nodes = space.reachable([view.root], DELETED)
            open_ended = {*space.reachable(later), *(space.arc(each, self._last) for each in nodes)}
            for node in nodes:
                if space.type_of(node) == self._list and node not in open_ended:
                    space.unify(node, space.new(self._null))
        return super()._settle(root, sites, projection, view, traits, rule)


class LenientSteps:
    """The steps between the states of a restricted table, each with its `Fault`.

    A value that has clashed is forgotten, wherever it is shared. The penalty is no part of a
    state, so all that follows a fault shares its unifications with the phrases that have none.
    """

    def __init__(self, grammar: CompiledGrammar, penalties: Penalties) -> None:
        self._grammar = grammar
        self._penalties = penalties
        self.states: Combiner = (
            _ClosingLists(grammar)
            if grammar.lexicon
            else Combiner(grammar, RESTRICTED, False, budget=0)
        )
        self.near = NearMisses(self.states, penalties.of_clash, FLAG)
        self._by_corner: dict[int, list[Rule]] = {}
        for rule in grammar.rules:
            self._by_corner.setdefault(rule.corner, []).append(rule)
        self._actives: dict[int, tuple[list[Rule], list[int]]] = {}
        self._starts: dict[tuple[int, int], list[tuple[Rule, int, int]]] = {}
        self._faults: dict[tuple[int, int], Fault] = {}
        self._rated: dict[tuple[TypePair, ...], Fault] = {}
        self._results: dict[tuple[int, int], tuple[int, Fault]] = {}
        self._endings: dict[int, dict[str, Fault]] = {}

    def memory(self) -> int:
        return self.states.memory() + 300 * len(self._faults) + 2000 * len(self._starts)

    def empty_rules(self) -> list[Rule]:
        return [rule for rule in self._grammar.rules if not rule.arity]

    def starts(self, passive: int, allowance: int) -> list[tuple[Rule, int, int]]:
        """Each rule that a phrase could start, its state, and the least penalty for that."""
        key = passive, allowance if allowance >= VALUE else 0
        if key not in self._starts:
            rules, actives = self._rules_for(self.states.category_of(passive))
            found = self.near.takers(actives, *key)
            self._starts[key] = [(rules[index], actives[index], miss) for index, miss in found]
        return self._starts[key]

    def _rules_for(self, category: int) -> tuple[list[Rule], list[int]]:
        if category not in self._actives:
            start = self.states.start
            rules = [rule for rule in self._by_corner.get(category, ()) if start(rule)[0] >= 0]
            self._actives[category] = rules, [start(rule)[0] for rule in rules]
        return self._actives[category]

    def step(self, active: int, passive: int, allowance: int) -> tuple[int, Fault]:
        """The next state and its fault, or FAILS if that has a penalty over the allowance."""
        state = self.states.step(active, passive)
        if state >= 0 or allowance < VALUE:
            return state, NO_FAULT
        key = active, passive
        if key not in self._faults:
            feature = daughter_feature(self.states.traits_of(active) // DAUGHTER)
            self._faults[key] = self._fault(self.states.graphs[active], feature, passive)
        fault = self._faults[key]
        if fault.penalty <= allowance and key not in self._results:
            self._results[key] = self._forgiving(active, passive, fault)
        state, fault = self._results.get(key, (FAILS, fault))
        return state if fault.penalty <= allowance else FAILS, fault

    def endings(self, passive: int) -> dict[str, Fault]:
        """The fault with which each root takes a phrase."""
        if passive not in self._endings:
            grammar, category = self._grammar, self.states.category_of(passive)
            self._endings[passive] = {
                name: self._fault(root.graph, MOTHER, passive)
                for name, root in grammar.roots.items()
                if grammar.lexicon or grammar.outline.sketcher.mother(root.graph)[0] == category
            }
        return self._endings[passive]

    def _fault(self, graph: bytes, feature: int, passive: int) -> Fault:
        space = self.states.space
        space.clear()
        slot, phrase = (
            space.arc(space.load(graph), feature),
            space.load(self.states.graphs[passive]),
        )
        space.tolerance = MOST_CLASHES
        if not space.unify(slot, phrase):
            space.forgiven.clear()
            return HOPELESS
        clashes = tuple((first, second) for _, first, second in space.forgiven)
        space.forgiven.clear()
        if clashes not in self._rated:
            heaviest = max(starmap(self._penalties.of_clash, clashes), default=0)
            self._rated[clashes] = Fault(self._penalties.of_step(clashes), clashes, heaviest)
        return self._rated[clashes]

    def _forgiving(self, active: int, passive: int, fault: Fault) -> tuple[int, Fault]:
        states = self.states
        state = self._combined(active, passive) if fault.clashes else FAILS
        if state < 0 and any(states.form_of(each) & FORMULAS for each in (active, passive)):
            # No selection fits. That is at least one clash, and the tree will show which.
            rule, phrase = (
                states.intern(states.graphs[each], states.traits_of(each), None, states.rules[each])
                for each in (active, passive)
            )
            return self._combined(rule, phrase), fault._replace(penalty=fault.penalty + VALUE)
        return state, fault

    def _combined(self, active: int, passive: int) -> int:
        self.states.space.tolerance = MOST_CLASHES
        try:
            return self.states.combine_with_extras(active, passive, False)
        finally:
            self.states.space.tolerance = 0
            self.states.space.forgiven.clear()
