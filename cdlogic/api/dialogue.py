"""The public face of a dialogue. It has no terminal code: a command or a widget drives it."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from cdlogic.analysis.questions.picking import ItemClaims, Picker, Question, cases_of
from cdlogic.analysis.questions.question import Claim, Phraser, Readings
from cdlogic.api.conditions import paths_of
from cdlogic.api.decisions import Decision, Stale, found, key_of, stored
from cdlogic.api.forest import Forest
from cdlogic.api.guard import within_python_limits
from cdlogic.collector import collector_paused
from cdlogic.display.counts import number, readings_text
from cdlogic.display.questions import question_record
from cdlogic.drawable import Drawable
from cdlogic.errors import InputError, LimitError
from cdlogic.formats import decisions as files
from cdlogic.formats.decisions import CHOOSE, EXCLUDE, REJECT, SKIP, Stored
from cdlogic.formats.patterns import phraser_for
from cdlogic.limits import Deadline
from cdlogic.turns import takes_turns

_MOST_LEAVES = 100_000


class _Clock(Deadline):
    def restart(self) -> None:
        super().__init__(self._seconds)


class _Left:
    """The readings that are left, and what is known of them. Skips share one."""

    def __init__(self, forest: Forest, phraser: Phraser | None) -> None:
        self.forest = forest
        self.phraser = phraser
        self._clock = _Clock(forest._limits.seconds)
        self._picker: Picker | None = None

    @contextmanager
    def picking(self) -> Iterator[Picker]:
        """With the whole time limit. A picker that an error stops is not kept."""
        forest, clock = self.forest, self._clock
        picker, self._picker = self._picker, None
        clock.restart()
        with within_python_limits():
            if picker is None:
                readings = Readings(forest._packed, *forest._placed(clock), clock)
                picker = Picker(readings, self.phraser)
            yield picker
        self._picker = picker


class _Position:
    """The readings that are left and the questions that were skipped."""

    def __init__(self, left: _Left, skipped: tuple[ItemClaims, ...] = ()) -> None:
        self.left = left
        self.forest = left.forest
        self._skipped = skipped

    @cached_property
    def question(self) -> Question | None:
        with self.left.picking() as picker:
            return picker.question(self._skipped)

    def after(self, action: str, cases: ItemClaims) -> "_Position":
        claims, phraser = _claims(cases), self.left.phraser
        forest = self.forest._showing(paths_of(claims))
        if action != SKIP:
            left = _Left(forest._meeting(claims, action == CHOOSE), phraser)
            return _Position(left, self._skipped)
        left = self.left if forest is self.forest else _Left(forest, phraser)
        return _Position(left, (*self._skipped, cases))

    def splits(self, cases: ItemClaims) -> bool:
        forest = self.forest._showing(paths_of(_claims(cases)))
        return any(0 < forest._meeting(case, True).count < forest.count for case in cases)


class _Turn(NamedTuple):
    decision: Decision
    cases: ItemClaims
    position: _Position
    saved: Stored | None = None  # as the file had it, with any claims that are gone for now


@takes_turns()
class Dialogue(Drawable):
    """Questions that lead an author to one reading. Get one from `Forest.ask`.

    `stale` has the replayed decisions that no longer apply. `save` keeps them while they are in it.
    """

    def __init__(self, forest: Forest, *, patterns: str | os.PathLike[str] | None = None) -> None:
        with forest._lock:
            phraser = _phraser(forest, patterns)
            shown = forest._showing(phraser.paths) if phraser else forest
        self._start = _Position(_Left(shown, phraser))
        self._lock = forest._lock
        self._turns: list[_Turn] = []
        self.stale: list[Stale] = []

    @property
    def _position(self) -> _Position:
        return self._turns[-1].position if self._turns else self._start

    @property
    def forest(self) -> Forest:
        """The readings that are left."""
        return self._position.forest

    @property
    def question(self) -> Question | None:
        """None when one reading is left, or none, or only what was skipped."""
        # With a large grammar in memory, one full collection is a longer wait than any question.
        with collector_paused(lasting=True):
            return self._position.question

    def open_questions(self) -> tuple[Question, ...]:
        """One for each thing that is still open, skipped or not, in the order of asking."""
        with collector_paused(lasting=True), self._position.left.picking() as picker:
            return tuple(picker.everything())

    @property
    def decisions(self) -> tuple[Decision, ...]:
        return tuple(turn.decision for turn in self._turns)

    def answer(self, item: int) -> None:
        """Choose an item by its number, from 1."""
        question = self._open_question()
        if isinstance(item, bool) or item not in range(1, len(question.items) + 1):
            hint = f"Give a number from 1 to {len(question.items)}."
            raise InputError(f"the question has no item {item!r}", hint=hint)
        self._decide(question, *_meaning(question, int(item)), question.items[int(item) - 1].text)

    def none_of_these(self) -> None:
        """Rule out the items. No reading is left unless the last item was "none of these" too."""
        question = self._open_question()
        if len(question.items) > len(cases_of(question)):
            self.answer(len(question.items))
        else:
            self._decide(question, REJECT, cases_of(question))

    def skip(self) -> None:
        """Leave the question open. It is not asked again, in these words or in others."""
        question = self._open_question()
        self._decide(question, SKIP, cases_of(question))

    def undo(self) -> None:
        """Take back the last decision, even one that was replayed."""
        if not self._turns:
            raise InputError("there is nothing to undo")
        self._turns.pop()

    def _open_question(self) -> Question:
        if self.question is None:
            raise InputError("no question is left to answer", hint="Undo goes back to the last.")
        return self.question

    def _decide(self, question: Question, action: str, cases: ItemClaims, text: str = "") -> None:
        decision = Decision(action, question.kind, question.prompt, text)
        with collector_paused(lasting=True):
            self._turns.append(_Turn(decision, cases, self._position.after(action, cases)))

    def tree(self, depth: int | None = None) -> dict[str, Any]:
        """The questions from here on, as plain data: `readings`, and a `question` or None.

        A question has `kind`, `prompt` and `items`. An item has `text`, `readings` and its own
        `question`, which is left out below `depth` questions. The whole has a leaf a reading.
        """
        if depth is not None and depth < 1:
            raise InputError(f"the depth must be 1 or more, not {depth}")
        if depth is None and self.forest.count > _MOST_LEAVES:
            message = f"the tree of questions would have {number(self.forest.count)} leaves"
            raise LimitError(message, hint="Give a depth, or answer some questions first.")
        deadline = Deadline(self.forest._limits.seconds)
        top: dict[str, Any] = {"readings": self.forest.count}
        pending = [(top, self._position, 1)]
        while pending:
            deadline.check()
            node, position, level = pending.pop()
            question = position.question
            node["question"] = question and question_record(question)
            if question is None or level == depth:
                continue
            for item, below in enumerate(node["question"]["items"], 1):
                below["question"] = None
                if below["readings"] > 1:
                    pending.append((below, position.after(*_meaning(question, item)), level + 1))
        return top

    def save(self, path: str | os.PathLike[str]) -> None:
        """Replace this sentence's decisions in the file, atomically. Other sentences stay."""
        packed = self.forest._packed
        own = [turn.saved or stored(packed, turn.decision, turn.cases) for turn in self._turns]
        # After the others, so that a newer answer wins if they come to apply again.
        own += (each._stored for each in self.stale)
        if Path(path).exists() and not Path(path).is_file():
            raise InputError(f"{path} is not an ordinary file", hint="Give a file name.")
        before = files.load(path) if Path(path).exists() else {}
        files.dump({**before, key_of(packed): own}, path)

    def replay(self, path: str | os.PathLike[str]) -> list[Stale]:
        """Make again the decisions that the file has for this sentence. Gives those that fail."""
        stale = []
        for saved in files.load(path).get(key_of(self.forest._packed), ()):
            known = [*(turn.saved for turn in self._turns), *(each._stored for each in self.stale)]
            if saved not in known and (reason := self._replayed(saved)):
                stale.append(
                    Stale(saved.action, saved.kind, saved.prompt, saved.text, reason, saved)
                )
                self.stale.append(stale[-1])
        return stale

    def _replayed(self, saved: Stored) -> str | None:
        """Why it no longer applies, if it does not."""
        cases, gone = found(self.forest._packed, saved)
        before = self._position
        if not before.forest:
            return "the sentence has no reading"
        if not cases:
            return gone[0]
        position = before.after(saved.action, cases)
        if saved.action == SKIP:
            reason = None if before.splits(cases) else "the question no longer comes up"
        elif not position.forest and saved.action != REJECT:
            reason = "no reading fits it"
        else:
            is_idle = position.forest.count == before.forest.count
            reason = "it no longer rules out any reading" if is_idle else None
        if reason is None:
            decision = Decision(saved.action, saved.kind, saved.prompt, saved.text)
            self._turns.append(_Turn(decision, cases, position, saved))
        return reason and (gone[0] if gone else reason)

    def __repr__(self) -> str:
        return f"<Dialogue on {self.forest.input!r}: {readings_text(self.forest.count)} left>"


def _phraser(forest: Forest, patterns: str | os.PathLike[str] | None) -> Phraser | None:
    """The grammar's own patterns are read once, like the grammar."""
    grammar = forest._packed.grammar
    return grammar.cached(phraser_for) if patterns is None else phraser_for(grammar, patterns)


def _claims(cases: Iterable[Iterable[Claim]]) -> list[Claim]:
    return [claim for case in cases for claim in case]


def _meaning(question: Question, item: int) -> tuple[str, ItemClaims]:
    cases = cases_of(question)
    return (CHOOSE, (cases[item - 1],)) if item <= len(cases) else (EXCLUDE, cases)
