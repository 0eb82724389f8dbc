"""`--require` and `--forbid`: constraints on the quasi-trees of a sentence's words."""

import re
import string
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import click

import cdlogic
from cdlogic.cli.options import Command

_METAVAR = "WORD[@N][:LEVEL]=NODE"


class Demand(NamedTuple):
    """One `--require` or `--forbid`: a word, and a node of its quasi-tree.

    `position` counts words from 1. With no `level`, it is the lowest that has the node.
    """

    word: str
    position: int | None
    level: str | None
    node: str


def _read(_: click.Context, __: click.Parameter, given: Sequence[str]) -> tuple[Demand, ...]:
    demands = []
    for text in given:
        levels = "|".join(cdlogic.QuasiTrees.LEVELS)
        found = re.fullmatch(rf"(.+?)(?:@([0-9]{{1,9}}))?(?::({levels}))?=([^=]+)", text)
        if not found:
            raise click.BadParameter(f"write {_METAVAR}, as in ferme=NP, and not {text!r}.")
        demands.append(Demand(found[1], int(found[2]) if found[2] else None, found[3], found[4]))
    return tuple(demands)


def with_demands(command: Command) -> Command:
    """Adds `--require` and `--forbid`, each given to the command as a tuple of `Demand`s."""
    for name, text in (("forbid", "Exclude"), ("require", "Select")):
        help_text = f"{text} a node of a word's quasi-tree, as in ferme=NP. It may be repeated."
        option = click.option(
            f"--{name}", multiple=True, metavar=_METAVAR, callback=_read, help=help_text
        )
        command = option(command)
    return command


def constrain(
    trees: "cdlogic.QuasiTrees", require: Sequence[Demand], forbid: Sequence[Demand]
) -> list[str]:
    """Add the demands, and give a warning for each that names no word of this sentence."""
    notes = []
    for demand, wanted in (*((d, True) for d in require), *((d, False) for d in forbid)):
        indices = list(_indices(trees, demand))
        for index in indices:
            level = trees.level_of(index, demand.node, demand.level)
            (trees.require if wanted else trees.forbid)(index, demand.node, level)
        if not indices:
            place = f" at position {demand.position}" if demand.position else ""
            option = "--require" if wanted else "--forbid"
            notes.append(f"the sentence has no word '{demand.word}'{place}, so {option} is ignored")
    return notes


def _indices(trees: "cdlogic.QuasiTrees", demand: Demand) -> Iterator[int]:
    """A tokenizer may leave punctuation on a word, and a sentence starts with a capital."""
    for index, word in enumerate(trees.words):
        forms = word.form.lower(), word.form.lower().strip(string.punctuation)
        if demand.word.lower() in forms and demand.position in (None, word.start + 1):
            yield index
