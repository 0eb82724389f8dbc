"""What factoring and expanding both need to know about a .fcfg grammar."""

from itertools import groupby

from cdlogic.grammar.description import PhraseStructureDescription, Production
from cdlogic.grammar.grammar import CompiledGrammar


def lines_of(description: PhraseStructureDescription) -> list[list[Production]]:
    """The productions of each line, which are several if bars divide its right-hand side."""
    return [list(line) for _, line in groupby(description.productions, lambda each: each.at)]


def start_is_implied(description: PhraseStructureDescription) -> bool:
    return description.start is description.productions[0].mother


def compares_values(grammar: CompiledGrammar) -> bool:
    """Whether it has twins, which tell `[A=[]]` from `[A=[B=?any]]` in a daughter."""
    return any(rule.shapes for rule in grammar.rules)
