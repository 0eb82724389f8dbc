"""The files that a command writes beside its output."""

import os
from collections.abc import Iterable, Mapping

import click

import cdlogic
from cdlogic.errors import InputError
from cdlogic.formats.saving import check_place

html_option = click.option(
    "--html", "html_file", metavar="FILE", help="Also write a self-contained page."
)


def check_reports(
    files: Mapping[str, str | None], grammar: cdlogic.Grammar, inputs: Iterable[str | None]
) -> None:
    """Each file, by its option, can be written and is none of the run's other files."""
    names = [*filter(None, inputs), *(source.name for source in grammar._compiled.sources)]
    taken = {os.path.realpath(name): name for name in reversed(names)}
    for option, name in files.items():
        if name == "-":
            hint = "Name a file. The usual output goes to standard output."
            raise InputError(f"{option} does not write to standard output", hint=hint)
        if name is not None:
            if (real := os.path.realpath(name)) in taken:
                hint = "Name another file."
                raise InputError(f"{option} would overwrite {taken[real]}", hint=hint)
            taken[str(check_place(name))] = name
