"""What `why` returns."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Self

from cdlogic.drawable import Drawable

if TYPE_CHECKING:
    from cdlogic.analysis.why.causes import Cause


class Causes(tuple["Cause", ...], Drawable):
    """A tuple of causes that draws itself, with its sentence if it has one."""

    _text: str

    def __new__(cls, causes: Iterable["Cause"] = (), text: str = "") -> Self:
        made = super().__new__(cls, causes)
        made._text = text
        return made

    def __str__(self) -> str:
        return "\n".join(map(str, self)) or "There is a reading, so nothing needs explaining."
