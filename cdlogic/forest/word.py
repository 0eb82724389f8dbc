"""What the lexicon hands to the chart."""

from typing import Any

from cdlogic.forest.edges import Edge
from cdlogic.words.lattice import Token


class Word:
    """One lexical analysis, fully inflected. It has no place, so all its occurrences share it.

    The last three are filled in by whoever first needs them.
    """

    def __init__(self, state: int, edge: Edge) -> None:
        self.state = state
        self.edge = edge
        self.rough_state = -1
        self.profiles: list[int] | None = None
        self.dependencies: Any = None


class Lookup:
    """The analyses of one token, or of the tokens of a multi-word entry."""

    def __init__(self, start: int, end: int, tokens: tuple[Token, ...], words: list[Word]) -> None:
        self.start = start
        self.end = end
        self.tokens = tokens
        self.words = words

    def keeping(self, words: list[Word]) -> "Lookup":
        return Lookup(self.start, self.end, self.tokens, words)

    def edge_for(self, word: Word) -> Edge:
        edge = Edge(self.start, self.end, True, self.tokens, [(None, word.edge, None)])
        edge.value = word.edge.value
        return edge
