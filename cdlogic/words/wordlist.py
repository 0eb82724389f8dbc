"""A compiled dictionary: one block of bytes, which is read in place and so can be memory-mapped.

A trie numbers the *keys*: the plain spelling of each form, each beginning of a compound, and each
word within one. A table gives each key its *class*: whether a compound goes on from it, and its
entries, with the lemma as an edit of the key. Forms that inflect alike share a class, so there are
few of them, and one is decoded when it is first needed.
"""

import json
import struct
import zlib
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import marisa_trie

from cdlogic.words.codes import DelaEntry

_MAGIC = b"cdldic01"
# The magic, a checksum of the rest, and the lengths of the five parts.
_HEADER = struct.Struct("<8sI5Q4x")

# For each word of the key, or for all of it: how many characters to cut, and what to add.
Edit = tuple[int | str, ...]
# The form if it is not the key, the edit, and the codes with the inflections.
PackedEntry = tuple[str, Edit, tuple[str, ...], tuple[str, ...]]


class WordList:
    """A compiled dictionary, looked up in place.

    `data` is what `packing.compile_entries` gave. Anything else, or damage, is a ValueError.
    """

    def __init__(self, data: Any) -> None:
        self._data = view = memoryview(data)
        if len(view) < _HEADER.size:
            raise ValueError("the compiled dictionary is cut short")
        magic, checksum, *lengths = _HEADER.unpack(view[: _HEADER.size])
        if magic != _MAGIC or zlib.crc32(view[12:]) != checksum:
            raise ValueError("the compiled dictionary is damaged")
        starts = accumulate(map(_padded, lengths), initial=_HEADER.size)
        trie, table, offsets, self._classes, index = (
            view[start : start + length] for start, length in zip(starts, lengths, strict=False)
        )
        about = json.loads(bytes(index))
        self.keys = marisa_trie.Trie().map(trie)
        """It reads `data`, but does not keep it alive: hold the word list as long as its keys."""
        self.characters: str = about["characters"]
        self.parts_of_speech: list[str] = about["pos"]
        self.codes: list[str] = about["codes"]
        """Those that come after a part of speech."""
        self.inflections: list[tuple[str, str, int]] = about["inflections"]
        """Each after a part of speech, with the number of ways in which forms have it."""
        self.elided: list[str] = about["elided"]
        """The keys that end in an apostrophe, without it."""
        self.size: int = about["entries"]
        self.notes: Any = about["notes"]
        self._table = table.cast("H") if about["narrow"] else table.cast("I")
        self._offsets = offsets.cast("I")

    def rank(self, key: str) -> int | None:
        """The number of the key's class."""
        number = self.keys.get(key)
        return None if number is None else self._table[number]

    def class_at(self, rank: int) -> tuple[bool, list[PackedEntry]]:
        """Whether a compound goes on from its keys, and their entries."""
        stored = self._classes[self._offsets[rank] : self._offsets[rank + 1]]
        goes_on, *items = json.loads(str(stored, "ascii"))
        return goes_on, [(form, tuple(edit), tuple(a), tuple(b)) for form, edit, a, b in items]

    def entries(self, key: str) -> list[DelaEntry]:
        """The entries filed under a key, which is a form in its plain spelling."""
        rank = self.rank(key)
        return [
            DelaEntry(form or key, edited(key, edit), codes, inflections)
            for form, edit, codes, inflections in ([] if rank is None else self.class_at(rank)[1])
        ]

    def __reduce__(self) -> tuple[object, ...]:
        return WordList, (bytes(self._data),)


def sealed(parts: list[bytes]) -> bytes:
    """The trie, the table, the offsets of the classes, the classes and the index, as one block."""
    lengths = list(map(len, parts))
    body = b"".join(part.ljust(_padded(len(part)), b"\0") for part in parts)
    checksum = zlib.crc32(body, zlib.crc32(_HEADER.pack(_MAGIC, 0, *lengths)[12:]))
    return _HEADER.pack(_MAGIC, checksum, *lengths) + body


def _padded(length: int) -> int:
    """The trie and the tables are read as aligned words."""
    return -(-length // 8) * 8


def edited(key: str, edit: Any) -> str:
    """The lemma that an `Edit` makes of a key."""
    if not edit:
        return key
    if len(edit) == 2:
        return f"{key[: len(key) - edit[0]]}{edit[1]}"
    steps: Iterator[tuple[str, int, str]] = zip(key.split(" "), edit[::2], edit[1::2], strict=True)
    return " ".join([word[: len(word) - cut] + added for word, cut, added in steps])
