"""The public face of a residue."""

from collections.abc import Iterator

import attrs

from cdlogic.analysis.identical import Identical, identical_readings
from cdlogic.analysis.placed import placed
from cdlogic.analysis.residue import OpenChoice, open_choices
from cdlogic.display.counts import readings_text
from cdlogic.display.residue import identical_lines, residue_lines
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.forest import Forest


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


def residue_of(forest: Forest, limits: Limits) -> Residue:
    if forest.count < 2:
        return Residue(forest.count, ())
    deadline = Deadline(limits.seconds)
    edges = placed(forest.goal, deadline)
    choices = open_choices(forest.lattice, edges, deadline)
    return Residue(forest.count, tuple(choices), tuple(identical_readings(forest, edges, deadline)))
