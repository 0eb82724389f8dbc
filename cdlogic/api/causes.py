"""What `why` returns."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Self

from cdlogic.drawable import Drawable

if TYPE_CHECKING:
    from cdlogic.analysis.why.causes import Cause
from typing import TYPE_CHECKING

from cdlogic.api.guard import within_python_limits

if TYPE_CHECKING:
    from delphin.derivation import Derivation

    from cdlogic.api.forest import Forest


class Causes(tuple["Cause", ...], Drawable):
    """Why a sentence has no reading, or a structure no model: a tuple of `Cause`s.

    Get one from the `why` of a `Forest`, a `Structure` or `Realizations`. It is empty if nothing
    needs explaining. It prints as a line for each cause, and its picture marks clashing words.

    Attributes:
        tree: The tree that they block, in the notation of `Brackets`, or None if there is none.
        rivals: Up to two other accounts of the failure, each with its own tree, the likelier first.
    """

    _unit = "reading"
    _text: str
    tree: str | None
    rivals: tuple["Causes", ...]

    def __new__(
        cls,
        causes: Iterable["Cause"] = (),
        text: str = "",
        tree: str | None = None,
        rivals: tuple["Causes", ...] = (),
    ) -> Self:
        made = super().__new__(cls, causes)
        made._text, made.tree, made.rivals = text, tree, rivals
        return made

    def __str__(self) -> str:
        return "\n".join(map(str, self)) or f"There is a {self._unit}, so nothing needs explaining."


def why_not(forest: "Forest", derivation: "str | Derivation") -> Causes:
    """Why a forest lacks a derivation."""
    from cdlogic.analysis.why.rebuilt import rebuilt
    from cdlogic.formats import udf

    tree = udf.read(derivation if isinstance(derivation, str) else udf.dumps(derivation))
    with within_python_limits():
        causes = rebuilt(forest._parser, forest._packed, tree, forest._limits)
    return Causes(causes, forest.input)
