"""Where sentences come from: arguments, a file, or standard input."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import click

from cdlogic.cli.output import report, say, say_json, with_progress
from cdlogic.errors import CdlogicError, InputError
from cdlogic.source import Source, decode

sentence_arguments = click.argument("sentences", nargs=-1)
input_option = click.option(
    "--input", "input_file", metavar="FILE", help="Read sentences from FILE, one a line."
)


def read_sentences(given: tuple[str, ...], input_file: str | None) -> Iterator[str]:
    """Blank lines are skipped. An empty argument is the sentence with no words."""
    sentences = [decode(os.fsencode(sentence), "an argument") for sentence in given]
    if input_file == "-" or (input_file is None and not given):
        if sys.stdin is None:
            raise InputError("standard input is closed", hint="Give sentences, or --input FILE.")
        lines = chain(sentences, _standard_input())
        return lines if sys.stdin.isatty() else with_progress(lines, None)
    if input_file is not None:
        sentences += _filled_lines(Source.read(input_file).text)
    return with_progress(sentences, len(sentences))


def answer_each(
    lines: Iterable[str], answer: Callable[[str], None], as_json: bool, key: str = "readings"
) -> None:
    """A line that fails is reported, with null for `key`, and the rest go on. Then exit."""
    failed = False
    for line in lines:
        try:
            answer(line)
        except CdlogicError as error:
            failed = True
            if as_json:
                say_json({"input": line, key: None, "error": error.message})
            else:
                say(line, "  no count" if key == "readings" else "  no result")
            report("error", error)
    click.get_current_context().exit(int(failed))


def _filled_lines(text: str) -> list[str]:
    return [line.strip() for line in text.split("\n") if line.strip()]


def _standard_input() -> Iterator[str]:
    """Line by line, so that each answer comes before the next question is needed."""
    stream = sys.stdin.buffer
    for line in stream:
        # UTF-16 cannot be split at a byte: it is read whole.
        if b"\0" in line or line.startswith((b"\xff\xfe", b"\xfe\xff")):
            line += stream.read()
        yield from _filled_lines(decode(line, "standard input"))
