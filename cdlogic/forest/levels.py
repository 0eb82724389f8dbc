"""The names of the three levels of a word's quasi-tree, and how a forest refers to them.

The lexical node is the word's category, the phrasal node is the phrase that it projects, and the
propositional node is the phrase that takes that one.
"""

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
    """What identifies a word: its span and its form.

    Token mapping copies a token in upper and lower case, and the copies have one key.
    """
    forms = (token.form if token.graph is None else token.form.lower() for token in tokens)
    return tokens[0].start, tokens[-1].end, " ".join(forms)
