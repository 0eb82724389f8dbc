"""Unary rules that feed themselves, alone or in a cycle, without end.

A cycle is stacked on itself. One that uses something up, as when a list gets shorter, asks more
of the phrase at the bottom with every round. One that stops asking for more can go on for ever.

It is reported if some entry, or the mother of some rule, fits at the bottom.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from cdlogic.analysis.lint.finding import Finding
from cdlogic.analysis.lint.queries import NetworkQueries
from cdlogic.analysis.lint.settled import Settler
from cdlogic.analysis.lint.subjects import Subject
from cdlogic.analysis.lint.supply import Supply
from cdlogic.analysis.lint.wording import listed, place
from cdlogic.errors import LimitError
from cdlogic.grammar.grammar import Rule
from cdlogic.logic.formula import Is
from cdlogic.logic.solvers import solver
from cdlogic.structures import computed
from cdlogic.structures.signature import DELETED, RESTRICTED, TOP
from cdlogic.structures.template import MOTHER, Template, daughter_feature

_DAUGHTER = daughter_feature(1)
_ROUNDS_TO_SETTLE, _ROUNDS = 6, 24
_MOST_MODELS = 32
_MOST_CHAINS = 200  # from one rule
_OPEN_END = 1 << 8  # a feature flag of this module's own


class _UnaryStep(NamedTuple):
    """One model of a unary rule."""

    rule: Rule
    graph: bytes


class Loops:
    """Searches the unary rules for endless cycles that some phrase can start.

    `mothers` has the mother of each rule that may apply; no other rule is looked at.
    """

    def __init__(
        self,
        subjects: dict[Rule, Subject],
        mothers: dict[Rule, Template],
        supply: Supply,
        settler: Settler,
    ) -> None:
        self._subjects = subjects
        self._mothers = mothers
        self._supply = supply
        self._settler = settler
        self._space = settler.space
        if settler.hierarchy.typed:
            # What rules append to a difference list shows below its LAST, but is not asked for.
            settler.hierarchy.flag_feature(settler.hierarchy.feature("LAST"), _OPEN_END)

    def findings(self) -> Iterator[Finding]:
        """One for each cycle, at its first rule. No rule is in two of them."""
        # An affix rule uses up letters, or else is not repeated.
        unary = [rule for rule in self._subjects if rule.arity == 1 and rule in self._mothers]
        for role in ("lexical rule", "rule"):
            rules = [rule for rule in unary if self._subjects[rule].role == role]
            steps = [_UnaryStep(rule, graph) for rule in rules for graph in self._models(rule)]
            feeds = self._feeding(steps)
            reported: set[Rule] = set()
            for alone in (True, False):
                for start, step in enumerate(steps):
                    if step.rule not in reported:
                        cycle = self._cycle(start, steps, feeds, reported, alone)
                        if cycle:
                            reported.update(cycle)
                            yield self._finding(cycle)

    def _models(self, rule: Rule) -> list[bytes]:
        """All of them if they are few; otherwise some, and one for each alternative."""
        network = self._settler.whole(rule.template).network
        models: list[tuple[int, ...]] = [()]
        if network.choices:
            deadline = self._settler.deadline()
            models = list(islice(solver("cp-sat", network, deadline).models(), _MOST_MODELS + 1))
            if len(models) > _MOST_MODELS:
                sizes = enumerate(network.sizes)
                tests = [Is(variable, 1 << v) for variable, size in sizes for v in range(size)]
                models = NetworkQueries(network, deadline).covering(tests)[0] + models[:4]
        space, graphs = self._space, []
        for model in models:
            space.clear()
            root = rule.template.instantiate(space, model)
            for slot in rule.computed:
                computed.evaluate(space, self._settler.hierarchy, space.arc(root, slot))
            graphs.append(self._pair(root, root))
        return list(dict.fromkeys(graphs))

    def _pair(self, lower: int, upper: int) -> bytes:
        space = self._space
        arcs = [(MOTHER, space.arc(upper, MOTHER)), (_DAUGHTER, space.arc(lower, _DAUGHTER))]
        return space.freeze(space.build(TOP, arcs), DELETED, True)

    def _stacked(self, lower: bytes, upper: bytes) -> bytes | None:
        """The two as one unary rule."""
        space = self._space
        space.clear()
        below, above = space.load(lower), space.load(upper)
        try:
            if not space.unify(space.arc(below, MOTHER), space.arc(above, _DAUGHTER)):
                return None
        except LimitError:
            return None
        if self._settler.hierarchy.typed and space.is_cyclic(above):
            return None
        return self._pair(below, above)

    def _part(self, graph: bytes, feature: int, drop: int = 0) -> Template:
        space = self._space
        space.clear()
        return Template(space.freeze(space.arc(space.load(graph), feature), drop, True))

    def _feeding(self, steps: list[_UnaryStep]) -> list[list[int]]:
        """For each step, those that can take its mother."""
        wanting = defaultdict(list)
        for index, step in enumerate(steps):
            wanting[self._supply.category(self._part(step.graph, _DAUGHTER))].append(index)
        feeds = []
        for step in steps:
            made = self._supply.category(self._part(step.graph, MOTHER))
            takers = range(len(steps)) if made == TOP else wanting[made] + wanting[TOP]
            feeds.append([i for i in takers if self._stacked(step.graph, steps[i].graph)])
        return feeds

    def _cycle(
        self,
        start: int,
        steps: list[_UnaryStep],
        feeds: list[list[int]],
        known: set[Rule],
        alone: bool,
    ) -> list[Rule]:
        """A shortest endless cycle from `start` through later steps, if one is soon found."""
        chains = deque([([start], steps[start].graph)])
        seen = {steps[start].graph}
        while chains:
            chain, graph = chains.popleft()
            rules = list(dict.fromkeys(steps[index].rule for index in chain))
            if start in feeds[chain[-1]] and (alone or len(rules) > 1):
                bottom = self._endless(graph)
                if bottom and self._can_start(bottom, rules):
                    return rules
            for index in feeds[chain[-1]]:
                rule = steps[index].rule
                usable = rule is steps[start].rule if alone else rule not in known
                if usable and index > start and index not in chain and len(seen) < _MOST_CHAINS:
                    longer = self._stacked(graph, steps[index].graph)
                    if longer and longer not in seen:
                        seen.add(longer)
                        chains.append(([*chain, index], longer))
        return []

    def _endless(self, cycle: bytes) -> Template | None:
        """What the cycle asks of the phrase at the bottom, if it then never stops."""
        chain, asked = cycle, None
        for done in range(_ROUNDS):
            taller = self._stacked(chain, cycle)
            if taller is None:
                return None
            if taller == chain:
                break
            chain, before = taller, asked
            asked = self._part(chain, _DAUGHTER, RESTRICTED | _OPEN_END)
            if done >= _ROUNDS_TO_SETTLE and asked != before:
                return None
        return self._part(chain, _DAUGHTER)

    def _can_start(self, bottom: Template, cycle: list[Rule]) -> bool:
        role = self._subjects[cycle[0]].role
        # A lone rule cannot start itself, unless another of its models does.
        lone = cycle[0] if len(cycle) == 1 and not cycle[0].template.groups else None
        return self._supply.has_entry_for(bottom) or any(
            self._supply.fits(mother, bottom)
            for rule, mother in self._mothers.items()
            if rule is not lone and role in ("rule", self._subjects[rule].role)
        )

    def _finding(self, cycle: list[Rule]) -> Finding:
        first, *others = (self._subjects[rule] for rule in cycle)
        cited = [f"{each.title} ({place(each.location, first.location)})" for each in others]
        through = f", through {listed(cited)}" if others else ""
        message = f"{first.title} feeds itself without end{through}"
        hint = "Give the mother a value that the daughter cannot have."
        return Finding("loop", first.location, message, hint)
