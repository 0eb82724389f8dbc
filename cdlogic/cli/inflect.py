"""`cdlogic inflect`."""

import io
import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import click

from cdlogic.api.paradigms import Paradigms, entries_of
from cdlogic.cli import options
from cdlogic.cli.output import report, say, say_json
from cdlogic.collector import collector_slowed
from cdlogic.errors import InputError
from cdlogic.formats.inflection.library import shipped
from cdlogic.source import decode

_LINES_AT_ONCE = 2000


@click.command()
@click.argument("graph_folder")
@click.argument("dictionary")
@click.option("--alphabet", metavar="FILE", help="Say what letters are, with an Alphabet.txt.")
@click.option("--compact", is_flag=True, help="Put all the inflections of a form on one line.")
@click.option("-o", "--output", metavar="FILE", help="Write the lines to FILE, in UTF-8.")
@options.as_json
def inflect(
    graph_folder: str,
    dictionary: str,
    alphabet: str | None,
    compact: bool,
    output: str | None,
    as_json: bool,
) -> None:
    """Inflect a DELAS or DELAC dictionary into DELAF lines.

    GRAPH_FOLDER holds Unitex graphs or .paradigms files; it may also be one such file. DICTIONARY
    may be - for standard input. For either, en, fr and pl name the shipped examples.

    An entry that fails is reported, the others are written, and the exit status is 1.
    """
    if as_json and output is not None:
        raise click.UsageError("--output writes DELAF lines, so it cannot go with --json")
    paradigms = Paradigms(graph_folder, alphabet=alphabet)
    if output is not None:
        _check_output(Path(output), graph_folder, dictionary, alphabet)
    failed = False

    def fail(error: InputError) -> None:
        nonlocal failed
        failed = True
        report("error", error)

    lemmas = _standard_input() if dictionary == "-" else shipped(dictionary, ".dic")
    lines = paradigms.lines(lemmas, compact=compact, on_error=fail)
    with collector_slowed():
        _write(_joined(lines), output, as_json)
    sys.exit(int(failed))


def _write(texts: Iterator[str], output: str | None, as_json: bool) -> None:
    if output is not None:
        from cdlogic.formats.destination import write_file

        write_file(Path(output), b"".join(f"{text}\n".encode() for text in texts))
    elif as_json:
        for text in texts:
            for entry in entries_of([text]):
                say_json(entry._asdict())
    else:
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8")  # a code page would lose letters
        for text in texts:
            say(text)


def _joined(lines: Iterator[str]) -> Iterator[str]:
    while batch := list(islice(lines, _LINES_AT_ONCE)):
        yield "\n".join(batch)


def _standard_input() -> Iterable[str]:
    if sys.stdin is None:
        raise InputError("standard input is closed", hint="Give the name of a dictionary.")
    lines = io.StringIO(decode(sys.stdin.buffer.read(), "standard input"))
    lines.name = "standard input"
    return lines


def _check_output(output: Path, graph_folder: str, dictionary: str, alphabet: str | None) -> None:
    from cdlogic.formats.destination import check_file

    hint = "Give another name for the output."
    if output.is_dir():
        raise InputError(f"{output} is a folder", hint=hint)
    check_file(output, [])
    graphs = shipped(graph_folder, ".paradigms")
    inputs = [shipped(dictionary, ".dic"), graphs, Path(alphabet or graphs / "../Alphabet.txt")]
    if graphs.is_dir():
        inputs += [each for each in graphs.iterdir() if each.suffix != ".dic"]
    if output.exists() and any(each.exists() and output.samefile(each) for each in inputs):
        raise InputError(f"{output} is one of the inputs", hint=hint)
