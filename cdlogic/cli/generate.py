"""`cdlogic generate`."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any, NamedTuple

import attrs
import click

import cdlogic
from cdlogic import CdlogicError, LimitError, Limits
from cdlogic.cli import options
from cdlogic.cli.meanings import GivenMrs, read_meanings
from cdlogic.cli.output import (
    OutputPiece,
    drawing_columns,
    json_number,
    number,
    print_pieces,
    with_progress,
)
from cdlogic.cli.sentences import warn_of_files
from cdlogic.cli.why import cause_lines

_ScoredSentence = tuple[str, float | None, float | None]


@click.command()
@click.argument("grammar")
@click.argument("given", metavar="[MRS]...", nargs=-1)
@click.option("--input", "input_file", metavar="FILE", help="Read MRSs from FILE.")
@click.option(
    "--sentences",
    "most",
    type=click.IntRange(min=0),
    default=10_000,
    show_default=True,
    metavar="N",
    help="Print at most the best N sentences of an MRS.",
)
@click.option("--trees", type=click.IntRange(min=0), metavar="N", help="Print the best N trees.")
@click.option("--udf", is_flag=True, help="Print each derivation, or the best N with --trees.")
@click.option("--mrs", is_flag=True, help="Print each realization's own MRS, likewise.")
@click.option("--residue", is_flag=True, help="Show what the MRS leaves open.")
@click.option("--no-why", is_flag=True, help="Do not look for the cause if nothing comes out.")
@options.with_model
@options.jobs
@options.as_json
@options.no_cache
@options.strict
@options.with_limits
def generate(
    grammar: str,
    given: tuple[str, ...],
    input_file: str | None,
    jobs: int,
    no_cache: bool,
    limits: Limits,
    **asked: Any,
) -> None:
    """Print the sentences that have the meaning of each MRS, or say why there are none.

    GRAMMAR is a .tdl file, an ACE config.tdl or its folder, or en. With no MRS and no --input, they
    come from standard input: in SimpleMRS, or as ACE or parse --mrs prints them.
    """
    answers = _Generating(columns=drawing_columns(), **asked)
    warn_of_files(given, "an MRS")
    meanings = read_meanings(given, input_file)
    loaded = options.load_grammar(grammar, limits, no_cache)
    # A grammar that cannot generate, or a bad model, is refused once and not for each MRS.
    _ = loaded.generate("[ ]", limits=Limits()), loaded.ranks
    if jobs == 1:
        is_typed = not (given or input_file) and sys.stdin.isatty()
        tracked = meanings if is_typed else with_progress(meanings, None)
        failures = sum(print_pieces(answers.stream(loaded, each)) for each in tracked)
    else:
        from cdlogic.corpus import hold_interrupts, run_each

        with hold_interrupts():
            pairs = run_each(loaded, answers.whole, meanings, jobs=jobs)
            with closing(pairs):
                failures = sum(
                    print_pieces(value if isinstance(value, list) else answers.failure(each, value))
                    for each, value in with_progress(pairs, None)
                )
    click.get_current_context().exit(int(failures > 0))


class _Generating(NamedTuple):
    """What was asked about each MRS, and how an MRS becomes pieces of output."""

    most: int
    trees: int | None
    udf: bool
    mrs: bool
    residue: bool
    no_why: bool
    as_json: bool
    columns: int | None

    def whole(self, grammar: cdlogic.Grammar, given: GivenMrs | str) -> list[OutputPiece]:
        return list(self.stream(grammar, given))

    def stream(self, grammar: cdlogic.Grammar, given: GivenMrs | str) -> Iterator[OutputPiece]:
        if isinstance(given, str):
            yield "warning", given
            return
        try:
            found = grammar.generate(given.text)
        except CdlogicError as error:
            yield from self.failure(given, error)
            return
        record: dict[str, Any] = {"input": given.one_line, "realizations": found.count}
        errors: list[OutputPiece] = []
        try:
            if self.as_json:
                self._fill(record, found, grammar)
            else:
                yield from (("text", lines) for lines in self._text(given, found, grammar.limits))
        except CdlogicError as error:  # the count stands, and so do the sentences so far
            record["error"] = error.message
            errors.append(("error", str(error)))
        if self.as_json:
            yield "json", record
        yield from errors

    def failure(self, given: GivenMrs | str, error: CdlogicError) -> Iterator[OutputPiece]:
        if isinstance(given, GivenMrs):
            error = given.placed(error)
            record = {"input": given.one_line, "realizations": None, "sentences": None}
            text = "text", [given.title, "  no count"]
            yield ("json", record | {"error": error.message}) if self.as_json else text
        yield "error", str(error)

    def _sentences(
        self, found: "cdlogic.Realizations", limits: Limits
    ) -> Iterator[_ScoredSentence | None]:
        """The best sentences, and then None if there are more."""
        started = time.thread_time()
        for rank, each in enumerate(found.ranked()):
            if rank == self.most:
                yield None
                return
            if time.thread_time() - started > limits.seconds:
                raise LimitError(
                    f"listing the sentences was stopped after {limits.seconds:g} seconds",
                    hint="Ask for fewer with --sentences N, or raise the limit with --max-seconds.",
                )
            yield each

    def _fill(
        self, record: dict[str, Any], found: "cdlogic.Realizations", grammar: cdlogic.Grammar
    ) -> None:
        scored = ["scores", "probabilities"] if grammar.ranks else []
        record |= {"sentences": [], "more": True} | {key: [] for key in (*scored, *self._views())}
        for each in self._sentences(found, grammar.limits):
            if each is None:
                break
            record["sentences"].append(each[0])
            for key, value in zip(scored, each[1:], strict=False):
                record[key].append(json_number(value))
        else:
            record["more"] = False
        for tree in self._trees(found):
            for key, text in self._views_of(tree):
                record[key].append(text)
        if self.residue:
            record["choices"] = list(map(_choice_record, found.residue()))
        if not (found or self.no_why):
            record["causes"] = list(map(attrs.asdict, found.why()))

    def _text(
        self, given: GivenMrs, found: "cdlogic.Realizations", limits: Limits
    ) -> Iterator[list[str]]:
        yield [given.title, f"  {number(found.count)} realization{'s' * (found.count != 1)}"]
        for each in self._sentences(found, limits):
            if each is None:
                yield ["  and more sentences, which --sentences N would print"]
            else:
                yield [f"  {each[0]}" if each[1] is None else f"  {each[1]:10.6f}  {each[0]}"]
        if self.residue:
            yield found.residue().pretty("choices").splitlines()
        for tree in self._trees(found):
            if tree.score is not None:
                yield [f"  score {tree.score:.6f}, probability {tree.probability:.4g}"]
            yield [f"  {line}" for _, text in self._views_of(tree) for line in text.split("\n")]
        if not (found or self.no_why):
            yield list(cause_lines(found.why(), ""))

    def _views(self) -> list[str]:
        wanted = {"trees": self.trees is not None, "udf": self.udf, "mrs": self.mrs}
        return [key for key, is_wanted in wanted.items() if is_wanted]

    def _trees(self, found: "cdlogic.Realizations") -> "Iterable[cdlogic.Tree]":
        return found.trees(self.trees) if self._views() else ()

    def _views_of(self, tree: "cdlogic.Tree") -> Iterator[tuple[str, str]]:
        if self.trees is not None:
            columns = None if self.as_json else self.columns
            yield "trees", f"\n{tree.pretty(columns - 2)}" if columns else str(tree)
        if self.udf:
            yield "udf", tree.udf()
        if self.mrs:
            yield "mrs", tree.simplemrs(indent=not self.as_json)


def _choice_record(choice: "cdlogic.OpenChoice") -> dict[str, object]:
    alternatives = [{"label": a.label, "realizations": a.readings} for a in choice.alternatives]
    return {"label": choice.label, "kind": choice.kind, "alternatives": alternatives}
