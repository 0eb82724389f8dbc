"""Gives the public classes of lower packages the members that need higher ones.

`Lattice`, `Token` and `Question` are public as they are. They cannot import `display` or `api`, so
`cdlogic` hands them these. Each imports on first use, since few runs draw.
"""

import os
from typing import TYPE_CHECKING

from cdlogic.drawable import Drawable
from cdlogic.words.lattice import Lattice, TagViews

if TYPE_CHECKING:
    from cdlogic.api.structure import Structure
    from cdlogic.words.tags import Tag


class _Pictures:
    """The `Artist` of every `Drawable`."""

    def svg(self, thing: object, path: str | os.PathLike[str] | None) -> str:
        from cdlogic.api import pictures

        return pictures.svg(thing, path)

    def html(self, thing: object) -> str:
        from cdlogic.api import pictures

        return pictures.html(thing)

    def text(self, thing: object) -> str:
        if not isinstance(thing, Lattice):
            return repr(thing)
        from cdlogic.display.analyses import lattice_lines
        from cdlogic.display.text import visible

        is_looked_up = any(token.lemma or token.tag for token in thing.tokens)
        return "\n".join(map(visible, lattice_lines(thing, is_looked_up)))


def _structure_of(tag: "Tag") -> "Structure":
    from cdlogic.api.tagged import structure_of

    return structure_of(tag)


def install() -> None:
    """Hand the lower classes their hooks. Importing `cdlogic` does this once."""
    Drawable._artist = _Pictures()
    TagViews.structure = _structure_of
