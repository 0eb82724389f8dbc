"""What lets an object draw itself, though the code that draws stands above its package."""

import os
from typing import ClassVar, Protocol


class Artist(Protocol):
    """Draws the public objects. `cdlogic.api.hooks` supplies the one that is used."""

    def svg(self, thing: object, path: str | os.PathLike[str] | None) -> str: ...

    def html(self, thing: object) -> str: ...

    def text(self, thing: object) -> str: ...


class Drawable:
    """An object with a picture: a notebook shows it, and `svg` gives it as a document."""

    __slots__ = ()
    _artist: ClassVar[Artist]

    def svg(self, path: str | os.PathLike[str] | None = None) -> str:
        """Its picture as an SVG document, with nothing folded.

        Args:
            path: A file to write the document to as well.

        Raises:
            InputError: If `path` cannot be written, or has an extension other than .svg.
        """
        return self._artist.svg(self, path)

    def _repr_html_(self) -> str:
        return self._artist.html(self)

    def __str__(self) -> str:
        return self._artist.text(self)
