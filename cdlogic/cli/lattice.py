"""`cdlogic lattice`."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeVar, cast

import click

from cdlogic import CdlogicError, InputError, Lattice, LimitError, Limits
from cdlogic.cli import options
from cdlogic.cli.analyses import analyses_json
from cdlogic.cli.collecting import collector_slowed
from cdlogic.cli.dictionaries import Lexical, with_lexical
from cdlogic.cli.inputs import origin_option
from cdlogic.cli.output import is_unicode_output, json_text, report, say, with_progress
from cdlogic.cli.sentences import input_option, sentence_arguments, warn_of_files
from cdlogic.corpus import lattice_lines, stream_text

if TYPE_CHECKING:
    from cdlogic import Dictionary
    from cdlogic.cli.finding import SearchResult

_Item = TypeVar("_Item")
_BATCH = 48


@click.command()
@sentence_arguments
@input_option
@click.option("--split", is_flag=True, help="Read running text, and cut it into sentences.")
@origin_option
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
    # Nobody waits for the answer to one line of a file, unless it goes to a terminal.
    is_file = input_file != "-" and os.path.isfile(input_file or "")  # noqa: PTH113, never raises
    run = _LatticeRun(
        lexical.rules, find, limits, _BATCH if is_file and not sys.stdout.isatty() else 1
    )
    if (dictionary := lexical.dictionary(cache=not no_cache)) is not None:
        lattices = _looked_up(dictionary, sentences, input_file, split)
    elif origin is not None:
        lattices = _read(origin, limits)
    else:
        hint = "Give --dictionary with a DELAF file or fr, or --from with a lattice."
        raise InputError("no dictionary is given", hint=hint)
    if not sys.stdout.isatty():
        lattices = with_progress(lattices, None)
    with collector_slowed():
        if maf:
            run.print_maf(lattices)
        elif as_json:
            run.print_json(lattices, origin is None, split)
        else:
            run.print_text(lattices)
    click.get_current_context().exit(int(run.failed))


def _looked_up(
    dictionary: "Dictionary", sentences: tuple[str, ...], input_file: str | None, split: bool
) -> Iterator[Lattice]:
    """The lattices of each argument, then those of the file."""
    warn_of_files(sentences, "a sentence")
    for given in sentences:
        text = "".join(stream_text(io.BytesIO(os.fsencode(given)), "an argument", lines=False))
        yield from dictionary.lattices(text) if split else [dictionary.lattice(text)]
    if input_file is None and sentences:
        return
    if input_file is not None and input_file != "-":
        texts = stream_text(input_file, lines=not split)
    elif sys.stdin is None:
        raise InputError("standard input is closed", hint="Give sentences, or --input FILE.")
    else:
        stream = cast(io.BufferedIOBase, sys.stdin.buffer)
        texts = stream_text(stream, "standard input", lines=not split)
    yield from dictionary.lattices(texts, lines=False) if split else map(dictionary.lattice, texts)


def _read(origin: str, limits: Limits) -> Iterator[Lattice]:
    from cdlogic.formats import lattices

    return lattices.load(origin, limits=limits)


def _batched(items: Iterable[_Item], size: int) -> Iterator[_Item]:
    """Makes several before it gives any, since a stage that runs alone stays in the CPU's cache."""
    batch: list[_Item] = []
    try:
        for item in items:
            batch.append(item)
            if len(batch) == size:
                yield from batch
                batch.clear()
    except CdlogicError:
        yield from batch
        raise
    yield from batch


class _Result(NamedTuple):
    """A lattice as it came, with what filtering and searching made of it or why they failed."""

    original: Lattice
    outcome: "SearchResult | None" = None
    """None without rules and without a pattern, and after an error."""
    error: str | None = None

    @property
    def lattice(self) -> Lattice:
        return self.outcome.lattice if self.outcome else self.original


class _LatticeRun:
    """Filters, searches and prints the lattices of one run, as text, JSON or MAF.

    A sentence that goes past a limit is reported and left unfiltered, and the rest go on.
    """

    def __init__(self, rules: str | None, pattern: str | None, limits: Limits, batch: int) -> None:
        self.failed = False
        self._batch = batch
        self._finder = None
        if rules is not None or pattern is not None:
            from cdlogic.cli.finding import LatticeSearch

            self._finder = LatticeSearch(rules, pattern, limits)

    def _results(self, lattices: Iterable[Lattice]) -> Iterator[_Result]:
        return _batched(map(self._result, _batched(lattices, self._batch)), self._batch)

    def _result(self, given: Lattice) -> _Result:
        try:
            return _Result(given, self._finder.apply(given) if self._finder else None)
        except LimitError as error:
            self.failed = True
            report("error", error)
            return _Result(given, None, error.message)

    def print_json(self, lattices: Iterable[Lattice], is_typed: bool, split: bool) -> None:
        is_unicode = is_unicode_output()
        outcomes = (
            (each, each.outcome.json_members(is_unicode) if each.outcome else [])
            for each in self._results(lattices)
        )
        for result, outcome in _batched(outcomes, self._batch):
            members = [f'"text": {json_text(result.original.text, is_unicode)}']
            if split:
                members.append(f'"offset": {result.original.offset}')
            if result.error:
                members.append(f'"paths": null, "error": {json_text(result.error, is_unicode)}')
            else:
                members.append(f'"paths": {result.lattice.paths}')
            members += outcome
            members.append(f'"analyses": {analyses_json(result.lattice, is_typed, is_unicode)}')
            print(f"{{{', '.join(members)}}}", flush=True)

    def print_text(self, lattices: Iterable[Lattice]) -> None:
        for result in self._results(each for each in lattices if each.tokens):
            lines = result.outcome.lines() if result.outcome else []
            if result.error:
                lines = [result.original.text, "  no result"]
            elif not result.outcome or result.outcome.matches is None:
                lines = [*lattice_lines(result.lattice), *lines]
            if lines:
                say("\n".join(lines))
        if self._finder:
            say(*self._finder.closing_lines())

    def print_maf(self, lattices: Iterable[Lattice]) -> None:
        from cdlogic.formats import maf

        # The document says that it is UTF-8, whatever the terminal is.
        results = self._results(each for each in lattices if each.tokens)
        for piece in maf.stream(result.lattice for result in results):
            sys.stdout.buffer.write(piece.encode())
        sys.stdout.buffer.flush()
