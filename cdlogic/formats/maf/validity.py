"""MAF's validity condition: the tokens of each path of word forms lie on one path of tokens.

Edges of an acyclic graph lie on one path exactly when each two of them do. So it is enough to
compare a word's tokens with all those that can come before it, and no path is listed.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Protocol, TypeVar

from cdlogic.formats.maf.markup import Surface, WordForm
from cdlogic.formats.xml.document import Document


class _Spanning(Protocol):
    """Anything that lies between two vertices."""

    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


_Edge = TypeVar("_Edge", bound=_Spanning)


def stretches(edges: Sequence[_Edge]) -> Iterator[list[_Edge]]:
    """The edges, cut at each vertex that every path goes through."""
    stretch: list[_Edge] = []
    reach = 0
    for edge in sorted(edges, key=lambda edge: edge.start):
        if stretch and edge.start >= reach:
            yield stretch
            stretch = []
        stretch.append(edge)
        reach = max(reach, edge.end)
    if stretch:
        yield stretch


def check(document: Document, surfaces: Sequence[Surface], forms: Sequence[WordForm]) -> None:
    """Raises if a path of word forms covers two tokens that exclude each other."""
    contested, rivals = _rivals(surfaces)
    if not contested:
        return
    bits = {surface.element: 1 << rank for rank, surface in enumerate(contested)}
    before: dict[int, int] = defaultdict(int)
    for form in sorted(forms, key=lambda form: form.token.start):
        own = [surfaces[rank] for rank in form.surfaces if surfaces[rank].element in bits]
        seen = before[form.token.start] | sum(bits[surface.element] for surface in own)
        for surface in own:
            if clashing := seen & rivals[bits[surface.element].bit_length() - 1]:
                other = contested[clashing.bit_length() - 1]
                raise document.error(
                    form.element,
                    f"a path of word forms covers the tokens {other.element.id} and "
                    f"{surface.element.id}, which are on no one path of tokens",
                    "The word forms of a path must all come from one way to tokenize the text.",
                )
        before[form.token.end] |= seen


def _rivals(surfaces: Sequence[Surface]) -> tuple[list[Surface], list[int]]:
    """The tokens that some path avoids, and for each a mask of those that it excludes."""
    contested: list[Surface] = []
    rivals = []
    for stretch in stretches(surfaces):
        if len(stretch) == 1:
            continue
        behind: dict[int, int] = defaultdict(int)
        ahead: dict[int, int] = defaultdict(int)
        for rank, surface in enumerate(stretch):
            behind[surface.end] |= behind[surface.start] | 1 << rank
        for rank, surface in reversed(list(enumerate(stretch))):
            ahead[surface.start] |= ahead[surface.end] | 1 << rank
        everything = (1 << len(stretch)) - 1
        for rank, surface in enumerate(stretch):
            fitting = behind[surface.start] | ahead[surface.end] | 1 << rank
            rivals.append((everything ^ fitting) << len(contested))
        contested += stretch
    return contested, rivals
