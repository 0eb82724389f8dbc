"""The public face of a residue."""

from collections.abc import Iterator

import attrs

from cdlogic.analysis.residue import OpenChoice
from cdlogic.display.residue import readings_text, residue_lines


@attrs.frozen(repr=False)
class Residue:
    """The choices that are still open, each alternative with its exact number of readings."""

    readings: int
    choices: tuple[OpenChoice, ...]

    def __iter__(self) -> Iterator[OpenChoice]:
        return iter(self.choices)

    def __len__(self) -> int:
        return len(self.choices)

    def __repr__(self) -> str:
        return "\n".join([readings_text(self.readings), *residue_lines(self.choices)])
