"""The states that definitions start in, and the steps with formulas, twins or computed values."""

from collections.abc import Iterator
from itertools import product

from cdlogic.errors import InputError
from cdlogic.forest.edges import Edge, Step, Use, leaf
from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar import twins
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse, Rule
from cdlogic.limits import NO_DEADLINE, Limits
from cdlogic.logic.formula import And, Context, conflict, holds
from cdlogic.parsing.chart.looser import PlainStrings
from cdlogic.parsing.chart.packed import Start
from cdlogic.parsing.chart.states import (
    DAUGHTER,
    FAILS,
    LEFTWARD,
    SETS,
    SPANNING,
    States,
)
from cdlogic.structures import computed, terms
from cdlogic.structures.atom_sets import SetGraph
from cdlogic.structures.loosening import Loosening
from cdlogic.structures.projection import DEFINITE, OpenPart, StepLogic, Transition
from cdlogic.structures.resolver import AnchoredGroup, Resolver, View, outcomes
from cdlogic.structures.signature import DELETED, TOP
from cdlogic.structures.tabulation import CaseTable, Tabulator
from cdlogic.structures.template import (
    MOTHER,
    Disjunct,
    Group,
    Template,
    daughter_feature,
    set_feature,
    shifted_groups,
)
from cdlogic.structures.workspace import Workspace

# A rule with twins keeps each daughter that it has found, under a feature this far below its own.
_CHILDREN = 1 << 16

StepResult = tuple[int, Transition | None]  # a state, or FAILS
CaseRows = dict[int, tuple[int, int, list[Step]]]
"""By state: the first row, the readings of all its rows, and the step of a leaf for each."""


class Combiner(States):
    """A table of states for one grammar: `States`, and all that the kernel leaves to Python.

    It makes the first state of each rule (`start`) and entry (`entry`). It also takes the steps in
    which a state has an *extra*, its `OpenPart`: the definite graphs are unified, a `Resolver`
    carries the groups through, and `StepLogic` puts the result in standard form so that it can
    pack. Rules with twins or computed values go the same way.

    A table that `tabulates` keeps groups only for definitions whose cases are too many to list; any
    other keeps them for every choice. `drop`, `loosening` and `budget` are as for `States`, and
    `quick_paths` replaces the grammar's. Set `deadline` and `limits` before each sentence.
    """

    def __init__(
        self,
        grammar: CompiledGrammar,
        drop: int,
        tabulates: bool,
        loosening: Loosening | None = None,
        budget: int | None = None,
        quick_paths: list[tuple[int, ...]] | None = None,
    ) -> None:
        hierarchy = grammar.hierarchy
        super().__init__(
            Workspace(hierarchy),
            drop,
            -1 if hierarchy.typed else hierarchy.feature(terms.CATEGORY),
            grammar.quick_paths if quick_paths is None else quick_paths,
            hierarchy.feature("FIRST"),
            loosening or Loosening({}),
            budget,
        )
        self.tabulates = tabulates
        self.deadline = NO_DEADLINE
        self.limits = Limits()
        self._grammar = grammar
        self.tabulator = Tabulator(hierarchy, grammar.models)
        self._starts: dict[Rule, Start] = {}
        self._adopted: list[Word] = []

    def start(self, rule: Rule) -> Start:
        """A rule's state before its first daughter, or FAILS if it has no model, and its leaves."""
        start = self._starts.get(rule)
        if start is None:
            traits = rule.arity * DAUGHTER + rule.leftward * LEFTWARD + rule.spanning * SPANNING
            if rule.table and self.tabulates:
                owner = rule if rule.arity else None
                start = self._leaves(rule, self.tabulated(rule.table, traits, owner), not traits)
            elif traits and not ((own := rule.template).groups or rule.shapes or rule.computed):
                self.space.clear()
                state = self.opened(self.space.load(own.graph), traits, rule)
                start = state, {state: leaf(rule, None, False)}
            else:
                start = self._leaf(rule, self._start(rule, traits), not traits)
            self._starts[rule] = start
        return start

    def _start(self, rule: Rule, traits: int) -> StepResult:
        space = self.space
        space.clear()
        root = space.load(rule.template.graph)
        anchored = [AnchoredGroup(root, group) for group in rule.template.groups]
        logic = self._logic_of(rule.template)
        if not rule.arity:
            return self._finish(root, anchored, logic, rule, blank=False)
        kept = [arc for arc in space.arcs(root) if arc[0] >= MOTHER or arc[0] in rule.computed]
        view = View(space.build(TOP, kept), self.drop)
        return self._settle(root, anchored, logic, view, traits, rule)

    def entry(self, use: EntryUse) -> Start:
        """An entry's passive state, or FAILS if it has no model, and its leaves."""
        template = use.template
        if not template.groups:
            return self._leaf(use, (self.mother_of(template.graph), None), True)
        if self.tabulates and (table := self.tabulator.table(template)):
            return self._leaves(use, self.tabulated(table, 0, None), True)
        self.space.clear()
        root = self.space.load(template.graph)
        anchored = [AnchoredGroup(root, group) for group in template.groups]
        view = View(self.space.arc(root, MOTHER), self.drop)
        return self._leaf(use, self._settle(root, anchored, self._logic_of(template), view), True)

    def tabulated(self, table: CaseTable, traits: int, rule: object) -> CaseRows:
        """The first state of each case of a definition, and the rows of its table that have it."""
        space = self.space
        sizes, atoms = table.sizes, table.atoms
        features = [set_feature(rank) for rank in range(len(atoms))]
        cases: CaseRows = {}
        for row, (model, graph) in enumerate(table.rows):
            space.clear()
            root = space.load(graph)
            state = self.opened(root, traits, rule)
            fates = self.fates([(space.arc(root, feature), TOP) for feature in features])
            transition = self.transition(len(sizes), fates, (sizes, model, atoms))
            first, readings, steps = cases.get(state) or (row, 0, [])
            steps.append((None, None, transition))
            cases[state] = first, readings + transition.factor, steps
        return cases

    def _leaf(self, use: Use, outcome: StepResult, complete: bool) -> Start:
        state, transition = outcome
        return state, {state: leaf(use, transition, complete)} if state >= 0 else {}

    def _leaves(self, use: Use, cases: CaseRows, complete: bool) -> Start:
        return self.bundle(list(cases)), {
            state: Edge(-1, -1, complete, use, steps) for state, (_, _, steps) in cases.items()
        }

    def adopt(self, full: "Combiner", lookups: list[Lookup]) -> None:
        """Give each word of a `full` table its `restricted_state`: the same word in this table."""
        strings = self._grammar.cached(PlainStrings)
        for word in (word for lookup in lookups for word in lookup.words):
            if word.restricted_state < 0:
                self._adopted.append(word)
                self.space.clear()
                choices = full.extras[word.state]
                if choices is None:
                    root = strings.load(self.space, full.graphs[word.state])
                    word.restricted_state = self.intern(
                        self.frozen_phrase(root, self.drop), 0, None, None
                    )
                    continue
                root = self.space.load(full.graphs[word.state])
                anchored = [AnchoredGroup(root, group) for group in choices.groups]
                logic = self._logic(choices, DEFINITE) if anchored else None
                view = View(root, self.drop)
                word.restricted_state = self._settle(root, anchored, logic, view)[0]

    def disown(self) -> None:
        """Undo `adopt` for every word, so that it and this table can outlive each other."""
        while self._adopted:
            self._adopted.pop().restricted_state = -1

    def narrowed(self, passive: int, dead: tuple[Context, ...]) -> list[StepResult]:
        """What is left of a passive state without the models in which a `dead` context holds."""
        if self.form_of(passive) & SETS:
            return list(self._with_atoms_fixed(passive, dead))
        self.space.clear()
        root = self.space.load(self.graphs[passive])
        choices = self.extras[passive]
        logic = self._logic(DEFINITE, choices)
        logic.require([conflict(context) for context in dead])
        anchored = [AnchoredGroup(root, group) for group in choices.groups]
        return [self._settle(root, anchored, logic, View(root, self.drop))]

    def _with_atoms_fixed(self, passive: int, dead: tuple[Context, ...]) -> Iterator[StepResult]:
        """A case for each way to pick an atom in the sets that the contexts test."""
        space, atoms = self.space, self.space.signature.atom_sets
        tested = sorted({test.variable for context in dead for test in context})
        types = [type_ for _, type_ in self.sets_of(passive, 0)]
        for values in product(*(range(len(atoms[types[variable]])) for variable in tested)):
            picked = dict(zip(tested, values, strict=True))
            if not any(holds(And(context), picked) for context in dead):
                space.clear()
                root = space.load(self.graphs[passive])
                sets = self.sets_of(passive, root)
                for variable, value in picked.items():
                    space.unify(sets[variable][0], space.new(atoms[types[variable]][value]))
                graph = space.freeze(root, 0, self.inline)
                transition = self.transition(0, self.fates(sets))
                yield self.intern(graph, 0, None, None), transition

    def with_groups(self, state: int) -> tuple[bytes, OpenPart]:
        """A state that is no bundle as a definite graph and groups, whatever its form."""
        value = self.value_of(state)
        graph, choices = value.opened if isinstance(value, SetGraph) else value
        return graph, choices or DEFINITE

    def combine_with_extras(self, active: int, passive: int, blank: bool) -> int:
        """`step` for states of which one has an extra. It records the step's transition too."""
        space = self.space
        space.clear()
        traits = self.traits_of(active)
        feature = daughter_feature(traits // DAUGHTER)
        (rule_graph, left), (phrase, right) = self.with_groups(active), self.with_groups(passive)
        root, daughter = space.load(rule_graph), space.load(phrase)
        if not space.unify(space.arc(root, feature), daughter):
            return FAILS
        if space.signature.typed and space.is_cyclic(daughter):
            return FAILS
        rule = self.rules[active]
        groups = shifted_groups(right.groups, len(left.sizes))
        anchored = [AnchoredGroup(root, group) for group in left.groups]
        anchored += [AnchoredGroup(daughter, group) for group in groups]
        if rule.shapes:
            untouched = space.load(phrase)
            anchored += [AnchoredGroup(untouched, group) for group in groups]
            child = twins.visible_part(space, rule.shapes[0], feature, untouched)
            space.unify(root, space.build(TOP, [(feature - _CHILDREN, child)]))
        logic = self._logic(left, right) if anchored else None
        if traits // DAUGHTER > 1:
            view = View(space.without(root, feature), self.drop)
            outcome = self._settle(root, anchored, logic, view, traits - DAUGHTER, rule)
        else:
            outcome = self._finish(root, anchored, logic, rule, blank)
        if outcome[1]:
            self.transitions[active, passive, blank] = outcome[1]
        return outcome[0]

    def _finish(
        self,
        root: int,
        anchored: list[AnchoredGroup],
        logic: StepLogic | None,
        rule: Rule,
        blank: bool,
    ) -> StepResult:
        space = self.space
        if rule.shapes:
            children = [
                (feature, space.arc(root, feature - _CHILDREN))
                for feature in map(daughter_feature, range(1, rule.arity + 1))
            ]
            for context, graph in self.outcomes(
                root, anchored, View(space.build(TOP, children), self.drop)
            ):
                if twins.repeats(space, rule.shapes, graph, self.drop):
                    if not logic:
                        return FAILS, None
                    logic.require([conflict(context)])
        if rule.computed:
            logic = logic or self._logic(DEFINITE, DEFINITE)
            anchored = [*anchored, *self._evaluations(root, anchored, logic, rule)]
        item = self.list_item if blank else None
        view = View(space.arc(root, MOTHER), self.drop | DELETED, list_item=item)
        outcome = self._settle(root, anchored, logic, view)
        open_category = outcome[0] >= 0 and self.category_of(outcome[0]) == TOP
        if open_category and not space.signature.typed and self.extras[outcome[0]]:
            raise InputError(
                "the category of a phrase with choices is left open",
                rule.place.location,
                "Write one production for each category in place of a variable.",
            )
        return outcome

    def _evaluations(
        self, root: int, anchored: list[AnchoredGroup], logic: StepLogic, rule: Rule
    ) -> Iterator[AnchoredGroup]:
        """For each computed value, a group that selects its result by what its parts come to."""
        hierarchy = self._grammar.hierarchy
        for feature in rule.computed:
            slot = self.space.arc(root, feature)
            expression = self.space.build(TOP, [(MOTHER, computed.expression(self.space, slot))])
            results: dict[bytes, list[Context]] = {}
            for context, graph in self.outcomes(root, anchored, View(expression, self.drop)):
                with rule.place.blamed():
                    patch = computed.result_patch(self.space, hierarchy, graph)
                results.setdefault(patch, []).append(context)
            variable = logic.classify(list(results.values()) or [[]])
            alternatives = (Disjunct(1 << rank, patch, ()) for rank, patch in enumerate(results))
            yield AnchoredGroup(slot, Group(variable, tuple(alternatives)))

    def outcomes(
        self, root: int, anchored: list[AnchoredGroup], part: View
    ) -> Iterator[tuple[Context, bytes]]:
        """What one small part can come to, and under which selections."""
        return outcomes(self._resolver(root, part), self.space, anchored, self.deadline)

    def _settle(
        self,
        root: int,
        anchored: list[AnchoredGroup],
        logic: StepLogic | None,
        view: View,
        traits: int = 0,
        rule: Rule | None = None,
    ) -> StepResult:
        choices, transition = DEFINITE, None
        view = view._replace(inline=self.inline)
        if logic is None and traits:
            graph = self.space.freeze(view.root, view.drop, view.inline)
        elif logic is None:
            graph = self.frozen_phrase(view.root, view.drop)
        else:
            resolver = self._resolver(root, view)
            resolved = resolver.resolve(anchored)
            logic.require(resolver.conflicts)
            finished = resolved and logic.finish(resolved)
            if not finished:
                return FAILS, None
            graph, choices, transition = finished
            if self.loosening.types and not traits and not choices.groups:
                graph = self.frozen_phrase(self.space.load(graph), 0)
        # With no extra, the kernel takes the next step on its own.
        ordinary = not choices.groups and not (rule and (rule.shapes or rule.computed))
        return self.intern(graph, traits, None if ordinary else choices, rule), transition

    def _resolver(self, root: int, view: View) -> Resolver:
        return Resolver(self.space, root, view, self.deadline, self.limits.edges)

    def _logic(self, left: OpenPart, right: OpenPart) -> StepLogic:
        return StepLogic(self.space, left, right, self.deadline, self.inline)

    def _logic_of(self, template: Template) -> StepLogic | None:
        if not template.network.choices:
            return None
        logic = self._logic(OpenPart(template.groups, template.network.sizes), DEFINITE)
        logic.require(template.network.constraints())
        return logic
