"""Looks a sentence up in compiled dictionaries, which gives its lattice.

All that depends on one word alone is worked out once and kept, so the loop over a sentence only
makes tokens, and asks the trie whether a compound goes on.
"""

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import TypeVar

from cdlogic.source import normalize
from cdlogic.words.codes import CodeTag, DelaEntry, TagTable
from cdlogic.words.lattice import Lattice, Token
from cdlogic.words.vocabulary import Vocabulary
from cdlogic.words.wordlist import Edit, WordList, edited
from cdlogic.words.writing import SPACES, Writing, plain

Elisions = Mapping[str, Sequence[tuple[str, str]]]
"""From a word without its apostrophe to the full forms and parts of speech that it stands for."""

_Lemma = TypeVar("_Lemma", str, Edit)
_Analyses = list[tuple[str, CodeTag]]
_Class = tuple[bool, list[tuple[Edit, CodeTag]]]
_UNKNOWN = [(None, None)]
# What is remembered is dropped at this size, so that memory does not grow with the text.
_MOST_KEPT = 40_000
_LONGEST_KEPT = 100
_MOST_GUESSES = 8
_new = tuple.__new__

_Word = tuple[
    str, int, Sequence[tuple[str | None, CodeTag | None]], tuple[str, ...], list[str], list[str]
]
"""A plain tuple, which unpacks faster than a named one:

- the form, its length in the text, and its analyses;
- *beginnings*: its spellings that begin a compound;
- *sequels*: what it adds to the beginning of a compound, which is a spelling after any space;
- *endings*: if it is elided, the full forms that it may end a compound with.
"""


class _AllKeys:
    """The keys of several word lists, as one container."""

    def __init__(self, lists: Sequence[WordList]) -> None:
        self._tries = [each.keys for each in lists]

    def __contains__(self, key: object) -> bool:
        for trie in self._tries:  # noqa: SIM110 - a generator would double the time this takes
            if key in trie:
                return True
        return False


class DictionaryMatcher:
    """Finds the words and compounds of a text in some word lists.

    A capital in the text also matches the small letters that `writing` allows, and an elided word
    such as `l'` also has the entries of its full forms.
    """

    def __init__(
        self, lists: Sequence[WordList], table: TagTable, writing: Writing, elisions: Elisions
    ) -> None:
        self.lists = lists
        self._table = table
        self._vocabulary = Vocabulary.of(lists, table)
        self._arguments = lists, table, writing, elisions
        self._keys: Container[str] = lists[0].keys if len(lists) == 1 else _AllKeys(lists)
        self._is_key = self._keys.__contains__
        small = writing.small_letters("".join(each.characters for each in lists))
        self._letters = {capital: (capital, *others) for capital, others in small.items()}
        self._elisions = elisions
        self._has_no_capital = frozenset(self._letters).isdisjoint
        self._elided = {stem: found for stem in elisions if (found := self._elided_entries(stem))}
        self._is_plain = writing.words().fullmatch
        self._classes: list[tuple[WordList, dict[int, _Class]]] = [(each, {}) for each in lists]
        self._pieces = writing.pieces(self._elided).findall
        self._words: dict[str, _Word] = {}
        self._compounds: dict[tuple[str, ...], tuple[_Analyses, tuple[str, ...]]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return DictionaryMatcher, self._arguments

    def lattice(self, text: str) -> Lattice:
        """A sentence's lattice: a token for each analysis. An unknown word has one, untagged."""
        words: list[_Word] = []
        ends: list[int] = []
        at = 0
        for piece in self._pieces(text.rstrip(SPACES)):
            words.append(self._words.get(piece) or self._word(piece))
            at += len(piece)
            ends.append(at)
        tokens: list[Token] = []
        for start in range(len(words)):
            form, length, analyses, beginnings, _, _ = words[start]
            span = (ends[start] - length, ends[start])
            for lemma, tag in analyses:
                fields = (start, start + 1, form, span, None, (), (), None, lemma, tag)
                tokens.append(_new(Token, fields))
            if beginnings:
                self._add_compounds(tokens, text, words, ends, start, beginnings)
        lattice = Lattice._ordered(tokens, len(words), text)
        lattice.vocabulary = self._vocabulary
        return lattice

    def _add_compounds(
        self,
        tokens: list[Token],
        text: str,
        words: list[_Word],
        ends: list[int],
        start: int,
        beginnings: tuple[str, ...],
    ) -> None:
        reach = start + 1
        while beginnings and reach < len(words):
            _, _, _, _, sequels, endings = words[reach]
            keys: tuple[str, ...] = ()
            for beginning in beginnings:
                for sequel in sequels:
                    key = beginning + sequel
                    if key in self._keys:
                        keys += (key,)
            if endings:
                analyses, beginnings = self._elided_compound(keys, beginnings, endings)
            elif keys:
                analyses, beginnings = self._compounds.get(keys) or self._compound(keys)
            else:
                return
            reach += 1
            if analyses:
                span = (ends[start] - words[start][1], ends[reach - 1])
                form = normalize(text[span[0] : span[1]])
                for lemma, tag in analyses:
                    fields = (start, reach, form, span, None, (), (), None, lemma, tag)
                    tokens.append(_new(Token, fields))

    def entries(self, form: str) -> list[DelaEntry]:
        """The entries that the whole of `form` matches, as it would in a text."""
        key = plain(form)
        found = self._entries(*self._spellings(key))
        if key.endswith("'"):
            found += self._elided.get(key[:-1].lower(), ())
        return list(dict.fromkeys(found))

    def _word(self, piece: str) -> _Word:
        form = key = written = piece.lstrip(SPACES)
        if not self._is_plain(written):
            form, key = normalize(written), plain(written)
        gap = " " if len(written) < len(piece) else ""
        endings: list[str] = []
        stem = key[:-1].lower() if key.endswith("'") else ""
        if stem in self._elided:
            spellings = [f"{each}'" for each in self._spellings(key[:-1]) or [stem]]
            analyses, beginnings = self._look(spellings)
            own = [(e.lemma, self._table.tag(e.codes, e.inflections)) for e in self._elided[stem]]
            analyses = self._merged([*analyses, *own])
            endings = list(dict.fromkeys([gap + full for full, _ in self._elisions[stem]]))
        else:
            spellings = self._spellings(key)
            analyses, beginnings = self._look(spellings)
        sequels = [gap + each for each in spellings]
        word = (form, len(written), analyses or _UNKNOWN, beginnings, sequels, endings)
        if len(self._words) >= _MOST_KEPT:
            self._words.clear()
        if len(piece) <= _LONGEST_KEPT:
            self._words[piece] = word
        return word

    def _compound(self, keys: tuple[str, ...]) -> tuple[_Analyses, tuple[str, ...]]:
        if len(self._compounds) >= _MOST_KEPT:
            self._compounds.clear()
        found = self._compounds[keys] = self._look(keys)
        return found

    def _elided_compound(
        self, keys: tuple[str, ...], beginnings: tuple[str, ...], endings: list[str]
    ) -> tuple[_Analyses, tuple[str, ...]]:
        """`parce qu'` is `parce que`, but nothing goes on from that spelling."""
        whole = (*keys, *filter(self._is_key, [a + b for a in beginnings for b in endings]))
        return (
            (self._compounds.get(whole) or self._compound(whole))[0],
            (self._compounds.get(keys) or self._compound(keys))[1],
        )

    def _look(self, keys: Iterable[str]) -> tuple[_Analyses, tuple[str, ...]]:
        """The analyses of these keys, and the keys that a compound goes on from."""
        found: list[tuple[str, CodeTag]] = []
        beginnings: tuple[str, ...] = ()
        needs_merging = False
        for key in keys:
            for words, classes in self._classes:
                rank = words.rank(key)
                if rank is None:
                    continue
                goes_on, edits = classes.get(rank) or self._class(words, classes, rank)
                if found and edits:
                    needs_merging = True
                for edit, tag in edits:
                    found.append((edited(key, edit) if edit else key, tag))
                if goes_on and key not in beginnings:
                    beginnings += (key,)
        return self._merged(found) if needs_merging else found, beginnings

    def _class(self, words: WordList, classes: dict[int, _Class], rank: int) -> _Class:
        if len(classes) >= _MOST_KEPT:
            classes.clear()
        goes_on, items = words.class_at(rank)
        edits = [(edit, self._table.tag(codes, each)) for _, edit, codes, each in items]
        classes[rank] = goes_on, self._merged(edits)
        return classes[rank]

    def _entries(self, *keys: str) -> list[DelaEntry]:
        return [entry for key in keys for words in self.lists for entry in words.entries(key)]

    def _spellings(self, key: str) -> list[str]:
        """What a dictionary may have for `key`, in which a capital stands for several letters."""
        letters = self._letters
        if self._has_no_capital(key):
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

    def _elided_entries(self, stem: str) -> list[DelaEntry]:
        """A DELA lists some elided words without the apostrophe, as `qu,que.PRO`.

        One that is listed with it is as written, and borrows only for other parts of speech.
        """
        full = self._elisions[stem]
        forms, kinds = {form for form, _ in full}, {pos for _, pos in full}
        found = [e for e in self._entries(stem) if e.lemma in forms or e.codes[0] in kinds]
        written = self._entries(f"{stem}'")
        for form, pos in full:
            if all(entry.codes[0] != pos for entry in written):
                found += [entry for entry in self._entries(form) if entry.codes[0] == pos]
        return found + written

    def _merged(self, analyses: list[tuple[_Lemma, CodeTag]]) -> list[tuple[_Lemma, CodeTag]]:
        """Lines that differ in their inflections alone are one analysis."""
        merged: dict[object, tuple[_Lemma, CodeTag]] = {}
        for lemma, tag in analyses:
            key = lemma, tag.codes, not tag.inflections
            if key in merged:
                tag = self._table.tag(tag.codes, merged[key][1].inflections + tag.inflections)
            merged[key] = lemma, tag
        return list(merged.values())
