"""The options that turn text into a lattice, for every command that takes them."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import click

import cdlogic
from cdlogic import InputError, Limits
from cdlogic.cli.options import Command

_OPTIONS: list[Callable[[Command], Command]] = [
    click.option(
        "--dictionary",
        "dictionaries",
        multiple=True,
        metavar="DIC",
        help="Look words up in a DELAF file, or in fr. May be repeated.",
    ),
    click.option("--alphabet", metavar="FILE", help="Take letters and capitals from FILE."),
    click.option("--tags", metavar="FILE", help="Take the meaning of inflections from FILE."),
    click.option("--rules", metavar="FILE_OR_NAME", help="Filter by a local grammar, or by fr."),
]
_HOLD = click.option(
    "--hold-to-tags", is_flag=True, help="Let --rules and a file's tags narrow the lexicon too."
)


class Lexical(NamedTuple):
    """The values of `--dictionary`, `--alphabet`, `--tags`, `--rules` and `--hold-to-tags`.

    Nothing is loaded yet, so it can be sent to another process.
    """

    dictionaries: tuple[str, ...] = ()
    alphabet: str | None = None
    tags: str | None = None
    rules: str | None = None
    hold_to_tags: bool = False

    @property
    def files(self) -> tuple[str | None, ...]:
        return *self.dictionaries, self.alphabet, self.tags, self.rules

    def dictionary(self, cache: bool = True) -> "cdlogic.Dictionary | None":
        if not self.dictionaries:
            if self.alphabet is not None or self.tags is not None:
                option = "--tags" if self.alphabet is None else "--alphabet"
                raise InputError(f"{option} is for a dictionary", hint="Add --dictionary DIC.")
            return None
        return cdlogic.Dictionary(
            *self.dictionaries, tags=self.tags, alphabet=self.alphabet, cache=cache
        )

    def local_grammar(self, limits: Limits | None = None) -> "cdlogic.LocalGrammar | None":
        return None if self.rules is None else cdlogic.LocalGrammar(self.rules, limits=limits)


def with_lexical(command: Command) -> Command:
    """Adds `--dictionary`, `--alphabet`, `--tags` and `--rules`, as the argument `lexical`."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        given = {name: arguments.pop(name) for name in Lexical._fields if name in arguments}
        command(lexical=Lexical(**given), **arguments)

    decorated: Command = run
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated


def with_parsed_lexical(command: Command) -> Command:
    """Adds those of `with_lexical` and `--hold-to-tags`, for a command that parses."""
    return with_lexical(_HOLD(command))
