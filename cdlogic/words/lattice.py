"""The parser's input: a graph of words, in which every path is one way to read the text."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from cdlogic.drawable import Drawable
from cdlogic.errors import InputError
from cdlogic.source import normalize

if TYPE_CHECKING:
    from cdlogic.words.tags import Tag
    from cdlogic.words.vocabulary import Vocabulary


class TagViews:
    """How a tag becomes a public class, which stands above this package. `api.hooks` fills it."""

    structure: ClassVar[Callable[["Tag"], Any]]


class Token(NamedTuple):
    """A word between two vertices of a lattice, with at most one analysis.

    Attributes:
        start: The vertex that it leaves.
        end: The vertex that it reaches, which is higher.
        form: Its spelling.
        characters: Its start and end offsets in the lattice's text, if they are known.
        id: Its number in the input that it was read from, as in YY.
        tags: Parts of speech with their probabilities, for token mapping.
        rules: If there are any, `form` is a stem and these affix rules apply to it, in order.
        graph: Internal: its feature structure, which only token mapping gives it.
        lemma: Its citation form, if a dictionary or a tagger gave one.
        tag: One analysis by a dictionary or a tagger. Another analysis is another token.

    >>> Token(0, 1, "sheep", (0, 5)).characters
    (0, 5)
    """

    start: int
    end: int
    form: str
    characters: tuple[int, int] | None = None
    id: int | None = None
    tags: tuple[tuple[str, float], ...] = ()
    rules: tuple[str, ...] = ()
    graph: bytes | None = None
    lemma: str | None = None
    tag: "Tag | None" = None

    @property
    def structure(self) -> Any:
        """The tag as a `Structure`, with a model for each inflection. None if there is no tag."""
        return self.tag and TagViews.structure(self.tag)


class Lattice(Drawable):
    """An acyclic word graph from vertex 0 to vertex `last`. A sentence is the linear case.

    Args:
        tokens: `Token`s, or tuples of a start vertex, an end vertex and a form. Vertices are
            renumbered from 0 without gaps, and forms are put in Unicode's NFC.
        text: The text that they were found in.

    Attributes:
        tokens: The tokens, sorted by start vertex.
        text: The text, into which `Token.characters` point.
        last: The final vertex.
        offset: Where `text` starts in the running text that it is a sentence of.
        origin: The lattice that a grammar's token mapping made this one from, or None.
        held_among: Internal: if it is held to its tags, the tokens that its own were chosen from.
        markup: Internal: what its file said besides words and edges, for that format's writer.
        vocabulary: Internal: what its tags can say, if a dictionary made it.

    Raises:
        InputError: If a token does not end after it starts, or no path reaches the last vertex.

    >>> heard = Lattice([(0, 1, "ice"), (1, 2, "cream"), (0, 2, "ice cream")])
    >>> heard.paths, [token.form for token in heard.starting_at(0)]
    (2, ['ice', 'ice cream'])
    """

    __slots__ = (
        "_leaving",
        "held_among",
        "last",
        "markup",
        "offset",
        "origin",
        "text",
        "tokens",
        "vocabulary",
    )

    def __init__(self, tokens: Iterable[Token | tuple[int, int, str]], text: str = "") -> None:
        given = sorted((Token(*token) for token in tokens), key=lambda token: token.start)
        for token in given:
            if token.start >= token.end:
                raise InputError(
                    f"the token '{token.form}' goes from vertex {token.start} to {token.end}",
                    hint="Number the vertices so that every token ends after it starts.",
                )
        vertices = sorted({token.start for token in given} | {token.end for token in given})
        number = {vertex: index for index, vertex in enumerate(vertices)}
        self.text = text
        self.origin: Lattice | None = None
        self.markup: object = None
        self.offset = 0
        self.vocabulary: Vocabulary | None = None
        self._fill(
            (Token(number[t.start], number[t.end], normalize(t.form), *t[3:]) for t in given),
            max(0, len(vertices) - 1),
        )
        furthest = _furthest_vertex(self.tokens)
        if furthest != self.last:
            raise InputError(
                f"no path leads through the lattice from vertex {vertices[0]} to {vertices[-1]}",
                hint=f"The longest path stops at vertex {vertices[furthest]}: add a token there.",
            )

    def _fill(self, tokens: Iterable[Token], last: int) -> None:
        self.last = last
        self.held_among: tuple[Token, ...] | None = None
        self.tokens = tuple(tokens)
        self._leaving: dict[int, list[Token]] | None = None

    @classmethod
    def _ordered(cls, tokens: Iterable[Token], last: int, text: str) -> "Lattice":
        """Checks nothing: tokens are sorted by start, forms normalized, vertices without gaps."""
        lattice = cls.__new__(cls)
        lattice.text = text
        lattice.origin = lattice.markup = lattice.vocabulary = None
        lattice.offset = 0
        lattice._fill(tokens, last)
        return lattice

    def rewritten(self, tokens: Iterable[Token], last: int) -> "Lattice":
        """Internal: what token mapping makes of this lattice, with this as its `origin`.

        Args:
            tokens: The new tokens. Rules may have deleted some, so no path is required.
            last: The new final vertex.
        """
        lattice = Lattice((), self.text)
        lattice.origin = self
        lattice._fill(sorted(tokens, key=lambda token: token.start), last)
        return lattice

    def held_to_tags(self) -> "Lattice":
        """A copy whose tags also narrow the words that a grammar's own lexicon has."""
        held = copy(self)
        held.held_among = self.tokens
        return held

    @classmethod
    def linear(cls, forms: Iterable[str]) -> "Lattice":
        """The lattice of a sentence that is already tokenized.

        Args:
            forms: Its words, in order.

        Returns:
            A lattice with one path. Its text is the forms with a space between them.

        >>> Lattice.linear(["dogs", "bark"]).text
        'dogs bark'
        """
        tokens = []
        offset = 0
        for index, form in enumerate(map(normalize, forms)):
            tokens.append(Token(index, index + 1, form, (offset, offset + len(form))))
            offset += len(form) + 1
        return cls(tokens, " ".join(token.form for token in tokens))

    def starting_at(self, vertex: int) -> Sequence[Token]:
        """The words that can come next at a vertex.

        Args:
            vertex: A number from 0 to `last`.

        Returns:
            The tokens that leave it, in the order of `tokens`.
        """
        if self._leaving is None:
            leaving: dict[int, list[Token]] = {}
            for token in self.tokens:
                leaving.setdefault(token.start, []).append(token)
            self._leaving = leaving
        return self._leaving.get(vertex, ())

    @property
    def paths(self) -> int:
        """The exact number of sequences of tokens from the first vertex to the last.

        The choices within a token's tag multiply nothing. A lattice without tokens has no path.
        """
        ways = [1] + [0] * self.last
        vertex = here = -1
        for token in self.tokens:
            if token.start != vertex:
                vertex = token.start
                here, ways[vertex] = ways[vertex], 0  # a long text's counts are long too
            ways[token.end] += here
        return ways[-1] if self.tokens else 0

    def spans(self, tokens: Iterable[Token]) -> bool:
        """Internal: whether some tokens contain a path from the first vertex to the last.

        Args:
            tokens: Tokens of this lattice, in any order.
        """
        return _furthest_vertex(sorted(tokens, key=lambda token: token.start)) == self.last

    def __repr__(self) -> str:
        return f"Lattice({list(self.tokens)!r}, text={self.text!r})"


def _furthest_vertex(tokens_by_start: Iterable[Token]) -> int:
    reached = {0}
    for token in tokens_by_start:
        if token.start in reached:
            reached.add(token.end)
    return max(reached)
