"""The public face of a residue."""

import os
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Protocol

from cdlogic.analysis.residue.choices import OpenChoice
from cdlogic.analysis.residue.dependence import Conflict
from cdlogic.analysis.residue.identical import Identical
from cdlogic.analysis.residue.splits import OpenChoices
from cdlogic.display.counts import readings_text
from cdlogic.display.residue import choice_lines, identical_lines
from cdlogic.drawable import Drawable
from cdlogic.formats import table

COLUMNS = ("input", "choice", "kind", "start", "end", "alternative", "readings", "total")


class _Findings(Protocol):
    readings: int
    text: str
    open: list[OpenChoice]
    forced: list[OpenChoice]

    def marks(self, choices: Sequence[OpenChoice]) -> list[list[int]]: ...

    def groups(self) -> list[list[OpenChoice]]: ...

    def conflicts(self) -> Iterator[Conflict]: ...

    def identical(self) -> list[Identical]: ...


class Residue(Drawable):
    """The choices that are still open, each alternative with its exact number of readings."""

    def __init__(self, findings: _Findings) -> None:
        self._findings = findings
        self.readings = findings.readings
        self.choices = OpenChoices(findings.open, findings.marks)
        self.forced = tuple(findings.forced)
        """The entries and disjunctions of which every reading takes the same alternative."""

    @cached_property
    def groups(self) -> tuple[tuple[OpenChoice, ...], ...]:
        """The choices in sets that are independent of each other."""
        return tuple(map(tuple, self._findings.groups()))

    @cached_property
    def conflicts(self) -> tuple[Conflict, ...]:
        """The pairs of entries and alternatives that no reading has together."""
        return tuple(self._findings.conflicts())

    @cached_property
    def identical(self) -> tuple[Identical, ...]:
        return tuple(self._findings.identical())

    def rows(self) -> list[dict[str, object]]:
        """One for each alternative, ready for `pandas.DataFrame`.

        `input` has `total` readings. The `choice` has a `kind`, and the vertices `start` and `end`.
        `readings` of them take the `alternative`.
        """
        text, total = self._findings.text, self.readings
        return [
            dict(
                zip(
                    COLUMNS,
                    (text, c.label, c.kind, c.start, c.end, a.label, a.readings, total),
                    strict=True,
                )
            )
            for c in self.choices
            for a in c.alternatives
        ]

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        table.dump(self.rows(), COLUMNS, path)

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.choices = OpenChoices(self._findings.open, self._findings.marks)

    def __iter__(self) -> Iterator[OpenChoice]:
        return iter(self.choices)

    def __len__(self) -> int:
        return len(self.choices)

    def __repr__(self) -> str:
        lines = [*chain(*map(choice_lines, self.choices)), *identical_lines(self.identical)]
        return "\n".join([readings_text(self.readings), *lines])
