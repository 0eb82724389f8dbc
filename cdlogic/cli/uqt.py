"""`cdlogic uqt`."""

import attrs
import click

from cdlogic.cli import options
from cdlogic.cli.dictionaries import Lexical, with_lexical
from cdlogic.cli.inputs import checked_preparer, origin_option, read_inputs
from cdlogic.cli.levels import Demand, constrain, with_demands
from cdlogic.cli.output import report, say, say_json
from cdlogic.cli.sentences import answer_each, input_option, sentence_arguments
from cdlogic.limits import Limits


@click.command()
@click.argument("grammar")
@sentence_arguments
@input_option
@origin_option
@with_lexical
@click.option("--parsed", is_flag=True, help="Parse first, and keep only what some reading has.")
@click.option("--entries", is_flag=True, help="List the entries of each category.")
@with_demands
@options.as_json
@options.no_cache
@options.strict
@options.with_limits
def uqt(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    origin: str | None,
    lexical: Lexical,
    parsed: bool,
    entries: bool,
    require: tuple[Demand, ...],
    forbid: tuple[Demand, ...],
    as_json: bool,
    no_cache: bool,
    limits: Limits,
) -> None:
    """Show each word's quasi-tree, the links between them, and what propagation removes.

    A line reads lexical < phrasal < propositional. Long lists are cut short; --json has them all.
    """
    lines = read_inputs(sentences, input_file, origin, lexical, limits)
    loaded = options.load_grammar(grammar, limits, no_cache)
    prepared = checked_preparer(loaded, lexical, no_cache, origin)

    def show(line: str) -> None:
        given = prepared(line)
        if require or forbid or not parsed:
            trees = loaded.quasi_trees(given)
            for note in constrain(trees, require, forbid):
                report("warning", note)
        if parsed:
            trees = loaded.parse(trees if require or forbid else given).quasi_trees()
        if as_json:
            keys = ("words", "links", "areas")
            plain = {key: [attrs.asdict(each) for each in getattr(trees, key)] for key in keys}
            say_json({"input": line, **plain})
        else:
            say(line, *(f"  {each}" for each in trees.pretty(entries).splitlines()))

    answer_each(lines, show, as_json, "words")
