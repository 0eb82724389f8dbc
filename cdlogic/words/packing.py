"""Compiles dictionary entries into the block of bytes that a `WordList` reads."""

import json
from array import array
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate

import marisa_trie

from cdlogic.collector import collector_paused
from cdlogic.words.codes import DelaEntry
from cdlogic.words.wordlist import Edit, PackedEntry, sealed
from cdlogic.words.writing import Writing, plain

_GOES_ON = -1
_FIRST_UNLISTED = 0x250


def compile_entries(entries: Iterable[DelaEntry], writing: Writing, notes: object = ()) -> bytes:
    """The bytes of a `WordList` with these entries, less their comments.

    `notes` is stored as JSON once the entries have been read, so reading may add to it.
    """
    with collector_paused():
        packer = _Packer(writing)
        for entry in entries:
            packer.add(entry.form, entry.lemma, entry.codes, entry.inflections)
        return packer.packed(notes)


class _Packer:
    """Gathers the keys of a word list with their entries, and lays them out as one block."""

    def __init__(self, writing: Writing) -> None:
        self._atoms = writing.atoms().findall
        is_word = writing.words().fullmatch
        # For each early code point, whether it is a letter that is its own plain spelling.
        self._letters = bytes([bool(is_word(chr(code))) for code in range(_FIRST_UNLISTED)])
        self._count = 0
        self._items: dict[PackedEntry, tuple[int]] = {}
        self._keys: dict[str, tuple[int, ...]] = {}  # each with the numbers of its items
        self._beginnings: set[str] = set()
        self._words: set[str] = set()  # within compounds, after any space

    def add(
        self, form: str, lemma: str, codes: tuple[str, ...], inflections: tuple[str, ...]
    ) -> None:
        self._count += 1
        key = form
        if not self._is_plain_word(form):
            key = plain(form)
            beginning = ""
            for atom in self._atoms(key):
                self._words.add(atom)
                if beginning:
                    self._beginnings.add(beginning)
                beginning += atom
        item = ("" if key == form else form, _edit(key, lemma), codes, inflections)
        number = self._items.get(item)
        if number is None:
            number = self._items[item] = (len(self._items),)
        count = len(self._keys)
        earlier = self._keys.setdefault(key, number)
        if len(self._keys) == count:
            self._keys[key] = earlier + number

    def _is_plain_word(self, form: str) -> bool:
        for character in form:
            code = ord(character)
            if code >= _FIRST_UNLISTED or not self._letters[code]:
                return False
        return True

    def packed(self, notes: object) -> bytes:
        keys = self._keys
        for word in self._words:
            keys.setdefault(word.lstrip(" "), ())
        for key in self._beginnings:
            keys[key] = (_GOES_ON, *keys.get(key, ()))
        keys.pop("", None)
        # One trie is a seventh larger than two, but is built and searched faster.
        trie = marisa_trie.Trie(keys, num_tries=1, cache_size=marisa_trie.HUGE_CACHE)
        key_id = trie.key_id
        ranks: dict[tuple[int, ...], int] = {}
        table = array("I", [0]) * len(keys)
        for key, numbers in keys.items():
            rank = ranks.get(numbers)
            if rank is None:
                rank = ranks[numbers] = len(ranks)
            table[key_id(key)] = rank
        narrow = len(ranks) <= 0xFFFF
        classes = self._classes(ranks)
        about = self._inventory() | {"entries": self._count, "notes": notes, "narrow": narrow}
        return sealed(
            [
                trie.tobytes(),
                (array("H", table) if narrow else table).tobytes(),
                array("I", accumulate(map(len, classes), initial=0)).tobytes(),
                "".join(classes).encode(),
                json.dumps(about).encode(),
            ]
        )

    def _classes(self, ranks: Iterable[tuple[int, ...]]) -> list[str]:
        written = list(map(json.JSONEncoder(separators=(",", ":")).encode, self._items))
        classes = []
        for numbers in ranks:
            own = [written[number] for number in dict.fromkeys(numbers) if number != _GOES_ON]
            classes.append(f"[{','.join(['1' if _GOES_ON in numbers else '0', *own])}]")
        return classes

    def _inventory(self) -> dict[str, object]:
        met = bytearray(0x110000)
        characters = []
        elided = []
        for key in self._keys:
            if key.endswith("'"):
                elided.append(key[:-1])
            for character in key:
                if not met[ord(character)]:
                    met[ord(character)] = 1
                    characters.append(character)
        codes = {item[2] for item in self._items}
        inflections: Counter[tuple[str, str]] = Counter()
        for item in self._items:
            for inflection in item[3]:
                inflections[item[2][0], inflection] += 1
        return {
            "inflections": [[*pair, count] for pair, count in inflections.items()],
            "elided": elided,
            "characters": "".join(sorted(characters)),
            "pos": sorted({each[0] for each in codes}),
            "codes": sorted({code for each in codes for code in each[1:]}),
        }


def _edit(key: str, lemma: str) -> Edit:
    if key == lemma:
        return ()
    if " " in key and key.count(" ") == lemma.count(" "):
        edit: Edit = ()
        for word, base in zip(key.split(" "), lemma.split(" "), strict=True):
            edit += _edit(word, base) or (0, "")
        return edit
    shared, most = 0, min(len(key), len(lemma))
    while shared < most and key[shared] == lemma[shared]:
        shared += 1
    return len(key) - shared, lemma[shared:]
