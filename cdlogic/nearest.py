"""Finds the known words that a word could be a misspelling of."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import ceil

_LEAST_LIKENESS = 0.7


class KnownWords:
    """A vocabulary, indexed for repeated searches for the words that are spelt like a given one.

    `difflib` judges likeness, but is too slow for a whole lexicon. It never matches more letters
    than two words' longest common subsequence has, so that picks the few words that it sees.
    """

    def __init__(self, words: Iterable[str]) -> None:
        by_length = defaultdict(list)
        for word in words:
            by_length[len(word)].append(word)
        self._shelves = {length: _Shelf(each) for length, each in by_length.items() if length}

    def nearest(self, word: str, most: int = 3, leeway: int | None = None) -> list[str]:
        """The closest words, best first. `leeway` bounds their difference from it in length."""
        import difflib

        candidates: list[str] = []
        for length, shelf in self._shelves.items():
            needed = ceil(_LEAST_LIKENESS * (length + len(word)) / 2 - 1e-9)
            is_near = leeway is None or abs(length - len(word)) <= leeway
            if is_near and needed <= min(length, len(word)):
                candidates += shelf.sharing(word, needed)
        return difflib.get_close_matches(word, candidates, n=most, cutoff=_LEAST_LIKENESS)


class _Shelf:
    """Words of one length, side by side in one integer: a bit for each letter, then a guard bit."""

    def __init__(self, words: list[str]) -> None:
        self._words = words
        self._width = len(words[0]) + 1
        self._backwards = ("\n".join(words) + "\n")[::-1]
        self._firsts = int("1".zfill(self._width) * len(words), 2)
        self._guards = self._firsts << self._width - 1
        self._letters = self._guards - self._firsts
        self._places: dict[str, int] = {}

    def sharing(self, word: str, needed: int) -> Iterator[str]:
        """Those that have a subsequence of `needed` letters in common with the word."""
        # Hyyrö's bit-parallel method, on all words at once. It clears a bit for each shared letter.
        row = self._letters
        for letter in word:
            matched = row & self._places_of(letter)
            row = ((row + matched) | (row ^ matched)) & self._letters
        shared = row ^ self._letters
        for _ in range(needed - 1):
            shared &= (shared | self._guards) - self._firsts  # clears each word's lowest bit
        found = (shared + self._letters) & self._guards
        while found:
            bit = found.bit_length() - 1
            yield self._words[bit // self._width]
            found ^= 1 << bit

    def _places_of(self, letter: str) -> int:
        if letter not in self._places:
            bits = "1".join(["0" * len(gap) for gap in self._backwards.split(letter)])
            self._places[letter] = int(bits, 2) & self._letters
        return self._places[letter]
