"""How text is cut into words, and which ways of typing a word count as the same.

>>> plain("L’œuf  du cafe\\u0301")
"L'oeuf du café"
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache

from cdlogic.words.alphabet import Alphabet

APOSTROPHES = "'’ʼ"
SPACES = (
    " \t\n\v\f\r\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000\ufeff"
    "\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u200b"
)
_LIGATURES = {"œ": "oe", "Œ": "Oe", "æ": "ae", "Æ": "Ae"} | {
    ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄ"
}
_INVISIBLE = "\xad\u2060"  # the soft hyphen and the word joiner
_FOLDED = {
    **_LIGATURES,
    **dict.fromkeys(APOSTROPHES[1:], "'"),
    **dict.fromkeys("\u2010\u2011", "-"),
    **dict.fromkeys(SPACES[1:], " "),
    **dict.fromkeys(_INVISIBLE, ""),
}
# Lone surrogates, which have no UTF-8, go too.
_TO_FOLD = re.compile(f"[{''.join(_FOLDED)}\ud800-\udfff]")
_NUMBER = r"\d{1,3}(?:[ \xa0\u202f\u2009]\d{3}(?!\d))+(?:[.,]\d+)?|\d+(?:[.,]\d+)*"
_BLOCKS_WITH_MARKS = (range(0x80, 0x3300), range(0xA600, 0xAC00), range(0xFB00, 0xFF00))


def plain(text: str) -> str:
    """The one spelling under which a dictionary files a form."""
    is_word = text.isalpha()
    if is_word and text.isascii():
        return text
    if not is_word or _TO_FOLD.search(text):
        text = " ".join(_TO_FOLD.sub(_folded, text).split())
    return unicodedata.normalize("NFC", text)


def _folded(match: re.Match[str]) -> str:
    return _FOLDED.get(match[0], "\ufffd")


class Writing:
    """A writing system, as the regular expressions that cut its text into words.

    Its letters and capitals are those of an alphabet, or else Unicode's.
    """

    def __init__(self, alphabet: Alphabet | None = None) -> None:
        self._alphabet = alphabet
        marks, numerals = _marks_and_numerals()
        if alphabet is None:
            letter = rf"[^\W\d_{APOSTROPHES}{numerals}]"
        else:
            others = rf"[\d{APOSTROPHES}{SPACES}]"
            letter = f"(?:(?!{others}){alphabet.letter_class}|[{''.join(_LIGATURES)}])"
        self.word = f"{letter}++(?:[{marks}]++{letter}*+)*+"
        self._other = f"[^{SPACES}][{marks}]*+"

    def words(self) -> re.Pattern[str]:
        """Matches a run of letters that is in its plain spelling as it stands."""
        return re.compile(f"(?=[A-Za-zÀ-ÅÇ-åç-őŔ-ɏΆΈ-ώЀ-џ]*+\\Z){self.word}")

    def atoms(self) -> re.Pattern[str]:
        """Finds the smallest pieces of a form. A word of a text is one of them, or several."""
        return re.compile(f" ?(?:{self.word}|{self._other})")

    def pieces(self, elided: Iterable[str]) -> re.Pattern[str]:
        """Finds each word, number or sign of a text, with the white space before it."""
        typed = {unicodedata.normalize(form, stem) for stem in elided for form in ("NFC", "NFD")}
        stems = "|".join(map(re.escape, sorted(typed)))
        # Most words have no apostrophe after them, and are spared the list of those that elide.
        kinds = [f"{self.word}(?![{APOSTROPHES}])", f"(?i:{stems})[{APOSTROPHES}]"] if stems else []
        return re.compile(f"[{SPACES}]*+(?:{'|'.join([*kinds, self.word, _NUMBER, self._other])})")

    def small_letters(self, characters: Iterable[str]) -> Mapping[str, Iterable[str]]:
        """For each capital, what else it stands for among a dictionary's characters."""
        if self._alphabet is not None:
            return {capital: sorted(own) for capital, own in self._alphabet.small_letters.items()}
        found: dict[str, list[str]] = {}
        for character in sorted(set(characters)):
            bare = unicodedata.normalize("NFD", character)[0]
            for capital in {character.upper(), bare.upper()} - {character}:
                if len(capital) == 1 and capital.isupper():
                    found.setdefault(capital, []).append(character)
        return found


@cache
def _marks_and_numerals() -> tuple[str, str]:
    """`re` has no class for the accents that follow a letter, and takes `²` for a letter."""
    found: dict[str, list[str]] = {"M": [_INVISIBLE, "\u200c\u200d"], "N": []}
    for block in _BLOCKS_WITH_MARKS:
        for character in map(chr, block):
            if not character.isalpha() and (kind := unicodedata.category(character)[0]) in found:
                found[kind].append(character)
    return "".join(found["M"]), "".join(found["N"])
