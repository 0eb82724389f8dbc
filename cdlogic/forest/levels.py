"""How a forest names a word and the three levels of its quasi-tree."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from cdlogic.words.lattice import Token

LEVELS = ("lexical", "phrasal", "propositional")
LEXICAL, PHRASAL, PROPOSITIONAL = range(3)

WordKey = tuple[int, int, str]


class WordUse(NamedTuple):
    """What `Edge.levels` holds: one case of a word, with its nodes in that place."""

    word: Hashable  # the `Word`, which serves only as a key
    rank: int  # of the case, among the word's
    nodes: tuple[str, str, str]  # by level


def word_key(tokens: Sequence[Token]) -> WordKey:
    """The lookups that have one key are one word. Token mapping makes copies in other cases."""
    forms = (token.form if token.graph is None else token.form.lower() for token in tokens)
    return tokens[0].start, tokens[-1].end, " ".join(forms)
