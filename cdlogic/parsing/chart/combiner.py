"""The unifications that the kernel hands back: those with choices, twins or computed values."""

from collections.abc import Iterator

from cdlogic.errors import InputError
from cdlogic.forest.edges import Edge, leaf
from cdlogic.grammar import twins
from cdlogic.grammar.grammar import Grammar, Rule
from cdlogic.limits import NO_DEADLINE, Limits
from cdlogic.logic.formula import conflict
from cdlogic.parsing.chart.states import DAUGHTER, FAILS, LEFTWARD, SPANNING, States
from cdlogic.structures import computed, terms
from cdlogic.structures.projection import DEFINITE, Choices, Projection, Transition
from cdlogic.structures.resolver import Context, Resolver, Site, View, cases, patched
from cdlogic.structures.signature import DELETED, TOP
from cdlogic.structures.template import (
    MOTHER,
    Alternative,
    Group,
    Template,
    daughter_feature,
    shifted_groups,
)
from cdlogic.structures.workspace import Workspace

_CHILDREN = 1 << 16  # where, aside, a rule with twins keeps the daughters it has found
# Verbs that inherit each other's complements grow without packing. The depth is that of an
# argument's own features, as SYNSEM.LOCAL.CAT.VAL.SUBJ.FIRST.LOCAL.CONT.HOOK.INDEX.PNG.PER:
# much less, and the rough chart fills with phrases that the exact pass throws away.
_MOST_ROUGH_NODES, _LEAST_ROUGH_DEPTH = 100, 12


Outcome = tuple[int, Transition | None]  # a state, or FAILS


class Combiner(States):
    """The states of one grammar, with their `Choices` for extras.

    Set `deadline` and `limits` before each sentence.
    """

    def __init__(self, grammar: Grammar, drop: int) -> None:
        hierarchy = grammar.hierarchy
        category = -1 if hierarchy.typed else hierarchy.feature(terms.CATEGORY)
        super().__init__(Workspace(hierarchy), drop, category, grammar.quick_paths)
        self.list_item = hierarchy.feature("FIRST")
        self.deadline = NO_DEADLINE
        self.limits = Limits()
        self._grammar = grammar
        self._starts: dict[Rule, tuple[int, Edge]] = {}

    def prune_large_phrases(self) -> None:
        """From now on steps may succeed that should fail, so what they find must be checked."""
        self.most_nodes, self.least_depth = _MOST_ROUGH_NODES, _LEAST_ROUGH_DEPTH

    def start(self, rule: Rule) -> tuple[int, Edge]:
        """The state of a rule before its first daughter, or FAILS if it has no model."""
        if rule not in self._starts:
            state, transition = self._start(rule)
            self._starts[rule] = state, leaf(rule, transition, complete=not rule.arity)
        return self._starts[rule]

    def _start(self, rule: Rule) -> Outcome:
        traits = rule.arity * DAUGHTER + rule.leftward * LEFTWARD + rule.spanning * SPANNING
        if rule.arity and not (rule.template.groups or rule.shapes or rule.computed):
            return self.open_rule(rule.template.graph, traits, rule), None
        space = self.space
        space.clear()
        root = space.load(rule.template.graph)
        sites = [Site(root, group) for group in rule.template.groups]
        projection = self._projection_of(rule.template)
        if not rule.arity:
            return self._finish(root, sites, projection, rule, blank=False)
        kept = [arc for arc in space.arcs(root) if arc[0] >= MOTHER or arc[0] in rule.computed]
        view = View(space.build(TOP, kept), self.drop)
        return self._settle(root, sites, projection, view, traits, rule)

    def phrase(self, template: Template) -> Outcome:
        """The passive state of an entry."""
        if not template.groups:
            return self.mother_of(template.graph), None
        self.space.clear()
        root = self.space.load(template.graph)
        sites = [Site(root, group) for group in template.groups]
        view = View(self.space.arc(root, MOTHER), self.drop)
        return self._settle(root, sites, self._projection_of(template), view)

    def adopt(self, other: "Combiner", passive: int) -> int:
        """This table's state for one of a table that drops less."""
        self.space.clear()
        root = self.space.load(other.graphs[passive])
        choices = other.extras[passive] or DEFINITE
        sites = [Site(root, group) for group in choices.groups]
        projection = self._projection(choices, DEFINITE) if sites else None
        return self._settle(root, sites, projection, View(root, self.drop))[0]

    def narrowed(self, passive: int, dead: tuple[Context, ...]) -> Outcome:
        """A passive state without the models in which one of these contexts holds."""
        self.space.clear()
        root = self.space.load(self.graphs[passive])
        choices = self.extras[passive]
        projection = self._projection(DEFINITE, choices)
        projection.require([conflict(context) for context in dead])
        sites = [Site(root, group) for group in choices.groups]
        return self._settle(root, sites, projection, View(root, self.drop))

    def combine_with_extras(self, active: int, passive: int, blank: bool) -> int:
        space = self.space
        space.clear()
        traits = self.traits_of(active)
        feature = daughter_feature(traits // DAUGHTER)
        root = space.load(self.graphs[active])
        daughter = space.load(self.graphs[passive])
        if not space.unify(space.arc(root, feature), daughter):
            return FAILS
        if space.signature.typed and space.is_cyclic(daughter):
            return FAILS
        rule = self.rules[active]
        left = self.extras[active] or DEFINITE
        right = self.extras[passive] or DEFINITE
        groups = shifted_groups(right.groups, len(left.sizes))
        sites = [Site(root, group) for group in left.groups]
        sites += [Site(daughter, group) for group in groups]
        if rule.shapes:
            untouched = space.load(self.graphs[passive])
            sites += [Site(untouched, group) for group in groups]
            child = twins.visible_part(space, rule.shapes[0], feature, untouched)
            space.unify(root, space.build(TOP, [(feature - _CHILDREN, child)]))
        projection = self._projection(left, right) if sites else None
        if traits // DAUGHTER > 1:
            view = View(space.without(root, feature), self.drop)
            outcome = self._settle(root, sites, projection, view, traits - DAUGHTER, rule)
        else:
            outcome = self._finish(root, sites, projection, rule, blank)
        if outcome[1]:
            self.transitions[active, passive, blank] = outcome[1]
        return outcome[0]

    def _finish(
        self,
        root: int,
        sites: list[Site],
        projection: Projection | None,
        rule: Rule,
        blank: bool,
    ) -> Outcome:
        space = self.space
        if rule.shapes:
            children = [
                (feature, space.arc(root, feature - _CHILDREN))
                for feature in map(daughter_feature, range(1, rule.arity + 1))
            ]
            for context, graph in self._cases(root, sites, space.build(TOP, children)):
                if twins.repeats(space, rule.shapes, graph, self.drop):
                    if not projection:
                        return FAILS, None
                    projection.require([conflict(context)])
        if rule.computed:
            projection = projection or self._projection(DEFINITE, DEFINITE)
            sites = [*sites, *self._evaluations(root, sites, projection, rule)]
        item = self.list_item if blank else None
        view = View(space.arc(root, MOTHER), self.drop | DELETED, list_item=item)
        outcome = self._settle(root, sites, projection, view)
        open_category = outcome[0] >= 0 and self.category_of(outcome[0]) == TOP
        if open_category and not space.signature.typed and self.extras[outcome[0]]:
            raise InputError(
                "the category of a phrase with choices is left open",
                rule.place.location,
                "Write one production for each category in place of a variable.",
            )
        return outcome

    def _evaluations(
        self, root: int, sites: list[Site], projection: Projection, rule: Rule
    ) -> Iterator[Site]:
        """For each computed value, a group that selects its result by what its parts come to."""
        hierarchy = self._grammar.hierarchy
        for feature in rule.computed:
            slot = self.space.arc(root, feature)
            expression = self.space.build(TOP, [(MOTHER, computed.expression(self.space, slot))])
            results: dict[bytes, list[Context]] = {}
            for context, graph in self._cases(root, sites, expression):
                with rule.place.blamed():
                    patch = computed.result_patch(self.space, hierarchy, graph)
                results.setdefault(patch, []).append(context)
            variable = projection.classify(list(results.values()) or [[]])
            alternatives = (Alternative(1 << rank, patch, ()) for rank, patch in enumerate(results))
            yield Site(slot, Group(variable, tuple(alternatives)))

    def _cases(self, root: int, sites: list[Site], part: int) -> Iterator[tuple[Context, bytes]]:
        """What one small part can come to, and under which selections."""
        resolved = self._resolver(root, View(part, self.drop)).resolve(sites)
        if resolved:
            for context, chosen in cases(resolved.groups):
                self.deadline.check()
                yield context, patched(self.space, resolved.graph, chosen)

    def _settle(
        self,
        root: int,
        sites: list[Site],
        projection: Projection | None,
        view: View,
        traits: int = 0,
        rule: Rule | None = None,
    ) -> Outcome:
        choices, transition = DEFINITE, None
        view = view._replace(inline=self.inline)
        if projection is None:
            if self.most_nodes and not traits:
                self.space.prune(view.root, view.drop, self.most_nodes, self.least_depth)
            graph = self.space.freeze(view.root, view.drop, view.inline)
        else:
            resolver = self._resolver(root, view)
            resolved = resolver.resolve(sites)
            projection.require(resolver.conflicts)
            finished = resolved and projection.finish(resolved)
            if not finished:
                return FAILS, None
            graph, choices, transition = finished
        if self.looser_types and not traits and not choices.groups:
            graph = self.space.freeze(self.loosened(self.space.load(graph)), 0, True)
        # With no extra, the kernel takes the next step on its own.
        ordinary = not choices.groups and not (rule and (rule.shapes or rule.computed))
        return self.intern(graph, traits, None if ordinary else choices, rule), transition

    def _resolver(self, root: int, view: View) -> Resolver:
        return Resolver(self.space, root, view, self.deadline, self.limits.edges)

    def _projection(self, left: Choices, right: Choices) -> Projection:
        return Projection(self.space, left, right, self.deadline, self.inline)

    def _projection_of(self, template: Template) -> Projection | None:
        if not template.network.choices:
            return None
        projection = self._projection(Choices(template.groups, template.network.sizes), DEFINITE)
        projection.require(template.network.constraints())
        return projection
