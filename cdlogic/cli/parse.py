"""`cdlogic parse`."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

import attrs
import click

import cdlogic
from cdlogic import CdlogicError, InputError, Limits
from cdlogic.cli import options
from cdlogic.cli.dictionaries import Lexical, with_parsed_lexical
from cdlogic.cli.inputs import Input, checked_preparer, origin_option, preparer, read_inputs
from cdlogic.cli.levels import Demand, constrain, with_demands
from cdlogic.cli.output import (
    OutputPiece,
    counted,
    drawing_columns,
    is_set,
    json_number,
    print_pieces,
    readings_text,
    with_progress,
)
from cdlogic.cli.sentences import input_option, poll_sentences, sentence_arguments

_MOST_CHOICES_SHOWN = 12


@click.command()
@click.argument("grammar")
@sentence_arguments
@input_option
@options.split
@click.option("--yy", is_flag=True, help="Read each input as a YY token lattice.")
@origin_option
@with_parsed_lexical
@click.option("--trees", type=click.IntRange(min=0), metavar="N", help="Print the best N trees.")
@click.option("--mrs", is_flag=True, help="Print each reading's MRS, or the best N with --trees.")
@click.option("--udf", is_flag=True, help="Print each reading's derivation, likewise.")
@click.option(
    "--fragments", is_flag=True, help="With no reading, print the fewest phrases instead."
)
@click.option("--stats", is_flag=True, help="Print the route, the size and the time of each parse.")
@options.with_model
@with_demands
@options.jobs
@options.scheduler
@options.no_propagation
@options.as_json
@options.no_cache
@options.strict
@options.with_limits
def parse(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    origin: str | None,
    jobs: int,
    scheduler: str | None,
    limits: Limits,
    **asked: Any,
) -> None:
    """Count the readings of each sentence, and show what stays open.

    GRAMMAR is a .cfg, .pcfg, .fcfg or .tdl file, an ACE config.tdl or its folder, or en, de or fr.
    With no SENTENCES and no --input, they come from standard input, one a line.
    """
    answers = _Answers(columns=drawing_columns(), quiet=is_set("quiet"), **asked)
    is_here = jobs == 1 and scheduler is None
    if answers.yy and (origin is not None or answers.lexical.dictionaries):
        raise click.UsageError("--yy goes with neither --from nor --dictionary.")
    if answers.yy and is_set("split"):
        raise click.UsageError("--yy does not go with --split.")
    if origin is not None and not is_here:
        hint = "Leave out --jobs and --scheduler."
        raise InputError("--from parses its lattices in one process", hint=hint)
    if is_here:
        lines = read_inputs(sentences, input_file, origin, answers.lexical, limits)
        loaded = answers.load(grammar, limits, origin)
        failures = sum(print_pieces(answers.stream(loaded, line)) for line in lines)
    else:
        from cdlogic.corpus import hold_interrupts, run_each

        polled, total = poll_sentences(sentences, input_file, bool(answers.lexical.dictionaries))
        loaded = answers.load(grammar, limits)
        with hold_interrupts():
            pairs = run_each(loaded, answers.whole, polled, jobs=jobs, scheduler=scheduler)
            with closing(pairs):
                failures = sum(
                    print_pieces(value if isinstance(value, list) else answers.failure(line, value))
                    for line, value in with_progress(pairs, total)
                )
    click.get_current_context().exit(int(failures > 0))


class _Answers(NamedTuple):
    """What was asked about each sentence, and how a sentence becomes pieces of output.

    It is sent to the workers, so it holds options alone.
    """

    yy: bool
    lexical: Lexical
    no_cache: bool
    trees: int | None
    mrs: bool
    udf: bool
    fragments: bool
    stats: bool
    require: tuple[Demand, ...]
    forbid: tuple[Demand, ...]
    no_propagation: bool
    as_json: bool
    columns: int | None
    quiet: bool

    def load(self, grammar: str, limits: Limits, origin: str | None = None) -> cdlogic.Grammar:
        loaded = options.load_grammar(grammar, limits, self.no_cache)
        checked_preparer(loaded, self.lexical, self.no_cache, origin)
        if self.mrs:  # a grammar with no semantics is refused once, and not for each sentence
            loaded.check_semantics()
        if self._views() or self.fragments or not self.as_json:  # and so is a bad model
            _ = loaded.ranks
        return loaded

    def whole(self, grammar: cdlogic.Grammar, line: str) -> list[OutputPiece]:
        return list(self.stream(grammar, line))

    def stream(self, grammar: cdlogic.Grammar, line: str) -> Iterator[OutputPiece]:
        is_answered = False
        try:
            prepare = preparer(self.lexical, grammar.limits, self.no_cache)
            prepared, warning = prepare.with_warning(self._input(line, grammar.limits))
            if warning:
                yield "warning", warning
            trees = grammar.quasi_trees(prepared) if self.require or self.forbid else None
            for note in constrain(trees, self.require, self.forbid) if trees else ():
                yield "warning", note
            forest = grammar.parse(trees or prepared, propagate=not self.no_propagation)
            pieces = (
                self._record(line, forest, grammar) if self.as_json else self._text(line, forest)
            )
            for piece in pieces:
                is_answered = True
                yield piece
        except CdlogicError as error:
            yield from [("error", str(error))] if is_answered else self.failure(line, error)

    def _input(self, line: str, limits: Limits) -> Input:
        if not self.yy:
            return line
        from cdlogic.formats import yy

        return yy.loads(line, "the input", limits=limits)

    def failure(self, line: str, error: CdlogicError) -> Iterator[OutputPiece]:
        if self.as_json:
            yield "json", {"input": line, "readings": None, "error": error.message}
        else:
            yield "text", [line, "  no count"]
        yield "error", str(error)

    def _record(
        self, line: str, forest: cdlogic.Forest, grammar: cdlogic.Grammar
    ) -> Iterator[OutputPiece]:
        lists: dict[str, list[object]] = {key: [] for key in self._views()}
        if lists and grammar.ranks:
            lists |= {"scores": [], "probabilities": []}
        for tree in self._trees(forest):
            for key, text in self._views_of(tree):
                lists[key].append(text)
            if tree.score is not None:
                lists["scores"].append(json_number(tree.score))
                lists["probabilities"].append(json_number(tree.probability))
        record: dict[str, object] = {"input": line, "readings": forest.count, **lists}
        if forest.unknown_words:
            record["unknown"] = [
                {"form": t.form, "position": t.start + 1} for t in forest.unknown_words
            ]
        if forest.notes:
            record["notes"] = forest.notes
        if self.stats:
            record["stats"] = attrs.asdict(forest.stats)
        errors: list[OutputPiece] = []
        if self.fragments and not forest:
            try:
                record["fragments"] = [*map(self._fragment_record, forest.fragments())]
            except CdlogicError as error:  # the count stands
                record |= {"fragments": None, "error": error.message}
                errors.append(("error", str(error)))
        yield "json", record
        yield from (("warning", note) for note in forest.notes)
        yield from errors

    def _fragment_record(self, fragment: "cdlogic.Fragment") -> dict[str, object]:
        (start, end), tree = fragment.span, fragment.tree
        record = {"start": start, "end": end, "words": fragment.words, "tree": tree and str(tree)}
        return record | dict(self._other_views(tree) if tree else ())

    def _text(self, line: str, forest: cdlogic.Forest) -> Iterator[OutputPiece]:
        yield "text", [line, f"  {readings_text(forest.count)}"]
        if not self.quiet:
            yield from (("warning", note) for note in forest.notes)
        if self.stats:
            yield "text", [f"  {part}" for part in str(forest.stats).split("\n")]
        if forest.count > 1:
            yield _residue(forest)
        for tree in self._trees(forest):
            if tree.score is not None:
                yield "text", [f"  score {tree.score:.6f}, probability {tree.probability:.4g}"]
            for _, text in self._views_of(tree):
                yield "text", [f"  {part}" for part in text.split("\n")]
        if self.fragments and not forest:
            yield "text", list(self._fragment_lines(forest.fragments()))

    def _fragment_lines(self, fragments: "Sequence[cdlogic.Fragment]") -> Iterator[str]:
        gaps = sum(each.tree is None for each in fragments)
        tally = counted(len(fragments) - gaps, "fragment")
        yield f"  {tally} and {counted(gaps, 'gap')}" if gaps else f"  {tally}"
        for each in fragments:
            texts = [str(each)]
            if each.tree:
                texts = [self._drawn(each.tree, 4), *dict(self._other_views(each.tree)).values()]
            yield from (f"    {part}" for text in texts for part in text.split("\n"))

    def _views(self) -> list[str]:
        wanted = {"trees": self.trees is not None, "udf": self.udf, "mrs": self.mrs}
        return [key for key, is_wanted in wanted.items() if is_wanted]

    def _trees(self, forest: cdlogic.Forest) -> "Iterable[cdlogic.Tree]":
        return forest.trees(self.trees) if self._views() and forest and self.trees != 0 else ()

    def _views_of(self, tree: "cdlogic.Tree") -> Iterator[tuple[str, str]]:
        """Each view of a reading that is asked for, after its JSON key."""
        if self.trees is not None:
            yield "trees", self._drawn(tree, 2)
        yield from self._other_views(tree)

    def _drawn(self, tree: "cdlogic.Tree", indent: int) -> str:
        columns = None if self.as_json else self.columns
        return f"\n{tree.pretty(columns - indent)}" if columns else str(tree)

    def _other_views(self, tree: "cdlogic.Tree") -> Iterator[tuple[str, str]]:
        if self.udf:
            yield "udf", tree.udf()
        if self.mrs:
            yield "mrs", tree.simplemrs(indent=not self.as_json)


def _residue(forest: cdlogic.Forest) -> OutputPiece:
    residue = forest.quick_residue
    if residue is None:
        return "warning", "the open choices would take long to count, so they are not shown"
    return "text", list(filter(None, [residue.pretty(most=_MOST_CHOICES_SHOWN)]))
