"""The public face of a residue."""

from collections.abc import Iterator

import attrs

from cdlogic.analysis.identical import Identical
from cdlogic.analysis.residue import OpenChoice
from cdlogic.display.residue import identical_lines, readings_text, residue_lines


@attrs.frozen(repr=False)
class Residue:
    """The choices that are still open, each alternative with its exact number of readings."""

    readings: int
    choices: tuple[OpenChoice, ...]
    identical: tuple[Identical, ...] = ()

    def __iter__(self) -> Iterator[OpenChoice]:
        return iter(self.choices)

    def __len__(self) -> int:
        return len(self.choices)

    def __repr__(self) -> str:
        lines = [*residue_lines(self.choices), *identical_lines(self.identical)]
        return "\n".join([readings_text(self.readings), *lines])
