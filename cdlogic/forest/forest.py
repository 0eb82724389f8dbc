"""A packed forest: its exact count, and any one of its derivations by number."""

from collections.abc import Callable
from typing import NamedTuple

from cdlogic.forest import edges
from cdlogic.forest.edges import Edge, Step, Use, as_weights
from cdlogic.forest.stats import Stats
from cdlogic.forest.word import Lookup
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import NO_DEADLINE
from cdlogic.logic.elimination import unrank
from cdlogic.words.lattice import Lattice, Token


class DerivationStep:
    """A node of one derivation: a use of a rule, an entry, a terminal or a spelling.

    `model` has the selected value of each choice of the rule or entry. An entry has `tokens` and no
    daughters.
    """

    __slots__ = ("daughters", "end", "model", "start", "tokens", "use")
    use: Use

    def __init__(self, start: int, end: int, tokens: tuple[Token, ...]) -> None:
        self.start, self.end, self.tokens = start, end, tokens
        self.model: list[int] = []
        self.daughters: list[DerivationStep] = []  # the one that was found last comes first


class FailureNotes(NamedTuple):
    """What the parser saw that may explain why there is no reading."""

    unknown: tuple[Token, ...]  # the tokens that no entry matches
    unrooted: list[bytes]  # phrases that span the input, if no root accepts any
    bare_entry: bool  # a root accepts nothing but an entry on its own
    sieved: bool  # propagation came first, so the chart did not see every phrase
    unidiomatic: tuple[str, ...] = ()  # the predicates for which the idiom check removed trees
    all_unidiomatic: bool = False  # it removed the last one


class PackedForest:
    """The readings of one lattice, packed below a goal edge whose steps are the whole trees.

    `lookups` has all the words that the lexicon gave, before any was removed. `count` is known
    before the edges are: `goal` may be given as the function that will make them, and so may
    `lookups`.
    """

    def __init__(
        self,
        grammar: CompiledGrammar,
        lattice: Lattice,
        lookups: list[Lookup] | Callable[[], list[Lookup]],
        count: int,
        goal: Edge | Callable[[], Edge],
        failure: FailureNotes,
        stats: Stats,
    ) -> None:
        self.grammar = grammar
        self.lattice = lattice
        self._lookups = lookups
        self.count = count
        self.failure = failure
        self.stats = stats
        self._goal = goal

    @property
    def lookups(self) -> list[Lookup]:
        if not isinstance(self._lookups, list):
            self._lookups = self._lookups()
        return self._lookups

    def build(self) -> Edge:
        """The goal. Once it is built, the forest needs nothing more of its parser."""
        if not isinstance(self._goal, Edge):
            self._goal = self._goal()
        return self._goal

    @property
    def goal(self) -> Edge:
        return self.build()

    def with_goal(self, goal: Edge) -> "PackedForest":
        """A part of this forest, whose edges are counted."""
        return PackedForest(
            self.grammar, self.lattice, self._lookups, goal.scale(), goal, self.failure, self.stats
        )

    def derivation(self, index: int) -> list[DerivationStep]:
        """The nodes of derivation number `index`, each before its daughters."""
        nodes = [DerivationStep(self.goal.start, self.goal.end, ())]
        # Each task is the node, an edge for it, the values of that edge's choices, and a number.
        tasks: list[tuple[DerivationStep, Edge, list[int], int]] = [
            (nodes[0], self.goal, [], index)
        ]
        while tasks:
            node, edge, values, index = tasks.pop()
            (left, right, transition), index = _select_step(edge, values, index)
            left_values: list[int] = []
            if transition is not None:
                joint = transition.joint(as_weights(left), as_weights(right))
                fixed = {
                    old: order[value]
                    for (old, order), value in zip(transition.outputs, values, strict=True)
                }
                values, index = unrank(joint, transition.sizes, fixed, index)
                left_values = values[: transition.left_count]
                values = values[transition.left_count :][: transition.right_count]
            if right is None:
                node.use, node.model = edge.leaf_use, left_values
            elif left is None:
                node.tokens = edge.tokens or node.tokens
                tasks.append((node, right, values, index))
            else:
                left_index, index = divmod(index, as_weights(right).at(values))
                placed = right if right.start >= 0 else node
                daughter = DerivationStep(placed.start, placed.end, node.tokens)
                node.daughters.append(daughter)
                nodes.append(daughter)
                tasks += (daughter, right, values, index), (node, left, left_values, left_index)
        return nodes


def _select_step(edge: Edge, values: list[int], index: int) -> tuple[Step, int]:
    for step in edge.steps[:-1]:
        inside = edges.inside_of(step, NO_DEADLINE)
        readings = inside if isinstance(inside, int) else inside.at(values)
        if index < readings:
            return step, index
        index -= readings
    return edge.steps[-1], index
