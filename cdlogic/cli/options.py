"""The arguments and options that commands share."""

import functools
from collections.abc import Callable
from typing import Any

import attrs
import click

import cdlogic
from cdlogic import Limits
from cdlogic.cli.output import is_set

Command = Callable[..., None]
Decorator = Callable[[Any], Any]


def _switch(*names: str, help: str) -> Decorator:
    """A flag for the whole run, which `is_set` reads."""

    def remember(context: click.Context, option: click.Parameter, value: bool) -> None:
        if value:
            context.meta[f"cdlogic.{option.name}"] = True

    return click.option(*names, is_flag=True, expose_value=False, callback=remember, help=help)


quiet = _switch("--quiet", "-q", help="Print no warnings and no progress.")
strict = _switch("--strict", help="Take the grammar's warnings for errors.")
split = _switch("--split", help="Read running text, and cut it into sentences.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
no_propagation = click.option(
    "--no-propagation", is_flag=True, help="Send every word to the chart. Counts are the same."
)
no_cache = click.option(
    "--no-cache", is_flag=True, help="Neither read nor write the grammar cache."
)
jobs = click.option(
    "--jobs", "-j", type=click.IntRange(min=1), default=1, metavar="N", help="Use N processes."
)
scheduler = click.option(
    "--scheduler", metavar="ADDRESS", help="Use the Dask cluster whose scheduler is at ADDRESS."
)

_LIMITS = {
    "words": "Most tokens in a sentence.",
    "nesting": "Most brackets within brackets, and rules over the same words.",
    "edges": "Most edges in a chart.",
    "megabytes": "Most memory for a chart.",
    "seconds": "Most time for one sentence or unification.",
}


def with_model(command: Command) -> Command:
    """Adds `--model` and `--no-model`, which `load_grammar` reads."""

    def remember(context: click.Context, _option: click.Parameter, value: str | None) -> None:
        context.meta["cdlogic.model"] = value

    text = "Rank by this .mem model, and not by the grammar's own."
    model = click.option(
        "--model", metavar="FILE", expose_value=False, callback=remember, help=text
    )
    decorated: Command = model(_switch("--no-model", help="Do not rank.")(command))
    return decorated


def load_grammar(name: str, limits: Limits, no_cache: bool) -> cdlogic.Grammar:
    """Load the GRAMMAR argument, with the run's --strict and --model."""
    model = click.get_current_context().meta.get("cdlogic.model")
    if model is not None and is_set("no_model"):
        raise click.UsageError("--model and --no-model exclude each other.")
    return cdlogic.load(
        name,
        limits=limits,
        cache=not no_cache,
        strict=is_set("strict"),
        model=not is_set("no_model") if model is None else model,
    )


def with_limits(command: Command) -> Command:
    """Adds `--max-words` and its like, and hands them to the command as `limits`."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        limits = Limits(**{name: arguments.pop(f"max_{name}") for name in _LIMITS})
        command(limits=limits, **arguments)

    defaults = attrs.asdict(Limits())
    decorated: Command = run
    for name, text in reversed(_LIMITS.items()):
        option = click.option(f"--max-{name}", default=defaults[name], show_default=True, help=text)
        decorated = option(decorated)
    return decorated
