"""A reading as a tree of labels, and where each stands when it is drawn."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cdlogic.display.matrix import matrix
from cdlogic.display.remarks import Remarks
from cdlogic.display.structures import label_and_features
from cdlogic.display.walk import bottom_up
from cdlogic.forest.reading import ReadingNode
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.labels import Labeller
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Token

MOST_FEATURES = 6
"""A picture has room for no more under a label."""


class DrawnNode(NamedTuple):
    """A node of a tree to draw, with all its texts. The terminal, SVG and LaTeX each draw these."""

    label: str
    children: Sequence["DrawnNode"] = ()
    features: Sequence[str] = ()
    """In a .fcfg, each as it is written."""
    name: str | None = None
    """Its rule or entry. A word has none."""
    remarks: Sequence[str] = ()
    """What tells it from the same node of another reading."""

    @property
    def is_word(self) -> bool:
        return self.name is None


def branches(grammar: CompiledGrammar, top: ReadingNode, remarks: Remarks | None) -> DrawnNode:
    """The tree to draw for a reading. `remarks` adds what tells it from the other readings."""
    labeller, space = Labeller(grammar), Workspace(grammar.hierarchy)

    def branch(node: ReadingNode | Token, children: list[DrawnNode]) -> DrawnNode:
        if isinstance(node, Token):
            return DrawnNode(node.form)
        name = node.use.name
        features: Sequence[str] = ()
        said = []
        if grammar.lexicon:
            label = labeller.category(node.graph) or name
            if remarks and remarks.has_rivals(node) and label != name:
                said.append(name)
        else:
            label, features = label_and_features(grammar.hierarchy, matrix(space, node.graph))
        for choice, alternative in remarks.selections(node) if remarks else ():
            if len(features) > MOST_FEATURES or not _among(features, alternative):
                said.append(f"{choice}={alternative}")
        return DrawnNode(label, children, features, name, said)

    root: ReadingNode | Token = top
    return bottom_up(root, lambda node: () if isinstance(node, Token) else node.children, branch)


def _among(features: Sequence[str], value: str) -> bool:
    return any(value in (feature, feature.partition("=")[2]) for feature in features)


class NodePosition(NamedTuple):
    """Where a node stands in a drawn tree.

    `middle` is measured from the left edge, and `parent` is an index among the places.
    """

    branch: DrawnNode
    middle: int
    depth: int
    parent: int | None


class _Span(NamedTuple):
    """A subtree's width, the middle of its top node, and the offset of each child's subtree."""

    branch: DrawnNode
    width: int
    middle: int
    children: "list[tuple[int, _Span]]"


def placed(
    top: DrawnNode, width_of: Callable[[DrawnNode], int], gap: int
) -> tuple[list[NodePosition], int]:
    """Lay a tree out: the position of each node, before its children's, and the whole width.

    Sisters share no column, and are `gap` apart.
    """

    def span(branch: DrawnNode, below: list[_Span]) -> _Span:
        own, end, starts = width_of(branch), 0, []
        for child in below:
            starts.append(end)
            end += child.width + gap
        middle = (below[0].middle + starts[-1] + below[-1].middle) // 2 if below else 0
        left = middle - (own - 1) // 2
        shift = max(0, -left)
        width = shift + max(end - gap, left + own)
        children = [(start + shift, child) for start, child in zip(starts, below, strict=True)]
        return _Span(branch, width, middle + shift, children)

    whole = bottom_up(top, lambda branch: branch.children, span)
    places: list[NodePosition] = []
    pending: list[tuple[_Span, int, int, int | None]] = [(whole, 0, 0, None)]
    while pending:
        each, left, depth, parent = pending.pop()
        pending += ((c, left + start, depth + 1, len(places)) for start, c in each.children[::-1])
        places.append(NodePosition(each.branch, left + each.middle, depth, parent))
    return places, whole.width
