"""The paths of a multi-word graph: text, units with their equations, and outputs."""

import re
from typing import NamedTuple

from cdlogic.errors import Location
from cdlogic.words.inflection.graph import BoxItem, GraphBox, GraphFinder, Paths
from cdlogic.words.inflection.morphology import Morphology

_UNIT = re.compile(r"\s*\$([1-9][0-9]{0,5})\s*(?::(.*))?", re.DOTALL)
_EQUATION = re.compile(r"\s*([^\s=]+)\s*(==?)\s*(\$?)([^\s=$]+)\s*")
_EQUATIONS_ARE = "Write equations as in Nb=p;Gen=$g;Case==$c."


class Equation(NamedTuple):
    """`category=value`, `category=$variable`, or `category==$variable` if it `inherits`."""

    category: str
    value: str | None
    variable: str | None
    inherits: bool
    location: Location


class UnitSlot(NamedTuple):
    """A unit on a path, counted from 0. Without equations it stays as it is written."""

    unit: int
    equations: tuple[Equation, ...]
    location: Location


class CompoundPath(NamedTuple):
    """A path through a multi-word graph: its text and units, and the features of the whole."""

    parts: tuple[str | UnitSlot, ...]
    output: tuple[Equation, ...]
    """Those of the last box first. Of two for one category, the first counts."""


class CompoundPaths(Paths[CompoundPath]):
    """Lists the paths of multi-word graphs, and checks their equations against a morphology."""

    empty = CompoundPath((), ())

    def __init__(self, find: GraphFinder, morphology: Morphology) -> None:
        super().__init__(find)
        self._morphology = morphology

    def piece(self, items: tuple[BoxItem, ...], box: GraphBox) -> CompoundPath:
        parts = tuple(self._slot(text, box) if kind == "angle" else text for kind, text in items)
        output = box.output.strip()
        if not output:
            return CompoundPath(parts, ())
        if not (output.startswith("<") and output.endswith(">")):
            raise box.error(
                f"'{output}' is no output for a multi-word unit", "Write it as in <Gen=$g;Nb=p>."
            )
        equations = self._equations(output[1:-1], box)
        if any(equation.inherits for equation in equations):
            raise box.error(
                "an output cannot inherit with ==", "Inherit on a unit, and use = here."
            )
        return CompoundPath(parts, equations)

    def joined(self, firsts: list[CompoundPath], seconds: list[CompoundPath]) -> list[CompoundPath]:
        return [
            CompoundPath(first.parts + second.parts, second.output + first.output)
            for first in firsts
            for second in seconds
        ]

    def _slot(self, text: str, box: GraphBox) -> UnitSlot:
        found = _UNIT.fullmatch(text)
        if not found:
            raise box.error(
                f"<{text}> is no unit", "Write <$2> or <$1:Nb=p>. Units are counted from 1."
            )
        equations = () if found[2] is None else self._equations(found[2], box)
        return UnitSlot(int(found[1]) - 1, equations, box.location)

    def _equations(self, text: str, box: GraphBox) -> tuple[Equation, ...]:
        equations: dict[str, Equation] = {}
        for written in text.split(";"):
            found = _EQUATION.fullmatch(written)
            if not found or (found[2] == "==" and not found[3]):
                raise box.error(f"'{written.strip()}' is no equation", _EQUATIONS_ARE)
            category, sign, dollar, name = found.groups()
            value, variable = (None, name) if dollar else (name, None)
            self._morphology.check(category, value, box.location)
            equation = Equation(category, value, variable, sign == "==", box.location)
            equations.setdefault(category, equation)
        return tuple(equations.values())
