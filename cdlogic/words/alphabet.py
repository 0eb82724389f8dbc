"""Which characters are letters, and which may stand for which: a language's Alphabet.txt.

>>> french = Alphabet(pairs=[("E", "e"), ("E", "é"), ("T", "t")])
>>> french.letter_class, sorted(french.small_letters["E"])
('[ETeté]', ['e', 'é'])
"""

import re
from collections.abc import Iterable
from functools import cached_property

import attrs


def _pairs(pairs: Iterable[tuple[str, str]]) -> tuple[tuple[str, str], ...]:
    return tuple(sorted(set(pairs)))


@attrs.frozen(slots=False)
class Alphabet:
    """A language's letters, and the small letters that each capital may stand for.

    Equal alphabets have equal fields, so the fields can key a cache.
    """

    pairs: tuple[tuple[str, str], ...] = attrs.field(default=(), converter=_pairs)
    """A capital, as a text has it, and a letter of a dictionary that it may stand for."""
    ranges: tuple[tuple[str, str], ...] = attrs.field(default=(), converter=_pairs)
    """The first and last of a run of letters without case. They may be one letter."""

    @cached_property
    def letter_class(self) -> str:
        """A regular expression that matches one letter."""
        listed = sorted({letter for pair in self.pairs for letter in pair})
        runs = [f"{re.escape(first)}-{re.escape(last)}" for first, last in self.ranges]
        members = "".join([*map(re.escape, listed), *runs])
        return f"[{members}]" if members else r"[^\s\S]"

    @cached_property
    def small_letters(self) -> dict[str, frozenset[str]]:
        """For each capital, the letters that it may stand for besides itself."""
        found: dict[str, set[str]] = {}
        for capital, small in self.pairs:
            found.setdefault(capital, set()).add(small)
        return {capital: frozenset(letters) for capital, letters in found.items()}
