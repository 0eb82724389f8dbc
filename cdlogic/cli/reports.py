"""The files that a command writes beside its output."""

import os
from collections.abc import Iterable, Mapping

import click

import cdlogic
from cdlogic import InputError, corpus

html_option = click.option(
    "--html", "html_file", metavar="FILE", help="Also write a self-contained page."
)


def check_reports(
    files: Mapping[str, str | None], grammar: cdlogic.Grammar, inputs: Iterable[str | None]
) -> None:
    """Refuses a file, given by its option, that cannot be written or is another of the run's."""
    names = [*filter(None, inputs), *grammar.files]
    taken = {os.path.realpath(name): name for name in reversed(names)}
    for option, name in files.items():
        if name == "-":
            hint = "Name a file. The usual output goes to standard output."
            raise InputError(f"{option} does not write to standard output", hint=hint)
        if name is not None:
            if (real := os.path.realpath(name)) in taken:
                hint = "Name another file."
                raise InputError(f"{option} would overwrite {taken[real]}", hint=hint)
            taken[str(corpus.check_writable(name))] = name
