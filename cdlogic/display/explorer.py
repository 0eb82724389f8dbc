"""What the widget shows, and what a click does. It needs no notebook."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from cdlogic.analysis.questions.picking import Question
from cdlogic.analysis.residue.choices import Alternative
from cdlogic.display import cards, pictures
from cdlogic.display.blocks import Block, Button, Buttons, Caption
from cdlogic.display.digest import leads, unfolded
from cdlogic.display.html.pictures import picture_html
from cdlogic.display.residue import selection_text
from cdlogic.display.spans import Run
from cdlogic.errors import CdlogicError, LimitError


class ExploredForest(pictures.ShownForest, Protocol):
    """What the widget needs of a `Forest`."""

    def ask(self) -> "ExploredDialogue": ...
    def residue(self) -> pictures.ShownResidue: ...
    def require(self, wish: Alternative) -> "ExploredForest": ...
    def forbid(self, wish: Alternative) -> "ExploredForest": ...


class ExploredDialogue(Protocol):
    """What the widget needs of a `Dialogue`."""

    @property
    def forest(self) -> ExploredForest: ...
    @property
    def question(self) -> Question | None: ...
    @property
    def decisions(self) -> Sequence[Any]: ...
    def answer(self, item: int) -> None: ...
    def skip(self) -> None: ...
    def undo(self) -> object: ...


class _Click(NamedTuple):
    """One step of the widget's history: how it is shown, and the dialogue that it leads to.

    An answer goes on in the same dialogue. An alternative of the residue starts a new one.
    """

    text: str
    dialogue: ExploredDialogue


class Explorer:
    """The state of the widget: the clicks so far, and the `forest` that they leave.

    It starts a dialogue on the forest, unless it is given one.
    """

    def __init__(self, forest: ExploredForest, dialogue: ExploredDialogue | None = None) -> None:
        self._steps = [_Click("", dialogue or forest.ask())]
        self._residue: pictures.ShownResidue | None = None
        self._problem = ""

    @property
    def forest(self) -> ExploredForest:
        return self._steps[-1].dialogue.forest

    def act(self, action: str, excludes: bool = False) -> None:
        """Do the `action` of a button in the latest `html`. A shift-click `excludes`."""
        self._problem = ""
        try:
            match action.split():
                case ["undo"]:
                    self._undo()
                case ["restart"]:
                    while len(self._steps) > 1:
                        self._undo()
                case ["skip"]:
                    self._steps[-1].dialogue.skip()
                    self._steps.append(self._steps[-1]._replace(text="skipped"))
                case ["answer", item]:
                    dialogue = self._steps[-1].dialogue
                    dialogue.answer(int(item))
                    self._steps.append(_Click(dialogue.decisions[-1].text, dialogue))
                case ["choose", index, rank] if self._residue:
                    choice = unfolded(leads(self._residue.choices))[int(index)]
                    chosen = choice.alternatives[int(rank)]
                    forest = (self.forest.forbid if excludes else self.forest.require)(chosen)
                    text = f"{'not ' if excludes else ''}{selection_text(choice, chosen)}"
                    self._steps.append(_Click(text, forest.ask()))
        except CdlogicError as error:
            self._problem = error.message

    def _undo(self) -> None:
        if len(self._steps) > 1 and self._steps.pop().dialogue is self._steps[-1].dialogue:
            self._steps[-1].dialogue.undo()

    def html(self) -> str:
        """The picture of the present state, with its buttons."""
        return picture_html(self.blocks())

    def blocks(self) -> list[Block | Buttons]:
        """The parts of that picture."""
        questions, can_go_back = list(self._question()), len(self._steps) > 1
        can_skip = any(not isinstance(block, Caption) for block in questions)
        bar = Buttons(
            [
                Button("Undo", "undo", can_go_back),
                Button("Start again", "restart", can_go_back),
                Button("Skip the question", "skip", can_skip),
            ]
        )
        blocks = [
            *cards.steps([step.text for step in self._steps[1:]]),
            *([Caption([Run(self._problem, "bad")])] if self._problem else []),
            *questions,
            *pictures.first_trees(self.forest),
            *self._choices(),
        ]
        return [*pictures.heading(self.forest), bar, *blocks]

    def _question(self) -> Iterator[Block]:
        try:
            if question := self._steps[-1].dialogue.question:
                yield cards.question_cards(question, is_clickable=True)
        except LimitError:
            yield cards.note("The next question would take long to find.")

    def _choices(self) -> Iterator[Block]:
        self._residue = None
        if self.forest.count < 2:
            return
        try:
            self._residue = self.forest.residue()
        except LimitError as error:
            yield cards.note(f"The open choices are not shown: {error.message}.")
            return
        yield cards.note("Click an alternative to keep its readings, or shift-click to drop them.")
        yield from pictures.open_choices(self._residue, is_clickable=True)
