"""Looks a sentence up in compiled dictionaries, which gives its lattice.

All that depends on one word alone is worked out once and kept, so the loop over a sentence only
makes tokens, and asks the trie whether a compound goes on.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from cdlogic.source import normalize
from cdlogic.words.codes import CodeTag, DelaEntry, TagTable
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.wordlist import WordList
from cdlogic.words.writing import SPACES, Writing, plain

Elisions = Mapping[str, Sequence[tuple[str, str]]]
"""From a word without its apostrophe to the full forms and parts of speech that it stands for."""

_Analyses = tuple[tuple[str | None, CodeTag | None], ...]
_UNKNOWN: _Analyses = ((None, None),)
# What is remembered is dropped at this size, so that memory does not grow with the text.
_MOST_KEPT = 40_000
_LONGEST_KEPT = 100
_MOST_GUESSES = 8
_new = tuple.__new__


class _Word(NamedTuple):
    form: str
    length: int
    analyses: _Analyses
    beginnings: tuple[str, ...]
    """Its spellings that begin a compound."""
    sequels: tuple[str, ...]
    """What it adds to the beginning of a compound: its spellings, after any space."""
    endings: tuple[str, ...]
    """If it is elided, the full forms that it may end a compound with."""


class Matcher:
    def __init__(
        self, lists: Sequence[WordList], table: TagTable, writing: Writing, elisions: Elisions
    ) -> None:
        self.lists = lists
        self._table = table
        self._arguments = lists, table, writing, elisions
        self._is_key: Callable[[str], bool] = lists[0].keys.__contains__
        if len(lists) > 1:
            self._is_key = lambda key: any(key in each.keys for each in lists)
        small = writing.small_letters("".join(each.characters for each in lists))
        self._letters = {capital: (capital, *others) for capital, others in small.items()}
        self._elisions = elisions
        self._elided = {
            stem: found for stem in elisions if (found := self._elided_entries(stem, elisions))
        }
        self._pieces = writing.pieces(self._elided).findall
        self._words: dict[str, _Word] = {}
        self._compounds: dict[tuple[str, ...], tuple[_Analyses, tuple[str, ...]]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Matcher, self._arguments

    def lattice(self, text: str) -> Lattice:
        pieces = self._pieces(text.rstrip(SPACES))
        known, is_key, compounds = self._words.get, self._is_key, self._compounds
        words = [known(piece) or self._word(piece) for piece in pieces]
        ends = list(accumulate(map(len, pieces)))
        last = len(words)
        tokens: list[Token] = []
        add = tokens.append
        for start, (form, length, analyses, beginnings, _, _) in enumerate(words):
            end = start + 1
            stop = ends[start]
            span = (stop - length, stop)
            for lemma, tag in analyses:
                add(_new(Token, (start, end, form, span, None, (), (), None, lemma, tag)))
            reach = end
            while beginnings and reach < last:
                _, _, _, _, sequels, endings = words[reach]
                keys: tuple[str, ...] = ()
                for beginning in beginnings:
                    for sequel in sequels:
                        if is_key(beginning + sequel):
                            keys += (beginning + sequel,)
                if endings:
                    analyses, beginnings = self._elided_compound(keys, beginnings, endings)
                elif keys:
                    analyses, beginnings = compounds.get(keys) or self._compound(keys)
                else:
                    break
                reach += 1
                if analyses:
                    span = (stop - length, ends[reach - 1])
                    form = normalize(text[span[0] : span[1]])
                    for lemma, tag in analyses:
                        add(_new(Token, (start, reach, form, span, None, (), (), None, lemma, tag)))
        return Lattice._ordered(tokens, last, text)

    def entries(self, form: str) -> list[DelaEntry]:
        """Those that the whole of `form` matches, as it would in a text."""
        key = plain(form)
        found = self._look(self._spellings(key))[0]
        if key.endswith("'"):
            found += self._elided.get(key[:-1].lower(), ())
        return list(dict.fromkeys(found))

    def _word(self, piece: str) -> _Word:
        written = piece.lstrip(SPACES)
        key = plain(written)
        stem = key[:-1].lower() if key.endswith("'") else ""
        if stem in self._elided:
            spellings = [f"{each}'" for each in self._spellings(key[:-1]) or [stem]]
            full_forms = list(dict.fromkeys(form for form, _ in self._elisions[stem]))
        else:
            spellings, full_forms = self._spellings(key), []
        entries, beginnings = self._look(spellings)
        gap = " " if len(written) < len(piece) else ""
        word = _Word(
            normalize(written),
            len(written),
            self._merged([*entries, *self._elided.get(stem, ())]) or _UNKNOWN,
            beginnings,
            tuple([gap + each for each in spellings]),
            tuple([gap + each for each in full_forms]),
        )
        if len(self._words) >= _MOST_KEPT:
            self._words.clear()
        if len(piece) <= _LONGEST_KEPT:
            self._words[piece] = word
        return word

    def _compound(self, keys: tuple[str, ...]) -> tuple[_Analyses, tuple[str, ...]]:
        if len(self._compounds) >= _MOST_KEPT:
            self._compounds.clear()
        entries, beginnings = self._look(keys)
        found = self._compounds[keys] = self._merged(entries), beginnings
        return found

    def _elided_compound(
        self, keys: tuple[str, ...], beginnings: tuple[str, ...], endings: tuple[str, ...]
    ) -> tuple[_Analyses, tuple[str, ...]]:
        """`parce qu'` is `parce que`, but nothing goes on from that spelling."""
        whole = (*keys, *filter(self._is_key, [a + b for a in beginnings for b in endings]))
        return (
            (self._compounds.get(whole) or self._compound(whole))[0],
            (self._compounds.get(keys) or self._compound(keys))[1],
        )

    def _look(self, keys: Iterable[str]) -> tuple[list[DelaEntry], tuple[str, ...]]:
        """The entries of these keys, and the keys that a compound goes on from."""
        found: list[DelaEntry] = []
        beginnings: tuple[str, ...] = ()
        for key in keys:
            for each in self.lists:
                goes_on, entries = each.look(key)
                found += entries
                if goes_on and key not in beginnings:
                    beginnings += (key,)
        return found, beginnings

    def _spellings(self, key: str) -> list[str]:
        """What a dictionary may have for `key`, in which a capital stands for several letters."""
        letters = self._letters
        if letters.keys().isdisjoint(key):
            return [key] if key else []
        guesses, done = [""], 0
        for index, character in enumerate(key):
            if character in letters:
                between, done = key[done:index], index + 1
                guesses = [a + between + b for a in guesses for b in letters[character]]
                if len(guesses) > _MOST_GUESSES:
                    guesses = list(filter(self._begins_key, guesses))
                    if not guesses:
                        break
        return list(filter(self._is_key, [guess + key[done:] for guess in guesses]))

    def _begins_key(self, text: str) -> bool:
        return any(next(each.keys.iterkeys(text), None) for each in self.lists)

    def _elided_entries(self, stem: str, elisions: Elisions) -> list[DelaEntry]:
        """A DELA lists some elided words without the apostrophe, as `qu,que.PRO`."""
        forms = {form for form, _ in elisions[stem]}
        found = [entry for entry in self._look([stem])[0] if entry.lemma in forms]
        found += self._look([f"{stem}'"])[0]
        for form, pos in elisions[stem]:
            found += [entry for entry in self._look([form])[0] if entry.codes[0] == pos]
        return found

    def _merged(self, entries: list[DelaEntry]) -> _Analyses:
        """Lines that differ in their inflections alone are one analysis."""
        merged: dict[tuple[str, tuple[str, ...], bool], tuple[str, ...]] = {}
        for _, lemma, codes, inflections, _ in entries:
            key = lemma, codes, not inflections
            merged[key] = merged[key] + inflections if key in merged else inflections
        tag = self._table.tag
        return tuple([(lemma, tag(codes, each)) for (lemma, codes, _), each in merged.items()])
