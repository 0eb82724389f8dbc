"""What the lexicon hands to the chart: each word's analyses, and their places in the lattice."""

from typing import Any

from cdlogic.forest.edges import Edge
from cdlogic.words.lattice import Token


class Word:
    """One lexical analysis, fully inflected. It has no place, so all its occurrences share it.

    If the analysis has several cases, each is a word, and they have one `family`. The chart takes
    those that are next to each other as one bundle. Three fields are filled in on first need:
    `restricted_state` by the restricted chart, `profiles` by the sieve, and `dependencies` by the
    check of those.
    """

    def __init__(self, state: int, edge: Edge, family: object = None) -> None:
        self.state = state
        self.edge = edge
        self.family = family
        self.restricted_state = -1
        self.profiles: list[int] | None = None
        self.dependencies: Any = None

    def is_beside(self, other: "Word") -> bool:
        """Whether the two are cases of one analysis."""
        return self.family is not None and self.family is other.family


class Lookup:
    """The analyses of one token, or of the tokens of a multi-word entry.

    In a parse that quasi-trees steer, its words all have one `mark`.
    """

    def __init__(
        self, start: int, end: int, tokens: tuple[Token, ...], words: list[Word], mark: int = 0
    ) -> None:
        self.start = start
        self.end = end
        self.tokens = tokens
        self.words = words
        self.mark = mark

    def keeping(self, words: list[Word]) -> "Lookup":
        """The same lookup with only these analyses."""
        return Lookup(self.start, self.end, self.tokens, words, self.mark)

    def edge_for(self, word: Word) -> Edge:
        """A new edge that puts one of its analyses at its place in the lattice."""
        edge = Edge(self.start, self.end, True, self.tokens, [(None, word.edge, None)])
        edge.show_as(word.edge)
        return edge
