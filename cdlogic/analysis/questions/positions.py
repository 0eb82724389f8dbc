"""The states of a dialogue: what is left of a forest, and the question that comes next."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import attrs

from cdlogic.analysis.conditions import paths_of
from cdlogic.analysis.narrowed import NarrowedForest
from cdlogic.analysis.questions.picking import (
    ItemClaims,
    Picker,
    Question,
    QuestionSources,
    cases_of,
)
from cdlogic.analysis.questions.question import Ending, Readings
from cdlogic.analysis.residue.chances import Weigher
from cdlogic.limits import Deadline


class _Clock(Deadline):
    """A deadline that can start again, so that a picker that is kept has the whole time anew."""

    def restart(self) -> None:
        super().__init__(self._seconds)


class ReadingsLeft:
    """The readings that are left, with the picker that remembers its work on them.

    Positions that differ only in what was skipped share one.
    """

    def __init__(
        self, forest: NarrowedForest, sources: QuestionSources, weigher: Weigher | None = None
    ) -> None:
        self.forest = forest
        self._sources = sources
        self._weigher = weigher
        self._clock = _Clock(forest.limits.seconds)
        self._picker: Picker | None = None

    def with_forest(self, forest: NarrowedForest) -> "ReadingsLeft":
        """Other readings, to be asked about in the same way."""
        return ReadingsLeft(forest, self._sources, self._weigher)

    @contextmanager
    def picking(self) -> Iterator[Picker]:
        """The picker, with the whole time limit. One that an error stops is not kept."""
        forest, clock = self.forest, self._clock
        picker, self._picker = self._picker, None
        clock.restart()
        if picker is None:
            readings = Readings(forest.packed, *forest.placed(clock), clock, self._weigher)
            picker = Picker(readings, self._sources)
        yield picker
        self._picker = picker


class DialoguePosition:
    """A point in a dialogue: the readings that are left and the questions that were skipped."""

    def __init__(self, left: ReadingsLeft, skipped: tuple[ItemClaims, ...] = ()) -> None:
        self.left = left
        self.forest = left.forest
        self.count = left.forest.packed.count
        self._skipped = skipped

    @cached_property
    def question(self) -> Question | None:
        """The best question that does not repeat a skipped one."""
        with self.left.picking() as picker:
            return picker.question(self._skipped)

    @property
    def ending(self) -> Ending | None:
        """Why no question is left, if several readings are."""
        if self.count < 2 or self.question:
            return None
        with self.left.picking() as picker:
            return picker.ending()

    def narrowed(self, cases: ItemClaims, wanted: bool) -> "DialoguePosition":
        """The position with the readings of these cases if they are `wanted`, or else the rest."""
        forest = self._showing(cases).meeting([claim for case in cases for claim in case], wanted)
        return DialoguePosition(self.left.with_forest(forest), self._skipped)

    def skipping(self, cases: ItemClaims) -> "DialoguePosition":
        """The position with the same readings, in which these cases are not asked about."""
        forest = self._showing(cases)
        left = self.left if forest is self.forest else self.left.with_forest(forest)
        return DialoguePosition(left, (*self._skipped, cases))

    def splits(self, cases: ItemClaims) -> bool:
        """Whether one of the cases has some of the readings, but not all."""
        forest = self._showing(cases)
        return any(0 < forest.meeting(case, True).packed.count < self.count for case in cases)

    def _showing(self, cases: ItemClaims) -> NarrowedForest:
        return self.forest.showing(paths_of([claim for case in cases for claim in case]))

    def tree(self, depth: int | None) -> dict[str, Any]:
        """The questions from here on, in the form that `Dialogue.tree` describes."""
        deadline = Deadline(self.forest.limits.seconds)
        top: dict[str, Any] = {"readings": self.count}
        pending = [(top, self, 1)]
        while pending:
            deadline.check()
            node, position, level = pending.pop()
            node["question"] = None
            if (question := position.question) is None:
                continue
            items = [
                attrs.asdict(item, filter=lambda _, v: v is not None) for item in question.items
            ]
            node["question"] = {"kind": question.kind, "prompt": question.prompt, "items": items}
            for item, below in enumerate(() if level == depth else items, 1):
                below["question"] = None
                if below["readings"] > 1:
                    pending.append((below, position.narrowed(*meaning(question, item)), level + 1))
        return top


def meaning(question: Question, item: int) -> tuple[ItemClaims, bool]:
    """An item's cases and whether they are wanted: "none of these" rules out all the others."""
    cases = cases_of(question)
    return ((cases[item - 1],), True) if item <= len(cases) else (cases, False)
