"""Removes from a lattice, up to a fixpoint, the words that no path can use.

A word goes if nothing that may precede it is left, or nothing that may follow it, or if no path
through it has a word that it needs. All of that is done on bit sets.
"""

from cdlogic.grammar.outline import table as _table
from cdlogic.grammar.outline.table import ProfileTable
from cdlogic.structures.ints import Ints

# What became of an arc. To a NEED is added REASONS times the number of the missing group.
ALIVE, NOTHING_BEFORE, NOTHING_AFTER, NEED_BEFORE, NEED_AFTER, NEED_ANYWHERE = range(6)
RULED_OUT, REASONS = 6, 7

# The same, which the .pxd makes C ints.
_NOTHING_BEFORE, _NOTHING_AFTER, _REASONS = NOTHING_BEFORE, NOTHING_AFTER, REASONS
_NEED_BEFORE, _NEED_AFTER, _NEED_ANYWHERE = NEED_BEFORE, NEED_AFTER, NEED_ANYWHERE
_RULED_OUT = RULED_OUT
_LOW, _HIGH, _KIND = _table.LOW, _table.HIGH, _table.KIND
_FOLLOWERS, _GROUPS, _RECORD = _table.FOLLOWERS, _table.GROUPS, _table.RECORD


class Propagator:
    """Arc consistency on a lattice: removes each arc whose valence the others cannot meet.

    An arc is one alternative of a word. Add the arcs in order of their start, each with the number
    of its valence in `table`. Then `run`, and read each one's `outcome`.
    """

    def __init__(self, table: ProfileTable) -> None:
        self._use(table)
        self.arcs = Ints()  # start, end, the record of its valence, outcome
        # For each vertex: kinds, then the groups before it, then the groups after it.
        self._vertices = Ints()

    def _use(self, table: ProfileTable) -> None:
        self._records, self._sets = table.records, table.sets
        self._kind_cells, self._group_cells = table.kind_cells, table.group_cells
        self._stride = self._kind_cells + 2 * self._group_cells

    def clear(self) -> None:
        self.arcs.size = 0

    def add_arc(self, start: int, end: int, profile: int) -> None:
        self.arcs.push_pair(start, end)
        self.arcs.push_pair(profile * _RECORD, 0)

    def set_arc(self, arc: int, profile: int, is_ruled_out: bool) -> None:
        """Give an arc another valence, and rule it out or in, for `run_again`."""
        self.arcs.at[4 * arc + 2] = profile * _RECORD
        self.arcs.at[4 * arc + 3] = _RULED_OUT if is_ruled_out else 0

    def run_again(self, last: int) -> list[int]:
        """Propagate afresh from all that is not ruled out, and list the arcs that change."""
        arcs, before = self.arcs.at, Ints((self.arcs.size >> 2) + 1)
        for arc in range(self.arcs.size >> 2):
            before.push(arcs[4 * arc + 3])
            if arcs[4 * arc + 3] != _RULED_OUT:
                arcs[4 * arc + 3] = 0
        self.run(last)
        changed = []
        for arc in range(before.size):
            if before.at[arc] != arcs[4 * arc + 3]:
                changed.append(arc)
        return changed

    def outcome(self, arc: int) -> int:
        """ALIVE, which is 0, or the reason why an arc was removed."""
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
        arcs, records = self.arcs.at, self._records.at
        kinds, groups = self._kind_cells, self._group_cells
        self._reset(last, 0, kinds + groups)
        self._include(0, self._sets, 0, kinds)
        removed = 0
        for arc in range(0, self.arcs.size, 4):
            if arcs[arc + 3]:
                continue
            start, end = arcs[arc] * self._stride, arcs[arc + 1] * self._stride
            record = arcs[arc + 2]
            low, high = records[record + _LOW], records[record + _HIGH]
            offers = records[record + _GROUPS]
            if not self._overlap(records[record + _KIND], start + low, high - low):
                arcs[arc + 3] = _NOTHING_BEFORE
            else:
                arcs[arc + 3] = self._unmet(
                    offers + groups, start + kinds, start + kinds, _NEED_BEFORE
                )
            if arcs[arc + 3]:
                removed += 1
            else:
                self._include(end, self._sets, records[record + _FOLLOWERS], kinds)
                self._include(end + kinds, self._sets, offers, groups)
                self._include(end + kinds, self._vertices, start + kinds, groups)
        return removed

    def _backward(self, last: int) -> int:
        arcs, records = self.arcs.at, self._records.at
        kinds, groups = self._kind_cells, self._group_cells
        self._reset(last, 0, kinds)
        self._reset(last, kinds + groups, groups)
        self._vertices.at[last * self._stride] = 1
        removed = 0
        for arc in range(self.arcs.size - 4, -4, -4):
            if arcs[arc + 3]:
                continue
            start, end = arcs[arc] * self._stride, arcs[arc + 1] * self._stride
            record = arcs[arc + 2]
            offers = records[record + _GROUPS]
            after = end + kinds + groups
            if not self._overlap(records[record + _FOLLOWERS], end, kinds):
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
                low, high = records[record + _LOW], records[record + _HIGH]
                self._include(start + low, self._sets, records[record + _KIND], high - low)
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
        for cell in range(cells):  # noqa: SIM110
            if sets[kinds + cell] & vertices[vertex + cell]:
                return True
        return False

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
