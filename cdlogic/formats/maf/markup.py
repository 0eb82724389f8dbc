"""What a MAF file says besides its word forms' lattice. It is kept in `Lattice.markup`."""

from collections.abc import Sequence
from typing import NamedTuple

from cdlogic.formats.xml.elements import OWN, Element
from cdlogic.words.lattice import Token

SENTENCE = f"{OWN}sentence"
"""An empty element that starts a sentence. MAF has none of its own."""
TAGS, RULES = f"{OWN}tags", f"{OWN}rules"

Around = tuple[Element, ...]
"""The `fsm`, `transition` and `wfAlt` around an element that have attributes to keep."""


class Surface(NamedTuple):
    """A `token`: an edge of the lattice of tokens, whose vertices are its own."""

    start: int
    end: int
    element: Element
    text: str
    characters: tuple[int, int] | None = None
    around: Around = ()


class WordForm(NamedTuple):
    """A `wordForm`, with the ranks of its surfaces and the `Token` that was made of it."""

    element: Element
    surfaces: tuple[int, ...]
    token: Token
    around: Around = ()


class Header(NamedTuple):
    """The root's attributes and the elements outside all sentences, such as a tag library.

    `inner_ids` are the ids that the file's word forms define.
    """

    attributes: dict[str, str]
    elements: list[Element]
    inner_ids: frozenset[str]


class Markup(NamedTuple):
    """The MAF elements behind one lattice, kept so that writing it loses nothing.

    A token's `id` is its rank in `forms`. If the file had only tokens, it is `bare`.
    """

    header: Header | None
    attributes: dict[str, str]
    surfaces: list[Surface]
    forms: list[WordForm]
    bare: bool = False


def is_joined(left: Surface, right: Surface) -> bool:
    """Whether there is no space between two tokens."""
    if left.characters and right.characters:
        return left.characters[1] >= right.characters[0]
    ahead, behind = left.element.get("join"), right.element.get("join")
    return ahead in ("right", "both") or behind in ("left", "both", "overlap")


def spelling(surfaces: Sequence[Surface]) -> str:
    """The text of these tokens, which is the form of a word that has none of its own."""
    if len(surfaces) == 1:
        return surfaces[0].text
    return "".join(
        " " * (rank > 0 and not is_joined(surfaces[rank - 1], surface)) + surface.text
        for rank, surface in enumerate(surfaces)
    )


def compounds(spans: Sequence[Sequence[object]]) -> dict[int, tuple[int, int]]:
    """In a row of word forms, those whose tokens are just the tokens of two or more neighbours.

    Files without `fsm` write a compound beside its parts. Each comes with its first and last part.
    """
    found: dict[int, tuple[int, int]] = {}
    for _, rank in sorted((len(span), rank) for rank, span in enumerate(spans) if len(span) > 1):
        whole = list(spans[rank])
        for step in (-1, 1):
            tiled: list[object] = []
            parts, other = [], rank + step
            while 0 <= other < len(spans) and len(tiled) < len(whole) and spans[other]:
                if other not in found and list(spans[other]) != whole:
                    parts.append(other)
                    tiled += spans[other][::step]
                other += step
            if tiled[::step] == whole:
                found[rank] = (min(parts), max(parts))
                break
    return found
