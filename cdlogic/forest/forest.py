"""A packed forest: its exact count, and any one of its derivations by number."""

from typing import NamedTuple

from cdlogic.forest import edges
from cdlogic.forest.edges import Edge, Step, as_weights
from cdlogic.forest.word import Lookup
from cdlogic.grammar.grammar import EntryUse, Grammar, Rule, Spelling
from cdlogic.limits import NO_DEADLINE, Deadline
from cdlogic.logic.elimination import unrank
from cdlogic.words.lattice import Lattice, Token


class Derivation:
    """One use of a rule or an entry, with its model. An entry has `tokens` and no daughters."""

    __slots__ = ("daughters", "end", "model", "start", "tokens", "use")
    use: Rule | EntryUse | Spelling | str  # a string is a terminal

    def __init__(self, start: int, end: int, tokens: tuple[Token, ...]) -> None:
        self.start, self.end, self.tokens = start, end, tokens
        self.model: list[int] = []
        self.daughters: list[Derivation] = []  # the one that was found last comes first


class Shortfall(NamedTuple):
    """What the parser saw that may explain why there is no reading."""

    unknown: tuple[Token, ...]  # the tokens that no entry matches
    unrooted: list[bytes]  # phrases that span the input, if no root accepts any
    bare_entry: bool  # a root accepts nothing but an entry on its own
    sieved: bool  # propagation came first, so the chart did not see every phrase


class Forest:
    """`lookups` has all that the lexicon gave, before anything was removed."""

    def __init__(
        self,
        grammar: Grammar,
        lattice: Lattice,
        lookups: list[Lookup],
        goal: Edge,
        shortfall: Shortfall,
    ) -> None:
        self.grammar = grammar
        self.lattice = lattice
        self.lookups = lookups
        self.goal = goal
        self.shortfall = shortfall
        self.count = 0

    def counted(self, deadline: Deadline) -> "Forest":
        edges.count(edges.bottom_up(self.goal), deadline)
        self.count = self.goal.inside
        return self

    def with_goal(self, goal: Edge) -> "Forest":
        """A part of this forest, whose edges are counted."""
        part = Forest(self.grammar, self.lattice, self.lookups, goal, self.shortfall)
        part.count = goal.inside
        return part

    def derivation(self, index: int) -> list[Derivation]:
        """The nodes of derivation number `index`, each before its daughters."""
        nodes = [Derivation(self.goal.start, self.goal.end, ())]
        # Each task is the node, an edge for it, the values of that edge's choices, and a number.
        tasks: list[tuple[Derivation, Edge, list[int], int]] = [(nodes[0], self.goal, [], index)]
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
                node.use, node.model = edge.use, left_values
            elif left is None:
                node.tokens = edge.use or node.tokens
                tasks.append((node, right, values, index))
            else:
                left_index, index = divmod(index, as_weights(right).at(values))
                placed = right if right.start >= 0 else node
                daughter = Derivation(placed.start, placed.end, node.tokens)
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
