"""The questions of `cdlogic ask` as lines of text, and the answers that are typed or listed."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cdlogic import Dialogue, InputError
from cdlogic.cli.output import readings_text

_MOVES = {"none": Dialogue.none_of_these, "skip": Dialogue.skip, "undo": Dialogue.undo}
_MOVES |= {name[0]: move for name, move in _MOVES.items()}
_NUMBER = re.compile(r"[0-9]{1,9}")
_KEYS = "Give an item's number, n for none of these, s to skip, or u to undo."


def check_move(move: str, others: Sequence[str] = ()) -> None:
    """Refuses what is neither an answer to a question nor one of the `others`."""
    if move not in _MOVES and move not in others and not _NUMBER.fullmatch(move):
        words = ", ".join(each for each in others if len(each) > 1)
        hint = f"{_KEYS} Or one of: {words}." if words else _KEYS
        raise InputError(f"'{move}' is not an answer", hint=hint)


def is_undo(move: str) -> bool:
    return _MOVES.get(move) is Dialogue.undo


def make_move(dialogue: Dialogue, move: str) -> None:
    """Gives an answer to the dialogue's question. One that does not fit is an `InputError`."""
    check_move(move)
    if move in _MOVES:
        _MOVES[move](dialogue)
    else:
        dialogue.answer(int(move))


def typed_move(keys: str) -> str | None:
    """Prompts with the keys, and reads a line of standard input. None at its end."""
    print(f"{keys}> ", end="", file=sys.stderr, flush=True)
    typed = sys.stdin.buffer.readline()
    if not (typed and sys.stdin.isatty()):
        print(file=sys.stderr)
    return typed.decode("utf-8-sig", "replace").strip().lower() if typed else None


def question_lines(question: Mapping[str, Any]) -> Iterator[str]:
    """A question of `Dialogue.tree`, with each of the later ones under its item."""
    pending: list[tuple[str, Mapping[str, Any] | str]] = [("", question)]
    while pending:
        indent, each = pending.pop()
        if isinstance(each, str):
            yield indent + each
            continue
        yield f"{indent}{each['prompt']}  ({each['kind']})"
        for number, item in reversed(list(enumerate(each["items"], 1))):
            if item.get("question"):
                pending.append((indent + "     ", item["question"]))
            figures = readings_text(item["readings"])
            if "probability" in item:
                figures += f", probability {item['probability']:.3g}"
            pending.append((indent, f"  {number}. {item['text']}  [{figures}]"))
