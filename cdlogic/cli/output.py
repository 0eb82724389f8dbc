"""Results go to standard output; warnings, errors and progress go to standard error."""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from decimal import Decimal
from json.encoder import encode_basestring
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from cdlogic import Forest

_Item = TypeVar("_Item")
OutputPiece = tuple[str, Any]
"""Output as data, so that a worker can send it: text, json, warning or error, and its content."""
# A terminal would obey these rather than show them.
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_readable = json.JSONEncoder(ensure_ascii=False).encode


def _printable(text: str) -> str:
    return _CONTROL_CHARACTER.sub(lambda found: ascii(found[0])[1:-1], text)


def say(*lines: str) -> None:
    """Print lines of results at once, with any control character escaped."""
    for line in lines:
        print(_printable(line))
    sys.stdout.flush()


def say_report(text: str) -> None:
    """Print a report, unless it is empty."""
    say(*filter(None, [text]))


def is_unicode_output() -> bool:
    return (sys.stdout.encoding or "").lower().startswith("utf")


def drawing_columns() -> int | None:
    """The terminal's width. None for a pipe, a file, or a terminal that has no line characters."""
    if sys.stdout.isatty() and is_unicode_output() and os.environ.get("TERM") != "dumb":
        return shutil.get_terminal_size().columns
    return None


def number(count: int) -> str:
    """With commas, and through Decimal, which has no limit on the digits that it prints."""
    return f"{Decimal(count):,}"


def counted(count: int, noun: str) -> str:
    """A number with a noun whose plural ends in s, as in `2 gaps`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def readings_text(count: int) -> str:
    return f"{number(count)} reading{'' if count == 1 else 's'}"


def json_text(value: object, is_unicode: bool = True) -> str:
    """A value as JSON, escaped if it has characters that the output lacks or a terminal obeys."""
    if value is None:
        return "null"
    text = encode_basestring(value) if isinstance(value, str) else _readable(value)
    return text if text.isprintable() and (is_unicode or text.isascii()) else json.dumps(value)


def json_number(value: float | None) -> float | None:
    """A score or a probability to 12 digits, which are sure. The logarithm of 0 is None."""
    return None if value in (None, float("-inf")) else float(f"{value:.12g}")


def say_json(record: dict[str, object]) -> None:
    print(json_text(record, is_unicode_output()), flush=True)


def is_set(switch: str) -> bool:
    """Whether this run was given an option such as --quiet, which no command handles itself."""
    context = click.get_current_context(silent=True)
    return bool(context and context.meta.get(f"cdlogic.{switch}"))


def report(kind: str, message: object) -> None:
    """Print an `error`, or a `warning` unless the run is quiet."""
    if kind == "warning" and is_set("quiet"):
        return
    colour = "red" if kind == "error" else "yellow"
    prefix = click.style(f"{kind}:", fg=colour) if sys.stderr.isatty() else f"{kind}:"
    print(prefix, _printable(str(message)), file=sys.stderr)


def print_pieces(pieces: Iterable[OutputPiece]) -> bool:
    """Print pieces, each where it belongs. Says whether there was an error among them."""
    failed = False
    for kind, content in pieces:
        if kind == "text":
            say(*content)
        elif kind == "json":
            say_json(content)
        else:
            report(kind, content)
            failed |= kind == "error"
    return failed


def report_notes(forest: "Forest") -> None:
    """Print a forest's notes as warnings. They take time to find, so a quiet run does not ask."""
    for note in () if is_set("quiet") else forest.notes:
        report("warning", note)


def with_progress(items: Iterable[_Item], total: int | None) -> Iterator[_Item]:
    """Shows a bar on a terminal, once the run has proved long."""
    if not sys.stderr.isatty() or total == 1 or is_set("quiet"):
        yield from items
        return
    from cdlogic.cli.progress import tracked

    yield from tracked(items, total)
