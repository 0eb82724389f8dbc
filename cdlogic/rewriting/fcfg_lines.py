"""What factoring and expanding both need to know about a .fcfg grammar."""

from itertools import groupby

from cdlogic.grammar.description import PhraseStructureDescription, Production
from cdlogic.grammar.grammar import CompiledGrammar


def lines_of(description: PhraseStructureDescription) -> list[list[Production]]:
    """The productions of each line, which are several if bars divide its right-hand side."""
    return [list(line) for _, line in groupby(description.productions, lambda each: each.at)]


def start_is_implied(description: PhraseStructureDescription) -> bool:
    """Whether there is no `% start`, so that rewriting the first line could change the start."""
    return description.start is description.productions[0].mother


def compares_values(grammar: CompiledGrammar) -> bool:
    """Whether the grammar can tell `[A=[]]` from `[A=[B=?any]]` in a daughter.

    It can if it has *twins*: productions that NLTK counts once where they come out equal.
    """
    return any(rule.shapes for rule in grammar.rules)
