"""`cdlogic check`."""

import sys
from typing import get_args, get_type_hints

import click

import cdlogic
from cdlogic import LimitError, Limits
from cdlogic.cli import options
from cdlogic.cli.output import is_set, report, say, say_json

_KEYS = ("kind", "severity", "file", "line", "column", "message", "hint")
_KINDS = get_args(get_type_hints(cdlogic.Finding)["kind"])
_KIND = click.Choice(_KINDS)


@click.command(epilog=f"The kinds are {', '.join(_KINDS)}.")
@click.argument("grammar")
@click.option("--only", multiple=True, type=_KIND, metavar="KIND", help="Report only this kind.")
@click.option("--ignore", multiple=True, type=_KIND, metavar="KIND", help="Leave this kind out.")
@options.strict
@options.as_json
@options.with_limits
def check(
    grammar: str, only: tuple[str, ...], ignore: tuple[str, ...], as_json: bool, limits: Limits
) -> None:
    """Report likely mistakes in a grammar. The exit status is 1 if any is more than advice.

    --only and --ignore may be repeated.

    --strict makes the warnings of loading errors. The exit status is 2 if the grammar cannot be
    loaded, as when a definition's parts clash outside any choice.
    """
    try:
        found = cdlogic.check(grammar, limits=limits, strict=is_set("strict"))
    except LimitError as error:  # status 1 would say that the grammar was checked
        report("error", error)
        sys.exit(2)
    findings = [each for each in found if each.kind in (only or _KINDS) and each.kind not in ignore]
    for finding in findings:
        if as_json:
            say_json({key: getattr(finding, key) for key in _KEYS})
        else:
            say(str(finding), "")
    if not as_json:
        say(f"{len(findings) or 'no'} finding{'' if len(findings) == 1 else 's'}")
    if any(finding.severity != "advice" for finding in findings):
        sys.exit(1)
