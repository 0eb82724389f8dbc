"""Finds the readings that have a given derivation, in the packed forest and without listing."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cdlogic.forest.edges import Edge, bottom_up, count, rule_of
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.placed import found_by, with_steps
from cdlogic.grammar.grammar import Rule
from cdlogic.limits import Deadline

_WORD = -1


class Chosen(NamedTuple):
    """A node of a stored derivation. A tree is a list of these, with its top first."""

    name: str
    daughters: list[int]
    """Their places in that list. Words are not among them, unless they stand beside a phrase."""


class StoredTree(NamedTuple):
    """A derivation as a profile stores it, which `formats.udf.read` gives.

    `nodes` has each node before its daughters, from left to right. `forms` has the text of each
    leaf, by its place among them. `root` is the root that accepted the tree, if that is stored.
    """

    nodes: Sequence[Chosen]
    forms: Mapping[int, str]
    root: str | None = None


def with_derivation(
    forest: PackedForest, tree: Sequence[Chosen], deadline: Deadline
) -> PackedForest:
    """The part of a forest whose readings use the rules and entries of this tree, in its shape.

    Spans are not compared: tools number vertices differently, and the entries fix the words.
    """
    copies: dict[tuple[Edge, int], Edge] = {}
    pending: list[tuple[Edge, int]] = []
    # The LKB writes names in capitals, and TDL ignores case.
    names = [each.name.lower() if forest.grammar.lexicon else each.name for each in tree]

    def copy_of(edge: Edge, node: int) -> Edge:
        if (edge, node) not in copies:
            copies[edge, node] = with_steps(edge, [])
            pending.append((edge, node))
        return copies[edge, node]

    def is_use(name: str, phrases: int, node: int) -> bool:
        return node != _WORD and name == names[node] and len(tree[node].daughters) in (0, phrases)

    top = copy_of(forest.goal, 0)
    while pending:
        deadline.check()
        edge, node = pending.pop()
        steps = copies[edge, node].steps
        for left, right, transition in edge.steps:
            if left and right:
                rule, found = rule_of(left), found_by(left)
                if is_use(rule.name, rule.arity - rule.spells, node):
                    rank = rule.arity - found - 1 if rule.leftward else found
                    below = [*tree[node].daughters[rank : rank + 1], _WORD][0]
                    steps.append((copy_of(left, node), copy_of(right, below), transition))
            elif right:
                steps.append((None, copy_of(right, node), transition))
            elif (use := edge.definition) is None or is_use(
                use.name, use.arity - use.spells if isinstance(use, Rule) else 0, node
            ):
                steps.append((None, None, transition))
    for edge in bottom_up(top):
        edge.steps[:] = [s for s in edge.steps if all(p is None or p.steps for p in s[:2])]
    count(bottom_up(top), deadline)
    return forest.with_goal(top)
