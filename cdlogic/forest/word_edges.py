"""Walks down the edge of an analysed word, to its lexical rules and its entry."""

from collections.abc import Iterator

from cdlogic.forest.edges import Edge


def is_bare_entry(edge: Edge | None) -> bool:
    """Whether a word's edge is an entry to which no lexical rule has applied."""
    while edge is not None:
        left, edge, _ = edge.steps[0]
        if left is not None:
            return False
    return True


def word_leaves(edge: Edge) -> Iterator[Edge]:
    """The leaves of one derivation of a word: its rules from the outside in, then its entry."""
    while edge.use is None:
        left, right, _ = edge.steps[0]
        assert right
        if left is not None and left.use is None:  # an affix rule that took its spelling last
            left, right, _ = left.steps[0]
        assert right
        if left is not None:
            yield left
            if isinstance(right.use, str):
                return
        edge = right
    yield edge


def entry_leaf(edge: Edge) -> Edge:
    """The leaf of the entry that a word is made from."""
    return list(word_leaves(edge))[-1]
