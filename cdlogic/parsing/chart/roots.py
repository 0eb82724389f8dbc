"""Which models of a phrase the grammar's roots accept. Several roots make one reading."""

from collections.abc import Iterable, Sequence

from cdlogic.logic.elimination import live_values, project
from cdlogic.logic.formula import Context, conflict
from cdlogic.logic.weights import ZERO, Weights, satisfying
from cdlogic.parsing.chart.combiner import Combiner, StepResult
from cdlogic.parsing.chart.states import DAUGHTER, FAILS, PEEKS, SETS
from cdlogic.structures.projection import OpenPart, Transition
from cdlogic.structures.resolver import AnchoredGroup, Resolver, View
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, Template, daughter_feature, shifted_groups


class Roots:
    """Tries finished phrases against some roots, and caches the outcome by state."""

    def __init__(self, templates: Iterable[Template], states: Combiner) -> None:
        self.states = states
        self._templates = list(templates)
        self._checks: list[tuple[int, Template]] = []  # each as if it were a rule
        self._endings: dict[int, StepResult] = {}

    def ending(self, passive: int) -> StepResult:
        """The same state if a root accepts it, with the transition that keeps the accepted models.

        Otherwise the state is FAILS, or PEEKS if a root looks at a blanked list item.
        """
        if passive not in self._endings:
            self._endings[passive] = self.ending_without(passive, ())
        return self._endings[passive]

    def ending_without(self, passive: int, dead: Sequence[Context]) -> StepResult:
        """As `ending`, but without the models in which a `dead` context holds."""
        states, space = self.states, self.states.space
        if states.form_of(passive) & SETS and not dead and (outcome := self._with_sets(passive)):
            return outcome
        graph, choices = states.with_groups(passive)
        accepted = ZERO
        for template in self._fitting(passive):
            space.clear()
            root = space.load(template.graph)
            phrase = space.load(graph)
            if space.unify(space.arc(root, MOTHER), phrase):
                models = self._accepted(root, template, phrase, choices)
                if models == choices.support and not space.peeked:
                    accepted = models
                    break
                accepted = accepted.plus(models, states.deadline).support()
            if space.peeked:
                return PEEKS, None
        if dead:
            accepted *= satisfying(list(map(conflict, dead)), choices.sizes, states.deadline)
        if not accepted.scale or (dead and live_values(accepted, choices.sizes) is None):
            return FAILS, None
        transition = Transition(choices.sizes, (0, len(choices.sizes)), accepted)
        return passive, transition if choices.groups else None

    def _fitting(self, passive: int) -> list[Template]:
        """The roots that pass the quick check. It pays where a chart has many spanning phrases."""
        states, space = self.states, self.states.space
        if not states.loosening.unfills:
            return self._templates
        if not self._checks:
            for template in self._templates:
                space.clear()
                slot = daughter_feature(1), space.arc(space.load(template.graph), MOTHER)
                graph = space.freeze(space.build(TOP, [slot]), states.drop, True)
                self._checks.append((states.intern(graph, DAUGHTER, None, None), template))
        return [root for state, root in self._checks if states.passes_check(state, passive)]

    def _with_sets(self, passive: int) -> StepResult | None:
        """None if it takes formulas to say which atoms some root accepts."""
        states, space = self.states, self.states.space
        outcomes = set()
        for template in self._templates:
            space.clear()
            root, phrase = space.load(template.graph), space.load(states.graphs[passive])
            fits = space.unify(space.arc(root, MOTHER), phrase)
            if space.peeked or (fits and template.groups):
                return None
            if fits:
                space.freeze(space.new(TOP))  # the goal shows nothing
                outcomes.add(states.fates(states.sets_of(passive, phrase)))
        if len(outcomes) > 1:
            return None
        return (passive, states.transition(0, outcomes.pop())) if outcomes else (FAILS, None)

    def _accepted(self, root: int, template: Template, phrase: int, choices: OpenPart) -> Weights:
        if not choices.groups and not template.groups:
            return choices.support
        space, deadline = self.states.space, self.states.deadline
        count, network = len(choices.sizes), template.network
        anchored = [AnchoredGroup(phrase, group) for group in choices.groups]
        anchored += [AnchoredGroup(root, group) for group in shifted_groups(template.groups, count)]
        # As in ACE, a root is only tried, so a cycle that it would make is not noticed.
        resolver = Resolver(space, None, View(space.new(TOP)), deadline, self.states.limits.edges)
        resolver.resolve(anchored)
        sizes = (*choices.sizes, *network.sizes)
        accepted = choices.support * satisfying(resolver.conflicts, sizes, deadline)
        accepted *= satisfying(network.constraints(), network.sizes, deadline).shifted(count)
        if live_values(accepted, sizes, deadline) is None:
            return ZERO
        # A root's own choices multiply nothing: it accepts a tree or it does not.
        return project(accepted, sizes, range(count), deadline).support()
