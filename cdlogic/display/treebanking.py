"""What the widget of a whole suite shows, and what a click does. It needs no notebook."""

from collections.abc import Sequence
from typing import Any, Protocol

from cdlogic.analysis.items import SuiteItem
from cdlogic.display import cards
from cdlogic.display.blocks import Block, Button, Buttons, Caption
from cdlogic.display.explorer import ExploredDialogue, ExploredForest, Explorer
from cdlogic.display.html.pictures import picture_html
from cdlogic.display.spans import Run
from cdlogic.errors import CdlogicError


class _ExploredSuite(Protocol):
    """What the widget needs of a `Treebanker`."""

    @property
    def position(self) -> int: ...
    @property
    def item(self) -> SuiteItem | None: ...
    @property
    def verdicts(self) -> Sequence[str | None]: ...
    @property
    def dialogue(self) -> ExploredDialogue: ...
    def accept(self, tree: Any) -> None: ...
    def reject(self) -> None: ...
    def skip(self) -> None: ...
    def back(self) -> None: ...
    def summary(self) -> str: ...


class SuiteExplorer:
    """The state of a suite's widget: an `Explorer` of the present item, under a bar of verdicts."""

    def __init__(self, banker: _ExploredSuite) -> None:
        self._banker = banker
        self._arrive()

    def _arrive(self) -> None:
        self._position, self._problem = self._banker.position, ""
        self._explorer: Explorer | None = None
        try:
            if self._banker.item:
                dialogue = self._banker.dialogue
                self._explorer = Explorer(dialogue.forest, dialogue)
        except CdlogicError as error:
            self._problem = error.message

    @property
    def forest(self) -> ExploredForest | None:
        """The readings that are left; None at the end, or if the item hit a limit."""
        return self._explorer.forest if self._explorer else None

    def act(self, action: str, excludes: bool = False) -> None:
        """Do the `action` of a button in the latest `html`. A shift-click `excludes`."""
        banker = self._banker
        moves = {"reject": banker.reject, "pass": banker.skip, "back": banker.back}
        self._problem = ""
        try:
            if banker.position != self._position:
                pass  # a cell has moved on since, so the click was meant for another item
            elif action == "accept" and self.forest:
                banker.accept(next(self.forest.ranked()))
            elif action in moves:
                moves[action]()
            elif self._explorer:
                self._explorer.act(action, excludes)
        except CdlogicError as error:
            self._problem = error.message
        if banker.position != self._position:
            self._arrive()

    def html(self) -> str:
        """The picture of the present state, with its buttons."""
        banker, item, verdicts = self._banker, self._banker.item, self._banker.verdicts
        place = f"Item {self._position + 1} of {len(verdicts)}" if item else "The end of the suite"
        if item and verdicts[self._position]:
            place += f", {verdicts[self._position]} before"
        bar = [
            Button("Accept the first tree", "accept", bool(self.forest)),
            Button("Reject all readings", "reject", self._explorer is not None),
            Button("Skip the item", "pass", item is not None),
            Button("Back", "back", self._position > 0),
        ]
        blocks: list[Block | Buttons] = [cards.note(f"{place}: {banker.summary()}"), Buttons(bar)]
        problem = self._problem
        try:
            shown = self._explorer.blocks() if self._explorer else None
        except CdlogicError as error:
            shown, problem = None, error.message
        blocks += [Caption([Run(problem, "bad")])] if problem else []
        blocks += shown or ([Caption([Run(item.input, "strong")])] if item else [])
        return picture_html(blocks)
