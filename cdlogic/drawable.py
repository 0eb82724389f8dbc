"""What lets an object draw itself, without the room that it lives in knowing how."""

import os
from importlib import import_module
from types import ModuleType


def _pictures() -> ModuleType:
    # By name and on first use: the drawing code stands on every room, and few runs need it.
    return import_module("cdlogic.api.pictures")


class Drawable:
    __slots__ = ()

    def svg(self, path: str | os.PathLike[str] | None = None) -> str:
        """Its picture as an SVG document, with nothing folded. It is also written to `path`."""
        return str(_pictures().svg(self, path))

    def _repr_html_(self) -> str:
        return str(_pictures().html(self))

    def __str__(self) -> str:
        return str(import_module("cdlogic.api.printing").text(self))
