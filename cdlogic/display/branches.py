"""A reading as a tree of labels, and where each stands when it is drawn."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cdlogic.display.matrix import matrix
from cdlogic.display.remarks import Remarks
from cdlogic.display.structures import label_and_features
from cdlogic.display.walk import bottom_up
from cdlogic.forest.reading import Node
from cdlogic.grammar.grammar import Grammar
from cdlogic.grammar.labels import Labeller
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Token

MOST_FEATURES = 6
"""A picture has room for no more under a label."""


class Branch(NamedTuple):
    label: str
    children: Sequence["Branch"] = ()
    features: Sequence[str] = ()
    """In a .fcfg, each as it is written."""
    name: str | None = None
    """Its rule or entry. A word has none."""
    remarks: Sequence[str] = ()
    """What tells it from the same node of another reading."""

    @property
    def is_word(self) -> bool:
        return self.name is None


def branches(grammar: Grammar, top: Node, remarks: Remarks | None) -> Branch:
    labeller, space = Labeller(grammar), Workspace(grammar.hierarchy)

    def branch(node: Node | Token, children: list[Branch]) -> Branch:
        if isinstance(node, Token):
            return Branch(node.form)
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
        return Branch(label, children, features, name, said)

    root: Node | Token = top
    return bottom_up(root, lambda node: () if isinstance(node, Token) else node.children, branch)


def _among(features: Sequence[str], value: str) -> bool:
    return any(value in (feature, feature.partition("=")[2]) for feature in features)


class Place(NamedTuple):
    """`middle` is measured from the left edge, and `parent` is an index among the places."""

    branch: Branch
    middle: int
    depth: int
    parent: int | None


class _Span(NamedTuple):
    branch: Branch
    width: int
    middle: int
    children: "list[tuple[int, _Span]]"


def placed(top: Branch, width_of: Callable[[Branch], int], gap: int) -> tuple[list[Place], int]:
    """Each node before its children, and the whole width. Sisters share no column."""

    def span(branch: Branch, below: list[_Span]) -> _Span:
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
    places: list[Place] = []
    pending: list[tuple[_Span, int, int, int | None]] = [(whole, 0, 0, None)]
    while pending:
        each, left, depth, parent = pending.pop()
        pending += ((c, left + start, depth + 1, len(places)) for start, c in each.children[::-1])
        places.append(Place(each.branch, left + each.middle, depth, parent))
    return places, whole.width
