"""A grammar's lexical entries in the cache, unpacked a word at a time."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from cdlogic.formats.file_block import GrammarBlock
from cdlogic.grammar.grammar import Entry


class EntryRow(NamedTuple):
    """A stored lexical entry: the span of its terms in the block, and of its text in a file.

    If an edit has moved it, its terms are moved as they are read.
    """

    name: str
    stem: Sequence[str]
    block_start: int
    block_end: int
    file: int
    at: int
    end: int
    meanings: Sequence[str]


def pack_rows(
    by_word: Mapping[str, Sequence[EntryRow]], append: Callable[[bytes], Sequence[int]]
) -> list[Any]:
    """Each word's rows as JSON for the block, to which `append` adds, and an index to them."""
    encode = json.JSONEncoder(separators=(",", ":")).encode
    texts = [encode(rows) + "," for rows in by_word.values()]
    start, _ = append("".join(texts).encode())
    return [list(by_word), list(map(len, by_word.values())), start, list(map(len, texts))]


def all_rows(index: list[Any], block: GrammarBlock) -> list[EntryRow]:
    """The rows that `pack_rows` stored, word by word."""
    _, _, start, lengths = index
    text = bytes(block[start : start + sum(lengths)]).removesuffix(b",")
    return [EntryRow(*row) for rows in json.loads(b"[%b]" % text) for row in rows]


class StoredEntries(Mapping[str, list[Entry]]):
    """The entries that `pack_rows` stored. `entry` makes one of a row, once and for all."""

    def __init__(
        self, index: list[Any], block: GrammarBlock, entry: Callable[[EntryRow], Entry]
    ) -> None:
        self._entries: dict[str, list[Entry]] = {}
        words, self.counts, start, lengths = index
        self._numbers = {word: number for number, word in enumerate(words)}
        self._starts = list(accumulate(lengths, initial=start))
        self._block = block
        self._entry = entry

    def __getitem__(self, word: str) -> list[Entry]:
        if word not in self._entries:
            number = self._numbers[word]
            text = str(self._block[self._starts[number] : self._starts[number + 1] - 1], "ascii")
            # Of two threads, the first wins: entries are told apart by identity.
            self._entries.setdefault(word, [self._entry(EntryRow(*r)) for r in json.loads(text)])
        return self._entries[word]

    def __contains__(self, word: object) -> bool:
        return word in self._numbers

    def __iter__(self) -> Iterator[str]:
        return iter(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)
