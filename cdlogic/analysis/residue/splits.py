"""Finds the open choices that split the readings in the same way.

Each alternative gets a *mark*, a number that is the sum of a weight for each of its readings. Few
readings are listed, and weigh a power of two each. Otherwise the alternatives get large random
weights, and the readings are counted again. Either way, equal marks mean the same readings.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import Protocol, Self

from cdlogic.analysis.residue.choices import OpenChoice
from cdlogic.analysis.residue.dependence import random_weights
from cdlogic.analysis.residue.sample import Sample
from cdlogic.errors import LimitError


class ChoiceSource(Protocol):
    """What has open choices: the findings on a forest or a structure, or their pickled copy."""

    readings: int
    open: list[OpenChoice]

    def marks(self) -> list[list[int]]: ...

    def sample(self) -> Sample: ...


class OpenChoices(tuple[OpenChoice, ...]):
    """The open choices of one residue, which can say how they split its `readings`."""

    readings: int
    _source: ChoiceSource
    # Not `cached_property`, which has a lock while the source takes another.
    _marks: dict[OpenChoice, list[int]] | None = None
    _sample: tuple[Sample | None] | None = None

    def __new__(cls, source: ChoiceSource) -> Self:
        made = super().__new__(cls, source.open)
        made._source, made.readings = source, source.readings
        return made

    def _marked(self) -> list[list[int]]:
        """If finding them takes too long, all differ."""
        if len(self) > 1:
            if (sample := sample_of(self)) and sample.is_whole:
                return [[sum(1 << n for n in each) for each in sample.takers[c]] for c in self]
            with suppress(LimitError):
                return self._source.marks()
        weights = random_weights()
        return [list(islice(weights, len(choice.alternatives))) for choice in self]

    def __reduce__(self) -> tuple[object, ...]:
        return tuple, (tuple(self),)  # without the forest


def sample_of(choices: OpenChoices) -> Sample | None:
    """Which alternatives some readings take. It is drawn once, and None if that takes too long."""
    if choices._sample is None:
        try:
            choices._sample = (choices._source.sample(),)
        except LimitError:
            choices._sample = (None,)
    return choices._sample[0]


def marks_of(choices: OpenChoices) -> dict[OpenChoice, list[int]]:
    """The mark of each alternative of each choice. They are found once, on first need."""
    if choices._marks is None:
        choices._marks = dict(zip(choices, choices._marked(), strict=True))
    return choices._marks


def alike(choices: OpenChoices) -> Sequence[list[OpenChoice]]:
    """The choices in sets that split the readings the same way, so that each is one question."""
    sets: dict[frozenset[int], list[OpenChoice]] = {}
    for choice, marks in marks_of(choices).items():
        sets.setdefault(frozenset(marks), []).append(choice)
    return list(sets.values())
