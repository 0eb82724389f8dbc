"""Results go to standard output; warnings, errors and progress go to standard error."""

import re
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, TypeVar

import click

from cdlogic.display.json_text import json_text

if TYPE_CHECKING:
    from cdlogic import Forest

_Item = TypeVar("_Item")
# A terminal would obey these rather than show them.
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _printable(text: str) -> str:
    return _CONTROL_CHARACTER.sub(lambda found: ascii(found[0])[1:-1], text)


def say(*lines: str) -> None:
    for line in lines:
        print(_printable(line))
    sys.stdout.flush()


def is_unicode_output() -> bool:
    return (sys.stdout.encoding or "").lower().startswith("utf")


def say_json(record: dict[str, object]) -> None:
    print(json_text(record, is_unicode_output()), flush=True)


def is_set(switch: str) -> bool:
    """Whether this run was given an option such as --quiet, which no command handles itself."""
    context = click.get_current_context(silent=True)
    return bool(context and context.meta.get(f"cdlogic.{switch}"))


def report(kind: str, message: object) -> None:
    if kind == "warning" and is_set("quiet"):
        return
    colour = "red" if kind == "error" else "yellow"
    prefix = click.style(f"{kind}:", fg=colour) if sys.stderr.isatty() else f"{kind}:"
    print(prefix, _printable(str(message)), file=sys.stderr)


def report_notes(forest: "Forest") -> None:
    """They take time to find, so they are not asked for unless they will be shown."""
    for note in () if is_set("quiet") else forest.notes:
        report("warning", note)


def with_progress(items: Iterable[_Item], total: int | None) -> Iterator[_Item]:
    """Shows a bar on a terminal, once the run has proved long."""
    if not sys.stderr.isatty() or total == 1 or is_set("quiet"):
        yield from items
        return
    from cdlogic.cli.progress import tracked

    yield from tracked(items, total)
