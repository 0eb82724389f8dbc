"""`cdlogic inflect`."""

import io
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import click

from cdlogic import InputError, Paradigms
from cdlogic.cli import options
from cdlogic.cli.collecting import collector_slowed
from cdlogic.cli.output import report, say, say_json
from cdlogic.corpus import read_text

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

    If only a subgraph is missing, the entry keeps the forms of its other paths. Lines come in the
    order of the entries, and -o writes them once all are made. The default alphabet is the
    Alphabet.txt in the folder or just above it, and failing that Unicode's.
    """
    if as_json and output is not None:
        raise click.UsageError("--output writes DELAF lines, so it cannot go with --json")
    paradigms = Paradigms(graph_folder, alphabet=alphabet)
    failed = False

    def fail(error: InputError) -> None:
        nonlocal failed
        failed = True
        report("error", error)

    # A plain word may name a shipped dictionary. Another string might be taken for entries.
    named = dictionary if dictionary.isalpha() else Path(dictionary)
    lemmas = _StandardInput() if dictionary == "-" else named
    with collector_slowed():
        if output is not None:
            paradigms.write(lemmas, output, compact=compact, on_error=fail)
        else:
            _print(_joined(paradigms.lines(lemmas, compact=compact, on_error=fail)), as_json)
    sys.exit(int(failed))


def _print(texts: Iterator[str], as_json: bool) -> None:
    if as_json:
        from cdlogic.formats import dela

        for text in texts:
            for entry in dela.loads(text, report=lambda _remark: None):
                say_json(entry._asdict())
    else:
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8")  # a code page would lose letters
        for text in texts:
            say(text)


def _joined(lines: Iterator[str]) -> Iterator[str]:
    while batch := list(islice(lines, _LINES_AT_ONCE)):
        yield "\n".join(batch)


class _StandardInput:
    """The lines of standard input, read only once the other arguments have been checked."""

    name = "standard input"

    def __iter__(self) -> Iterator[str]:
        if sys.stdin is None:
            raise InputError("standard input is closed", hint="Give the name of a dictionary.")
        return io.StringIO(read_text(sys.stdin.buffer.read(), self.name))
