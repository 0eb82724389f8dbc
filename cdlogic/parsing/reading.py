"""One reading: its derivation unified once more, with every feature and the selected models."""

from typing import NamedTuple

from cdlogic.parsing.forest import Derivation, Forest
from cdlogic.parsing.grammar import Grammar, Rule
from cdlogic.parsing.lexical import EntryUse, Spelling
from cdlogic.structures import computed
from cdlogic.structures.signature import DELETED
from cdlogic.structures.template import MOTHER, aside_feature, daughter_feature
from cdlogic.structures.workspace import MISSING, Workspace
from cdlogic.words.lattice import Token


class Node(NamedTuple):
    """`graph` is the node's value in the whole reading, with all that flows down to it."""

    use: Rule | EntryUse
    model: list[int]
    start: int
    end: int
    graph: bytes
    children: "list[Node | Token]"


def reading(forest: Forest, index: int) -> Node:
    space = Workspace(forest.grammar.hierarchy)
    derivations = forest.derivation(index)[::-1]
    mothers: dict[Derivation, int] = {}
    for derivation in derivations:
        if isinstance(derivation.use, Spelling):
            mothers[derivation] = space.load(derivation.use.graph)
        elif not isinstance(derivation.use, Token):
            mothers[derivation] = _apply(forest.grammar, space, derivation, mothers)

    nodes: dict[Derivation, Node | Token] = {}
    for derivation in derivations:
        use = derivation.use
        if isinstance(use, Token):
            nodes[derivation] = use
        elif not isinstance(use, Spelling):
            children = [nodes[d] for d in derivation.daughters if d in nodes]
            if isinstance(use, EntryUse):
                children += derivation.tokens
            elif not use.leftward:
                children.reverse()
            graph = space.freeze(mothers[derivation])
            top = Node(use, derivation.model, derivation.start, derivation.end, graph, children)
            nodes[derivation] = top
    return top


def _apply(
    grammar: Grammar, space: Workspace, derivation: Derivation, mothers: dict[Derivation, int]
) -> int:
    use = derivation.use
    assert isinstance(use, Rule | EntryUse)
    root = use.template.instantiate(space, derivation.model)
    for remaining, daughter in enumerate(derivation.daughters, 1):
        wanted = space.arc(root, daughter_feature(remaining))
        if daughter in mothers and not space.unify(wanted, mothers[daughter]):
            raise ValueError(f"the forest holds a use of {use.name} that does not unify")
    index = 0
    while (slot := space.arc(root, aside_feature(index))) != MISSING:
        computed.evaluate(space, grammar.hierarchy, slot)
        index += 1
    mother = space.arc(root, MOTHER)
    if isinstance(use, Rule) and grammar.lexicon:
        space.trim(mother, DELETED)
    return mother
