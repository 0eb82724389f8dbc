"""What `factor` and `expand` have in common."""

from collections.abc import Callable

import click

from cdlogic.api.rewrite import Rewrite
from cdlogic.cli import options
from cdlogic.cli.output import is_set, report, say
from cdlogic.display.warnings import by_kind
from cdlogic.limits import Limits


def rewriting_command(rewrite: Callable[..., Rewrite], summary: str) -> click.Command:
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
        for warning in by_kind(written.warnings):
            report("warning", warning)
        say(str(written))

    return command
