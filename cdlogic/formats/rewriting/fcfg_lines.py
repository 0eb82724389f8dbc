"""What factoring and expanding both need to know about a .fcfg grammar."""

from collections.abc import Hashable
from itertools import groupby

from cdlogic.formats.rewriting.models import has_choices
from cdlogic.parsing import twins
from cdlogic.parsing.description import PhraseStructureDescription, Production
from cdlogic.parsing.grammar import Grammar


def lines_of(description: PhraseStructureDescription) -> list[list[Production]]:
    """The productions of each line, which are several if bars divide its right-hand side."""
    return [list(line) for _, line in groupby(description.productions, lambda each: each.at)]


def is_plain(production: Production) -> bool:
    return "|" not in production.name or not has_choices(production.mother, *production.daughters)


def identity(production: Production) -> Hashable:
    """Productions that have the same count once."""
    terms = (production.mother, *production.daughters, *production.controls)
    return tuple(map(twins.content, terms))


def start_is_implied(description: PhraseStructureDescription) -> bool:
    return description.start is description.productions[0].mother


def compares_values(grammar: Grammar) -> bool:
    """Whether it has twins, which tell `[A=[]]` from `[A=[B=?any]]` in a daughter."""
    return any(rule.shapes for rule in grammar.rules)
