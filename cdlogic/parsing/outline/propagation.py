"""Removes from a lattice, up to a fixpoint, the words that no path can use.

A word goes if nothing that may precede it is left, or nothing that may follow it, or if no path
through it has a word that it needs. All of that is done on bit sets.
"""

import sys
from array import array
from typing import NamedTuple

from cdlogic.structures.ints import Ints

BOUNDARY = 1
"""The bit of the sentence's edge, in a set of kinds of word."""

# What became of an arc. To a NEED is added REASONS times the number of the missing group.
ALIVE, NOTHING_BEFORE, NOTHING_AFTER, NEED_BEFORE, NEED_AFTER, NEED_ANYWHERE, REASONS = range(7)

# The same, which the .pxd makes C ints.
_NOTHING_BEFORE, _NOTHING_AFTER, _REASONS = NOTHING_BEFORE, NOTHING_AFTER, REASONS
_NEED_BEFORE, _NEED_AFTER, _NEED_ANYWHERE = NEED_BEFORE, NEED_AFTER, NEED_ANYWHERE


class Profile(NamedTuple):
    """Selection is by sets of kinds of word. Subcategorization is by sets of groups of words."""

    kind: int
    followers: int
    offers: int
    needs_before: int
    needs_after: int
    needs_anywhere: int = 0


ANYTHING = Profile(-1, -1, -1, 0, 0)
"""For a word of which nothing is known: it stands anywhere, and is all that others need."""


class Propagator:
    """`openers` are the kinds that can start a sentence. Arcs are added in order of their start."""

    def __init__(self, kinds: int, groups: int, openers: int) -> None:
        self._kind_cells = kinds // 32 + 1
        self._group_cells = groups // 32 + 1
        self._sets = Ints()
        self._add_set(openers, self._kind_cells)
        self.arcs = Ints()  # start, end, profile, outcome
        # For each vertex: kinds, then the groups before it, then the groups after it.
        self._vertices = Ints()
        self._stride = self._kind_cells + 2 * self._group_cells

    def _add_set(self, members: int, cells: int) -> None:
        numbers = array("i", members.to_bytes(4 * cells, "little", signed=True))
        if sys.byteorder == "big":
            numbers.byteswap()
        self._sets.extend(numbers.tobytes())

    def add_profile(self, profile: Profile) -> int:
        """The handle by which arcs have this profile."""
        # Nearly every word is of one kind, so the two cells before the sets say where its bits are.
        kind = profile.kind
        lowest = max(0, (kind & -kind).bit_length() - 1) // 32
        self._sets.push_pair(lowest, self._kind_cells if kind < 0 else kind.bit_length() // 32 + 1)
        handle = self._sets.size
        for index, members in enumerate(profile):
            self._add_set(members, self._kind_cells if index < 2 else self._group_cells)
        return handle

    def clear(self) -> None:
        self.arcs.size = 0

    def add_arc(self, start: int, end: int, profile: int) -> None:
        self.arcs.push_pair(start, end)
        self.arcs.push_pair(profile, 0)

    def outcome(self, arc: int) -> int:
        return self.arcs.at[4 * arc + 3]

    def run(self, last: int) -> int:
        """Propagate over the vertices up to `last`, and say how many arcs were removed."""
        self._vertices.reserve((last + 1) * self._stride)
        removed = self._forward(last)
        while True:
            more = self._backward(last)
            removed += more
            if more:
                more = self._forward(last)
                removed += more
            if not more:
                return removed

    def _forward(self, last: int) -> int:
        arcs, kinds, groups = self.arcs.at, self._kind_cells, self._group_cells
        self._reset(last, 0, kinds + groups)
        self._include(0, self._sets, 0, kinds)
        removed = 0
        for arc in range(0, self.arcs.size, 4):
            if arcs[arc + 3]:
                continue
            start, end = arcs[arc] * self._stride, arcs[arc + 1] * self._stride
            offers = arcs[arc + 2] + 2 * kinds
            low, high = self._sets.at[arcs[arc + 2] - 2], self._sets.at[arcs[arc + 2] - 1]
            if not self._overlap(arcs[arc + 2] + low, start + low, high - low):
                arcs[arc + 3] = _NOTHING_BEFORE
            else:
                arcs[arc + 3] = self._unmet(
                    offers + groups, start + kinds, start + kinds, _NEED_BEFORE
                )
            if arcs[arc + 3]:
                removed += 1
            else:
                self._include(end, self._sets, arcs[arc + 2] + kinds, kinds + groups)
                self._include(end + kinds, self._vertices, start + kinds, groups)
        return removed

    def _backward(self, last: int) -> int:
        arcs, kinds, groups = self.arcs.at, self._kind_cells, self._group_cells
        self._reset(last, 0, kinds)
        self._reset(last, kinds + groups, groups)
        self._vertices.at[last * self._stride] = 1
        removed = 0
        for arc in range(self.arcs.size - 4, -4, -4):
            if arcs[arc + 3]:
                continue
            start, end = arcs[arc] * self._stride, arcs[arc + 1] * self._stride
            offers = arcs[arc + 2] + 2 * kinds
            after = end + kinds + groups
            if not self._overlap(arcs[arc + 2] + kinds, end, kinds):
                arcs[arc + 3] = _NOTHING_AFTER
            else:
                arcs[arc + 3] = self._unmet(offers + 2 * groups, after, after, _NEED_AFTER)
            if not arcs[arc + 3]:
                arcs[arc + 3] = self._unmet(
                    offers + 3 * groups, start + kinds, after, _NEED_ANYWHERE
                )
            if arcs[arc + 3]:
                removed += 1
            else:
                low, high = self._sets.at[arcs[arc + 2] - 2], self._sets.at[arcs[arc + 2] - 1]
                self._include(start + low, self._sets, arcs[arc + 2] + low, high - low)
                self._include(start + kinds + groups, self._sets, offers, groups)
                self._include(start + kinds + groups, self._vertices, after, groups)
        return removed

    def _reset(self, last: int, first: int, cells: int) -> None:
        vertices = self._vertices.at
        for vertex in range(last + 1):
            at = vertex * self._stride + first
            for cell in range(cells):
                vertices[at + cell] = 0

    def _include(self, target: int, source: Ints, at: int, cells: int) -> None:
        vertices, members = self._vertices.at, source.at
        for cell in range(cells):
            vertices[target + cell] |= members[at + cell]

    def _overlap(self, kinds: int, vertex: int, cells: int) -> bool:
        sets, vertices = self._sets.at, self._vertices.at
        common = 0
        for cell in range(cells):
            common |= sets[kinds + cell] & vertices[vertex + cell]
        return common != 0

    def _unmet(self, needs: int, one: int, other: int, reason: int) -> int:
        """The outcome for the first needed group that is in neither set, or 0."""
        sets, vertices = self._sets.at, self._vertices.at
        for cell in range(self._group_cells):
            missing = sets[needs + cell] & ~(vertices[one + cell] | vertices[other + cell])
            if missing:
                bit = 0
                while not missing >> bit & 1:
                    bit += 1
                return reason + _REASONS * (32 * cell + bit)
        return 0
