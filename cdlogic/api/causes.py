"""What `why` returns."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Self

from cdlogic.drawable import Drawable

if TYPE_CHECKING:
    from cdlogic.analysis.why.causes import Cause


class Causes(tuple["Cause", ...], Drawable):
    """Why a sentence has no reading, or a structure no model: a tuple of `Cause`s.

    Get one from `Forest.why` or `Structure.why`. It is empty if nothing needs explaining. It prints
    as a line for each cause, and its picture marks the words that clash.
    """

    _text: str

    def __new__(cls, causes: Iterable["Cause"] = (), text: str = "") -> Self:
        made = super().__new__(cls, causes)
        made._text = text
        return made

    def __str__(self) -> str:
        return "\n".join(map(str, self)) or "There is a reading, so nothing needs explaining."
