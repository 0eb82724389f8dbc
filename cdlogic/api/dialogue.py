"""`Dialogue`, the questions that lead to one reading. A command or a widget drives it."""

import os
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from cdlogic.analysis.questions.messages import IN_ENGLISH
from cdlogic.analysis.questions.picking import ItemClaims, Question, QuestionSources, cases_of
from cdlogic.analysis.questions.positions import DialoguePosition, ReadingsLeft, meaning
from cdlogic.analysis.questions.question import Interpreter, Phraser
from cdlogic.api.decisions import Decision, Stale
from cdlogic.api.forest import Forest
from cdlogic.api.guard import within_python_limits
from cdlogic.collector import collector_paused
from cdlogic.display.counts import number, readings_text
from cdlogic.drawable import Drawable
from cdlogic.errors import InputError, LimitError
from cdlogic.formats import decisions as files
from cdlogic.formats.decisions import CHOOSE, EXCLUDE, REJECT, SKIP, Stored
from cdlogic.formats.patterns import phraser_for
from cdlogic.formats.replaying import decided, key_of, replayed, stored
from cdlogic.turns import takes_turns

_MOST_LEAVES = 100_000


class _Turn(NamedTuple):
    """A decision that was made, the claims that it was about, and the position that it led to."""

    decision: Decision
    cases: ItemClaims
    position: DialoguePosition
    forest: Forest
    saved: Stored | None  # as the file had it, with any claims that are gone for now


@takes_turns()
class Dialogue(Drawable):
    """Questions that lead an author to one reading, or one meaning. Get one from `Forest.ask`.

    Attributes:
        stale: The replayed decisions that no longer apply. `save` keeps them in the file for as
            long as they are in this list.

    >>> import cdlogic
    >>> dialogue = cdlogic.load("fr").parse("le pilote ferme la porte").ask()
    >>> [item.readings for item in dialogue.question.items]
    [1, 1]
    >>> dialogue.answer(1)
    >>> dialogue.forest.count, dialogue.question
    (1, None)
    """

    def __init__(
        self,
        forest: Forest,
        *,
        patterns: str | os.PathLike[str] | None = None,
        details: bool = False,
    ) -> None:
        with forest._lock:
            phraser, weigher = _phraser(forest, patterns), forest._weigher
            shown = forest._narrowing
            with within_python_limits():
                shown = shown.showing(phraser.paths) if phraser else shown
            interpreter = None if details else _interpreter(forest, phraser)
        self._whole = forest if shown is forest._narrowing else Forest._of(shown)
        is_plain = bool(phraser and phraser.is_plain and not details)
        sources = QuestionSources(phraser, interpreter, patterns is not None, is_plain)
        self._start = DialoguePosition(ReadingsLeft(shown, sources, weigher))
        self._lock = forest._lock
        self._turns: list[_Turn] = []
        self.stale: list[Stale] = []

    @property
    def _position(self) -> DialoguePosition:
        return self._turns[-1].position if self._turns else self._start

    @property
    def forest(self) -> Forest:
        """The readings that are left."""
        return self._turns[-1].forest if self._turns else self._whole

    @property
    def question(self) -> Question | None:
        """The next question. None when one reading is left, or none, or else see `ending`."""
        # With a large grammar in memory, one full collection is a longer wait than any question.
        with collector_paused(lasting=True), within_python_limits():
            return self._position.question

    @property
    def ending(self) -> str | None:
        """Why no question is left though several readings are. None at any other point.

        It is `skipped`, `same meaning`, `same meaning in a sample` if they were too many to compare
        them all, or `no plain question` if they differ in something that only `details` can put.
        """
        with collector_paused(lasting=True), within_python_limits():
            ending = self._position.ending
        return ending.value if ending else None

    def open_questions(self) -> tuple[Question, ...]:
        """A question for each thing that is still open, skipped or not, in the order of asking."""
        left = self._position.left
        with collector_paused(lasting=True), within_python_limits(), left.picking() as picker:
            return tuple(picker.everything())

    @property
    def decisions(self) -> tuple[Decision, ...]:
        """The decisions that have been made or replayed, oldest first."""
        return tuple(turn.decision for turn in self._turns)

    def answer(self, item: int) -> None:
        """Choose an item of the question, and keep only its readings.

        Args:
            item: Its number, from 1.

        Raises:
            InputError: If no question is left, or it has no such item.
        """
        question = self._open_question()
        if isinstance(item, bool) or item not in range(1, len(question.items) + 1):
            hint = f"Give a number from 1 to {len(question.items)}."
            raise InputError(f"the question has no item {item!r}", hint=hint)
        cases, wanted = meaning(question, int(item))
        text = question.items[int(item) - 1].text
        self._decide(question, CHOOSE if wanted else EXCLUDE, cases, text)

    def none_of_these(self) -> None:
        """Rule out the items. No reading is left unless the last item was "none of these" too.

        Raises:
            InputError: If no question is left.
        """
        question = self._open_question()
        if len(question.items) > len(cases_of(question)):
            self.answer(len(question.items))
        else:
            self._decide(question, REJECT, cases_of(question))

    def skip(self) -> None:
        """Leave the question open. It is not asked again, in these words or in others.

        Raises:
            InputError: If no question is left.
        """
        question = self._open_question()
        self._decide(question, SKIP, cases_of(question))

    def undo(self) -> None:
        """Take back the last decision, even one that was replayed.

        Raises:
            InputError: If there is none.
        """
        if not self._turns:
            raise InputError("there is nothing to undo")
        self._turns.pop()

    def _open_question(self) -> Question:
        if self.question is None:
            raise InputError("no question is left to answer", hint="Undo goes back to the last.")
        return self.question

    def _decide(self, question: Question, action: str, cases: ItemClaims, text: str = "") -> None:
        decision = Decision(action, question.kind, question.prompt, text)
        with collector_paused(lasting=True), within_python_limits():
            self._take(decision, cases, decided(self._position, action, cases))

    def _take(
        self,
        decision: Decision,
        cases: ItemClaims,
        position: DialoguePosition,
        saved: Stored | None = None,
    ) -> None:
        is_same = position.forest is self._position.forest
        forest = self.forest if is_same else Forest._of(position.forest)
        self._turns.append(_Turn(decision, cases, position, forest, saved))

    def tree(self, depth: int | None = None) -> dict[str, Any]:
        """The questions from here on, each under the answer that leads to it, as plain data.

        Args:
            depth: How many questions deep to go. Without it, there is a leaf for each reading.

        Returns:
            `readings`, and a `question` or None. A question has `kind`, `prompt` and `items`. An
            item has `text`, `readings` and its own `question`, which is left out below `depth`;
            with a model, its `probability` too.

        Raises:
            InputError: If `depth` is below 1.
            LimitError: Past the time limit, or without `depth` for over 100,000 readings.
        """
        if depth is not None and depth < 1:
            raise InputError(f"the depth must be 1 or more, not {depth}")
        if depth is None and self.forest.count > _MOST_LEAVES:
            message = f"the tree of questions would have {number(self.forest.count)} leaves"
            raise LimitError(message, hint="Give a depth, or answer some questions first.")
        with within_python_limits():
            return self._position.tree(depth)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Replace this sentence's decisions in a file, atomically. Other sentences stay.

        Args:
            path: A decisions file. It is made if there is none.

        Raises:
            InputError: If it holds something else, or cannot be written.
        """
        packed = self.forest._packed
        own = [
            turn.saved or stored(packed, attrs.astuple(turn.decision), turn.cases)
            for turn in self._turns
        ]
        # After the others, so that a newer answer wins if they come to apply again.
        own += (each._stored for each in self.stale)
        if Path(path).exists() and not Path(path).is_file():
            raise InputError(f"{path} is not an ordinary file", hint="Give a file name.")
        before = files.load(path) if Path(path).exists() else {}
        files.dump({**before, key_of(packed): own}, path)

    def replay(self, path: str | os.PathLike[str]) -> list[Stale]:
        """Make again the decisions that a file has for this sentence.

        Args:
            path: A file that `save` wrote.

        Returns:
            Those that no longer apply. They are also added to `stale`.

        Raises:
            InputError: If it cannot be read, or is not such a file.
        """
        stale = []
        for saved in files.load(path).get(key_of(self.forest._packed), ()):
            known = [*(turn.saved for turn in self._turns), *(each._stored for each in self.stale)]
            if saved in known:
                continue
            said = saved.action, saved.kind, saved.prompt, saved.text
            with within_python_limits():
                result = replayed(self._position, saved)
            if isinstance(result, str):
                stale.append(Stale(*said, result, saved))
                self.stale.append(stale[-1])
            else:
                self._take(Decision(*said), *result, saved)
        return stale

    @staticmethod
    def saved(path: str | os.PathLike[str]) -> dict[str, tuple[Decision, ...]]:
        """Read a decisions file, without a grammar.

        Args:
            path: A file that `save` wrote.

        Returns:
            The decisions on each of its sentences, in the order in which they were made.

        Raises:
            InputError: If it cannot be read, or is not such a file.
        """
        return {
            sentence: tuple(
                Decision(each.action, each.kind, each.prompt, each.text) for each in own
            )
            for sentence, own in files.load(path).items()
        }

    def __repr__(self) -> str:
        return f"<Dialogue on {self.forest.input!r}: {readings_text(self.forest.count)} left>"


def _phraser(forest: Forest, patterns: str | os.PathLike[str] | None) -> Phraser | None:
    """The grammar's own patterns are read once, like the grammar."""
    grammar = forest._packed.grammar
    return grammar.cached(phraser_for) if patterns is None else phraser_for(grammar, patterns)


def _interpreter(forest: Forest, phraser: Phraser | None) -> Interpreter | None:
    """What asks about meaning, if the grammar has semantics and there is something to ask."""
    packed = forest._packed
    if packed.grammar.lexicon is None or packed.count < 2:
        return None
    from cdlogic.formats.mrs.semantics import Semantics

    if (extractor := packed.grammar.cached(Semantics).extractor) is None:
        return None
    from cdlogic.generation.asking.asker import MeaningAsker

    say = phraser.messages if phraser else IN_ENGLISH
    parser, limits = forest._parser, forest._limits
    return MeaningAsker(parser, extractor, packed.lattice, limits, forest._weigher, say)
