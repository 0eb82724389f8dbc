"""One reading: its derivation unified once more, with every feature and the selected models."""

from itertools import count
from typing import NamedTuple

from cdlogic.forest.forest import DerivationStep, PackedForest
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse, Rule, Spelling
from cdlogic.structures import computed
from cdlogic.structures.signature import DELETED
from cdlogic.structures.template import MOTHER, aside_feature, daughter_feature
from cdlogic.structures.workspace import MISSING, Workspace
from cdlogic.words.lattice import Token


class ReadingNode(NamedTuple):
    """A phrase or word of one reading: its rule or entry, the selected model, and its children.

    `graph` is the node's value in the whole reading, with all that flows down to it.
    """

    use: Rule | EntryUse
    model: list[int]
    start: int
    end: int
    graph: bytes
    children: "list[ReadingNode | Token]"


def reading(forest: PackedForest, index: int) -> ReadingNode:
    """The tree of reading number `index`, from 0, with the full structure of each node."""
    space = Workspace(forest.grammar.hierarchy)
    derivations = forest.derivation(index)
    mothers = unify_all(forest.grammar, space, derivations)
    if mothers is None:
        raise ValueError(f"reading {index} of the forest does not unify")
    nodes: dict[DerivationStep, ReadingNode | Token] = {}
    for derivation in reversed(derivations):
        use = derivation.use
        if isinstance(use, str):
            nodes[derivation] = derivation.tokens[0]
        elif not isinstance(use, Spelling):
            children = [nodes[d] for d in derivation.daughters if d in nodes]
            if isinstance(use, EntryUse):
                children += derivation.tokens
            elif not use.leftward:
                children.reverse()
            graph = space.freeze(mothers[derivation])
            top = ReadingNode(
                use, derivation.model, derivation.start, derivation.end, graph, children
            )
            nodes[derivation] = top
    return top


def unify_all(
    grammar: CompiledGrammar, space: Workspace, derivations: list[DerivationStep]
) -> dict[DerivationStep, int] | None:
    """Unify a derivation in the workspace, and give the structure of each node but terminals.

    The nodes come each before its daughters. The result is None if a daughter does not fit.
    """
    mothers: dict[DerivationStep, int] = {}
    slots: list[tuple[Rule, int]] = []
    for derivation in reversed(derivations):
        use = derivation.use
        if isinstance(use, Spelling):
            mothers[derivation] = space.load(use.graph)
        elif not isinstance(use, str):
            root = use.template.instantiate(space, derivation.model)
            for remaining, daughter in enumerate(derivation.daughters, 1):
                wanted = space.arc(root, daughter_feature(remaining))
                if daughter in mothers and not space.unify(wanted, mothers[daughter]):
                    return None
            first = len(slots)
            while (slot := space.arc(root, aside_feature(len(slots) - first))) != MISSING:
                assert isinstance(use, Rule)
                with use.place.blamed():
                    computed.evaluate(space, grammar.hierarchy, slot)
                slots.append((use, slot))
            mothers[derivation] = space.arc(root, MOTHER)
            if isinstance(use, Rule) and grammar.lexicon:
                space.trim(mothers[derivation], DELETED)
    numbers = count(1)
    for rule, slot in slots:
        with rule.place.blamed():
            computed.complete(space, grammar.hierarchy, slot, numbers)
    return mothers
