"""The arguments of a command that takes a grammar and answers sentences one by one."""

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

import click

from cdlogic import Grammar, Limits
from cdlogic.cli import options
from cdlogic.cli.dictionaries import Lexical, with_parsed_lexical
from cdlogic.cli.inputs import Preparer, checked_preparer, origin_option, read_inputs
from cdlogic.cli.sentences import input_option, sentence_arguments


class Batch(NamedTuple):
    """A grammar and the inputs for it, as the command line names them. Nothing is read yet."""

    grammar: str
    sentences: tuple[str, ...]
    input_file: str | None
    origin: str | None
    lexical: Lexical
    no_cache: bool
    limits: Limits

    def lines(self) -> Iterator[str]:
        """The inputs, each for the preparer that `load` gives."""
        return read_inputs(self.sentences, self.input_file, self.origin, self.lexical, self.limits)

    def load(self) -> tuple[Grammar, Preparer]:
        """The grammar, and what turns a line into a text or a lattice for it."""
        loaded = options.load_grammar(self.grammar, self.limits, self.no_cache)
        return loaded, checked_preparer(loaded, self.lexical, self.no_cache, self.origin)


def with_batch(*own: options.Decorator) -> options.Decorator:
    """Hands a command a `Batch`, `as_json` and its `own` options, which --help lists between."""
    first = (
        click.argument("grammar"),
        sentence_arguments,
        input_option,
        options.split,
        origin_option,
        with_parsed_lexical,
    )
    last = options.as_json, options.no_cache, options.strict, options.with_limits

    def decorate(command: options.Command) -> options.Command:
        @functools.wraps(command)
        def run(**given: Any) -> None:
            batch = Batch(*(given.pop(name) for name in Batch._fields))
            command(batch, **given)

        decorators: tuple[options.Decorator, ...] = (*first, *own, *last)
        return functools.reduce(lambda inner, outer: outer(inner), reversed(decorators), run)

    return decorate
