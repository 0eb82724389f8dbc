"""Where sentences come from: arguments, a file, or standard input."""

import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import cast

import click

from cdlogic import CdlogicError, InputError
from cdlogic.cli.output import is_set, report, say, say_json, with_progress
from cdlogic.corpus import read_text, split_text, stream_text

_POLL_SECONDS = 0.01

sentence_arguments = click.argument("sentences", nargs=-1)
input_option = click.option(
    "--input", "input_file", metavar="FILE", help="Read sentences from FILE, one a line."
)


def read_sentences(given: tuple[str, ...], input_file: str | None, is_prose: bool) -> Iterator[str]:
    """The sentences of the arguments, the file or standard input, with a progress bar.

    Blank lines are skipped. An empty argument is the sentence with no words. In prose, the first
    line that holds several sentences gets a warning, unless the run has --split.
    """
    lines, total = _gathered(given, input_file, is_prose, _standard_input)
    sentences = (line for line in lines if line is not None)
    return sentences if total is None and sys.stdin.isatty() else with_progress(sentences, total)


def poll_sentences(
    given: tuple[str, ...], input_file: str | None, is_prose: bool
) -> tuple[Iterable[str | None], int | None]:
    """The sentences, with None while standard input is silent; and how many, if that is known.

    Results can then be printed while the next sentence is awaited.
    """
    return _gathered(given, input_file, is_prose, _polled_input)


def warn_of_files(given: Iterable[str], taken_for: str) -> None:
    """Warns of each argument that names a file. A bare word may do so by chance."""
    for name in given:
        if ("." in name or os.sep in name) and os.path.isfile(name):  # noqa: PTH113, never raises
            report("warning", f"{name} is taken for {taken_for}; to read it, write --input {name}")


def _gathered(
    given: tuple[str, ...],
    input_file: str | None,
    is_prose: bool,
    typed: Callable[[], Iterator[str | None]],
) -> tuple[Iterable[str | None], int | None]:
    """All the sentences, and how many if standard input, whose lines are `typed`, gives none."""
    warn_of_files(given, "a sentence")
    is_split = is_set("split")
    sentences = [read_text(os.fsencode(sentence), "an argument") for sentence in given]
    if is_split:
        sentences = [sentence for text in sentences for sentence in split_text(text)]
    lines: Iterable[str | None] = sentences
    total = None
    if input_file == "-" or (input_file is None and not given):
        if sys.stdin is None:
            raise InputError("standard input is closed", hint="Give sentences, or --input FILE.")
        lines = chain(sentences, _running_input() if is_split else typed())
    else:
        if input_file is not None:
            _refuse_profile(input_file)
            sentences += (split_text if is_split else _filled_lines)(read_text(input_file))
        total = len(sentences)
    return _warning_of_several(lines) if is_prose and not is_split else lines, total


def _refuse_profile(input_file: str) -> None:
    path = Path(input_file)
    folder = path.parent if path.name in ("item", "item.gz") else path
    if os.path.isfile(folder / "relations"):  # noqa: PTH113, never raises
        hint = f"Run its items with: cdlogic test GRAMMAR {folder}"
        raise InputError(f"--input takes text, and {folder} is an [incr tsdb()] profile", hint=hint)


def _warning_of_several(lines: Iterable[str | None]) -> Iterator[str | None]:
    rest = iter(lines)
    for line in rest:
        if line and len(found := list(islice(split_text(line), 2))) > 1:
            advice = "add --split to parse them one by one"
            report(
                "warning", f"the sentences of a line are parsed as one; {advice}: {found[0]} ..."
            )
            yield line
            break
        yield line
    yield from rest


def _running_input() -> Iterator[str]:
    stream = cast(io.BufferedIOBase, sys.stdin.buffer)
    return split_text(stream_text(stream, "standard input", lines=False))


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
