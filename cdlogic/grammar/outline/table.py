"""What propagation knows of each kind of word, packed once for all sentences."""

import sys
from array import array
from collections.abc import Iterable
from typing import NamedTuple

from cdlogic.structures.ints import Ints

BOUNDARY = 1
"""The bit of the sentence's edge, in a set of kinds of word."""


class Valence(NamedTuple):
    """What one word of the outline is, and what it asks of the rest of a sentence.

    All fields are bit sets. `kind` and `followers` are sets of kinds of word: its own, and those
    that may come next (selection). The others are sets of groups of words: those that it is in, and
    those of which it needs a member (subcategorization).
    """

    kind: int
    followers: int
    offers: int
    needs_before: int
    needs_after: int
    needs_anywhere: int = 0


ANYTHING = Valence(-1, -1, -1, 0, 0)
"""For a word of which nothing is known: it stands anywhere, and is all that others need."""


# The cells of a record: which cells of a set its kinds lie in, then where its sets begin.
LOW, HIGH, KIND, FOLLOWERS, GROUPS, RECORD = range(6)


class ProfileTable:
    """Valences by number, in cells of 32 bits. `packed` makes one, and its `blocks` restore it.

    `sets` begins with the kinds that can start a sentence. Equal sets are stored once.
    """

    def __init__(self, kind_cells: int, group_cells: int, records: bytes, sets: bytes) -> None:
        self.kind_cells, self.group_cells = kind_cells, group_cells
        self.records, self.sets = Ints(), Ints()
        self.records.extend(records)
        self.sets.extend(sets)
        self._places: dict[tuple[int, ...], int] = {}

    def add(self, profile: Valence) -> int:
        """Store a valence, and give its number."""
        kind, followers, *of_groups = profile
        # Nearly every word is of one kind, so only the cells that have its bits are kept.
        low = max(0, (kind & -kind).bit_length() - 1) // 32
        high = self.kind_cells if kind < 0 else kind.bit_length() // 32 + 1
        self.records.push_pair(low, high)
        self.records.push(self.place(high - low, kind >> 32 * low))
        self.records.push(self.place(self.kind_cells, followers))
        self.records.push(self.place(self.group_cells, *of_groups))
        return len(self) - 1

    def place(self, cells: int, *members: int) -> int:
        """Store bit sets side by side, each in so many cells, and say where they are in `sets`."""
        key = (cells, *members)
        if key not in self._places:
            self._places[key] = self.sets.size
            numbers = array("i")
            for each in members:
                numbers.frombytes(each.to_bytes(4 * cells, "little", signed=True))
            self.sets.extend(_little_endian(numbers))
        return self._places[key]

    def blocks(self) -> tuple[bytes, bytes]:
        """Its records and its sets as bytes, for the cache."""
        return self.records.to_bytes(), self.sets.to_bytes()

    def __len__(self) -> int:
        return self.records.size // RECORD

    @property
    def openers(self) -> int:
        """The kinds of word that can start a sentence."""
        return self._set_at(0, self.kind_cells)

    def can_be_followed(self, number: int) -> bool:
        """Whether any word, or the end of the sentence, can come after this valence's word."""
        followers = self.records.at[number * RECORD + FOLLOWERS]
        for cell in range(self.kind_cells):  # noqa: SIM110
            if self.sets.at[followers + cell]:
                return True
        return False

    def profile(self, number: int) -> Valence:
        """The valence with this number."""
        low, high, kind, followers, groups = [
            self.records.at[number * RECORD + cell] for cell in range(RECORD)
        ]
        cells = self.group_cells
        return Valence(
            self._set_at(kind, high - low) << 32 * low,
            self._set_at(followers, self.kind_cells),
            *[self._set_at(groups + index * cells, cells) for index in range(4)],
        )

    def _set_at(self, at: int, cells: int) -> int:
        numbers = array("i", [self.sets.at[at + cell] for cell in range(cells)])
        return int.from_bytes(_little_endian(numbers), "little", signed=True)


def packed(kinds: int, groups: int, openers: int, profiles: Iterable[Valence]) -> ProfileTable:
    """The table of these valences, for so many kinds and groups. `openers` can start a sentence."""
    table = ProfileTable(kinds // 32 + 1, groups // 32 + 1, b"", b"")
    table.place(table.kind_cells, openers)
    for profile in profiles:
        table.add(profile)
    return table


def _little_endian(numbers: "array[int]") -> bytes:
    """It converts either way."""
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers.tobytes()
