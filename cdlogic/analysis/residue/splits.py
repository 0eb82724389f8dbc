"""Finds the open choices that split the readings in the same way.

Each alternative gets a large random weight, and the readings are counted again. Two alternatives
then have the same count, their *mark*, only if they have the same readings.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Self

from cdlogic.analysis.residue.choices import OpenChoice
from cdlogic.errors import LimitError

_Marks = tuple[object, ...]
_Marker = Callable[[Sequence[OpenChoice]], list[list[int]]]


class OpenChoices(tuple[OpenChoice, ...]):
    """The open choices of one residue, which can say which of them are alike."""

    _marker: _Marker
    _marks: dict[OpenChoice, _Marks] | None = None

    def __new__(cls, choices: Iterable[OpenChoice], marker: _Marker) -> Self:
        made = super().__new__(cls, choices)
        made._marker = marker
        return made

    def _marked(self) -> dict[OpenChoice, _Marks]:
        """One for each alternative. If finding them takes too long, all differ."""
        marks: dict[OpenChoice, _Marks] = {c: tuple(object() for _ in c.alternatives) for c in self}
        shares = [tuple(sorted(each.readings for each in c.alternatives)) for c in self]
        seen = Counter(shares)
        if suspects := [c for c, share in zip(self, shares, strict=True) if seen[share] > 1]:
            with suppress(LimitError):
                marks.update(zip(suspects, map(tuple, self._marker(suspects)), strict=True))
        return marks

    def __reduce__(self) -> tuple[object, ...]:
        return tuple, (tuple(self),)  # without the forest


def marks_of(choices: OpenChoices) -> dict[OpenChoice, _Marks]:
    """The mark of each alternative of each choice. They are found once, on first need."""
    if choices._marks is None:  # `cached_property` has a lock, and the marker takes another
        choices._marks = choices._marked()
    return choices._marks


def alike(choices: OpenChoices) -> list[list[OpenChoice]]:
    """The choices in sets that split the readings the same way, so that each is one question."""
    sets: dict[frozenset[object], list[OpenChoice]] = {}
    for choice, marks in marks_of(choices).items():
        sets.setdefault(frozenset(marks), []).append(choice)
    return list(sets.values())
