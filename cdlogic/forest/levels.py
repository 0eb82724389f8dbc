"""How a forest names a word and the three levels of its quasi-tree."""

from collections.abc import Sequence

from cdlogic.words.lattice import Token

LEVELS = ("lexical", "phrasal", "propositional")
LEXICAL, PHRASAL, PROPOSITIONAL = range(3)

WordKey = tuple[int, int, str]


def word_key(tokens: Sequence[Token]) -> WordKey:
    """The lookups that have one key are one word. Token mapping makes copies in other cases."""
    forms = (token.form if token.graph is None else token.form.lower() for token in tokens)
    return tokens[0].start, tokens[-1].end, " ".join(forms)
