"""`cdlogic parse`."""

import click

import cdlogic
from cdlogic.cli import options
from cdlogic.cli.output import report, say, say_json
from cdlogic.cli.sentences import input_option, read_sentences, sentence_arguments
from cdlogic.display.residue import readings_text, residue_lines
from cdlogic.errors import CdlogicError, LimitError
from cdlogic.limits import Limits

_MOST_CHOICES_SHOWN = 12


@click.command()
@click.argument("grammar")
@sentence_arguments
@input_option
@click.option("--trees", type=click.IntRange(min=0), metavar="N", help="Print the first N trees.")
@options.as_json
@options.no_cache
@options.with_limits
def parse(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    trees: int | None,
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
    failed = False
    for line in lines:
        try:
            forest = loaded.parse(line)
            bracketed = [str(forest[index]) for index in range(min(trees or 0, forest.count))]
        except CdlogicError as error:
            failed = True
            if as_json:
                say_json({"input": line, "readings": None, "error": error.message})
            else:
                say(line, "  no count")
            report("error", error)
            continue
        if as_json:
            _print_record(line, forest, None if trees is None else bracketed)
        else:
            _print_text(line, forest, bracketed)
    click.get_current_context().exit(int(failed))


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


def _print_text(line: str, forest: cdlogic.Forest, trees: list[str]) -> None:
    say(line, f"  {readings_text(forest.count)}")
    for note in forest.notes:
        report("warning", note)
    try:
        say(*residue_lines(forest.residue().choices, _MOST_CHOICES_SHOWN))
    except LimitError as error:
        report("warning", f"the open choices are not shown: {error}")
    say(*(f"  {tree}" for tree in trees))
