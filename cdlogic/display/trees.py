"""A reading in labelled brackets."""

from cdlogic.display.matrix import matrix
from cdlogic.display.structures import one_line
from cdlogic.forest.reading import ReadingNode
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.labels import Labeller
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Token

_ESCAPES = str.maketrans({"(": "-LRB-", ")": "-RRB-"})


def escaped(word: str) -> str:
    """A word with its brackets named as in the Penn Treebank, so that it cannot close a phrase."""
    return word.translate(_ESCAPES)


def bracketed(grammar: CompiledGrammar, top: ReadingNode) -> str:
    """A reading on one line, as in `(S (NP dogs) (VP bark))`.

    A .fcfg node shows its features. A TDL node shows its label, or else its rule or entry.
    """
    labeller = Labeller(grammar)
    space = Workspace(grammar.hierarchy)
    written = []
    pending: list[ReadingNode | Token | None] = [top]
    while pending:
        node = pending.pop()
        if node is None:
            written.append(")")
        elif isinstance(node, Token):
            written.append(" " + escaped(node.form))
        else:
            if grammar.lexicon:
                label = labeller.category(node.graph) or node.use.name
            else:
                label = one_line(grammar.hierarchy, matrix(space, node.graph), comma=",")
            written.append(f" ({label}")
            pending += [None, *reversed(node.children)]
    return "".join(written)[1:]
