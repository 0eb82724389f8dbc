"""`cdlogic ask --treebank`: goes through a suite, at the terminal or by a list of answers."""

from collections.abc import Callable, Iterator
from typing import Any

import attrs

from cdlogic import CdlogicError, Dialogue, InputError, LimitError, corpus
from cdlogic.cli.answers import check_move, make_move, question_lines, typed_move
from cdlogic.cli.output import drawing_columns, readings_text, report, report_notes, say, say_json

VERDICTS = ("accept", "reject", "pass", "back", "quit", "a", "r", "p", "b", "q")
"""The moves on an item as a whole. The others are on its question."""
_ON_ITEMS = "(a)ccept, (r)eject all, (p)ass, (b)ack or (q)uit"
_DONE = {"a": "accepted", "r": "rejected", "p": "passed"}


@attrs.define
class TreebankRun:
    """One sitting. `moves` are the scripted answers, or None to read them from standard input.

    `resume` and `save` replay and keep the answers to an item's questions, for `--decisions`.
    """

    banker: "corpus.Treebanker"
    moves: Iterator[str] | None
    as_json: bool
    resume: Callable[[Dialogue], object]
    save: Callable[[Dialogue], None]
    has_failed: bool = False

    def run(self) -> None:
        """Goes on until the suite or the answers end, or one of those is `quit`."""
        banker, move = self.banker, ""
        while move != "q":
            move = self._at_item(came_back=move == "b") if banker.item else self._at_end(move)
        if unused := list(self.moves or ()):
            report("warning", f"these answers were not used: {','.join(unused)}")
        if not self.as_json:
            say(banker.summary())

    def _next_move(self, keys: str) -> str:
        if self.moves is not None:
            return next(self.moves, "q")
        move = typed_move(keys)
        return "q" if move is None else move

    def _at_end(self, last: str) -> str:
        """The last verdict can be taken back too."""
        move = self._next_move("That was the last item. (b)ack, or Enter to end") if last else "q"
        if move in ("b", "back"):
            self.banker.back()
            return "b"
        if self.moves is not None and move not in ("q", "quit"):
            self.moves = iter([move, *self.moves])
        return "q"

    def _at_item(self, came_back: bool) -> str:
        """Takes moves until one leaves the item, and gives its letter."""
        banker, item = self.banker, self.banker.item
        assert item
        before = banker.verdicts[banker.position]
        record: dict[str, Any] = {"id": item.identifier, "input": item.input, "readings": None}
        if not self.as_json:
            place = f"{banker.position + 1}/{len(banker.items)}"
            say(f"[{place}] {item.input}" + (f"  ({before} before)" if before else ""))
        dialogue = None
        try:
            dialogue = banker.dialogue
        except LimitError as error:
            report("error", error)
            record["error"], self.has_failed = error.message, True
        has_readings = bool(dialogue and dialogue.forest)
        if dialogue:
            report_notes(dialogue.forest)
            self.resume(dialogue)
        if has_readings or came_back:
            move = self._converse(dialogue, record)
        else:  # nothing is saved, so it comes up again when the grammar has grown
            self._show(dialogue, record, asks=False)
            banker.skip()
            move = "p"
        if self.as_json:
            say_json(record | {"verdict": _DONE.get(move)})
        elif move in _DONE:
            say(f"  {_DONE[move]}")
        return move

    def _converse(self, dialogue: Dialogue | None, record: dict[str, Any]) -> str:
        banker = self.banker
        on_items = {"a": banker.accept, "r": banker.reject, "p": banker.skip, "b": banker.back}
        is_shown = False
        while True:
            if self.moves is None and not is_shown:
                self._show(dialogue, record, asks=True)
                is_shown = True
            keys = "number, (n)one of these, (s)kip, " if record.get("question") else ""
            move = self._next_move(f"{keys}(u)ndo, {_ON_ITEMS}")
            try:
                if move in VERDICTS:
                    if self.moves is not None:
                        self._show(dialogue, record, asks=move[0] == "q")
                    if move[0] in on_items:
                        on_items[move[0]]()
                    return move[0]
                check_move(move, VERDICTS)
                if dialogue is None:
                    raise InputError("this item has no questions", hint="Pass it, or go back.")
                make_move(dialogue, move)
                self.save(dialogue)
                is_shown = False
            except CdlogicError as error:
                if self.moves is not None:  # the later answers would go to the wrong questions
                    raise
                report("error", error)

    def _show(self, dialogue: Dialogue | None, record: dict[str, Any], asks: bool) -> None:
        """Prints the readings left, the best one and perhaps the question, or notes them."""
        record |= {"reading": None, "question": None}
        if dialogue is None:
            return
        record["readings"] = dialogue.forest.count
        lines = [readings_text(dialogue.forest.count)]
        try:
            if best := self.banker.best:
                record["reading"] = str(best)
                if dialogue.forest.count > 1 and best.probability is None:
                    lines[0] += "; the first:"
                elif dialogue.forest.count > 1:
                    lines[0] += f"; the best, with probability {best.probability:.3g}:"
                columns = None if self.as_json else drawing_columns()
                lines += best.pretty(columns - 2).split("\n") if columns else [str(best)]
        except LimitError as error:
            report("warning", f"no tree is shown: {error.message}")
        try:
            record["question"] = dialogue.tree(1)["question"] if asks else None
        except LimitError as error:
            report("warning", f"no question is shown: {error.message}")
        if record["question"]:
            lines += question_lines(record["question"])
        if not self.as_json:
            say(*(f"  {line}" for line in lines))
