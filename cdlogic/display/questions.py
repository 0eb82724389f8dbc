"""Questions as plain data and as text."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from cdlogic.analysis.questions.picking import Question
from cdlogic.display.counts import readings_text


def question_record(question: Question) -> dict[str, Any]:
    items = [attrs.asdict(item) for item in question.items]
    return {"kind": question.kind, "prompt": question.prompt, "items": items}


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
            pending.append(
                (indent, f"  {number}. {item['text']}  [{readings_text(item['readings'])}]")
            )
