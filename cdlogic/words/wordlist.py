"""A compiled dictionary: one block of bytes, which is read in place and so can be memory-mapped.

A trie numbers the *keys*: the plain spelling of each form, each beginning of a compound, and each
word within one. A table gives each key its *class*: whether a compound goes on from it, and its
entries, with the lemma as an edit of the key. Forms that inflect alike share a class, so there are
few of them, and one is decoded when it is first needed.
"""

import json
import struct
import zlib
from array import array
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any

import marisa_trie

from cdlogic.collector import collector_paused
from cdlogic.words.codes import DelaEntry
from cdlogic.words.writing import Writing, plain

_MAGIC = b"cdldic01"
# The magic, a checksum of the rest, and the lengths of the five parts.
_HEADER = struct.Struct("<8sI5Q4x")
_GOES_ON = -1

# For each word of the key, or for all of it: how many characters to cut, and what to add.
Edit = tuple[int | str, ...]
# The form if it is not the key, the edit, and the codes with the inflections.
Item = tuple[str, Edit, tuple[str, ...], tuple[str, ...]]


class WordList:
    """`data` is what `compile_entries` gave. If it is not, or is damaged: ValueError."""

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
        self.characters: str = about["characters"]
        self.size: int = about["entries"]
        self.notes: Any = about["notes"]
        self._table = table.cast("H") if about["narrow"] else table.cast("I")
        self._offsets = offsets.cast("I")

    def rank(self, key: str) -> int | None:
        """The number of the key's class."""
        number = self.keys.get(key)
        return None if number is None else self._table[number]

    def class_at(self, rank: int) -> tuple[bool, list[Item]]:
        """Whether a compound goes on from its keys, and their entries."""
        stored = self._classes[self._offsets[rank] : self._offsets[rank + 1]]
        goes_on, *items = json.loads(str(stored, "ascii"))
        return goes_on, [(form, tuple(edit), tuple(a), tuple(b)) for form, edit, a, b in items]

    def entries(self, key: str) -> list[DelaEntry]:
        rank = self.rank(key)
        return [
            DelaEntry(form or key, edited(key, edit), codes, inflections)
            for form, edit, codes, inflections in ([] if rank is None else self.class_at(rank)[1])
        ]

    def __reduce__(self) -> tuple[object, ...]:
        return WordList, (bytes(self._data),)


def compile_entries(entries: Iterable[DelaEntry], writing: Writing, notes: object = ()) -> bytes:
    """`notes` is stored as JSON, once the entries have been read. Comments are not kept."""
    with collector_paused():
        items: dict[Item, tuple[int]] = {}
        keys: dict[str, tuple[int, ...]] = {}
        compounds = []
        is_word = writing.words().fullmatch
        count = 0
        for form, lemma, codes, inflections, _ in entries:
            count += 1
            key = form
            if not is_word(form):
                key = plain(form)
                compounds.append(key)
            item = ("" if key == form else form, _edit(key, lemma), codes, inflections)
            number = items.get(item) or items.setdefault(item, (len(items),))
            keys[key] = keys[key] + number if key in keys else number
        _add_parts(keys, compounds, writing)
        keys.pop("", None)
        return _packed(keys, list(items), {"entries": count, "notes": notes})


def _add_parts(keys: dict[str, tuple[int, ...]], compounds: list[str], writing: Writing) -> None:
    atoms = writing.atoms().findall
    beginnings: set[str] = set()
    words: set[str] = set()
    for key in compounds:
        parts = atoms(key)
        words.update(parts)
        beginnings.update(accumulate(parts[:-1]))
    for word in words:
        keys.setdefault(word.lstrip(" "), ())
    for key in beginnings:
        keys[key] = (_GOES_ON, *keys.get(key, ()))


def _packed(keys: dict[str, tuple[int, ...]], items: list[Item], about: dict[str, Any]) -> bytes:
    trie = marisa_trie.Trie(keys, num_tries=2)
    ranks = {numbers: rank for rank, numbers in enumerate(dict.fromkeys(keys.values()))}
    narrow = len(ranks) <= 0xFFFF
    table = array("H" if narrow else "I", [0]) * len(keys)
    for number, numbers in zip(map(trie.key_id, keys), keys.values(), strict=True):
        table[number] = ranks[numbers]
    written = list(map(json.JSONEncoder(separators=(",", ":")).encode, items))
    classes = [
        "[{}]".format(
            ",".join(
                [
                    "1" if _GOES_ON in numbers else "0",
                    *(written[n] for n in dict.fromkeys(numbers) if n != _GOES_ON),
                ]
            )
        )
        for numbers in ranks
    ]
    about |= {"narrow": narrow, "characters": "".join(sorted(set("".join(keys))))}
    parts = [
        trie.tobytes(),
        table.tobytes(),
        array("I", accumulate(map(len, classes), initial=0)).tobytes(),
        "".join(classes).encode(),
        json.dumps(about).encode(),
    ]
    lengths = list(map(len, parts))
    body = b"".join(part.ljust(_padded(len(part)), b"\0") for part in parts)
    checksum = zlib.crc32(body, zlib.crc32(_HEADER.pack(_MAGIC, 0, *lengths)[12:]))
    return _HEADER.pack(_MAGIC, checksum, *lengths) + body


def _padded(length: int) -> int:
    """The trie and the tables are read as aligned words."""
    return -(-length // 8) * 8


def _edit(key: str, lemma: str) -> Edit:
    if key == lemma:
        return ()
    if " " in key and key.count(" ") == lemma.count(" "):
        edit: Edit = ()
        for word, base in zip(key.split(" "), lemma.split(" "), strict=True):
            edit += _edit(word, base) or (0, "")
        return edit
    stem = lemma[: len(key)]
    while not key.startswith(stem):
        stem = stem[:-1]
    return len(key) - len(stem), lemma[len(stem) :]


def edited(key: str, edit: Any) -> str:
    if not edit:
        return key
    if len(edit) == 2:
        return f"{key[: len(key) - edit[0]]}{edit[1]}"
    steps: Iterator[tuple[str, int, str]] = zip(key.split(" "), edit[::2], edit[1::2], strict=True)
    return " ".join([word[: len(word) - cut] + added for word, cut, added in steps])
