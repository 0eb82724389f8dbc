"""Makes up MAF's tokens for a lattice that did not come from MAF, and so has only words."""

from collections.abc import Sequence
from itertools import pairwise

from cdlogic.formats.maf.markup import Markup, Surface, WordForm
from cdlogic.formats.xml.elements import Element
from cdlogic.words.lattice import Lattice, Token

_NOTHING = Element("wordForm")
_BLANK = Token(0, 0, "")


def markup_for(lattice: Lattice) -> Markup:
    """The markup to write a lattice with. Its `forms` are in the order of the lattice's tokens."""
    surfaces, spans = _cut(lattice.text, lattice.tokens) or _copied(lattice.tokens)
    for surface in surfaces:
        for name, offset in zip(("from", "to"), surface.characters or (), strict=False):
            surface.element.attributes[name] = str(lattice.offset + offset)
    forms = [WordForm(_NOTHING, span, _BLANK) for span in spans]
    return Markup(None, {"offset": str(lattice.offset)}, surfaces, forms)


def _surface(start: int, end: int, text: str, characters: tuple[int, int] | None) -> Surface:
    return Surface(start, end, Element("token", text=text), text.strip(), characters)


def _cut(text: str, words: Sequence[Token]) -> tuple[list[Surface], list[tuple[int, ...]]] | None:
    """One row of tokens: the text, cut wherever a word starts or ends. None if offsets misfit."""
    places = dict.fromkeys(word.characters or (0, 0) for word in words)
    opened: dict[int, int] = {}
    for start, end in places:
        if not 0 <= start < end <= len(text) or text[start].isspace() or text[end - 1].isspace():
            return None
        opened[start] = opened.get(start, 0) + 1
        opened[end] = opened.get(end, 0) - 1
    surfaces: list[Surface] = []
    ranks = {}  # of the first token after each cut
    depth = 0
    for start, end in pairwise(sorted(opened)):
        ranks[start] = len(surfaces)
        depth += opened[start]
        if depth and (piece := text[start:end].strip()):
            first = text.index(piece, start)
            surfaces.append(
                _surface(ranks[start], ranks[start] + 1, piece, (first, first + len(piece)))
            )
        ranks[end] = len(surfaces)
    spans = {(start, end): tuple(range(ranks[start], ranks[end])) for start, end in places}
    return surfaces, [spans[word.characters or (0, 0)] for word in words]


def _copied(words: Sequence[Token]) -> tuple[list[Surface], list[tuple[int, ...]]]:
    """A lattice of tokens like that of the words, with one token for all the analyses of each."""
    ranks = {place: rank for rank, place in enumerate(dict.fromkeys(word[:4] for word in words))}
    return [_surface(*place) for place in ranks], [(ranks[word[:4]],) for word in words]
