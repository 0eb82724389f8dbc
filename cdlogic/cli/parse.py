"""`cdlogic parse`."""

import attrs
import click

import cdlogic
from cdlogic.cli import options
from cdlogic.cli.output import report, say, say_json
from cdlogic.cli.sentences import answer_each, input_option, read_sentences, sentence_arguments
from cdlogic.display.counts import readings_text
from cdlogic.errors import LimitError
from cdlogic.limits import Limits

_MOST_CHOICES_SHOWN = 12
_MOST_SECONDS_TO_SHOW = 3.0


@click.command()
@click.argument("grammar")
@sentence_arguments
@input_option
@click.option("--trees", type=click.IntRange(min=0), metavar="N", help="Print the first N trees.")
@options.no_propagation
@options.as_json
@options.no_cache
@options.with_limits
def parse(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    trees: int | None,
    no_propagation: bool,
    as_json: bool,
    no_cache: bool,
    limits: Limits,
) -> None:
    """Count the readings of each sentence, and show what stays open.

    GRAMMAR is a .cfg, .fcfg or .tdl file, an ACE config.tdl or its folder, or en, de or fr.
    With no SENTENCES and no --input, they come from standard input, one a line.
    """
    lines = read_sentences(sentences, input_file)
    loaded = cdlogic.load(grammar, limits=limits, cache=not no_cache)

    def answer(line: str) -> None:
        forest = loaded.parse(line, propagate=not no_propagation)
        bracketed = list(map(str, forest[: trees or 0]))
        if as_json:
            _print_record(line, forest, None if trees is None else bracketed)
        else:
            _print_text(line, forest, bracketed, limits)

    answer_each(lines, answer, as_json)


def _print_record(line: str, forest: cdlogic.Forest, trees: list[str] | None) -> None:
    record: dict[str, object] = {"input": line, "readings": forest.count}
    if trees is not None:
        record["trees"] = trees
    if forest.unknown_words:
        record["unknown"] = [
            {"form": t.form, "position": t.start + 1} for t in forest.unknown_words
        ]
    if forest.notes:
        record["notes"] = forest.notes
    say_json(record)
    for note in forest.notes:
        report("warning", note)


def _print_text(line: str, forest: cdlogic.Forest, trees: list[str], limits: Limits) -> None:
    say(line, f"  {readings_text(forest.count)}")
    for note in forest.notes:
        report("warning", note)
    if forest.count > 1:
        _print_residue(forest, limits)
    say(*(f"  {tree}" for tree in trees))


def _print_residue(forest: cdlogic.Forest, limits: Limits) -> None:
    from cdlogic.display.residue import identical_lines, residue_lines

    try:
        brief = attrs.evolve(limits, seconds=min(limits.seconds, _MOST_SECONDS_TO_SHOW))
        residue = forest.residue(limits=brief)
    except LimitError:
        report("warning", "the open choices would take long to count, so they are not shown")
    else:
        say(*residue_lines(residue.choices, _MOST_CHOICES_SHOWN))
        say(*identical_lines(residue.identical, _MOST_CHOICES_SHOWN))
