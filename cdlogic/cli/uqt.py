"""`cdlogic uqt`."""

import attrs
import click

from cdlogic.cli.batch import Batch, with_batch
from cdlogic.cli.levels import Demand, constrain, with_demands
from cdlogic.cli.output import report, say, say_json
from cdlogic.cli.sentences import answer_each


@click.command()
@with_batch(
    click.option(
        "--parsed", is_flag=True, help="Parse first, and keep only what some reading has."
    ),
    click.option("--entries", is_flag=True, help="List the entries of each category."),
    with_demands,
)
def uqt(
    batch: Batch,
    parsed: bool,
    entries: bool,
    require: tuple[Demand, ...],
    forbid: tuple[Demand, ...],
    as_json: bool,
) -> None:
    """Show each word's quasi-tree, the links between them, and what propagation removes.

    A line reads lexical < phrasal < propositional. Long lists are cut short; --json has them all.
    """
    lines = batch.lines()
    loaded, prepared = batch.load()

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
