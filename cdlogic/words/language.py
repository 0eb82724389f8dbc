"""Tells from its content whether a dictionary is French, since a DELAF does not say.

French is assumed until something speaks against it: a small dictionary may show nothing.
"""

from collections.abc import Iterable, Sequence

from cdlogic.words.codes import OTHER, TagTable
from cdlogic.words.wordlist import WordList

Telltale = tuple[str, str, str]
"""A grammatical word: its form, how its part of speech starts, and letters of its inflection."""

_VERBS = ("V", "AUX", "PART")
_PARTICIPLES = ("K", "G")
_MOST_MISPLACED = 0.1
_MOST_UNKNOWN = 0.5
_MOST_OWN_LETTERS = 2


def has_french_codes(lists: Sequence[WordList], french: TagTable) -> bool:
    """Whether the inflection letters of these dictionaries can be read with the French table.

    They cannot if they stand where they could not mean that, or if many are unknown there.
    """
    total = misplaced = unknown = 0
    strange: set[str] = set()
    for pos, inflection, count in (each for words in lists for each in words.inflections):
        row = french.row(pos, inflection)
        others, tense = set(row.get(OTHER, ())), row.get("tense")
        is_participle = pos.startswith("A") and tense in _PARTICIPLES
        total += count
        if others & french.letters.keys() or (
            tense and not (pos.upper().startswith(_VERBS) or is_participle)
        ):
            misplaced += count
        if others:
            unknown += count
            strange |= others
    has_own_letters = len(strange) > _MOST_OWN_LETTERS and unknown > _MOST_UNKNOWN * total
    return not (has_own_letters or misplaced > _MOST_MISPLACED * total)


def has_french_words(
    lists: Sequence[WordList], french: Iterable[Telltale], foreign: Iterable[Telltale]
) -> bool:
    """Whether the dictionaries have no `foreign` telltale, or more `french` ones than those."""

    def found(telltales: Iterable[Telltale]) -> int:
        return sum(
            any(
                entry.codes[0].upper().startswith(pos)
                and any(set(letters) <= set(each) for each in entry.inflections or [""])
                for words in lists
                for entry in words.entries(form)
            )
            for form, pos, letters in telltales
        )

    against = found(foreign)
    return not against or found(french) > against
