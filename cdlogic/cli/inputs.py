"""What a command that parses gives the parser: the text, or the lattice that a dictionary makes."""

from functools import cache

import cdlogic
from cdlogic.cli.dictionaries import Lexical
from cdlogic.cli.output import report
from cdlogic.errors import InputError
from cdlogic.limits import Limits

Input = str | cdlogic.Lattice


class Preparer:
    def __init__(self, lexical: Lexical, limits: Limits, no_cache: bool) -> None:
        self._dictionary = lexical.dictionary(cache=not no_cache)
        self._rules = lexical.local_grammar(limits)
        if self._dictionary is not None and self._rules is not None:
            self._rules.filter(self._dictionary.lattice(""))  # which warns of misspelt names

    def __call__(self, given: Input) -> Input:
        prepared, warning = self.with_warning(given)
        if warning:
            report("warning", warning)
        return prepared

    def with_warning(self, given: Input) -> tuple[Input, str | None]:
        """The warning is for a sentence that the rules would leave no path."""
        if isinstance(given, str):
            if self._dictionary is None:
                return given, None
            given = self._dictionary.lattice(given)
        if self._rules is None:
            return given, None
        from cdlogic.display.finding import blocked_text

        filtering = self._rules.filter(given)
        return filtering.lattice, blocked_text(filtering)


preparer = cache(Preparer)
"""Made once in each process."""


def checked_preparer(
    grammar: cdlogic.Grammar, lexical: Lexical, no_cache: bool, has_lattices: bool = False
) -> Preparer:
    """Its files are read now, so that a fault in them is reported once."""
    if lexical.rules and not (lexical.dictionaries or has_lattices):
        raise InputError("--rules filters the analyses of a dictionary", hint="Add --dictionary.")
    if lexical.dictionaries and not grammar._compiled.settings.tag_entries:
        report("warning", "the grammar has no tag-entries, so the dictionary gives it no word")
    return preparer(lexical, grammar.limits, no_cache)
