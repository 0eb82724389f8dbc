"""Where sentences come from: arguments, a file, or standard input."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import click

from cdlogic import CdlogicError, InputError
from cdlogic.cli.output import report, say, say_json, with_progress
from cdlogic.corpus import read_text

_POLL_SECONDS = 0.01

sentence_arguments = click.argument("sentences", nargs=-1)
input_option = click.option(
    "--input", "input_file", metavar="FILE", help="Read sentences from FILE, one a line."
)


def read_sentences(given: tuple[str, ...], input_file: str | None) -> Iterator[str]:
    """The sentences of the arguments, the file or standard input, with a progress bar.

    Blank lines are skipped. An empty argument is the sentence with no words.
    """
    sentences, has_more = _at_hand(given, input_file)
    if has_more:
        lines = chain(sentences, _standard_input())
        return lines if sys.stdin.isatty() else with_progress(lines, None)
    return with_progress(sentences, len(sentences))


def poll_sentences(
    given: tuple[str, ...], input_file: str | None
) -> tuple[Iterable[str | None], int | None]:
    """The sentences, with None while standard input is silent; and how many, if that is known.

    Results can then be printed while the next sentence is awaited.
    """
    sentences, has_more = _at_hand(given, input_file)
    return (chain(sentences, _polled_input()), None) if has_more else (sentences, len(sentences))


def _at_hand(given: tuple[str, ...], input_file: str | None) -> tuple[list[str], bool]:
    """The sentences of the arguments and the file, and whether standard input follows."""
    sentences = [read_text(os.fsencode(sentence), "an argument") for sentence in given]
    if input_file == "-" or (input_file is None and not given):
        if sys.stdin is None:
            raise InputError("standard input is closed", hint="Give sentences, or --input FILE.")
        return sentences, True
    if input_file is not None:
        sentences += _filled_lines(read_text(input_file))
    return sentences, False


def answer_each(
    lines: Iterable[str], answer: Callable[[str], None], as_json: bool, key: str = "readings"
) -> None:
    """Answers each line, then exits. One that fails is reported, with null for `key`."""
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
        if _is_wide(line):
            line += stream.read()
        yield from _filled_lines(read_text(line, "standard input"))


def _is_wide(data: bytes) -> bool:
    return b"\0" in data or data.startswith((b"\xff\xfe", b"\xfe\xff"))


def _polled_input() -> Iterator[str | None]:
    from select import select

    try:
        descriptor = sys.stdin.fileno()
        select([descriptor], [], [], 0)
    except (OSError, ValueError):  # it is no real file, or this is Windows
        yield from _standard_input()
        return
    rest = b""
    while True:
        if not select([descriptor], [], [], _POLL_SECONDS)[0]:
            yield None
            continue
        chunk = os.read(descriptor, 1 << 16)
        rest += chunk
        if not chunk:
            yield from _filled_lines(read_text(rest, "standard input"))
            return
        if not _is_wide(rest):
            *lines, rest = rest.split(b"\n")
            for line in lines:
                yield from _filled_lines(read_text(line, "standard input"))
