"""`cdlogic lattice`."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, cast

import click

from cdlogic.cli import options
from cdlogic.cli.dictionaries import Lexical, with_lexical
from cdlogic.cli.finding import Finder, Outcome
from cdlogic.cli.output import report, say, say_json, with_progress
from cdlogic.cli.sentences import input_option, sentence_arguments
from cdlogic.display.analyses import analyses, lattice_lines
from cdlogic.errors import InputError, LimitError
from cdlogic.formats import text
from cdlogic.limits import Limits
from cdlogic.words.lattice import Lattice

if TYPE_CHECKING:
    from cdlogic.api.dictionary import Dictionary


@click.command()
@sentence_arguments
@input_option
@click.option("--split", is_flag=True, help="Read running text, and cut it into sentences.")
@click.option("--from", "origin", metavar="FILE", help="Read MAF, SMAF or FSC in place of text.")
@with_lexical
@click.option("--find", metavar="PATTERN", help="Print a concordance of what PATTERN matches.")
@click.option("--maf", is_flag=True, help="Print one MAF document.")
@options.as_json
@click.option("--no-cache", is_flag=True, help="Neither read nor write compiled dictionaries.")
@options.with_limits
def lattice(
    sentences: tuple[str, ...],
    input_file: str | None,
    split: bool,
    origin: str | None,
    lexical: Lexical,
    find: str | None,
    maf: bool,
    as_json: bool,
    no_cache: bool,
    limits: Limits,
) -> None:
    """Give each word and compound of a text all its analyses.

    With no SENTENCES and no --input, they come from standard input, one a line.
    """
    if maf and (as_json or find is not None):
        other = "--json" if as_json else "--find"
        raise InputError(f"--maf and {other} ask for different output", hint="Give one of them.")
    if origin is not None and (sentences or input_file or split or lexical.dictionaries):
        hint = "Leave out the sentences, --input, --split and --dictionary."
        raise InputError("--from reads a lattice in place of text", hint=hint)
    finder = Finder(lexical.rules, find, limits)
    if (dictionary := lexical.dictionary(cache=not no_cache)) is not None:
        lattices = _looked_up(dictionary, _texts(sentences, input_file), split)
    elif origin is not None:
        lattices = _read(origin)
    else:
        hint = "Give --dictionary with a DELAF file or fr, or --from with a lattice."
        raise InputError("no dictionary is given", hint=hint)
    if not sys.stdout.isatty():
        lattices = with_progress(lattices, None)
    run = _Run(finder, is_typed=origin is None, split=split)
    if maf:
        run.print_maf(lattices)
    elif as_json:
        run.print_json(lattices)
    else:
        run.print_text(lattices)
    click.get_current_context().exit(int(run.failed))


def _texts(sentences: tuple[str, ...], input_file: str | None) -> Iterator[str | Iterator[str]]:
    """Each argument, then the chunks of the file."""
    for sentence in sentences:
        yield "".join(text.chunks(io.BytesIO(os.fsencode(sentence)), "an argument"))
    if input_file == "-" or (input_file is None and not sentences):
        if sys.stdin is None:
            raise InputError("standard input is closed", hint="Give sentences, or --input FILE.")
        yield text.chunks(cast(io.BufferedIOBase, sys.stdin.buffer), "standard input")
    elif input_file is not None:
        with text.open_file(input_file) as file:
            yield text.chunks(file, input_file)


def _looked_up(
    dictionary: "Dictionary", texts: Iterable[str | Iterator[str]], split: bool
) -> Iterator[Lattice]:
    for each in texts:
        if split:
            yield from dictionary.lattices(each)
        else:
            yield from map(
                dictionary.lattice, [each] if isinstance(each, str) else text.lines(each)
            )


def _read(origin: str) -> Iterator[Lattice]:
    from cdlogic.formats import lattices

    return iter(lattices.load(origin))


class _Run:
    """A sentence that goes past a limit is reported and left unfiltered, and the rest go on."""

    def __init__(self, finder: Finder, is_typed: bool, split: bool) -> None:
        self._finder = finder
        self._is_typed = is_typed
        self._split = split
        self.failed = False

    def _outcomes(self, lattices: Iterable[Lattice]) -> Iterator[tuple[Outcome, str | None]]:
        for each in lattices:
            try:
                outcome, fault = self._finder.apply(each), None
            except LimitError as error:
                self.failed = True
                report("error", error)
                outcome, fault = Outcome(each, None, None), error.message
            yield outcome, fault

    def print_json(self, lattices: Iterable[Lattice]) -> None:
        for outcome, fault in self._outcomes(lattices):
            result = outcome.lattice
            record: dict[str, object] = {"text": result.text}
            if self._split:
                record["offset"] = outcome.original.offset
            record |= {"paths": result.paths, "analyses": analyses(result, self._is_typed)}
            say_json(record | ({"paths": None, "error": fault} if fault else outcome.record()))

    def print_text(self, lattices: Iterable[Lattice]) -> None:
        for outcome, fault in self._outcomes(each for each in lattices if each.tokens):
            if fault:
                say(outcome.original.text, "  no result")
            elif lines := [
                *(lattice_lines(outcome.lattice) if outcome.matches is None else ()),
                *outcome.lines(),
            ]:
                say("\n".join(lines))
        say(*self._finder.closing_lines())

    def print_maf(self, lattices: Iterable[Lattice]) -> None:
        from cdlogic.formats import maf

        document = maf.dumps(outcome.lattice for outcome, _ in self._outcomes(lattices))
        sys.stdout.buffer.write(document.encode())
