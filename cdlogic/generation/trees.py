"""A generated forest as the parser's kind, and its readings with their words in sentence order."""

from cdlogic.forest.edges import Edge
from cdlogic.forest.forest import FailureNotes, PackedForest
from cdlogic.forest.reading import ReadingNode, reading
from cdlogic.forest.stats import Route, Stats
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.words.lattice import Lattice, Token

_NO_FAILURE = FailureNotes((), [], False, False)
_NO_STATS = Stats(
    route=Route.PLAIN,
    edges=0,
    plain_steps=0,
    delayed_steps=0,
    formula_steps=0,
    unifications=0,
    seconds={},
)


def as_forest(grammar: CompiledGrammar, goal: Edge) -> PackedForest:
    """The forest below a counted goal. It has no lattice, so its spans say nothing of words."""
    return PackedForest(grammar, Lattice([]), [], goal.scale(), goal, _NO_FAILURE, _NO_STATS)


def realization(forest: PackedForest, index: int) -> ReadingNode:
    """Reading number `index`, with the spans that a parse of its words would give it."""
    top, vertex = reading(forest, index), 0
    pending = [(top, False)]
    while pending:
        node, is_done = pending.pop()
        if is_done:
            node.end = vertex
            continue
        node.start = vertex
        pending.append((node, True))
        for rank, child in enumerate(node.children):
            if isinstance(child, Token):
                node.children[rank] = Token(vertex, vertex + 1, child.form)
                vertex += 1
        pending += [(c, False) for c in reversed(node.children) if isinstance(c, ReadingNode)]
    return top


def words_of(top: ReadingNode) -> str:
    """The words below a node, as the grammar spells them."""
    forms, pending = [], list[ReadingNode | Token]([top])
    while pending:
        node = pending.pop()
        if isinstance(node, Token):
            forms.append(node.form)
        else:
            pending += reversed(node.children)
    return " ".join(forms)
