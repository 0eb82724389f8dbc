"""`cdlogic unify`."""

import operator
from functools import reduce
from itertools import islice

import attrs
import click

import cdlogic
from cdlogic import LimitError, Limits
from cdlogic.cli import options
from cdlogic.cli.output import drawing_columns, readings_text, say, say_json, say_report


@click.command()
@click.argument("structures", nargs=-1, required=True, metavar="STRUCTURE...")
@click.option(
    "--solver",
    default=cdlogic.Structure.SOLVERS[0],
    show_default=True,
    metavar=f"[{'|'.join(cdlogic.Structure.SOLVERS)}]",
    help="What finds whether there is a model, the forced values, and the models.",
)
@click.option("--models", type=click.IntRange(0, 2**62), metavar="N", help="Print N models.")
@options.as_json
@options.with_limits
def unify(
    structures: tuple[str, ...], solver: str, models: int | None, as_json: bool, limits: Limits
) -> None:
    """Unify structures in .fcfg brackets, each with its own :where."""
    try:
        result = reduce(operator.and_, [cdlogic.structure(s, limits=limits) for s in structures])
        satisfiable = result.satisfiable(solver)
        forced = result.forced(solver)
        listed = list(islice(result.models(solver), models or 0))
        record: dict[str, object] = {"readings": result.count if satisfiable else 0}
    except LimitError as error:
        if as_json:
            say_json({"readings": None, "error": error.message})
        raise
    if as_json:
        record |= {"satisfiable": satisfiable, "forced": forced}
        causes = [attrs.asdict(cause) for cause in result.why()]
        record |= (
            {"structure": str(result)} if result else {"clash": result.clash, "causes": causes}
        )
        say_json(record if models is None else record | {"models": listed})
        return
    say(result.pretty() if drawing_columns() else str(result))
    say(f"  {readings_text(result.count)}")
    say(*(f"  {cause}" for cause in result.why() if cause.origins))
    if forced:
        say(f"  forced: {_selection(forced)}")
    say_report(result.residue().pretty())
    say(*(f"  model: {_selection(model)}" for model in listed))


def _selection(alternatives: dict[str, str]) -> str:
    return ", ".join(f"{label}={text}" for label, text in alternatives.items())
