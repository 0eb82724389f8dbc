"""The kernel's containers: an array of C ints, a hash table keyed by two, and an array of counts.

Kernel modules are ordinary Python. The .pxd file beside each one tells Cython the C types.
"""

from array import array
from typing import TYPE_CHECKING

from cdlogic.errors import LimitError

try:
    import cython
except ImportError:
    if not TYPE_CHECKING:
        from types import SimpleNamespace

        globals()["cython"] = SimpleNamespace(compiled=False)

COMPILED: bool = cython.compiled

ABSENT = -(2**31)
_SMALL, _LARGE = 2**31, 2**62


def fingerprint(data: bytes) -> int:
    """A hash of 30 bits. Compiled, it takes a fraction of the time of Python's own."""
    if cython.compiled:
        return mix_words(data)  # type: ignore[name-defined,no-any-return]  # noqa: F821
    return hash(data) & (1 << 30) - 1


class Ints:
    """A growing array of C ints, whose content is `at[:size]`.

    Compiled, `at` is a bare pointer: it checks no bounds, and is stale once the array has grown.
    """

    at: "array[int]"

    def __init__(self, capacity: int = 64) -> None:
        self._cells = array("i")
        self.size = 0
        self.capacity = 0
        self._grow(capacity)

    def _grow(self, capacity: int) -> None:
        if capacity > 1 << 29:
            raise LimitError("a structure or a chart outgrew the kernel's arrays")
        if cython.compiled:
            zero_extend(self._cells, capacity)  # type: ignore[name-defined]  # noqa: F821
            self.at = self._cells.data.as_ints  # type: ignore[attr-defined]
        else:
            self._cells.frombytes(bytes(4 * (capacity - self.capacity)))
            self.at = self._cells
        self.capacity = capacity

    def reserve(self, more: int) -> None:
        """Make room for `more` cells after `size`. Cells that were never written hold 0."""
        if self.size + more > self.capacity:
            self._grow(max(self.size + more, self.capacity + self.capacity // 2))

    def push(self, value: int) -> None:
        if self.size == self.capacity:
            self._grow(2 * self.capacity)
        self.at[self.size] = value
        self.size += 1

    def push_pair(self, first: int, second: int) -> None:
        if self.size + 2 > self.capacity:
            self._grow(2 * self.capacity + 2)
        self.at[self.size] = first
        self.at[self.size + 1] = second
        self.size += 2

    def extend(self, data: bytes) -> None:
        count = len(data) // 4
        self.reserve(count)
        if cython.compiled:
            copy_in(self.at, self.size, data)  # type: ignore[name-defined]  # noqa: F821
        else:
            self._cells[self.size : self.size + count] = array("i", data)
        self.size += count

    def to_bytes(self) -> bytes:
        if cython.compiled:
            return copy_out(self.at, self.size)  # type: ignore[name-defined,no-any-return]  # noqa: F821
        return self._cells[: self.size].tobytes()


class PairTable:
    """Maps two non-negative ints to an int, by open addressing. `get` gives ABSENT for a miss."""

    def __init__(self) -> None:
        self.count = 0
        self._mask = 255
        self._slots = Ints(3 * 256)

    def _slot(self, first: int, second: int) -> int:
        # A slot is (first + 1, second, value), so that a zeroed one is free.
        slots = self._slots.at
        mixed = first
        mixed = mixed * 0x1E3779B1 + second
        mixed = ((mixed ^ (mixed >> 29)) & 0x7FFFFFFF) * 0x2545F491
        index = (mixed >> 24) & self._mask
        while slots[3 * index] and (
            slots[3 * index] != first + 1 or slots[3 * index + 1] != second
        ):
            index = (index + 1) & self._mask
        return 3 * index

    def get(self, first: int, second: int) -> int:
        slot = self._slot(first, second)
        return self._slots.at[slot + 2] if self._slots.at[slot] else ABSENT

    def put(self, first: int, second: int, value: int) -> None:
        if 2 * self.count > self._mask:
            self._double()
        slot = self._slot(first, second)
        slots = self._slots.at
        if not slots[slot]:
            self.count += 1
        slots[slot] = first + 1
        slots[slot + 1] = second
        slots[slot + 2] = value

    def _double(self) -> None:
        old = self._slots
        old_count = self._mask + 1
        self._slots = Ints(6 * old_count)
        self._mask = 2 * old_count - 1
        for index in range(old_count):
            if old.at[3 * index]:
                slot = self._slot(old.at[3 * index] - 1, old.at[3 * index + 1])
                for cell in range(3):
                    self._slots.at[slot + cell] = old.at[3 * index + cell]


class Counts:
    """Exact natural numbers in cells, which are machine integers until they overflow."""

    _at: "array[int]"

    def __init__(self) -> None:
        self._cells = array("q")
        self._size = self._capacity = 0
        self._large: dict[int, int] = {}  # for the cells that hold -1

    def allot(self, count: int) -> int:
        """The first of so many new cells, which hold 0."""
        self._size += count
        if self._size > self._capacity:
            self._cells.frombytes(bytes(8 * (self._size + 256)))
            self._capacity = len(self._cells)
            if cython.compiled:
                self._at = self._cells.data.as_longlongs  # type: ignore[attr-defined]
            else:
                self._at = self._cells
        return self._size - count

    def get(self, cell: int) -> int:
        return self._at[cell] if self._at[cell] >= 0 else self._large[cell]

    def add(self, cell: int, amount: int) -> None:
        total = self.get(cell) + amount
        if total < _LARGE:
            self._at[cell] = total
        else:
            self._at[cell] = -1
            self._large[cell] = total

    def add_product(self, cell: int, first: int, second: int, factor: int) -> None:
        """Add to one cell the product of two others and a factor."""
        product = _times(_times(self._at[first], self._at[second]), factor)
        if product >= 0 and 0 <= self._at[cell] < _LARGE - product:
            self._at[cell] += product
        else:
            self.add(cell, self.get(first) * self.get(second) * factor)


def _times(first: int, second: int) -> int:
    """The product, or -1 if that is too large for a cell or either of them was."""
    if first < 0 or second < 0:
        return -1
    if (first < _SMALL and second < _SMALL) or not second or first < _LARGE // second:
        return first * second
    return -1
