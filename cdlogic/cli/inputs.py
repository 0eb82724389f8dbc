"""What a command that parses gives the parser: the text, or the lattice that a dictionary makes."""

from collections.abc import Callable
from functools import cache

import cdlogic
from cdlogic.cli.dictionaries import Lexical
from cdlogic.cli.output import report
from cdlogic.errors import InputError
from cdlogic.limits import Limits

Input = str | cdlogic.Lattice


@cache
def preparer(lexical: Lexical, limits: Limits, no_cache: bool) -> Callable[[Input], Input]:
    """Made once in each process."""
    dictionary, rules = lexical.dictionary(cache=not no_cache), lexical.local_grammar(limits)

    def prepared(given: Input) -> Input:
        if isinstance(given, str):
            if dictionary is None:
                return given
            given = dictionary.lattice(given)
        return rules.filter(given).lattice if rules else given

    return prepared


def checked_preparer(
    grammar: cdlogic.Grammar, lexical: Lexical, no_cache: bool, has_lattices: bool = False
) -> Callable[[Input], Input]:
    """Its files are read now, so that a fault in them is reported once."""
    if lexical.rules and not (lexical.dictionaries or has_lattices):
        raise InputError("--rules filters the analyses of a dictionary", hint="Add --dictionary.")
    if lexical.dictionaries and not grammar._compiled.settings.tag_entries:
        report("warning", "the grammar has no tag-entries, so the dictionary gives it no word")
    return preparer(lexical, grammar.limits, no_cache)
