"""Unifies packed edges again with every feature, which parts them into exact phrases."""

from collections.abc import Iterable, Iterator
from itertools import count, takewhile
from typing import NamedTuple

import attrs

from cdlogic.forest.edges import Edge, EdgeValue, Step, Use
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse, Rule, Spelling, terminal_type
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.structures.template import aside_feature
from cdlogic.structures.workspace import MISSING


class PhraseKey(NamedTuple):
    """What makes a phrase one: its span, the name of its rule or entry, and its value."""

    start: int
    end: int
    name: str
    value: EdgeValue


class ExactDerivation:
    """One derivation of a word, a phrase or an unfinished rule, with its value from the bottom up.

    `daughters` are in the order in which the rule finds them. `order` sorts derivations by their
    size and then by their nodes, so it is the same in every run.
    """

    __slots__ = ("daughters", "end", "order", "start", "use", "value")

    def __init__(
        self,
        use: Use,
        start: int,
        end: int,
        value: EdgeValue,
        daughters: tuple["ExactDerivation", ...] = (),
    ) -> None:
        self.use = use
        self.start, self.end = start, end
        self.value = value
        self.daughters = daughters
        nodes: tuple[tuple[int, int, str], ...] = ((start, end, self.name),)
        for daughter in daughters:
            nodes += daughter.order[1]
        self.order: tuple[int, tuple[tuple[int, int, str], ...]] = len(nodes), nodes

    @property
    def is_phrase(self) -> bool:
        """Whether a rule or an entry makes it. A terminal and a spelling are no phrases."""
        return isinstance(self.use, Rule | EntryUse)

    @property
    def name(self) -> str:
        return self.use.name if isinstance(self.use, Rule | EntryUse) else ""

    @property
    def key(self) -> PhraseKey:
        return PhraseKey(self.start, self.end, self.name, self.value)

    @property
    def children(self) -> list["ExactDerivation"]:
        """Its daughters from left to right, without a spelling."""
        found = [each for each in self.daughters if not isinstance(each.use, Spelling)]
        return found[::-1] if isinstance(self.use, Rule) and self.use.leftward else found


class Unpacker:
    """A table of states that drops no feature and keeps each phrase's choices open in one value."""

    def __init__(self, grammar: CompiledGrammar, limits: Limits, deadline: Deadline) -> None:
        self.states = Combiner(grammar, 0, tabulates=False)
        self.states.limits, self.states.deadline = limits, deadline
        self._hierarchy = grammar.hierarchy
        self._first: dict[Use, int] = {}
        self._made = 0

    def first_state(self, use: Use) -> int:
        """The state of an entry, a terminal, a spelling, or a rule with no daughter yet."""
        if use not in self._first:
            self._first[use] = self._first_state(use)
        return self._first[use]

    def _first_state(self, use: Use) -> int:
        states, space = self.states, self.states.space
        if isinstance(use, EntryUse):
            return states.entry(use)[0]
        if isinstance(use, Spelling):
            return states.intern(use.graph, 0, None, None)
        space.clear()
        if isinstance(use, str):
            word = space.freeze(space.new(terminal_type(self._hierarchy, use)))
            return states.intern(word, 0, None, None)
        # A parse computes only the values that can fail, and a user wants to see them all.
        root = space.load(use.template.graph)
        slots = takewhile(
            lambda slot: space.arc(root, slot) != MISSING, map(aside_feature, count())
        )
        return states.start(attrs.evolve(use, computed=tuple(slots)))[0]

    def value(self, state: int) -> EdgeValue:
        extra = self.states.extras[state]
        return self.states.graphs[state], extra if extra and extra.groups else None

    def unpacked(self, edges: Iterable[Edge]) -> Iterator[tuple[Edge, Iterable[ExactDerivation]]]:
        """Each of some placed edges, given bottom up, with its first derivation for each phrase.

        A step whose parts are not among the edges is passed over.
        """
        found: dict[Edge | None, dict[tuple[int, str], ExactDerivation]] = {}
        for edge in edges:
            best = found[edge] = {}
            for step in edge.steps:
                for state, built in self._made_by(edge, step, found):
                    key = state, built.name
                    if key not in best or built.order < best[key].order:
                        best[key] = built
            self._made += len(best)
            self._check_limits()
            yield edge, best.values()

    def _made_by(
        self,
        edge: Edge,
        step: Step,
        found: dict[Edge | None, dict[tuple[int, str], ExactDerivation]],
    ) -> Iterator[tuple[int, ExactDerivation]]:
        left, right, _ = step
        if right is None:
            if (state := self.first_state(edge.leaf_use)) >= 0:
                yield state, ExactDerivation(edge.leaf_use, edge.start, edge.end, self.value(state))
            return
        daughters = found.get(right, {})
        if left is None:
            yield from ((state, built) for (state, _), built in daughters.items())
            return
        for (active, _), rule in found.get(left, {}).items():
            self._check_limits()
            for (passive, _), daughter in daughters.items():
                if (state := self.states.step(active, passive)) >= 0:
                    so_far = (*rule.daughters, daughter)
                    yield (
                        state,
                        ExactDerivation(rule.use, edge.start, edge.end, self.value(state), so_far),
                    )

    def _check_limits(self) -> None:
        states, limits = self.states, self.states.limits
        states.deadline.check()
        if self._made > limits.edges:
            raise exceeded("edges", f"with all features, the chart outgrew {limits.edges:,} edges")
        if states.memory() + 500 * self._made > limits.megabytes * 2**20:
            message = f"with all features, the chart outgrew {limits.megabytes:,} MB"
            raise exceeded("megabytes", message)
