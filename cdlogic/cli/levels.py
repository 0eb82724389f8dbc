"""`--require` and `--forbid`: constraints on the quasi-trees of a sentence's words."""

import re
import string
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import click

import cdlogic
from cdlogic.cli.options import Command

_LEVELS = ("lexical", "phrasal", "propositional")
_WRITTEN = re.compile(rf"(.+?)(?:@([0-9]{{1,9}}))?(?::({'|'.join(_LEVELS)}))?=([^=]+)")
_METAVAR = "WORD[@N][:LEVEL]=NODE"


class Demand(NamedTuple):
    """`position` is the word's own, from 1. With no `level`, it is the lowest that has the node."""

    word: str
    position: int | None
    level: str | None
    node: str


def _read(_: click.Context, __: click.Parameter, given: Sequence[str]) -> tuple[Demand, ...]:
    demands = []
    for text in given:
        found = _WRITTEN.fullmatch(text)
        if not found:
            raise click.BadParameter(f"write {_METAVAR}, as in ferme=NP, and not {text!r}.")
        demands.append(Demand(found[1], int(found[2]) if found[2] else None, found[3], found[4]))
    return tuple(demands)


def with_demands(command: Command) -> Command:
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
            levels = [demand.level] if demand.level else _levels(trees, index, demand.node)
            _add(trees, index, demand.node, levels, wanted)
        if not indices:
            place = f" at position {demand.position}" if demand.position else ""
            option = "--require" if wanted else "--forbid"
            notes.append(f"the sentence has no word '{demand.word}'{place}, so {option} is ignored")
    return notes


def _levels(trees: "cdlogic.QuasiTrees", index: int, node: str) -> list[str]:
    """Those at which a word has the node, then those that are not known, then the others."""
    nodes = [((a.lexical,), a.phrasal, a.propositional) for a in trees.words[index].alternatives]

    def lacks(wanted: str, level: str) -> bool:
        return not any(wanted in each[_LEVELS.index(level)] for each in nodes)

    return sorted(_LEVELS, key=lambda level: (lacks(node, level), lacks("?", level)))


def _indices(trees: "cdlogic.QuasiTrees", demand: Demand) -> Iterator[int]:
    """A tokenizer may leave punctuation on a word, and a sentence starts with a capital."""
    for index, word in enumerate(trees.words):
        forms = word.form.lower(), word.form.lower().strip(string.punctuation)
        if demand.word.lower() in forms and demand.position in (None, word.start + 1):
            yield index


def _add(
    trees: "cdlogic.QuasiTrees", index: int, node: str, levels: Sequence[str], wanted: bool
) -> None:
    """At the first of the levels at which the grammar has such a node."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for tried, level in enumerate(levels):
            handle = (trees.require if wanted else trees.forbid)(index, node, level)
            if len(caught) == tried:
                return
            trees.retract(handle)
    first = caught[0].message
    assert isinstance(first, cdlogic.CdlogicWarning)
    message = first.message if len(levels) == 1 else f"no quasi-tree has the node {node}"
    raise cdlogic.InputError(message, hint=first.hint)
