"""`cdlogic copy`, `cdlogic factor` and `cdlogic expand`."""

from collections.abc import Callable

import click

import cdlogic
from cdlogic import Limits
from cdlogic.cli import options
from cdlogic.cli.output import is_set, report, say


@click.command()
@click.argument("name", metavar="en|de|fr")
@click.option("-o", "--output", required=True, metavar="FOLDER", help="Where the copy goes.")
@click.option("--force", is_flag=True, help="Write into a folder that is not empty.")
def copy(name: str, output: str, force: bool) -> None:
    """Write a copy of a shipped grammar to edit, with its lexicon, its suite and its patterns."""
    folder = cdlogic.copy(name, output, force=force)
    say(f"{folder}: a copy of {name}; start at {folder / 'main.tdl'}")


def _command(rewrite: Callable[..., cdlogic.Rewrite], summary: str) -> click.Command:
    @click.command(
        rewrite.__name__, help=f"{summary}\n\nEvery sentence keeps its number of readings."
    )
    @click.argument("grammar")
    @click.option(
        "-o", "--output", required=True, metavar="OUT", help="A file, or a folder for TDL."
    )
    @click.option("--force", is_flag=True, help="Write into a folder that is not empty.")
    @options.strict
    @options.with_limits
    def command(grammar: str, output: str, force: bool, limits: Limits) -> None:
        if is_set("strict"):
            options.load_grammar(grammar, limits, no_cache=True)
        written = rewrite(grammar, output, limits=limits, force=force)
        for warning in written.digest:
            report("warning", warning)
        say(str(written))

    return command


factor = _command(
    cdlogic.factor,
    "Write a copy of GRAMMAR in which entries with the same spelling are one, with choices.",
)


expand = _command(
    cdlogic.expand,
    "Write a plain copy of GRAMMAR, with one definition for each way to settle the choices.",
)
