"""What a command that parses gives the parser: text, or the lattice of a dictionary or a file."""

from collections.abc import Iterator
from functools import cache

import click

import cdlogic
from cdlogic import InputError, Limits
from cdlogic.cli.dictionaries import Lexical
from cdlogic.cli.output import is_set, report, with_progress
from cdlogic.cli.sentences import read_sentences

Input = str | cdlogic.Lattice

origin_option = click.option(
    "--from", "origin", metavar="FILE", help="Read MAF, SMAF or FSC in place of text."
)


class _Annotated(str):
    """The text of a lattice. A command treats it as any line, and `Preparer` takes the lattice."""

    lattice: cdlogic.Lattice


def read_inputs(
    sentences: tuple[str, ...],
    input_file: str | None,
    origin: str | None,
    lexical: Lexical,
    limits: Limits,
) -> Iterator[str]:
    """The sentences, or those of the file `origin`. Each is for a `Preparer`."""
    if origin is None:
        return read_sentences(sentences, input_file, bool(lexical.dictionaries))
    if sentences or input_file or is_set("split") or lexical.dictionaries:
        hint = "Leave out the sentences, --input, --split and --dictionary."
        raise InputError("--from reads lattices in place of text", hint=hint)
    from cdlogic.formats import lattices

    return with_progress(map(_annotated, lattices.load(origin, limits=limits)), None)


def _annotated(lattice: cdlogic.Lattice) -> str:
    line = _Annotated(lattice.text)
    line.lattice = lattice
    return line


class Preparer:
    """Makes a line into the parser's input: by `--dictionary` and `--rules`, if they are given."""

    def __init__(self, lexical: Lexical, limits: Limits, no_cache: bool) -> None:
        self._dictionary = lexical.dictionary(cache=not no_cache)
        self._limits = limits
        self._is_held = lexical.hold_to_tags
        self._rules = lexical.local_grammar(limits)
        if self._dictionary is not None and self._rules is not None:
            self._rules.filter(self._dictionary.lattice(""))  # which warns of misspelt names

    def __call__(self, given: Input) -> Input:
        prepared, warning = self.with_warning(given)
        if warning:
            report("warning", warning)
        return prepared

    def with_warning(self, given: Input) -> tuple[Input, str | None]:
        """The input, and a warning if the rules would leave its sentence no path."""
        if isinstance(given, _Annotated):
            given = given.lattice
        elif isinstance(given, str):
            if self._dictionary is None:
                return given, None
            given = self._dictionary.lattice(given, limits=self._limits)
        if self._rules is None:
            return given.held_to_tags() if self._is_held else given, None
        from cdlogic.cli.matches import blocked_text

        filtering = self._rules.filter(given)
        lattice = filtering.held_to_tags() if self._is_held else filtering.lattice
        return lattice, blocked_text(filtering)


preparer = cache(Preparer)
"""Made once in each process."""


def checked_preparer(
    grammar: "cdlogic.Grammar", lexical: Lexical, no_cache: bool, origin: str | None = None
) -> Preparer:
    """A `Preparer` whose options are checked and files read now, so a fault is reported once."""
    if lexical.rules and not lexical.dictionaries and origin is None:
        raise InputError("--rules filters the analyses of a dictionary", hint="Add --dictionary.")
    if lexical.hold_to_tags and not lexical.rules and origin is None:
        hint = "Add --dictionary and --rules, or read tagged words with --from."
        raise InputError("--hold-to-tags needs something that chooses among tags", hint=hint)
    if lexical.hold_to_tags and not grammar.takes_tags:
        hint = "Add tag-entries to its config: they say which words a tag stands for."
        raise InputError("the grammar has no tag-entries, so no tag can narrow it", hint=hint)
    if lexical.dictionaries and not grammar.takes_tags:
        report("warning", "the grammar has no tag-entries, so the dictionary gives it no word")
    return preparer(lexical, grammar.limits, no_cache)
