"""`cdlogic expand`."""

import click

from cdlogic.api import rewrite
from cdlogic.cli import options
from cdlogic.cli.output import report, say
from cdlogic.limits import Limits


@click.command()
@click.argument("grammar")
@click.option("-o", "--output", required=True, metavar="OUT", help="A file, or a folder for TDL.")
@click.option("--force", is_flag=True, help="Write into a folder that is not empty.")
@options.with_limits
def expand(grammar: str, output: str, force: bool, limits: Limits) -> None:
    """Write a plain copy of GRAMMAR, with one definition for each way to settle the choices.

    Every sentence keeps its number of readings.
    """
    written = rewrite.expand(grammar, output, limits=limits, force=force)
    for warning in written.warnings:
        report("warning", warning)
    say(str(written))
