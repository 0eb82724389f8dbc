"""Combining marks that are affixes, such as tones.

All text is in NFC, where a mark has merged with the letter before it: `ba` with an acute is `bá`.
A pattern that adds the mark alone can match only once it is split off again.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from cdlogic.source import normalize
from cdlogic.words.patterns import Affix, AffixPattern

_JAMO = range(0x1161, 0x11C3)  # Korean vowels and finals, which merge into a syllable


class LooseMarks:
    """The marks that some affix has with no plain letter before them. False if there is none."""

    def __init__(self, affixes: Iterable[Affix]) -> None:
        sides = {side for affix in affixes for pair in affix.patterns for side in pair}
        self._marks = "".join(sorted({mark for side in sides for mark in _loose_marks(side)}))

    def __bool__(self) -> bool:
        return bool(self._marks)

    def ways_to_write(self, word: str) -> list[str]:
        """The word, also with these marks split off. Two on a letter may be in either order."""
        if not self._marks:
            return [word]
        spread = "".join(map(self._spread, word))
        swapped = re.sub(f"[{self._marks}]{{2,}}", lambda marks: marks[0][::-1], spread)
        return list(dict.fromkeys([word, spread, swapped if normalize(swapped) == word else word]))

    def spread_affix(self, affix: Affix) -> Affix:
        """The affix with these marks split off its letters, to match a word written likewise."""
        pairs = ((self._spread_side(old), self._spread_side(new)) for old, new in affix.patterns)
        return Affix(affix.is_prefix, tuple(pairs))

    def _spread_side(self, side: AffixPattern) -> AffixPattern:
        items = (self._spread(item) if isinstance(item, str) else [item] for item in side)
        return tuple(part for item in items for part in item)

    def _spread(self, letter: str) -> str:
        parts = unicodedata.normalize("NFD", letter)
        base, marks = parts[0], parts[1:]
        kept = normalize(base + "".join(mark for mark in marks if mark not in self._marks))
        spread = kept + "".join(mark for mark in marks if mark in self._marks)
        return spread if normalize(spread) == letter else parts


def _loose_marks(side: AffixPattern) -> Iterator[str]:
    follows_letter = False
    for item in side:
        if not isinstance(item, str):
            yield from filter(_is_mark, item.letters)
            follows_letter = False
        elif not _is_mark(item):
            follows_letter = True
        elif not follows_letter:
            yield item


def _is_mark(letter: str) -> bool:
    return unicodedata.category(letter[0])[0] == "M" or ord(letter[0]) in _JAMO
