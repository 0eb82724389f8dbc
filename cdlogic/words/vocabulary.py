"""What the tags of a dictionary can say, so that a test which no word can pass is noticed.

>>> known = Vocabulary({"pos": frozenset(["N", "V"]), "gender": frozenset("mf")})
>>> known.doubt("gendre", None)
("the dictionary's tags have no feature 'gendre'", "Did you mean 'gender'?")
"""

from collections.abc import Collection, Mapping

import attrs

from cdlogic.errors import nearest
from cdlogic.words.codes import CODES, OTHER, POS, TagTable
from cdlogic.words.wordlist import WordList

_MOST_LISTED = 25
_IN_UNITEX = {
    **dict.fromkeys(("WORD", "MOT"), r"/\p{L}+/"),
    **dict.fromkeys(("LOWER", "MIN"), r"/\p{Ll}+/"),
    **dict.fromkeys(("UPPER", "MAJ"), r"/\p{Lu}+/"),
    **dict.fromkeys(("FIRST", "PRE"), r"/\p{Lu}\p{L}*/"),
    "NB": r"/\d.*/",
    "TOKEN": "<>",
    "DIC": "!<?>",
    "E": "? after what may be absent",
}


@attrs.frozen
class Vocabulary:
    """The features of a dictionary's tags, each with its values. `other` lists none."""

    _features: Mapping[str, frozenset[str]]

    @classmethod
    def of(cls, lists: Collection[WordList], table: TagTable) -> "Vocabulary":
        """The vocabulary of some word lists, whose letters `table` explains."""
        pos = frozenset(name for each in lists for name in each.parts_of_speech)
        codes = frozenset(name for each in lists for name in each.codes)
        return cls({POS: pos, CODES: codes, **table.features, OTHER: frozenset()})

    def doubt(self, feature: str, value: str | None) -> tuple[str, str] | None:
        """A message and a hint, if no tag has the feature, or else has it with this value."""
        if value is None:
            if feature in self._features:
                return None
            hint = _choice(feature, [*self._features, "form", "lemma"])
            if self._features.keys() == {POS, CODES, OTHER}:
                hint = "Its codes are not French: say what they mean with --tags FILE, or tags=."
            return f"the dictionary's tags have no feature '{feature}'", hint
        values = self._features.get(feature)
        if values is None or value in values or feature == OTHER:
            return None
        if feature not in (POS, CODES):
            return f"the tag table gives '{feature}' no value '{value}'", _choice(value, values)
        kind = "part of speech" if feature == POS else "code"
        hint = self._translation(feature, value) or _choice(value, values)
        return f"no entry of the dictionary has the {kind} '{value}'", hint

    def _translation(self, feature: str, value: str) -> str | None:
        """For what Unitex writes otherwise."""
        first, minus, rest = value.partition("-")
        if minus and first in self._features[feature]:
            return f"Exclude a code with !+, as in <N !+{rest}>."
        if feature == CODES:
            return None
        if value in _IN_UNITEX:
            return f"For Unitex's <{value}>, write {_IN_UNITEX[value]}"
        if value in self._features[CODES]:
            return f"It is a code: write <+{value}>."
        if value.islower() and value.upper() not in self._features[POS]:
            return f'Write <lemma={value}> for a lemma, or "{value}" for a form.'
        return None


def _choice(name: str, known: Collection[str]) -> str:
    by_small = {each.lower(): each for each in known}
    if close := nearest(name.lower(), by_small, 1):
        return f"Did you mean '{by_small[close[0]]}'?"
    listed = sorted(known)
    if not 0 < len(listed) <= _MOST_LISTED:
        return "Check its spelling against the dictionary."
    return f"Choose among {', '.join(listed)}."
