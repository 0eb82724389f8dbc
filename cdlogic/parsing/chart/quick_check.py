"""The quick check: types at a few paths, which are compared before two structures are unified."""

from contextlib import suppress

from cdlogic.errors import InputError
from cdlogic.structures import signature as _signature
from cdlogic.structures import workspace as _workspace
from cdlogic.structures.ints import Ints, PairTable
from cdlogic.structures.workspace import Workspace

# Declared in the .pxd, which makes them C ints.
_MISSING, _TOP, _OPAQUE = _workspace.MISSING, _signature.TOP, _signature.OPAQUE
_BITS = 30
_ALL_FIT = -1  # in place of a row that rules no state out
_FEWEST_INDEXED = 100  # fewer states are quicker to check one by one


class QuickCheck:
    """The types of each state at the `paths` that fail most, to rule steps out without unifying.

    States are noted in the order of their numbers, and `starts` has where their `cells` are. A
    passive one has a type for every path. An active one has a *check*: a count, then (path, type)
    wherever its next daughter is constrained.

    The paths form a `tree`, of which each slot is (the slot above, a feature), and `slots` has the
    slot of each path. Those below a slot come right after it.

    With `introducers`, the type that introduces each feature, a check may have what its types
    *imply*. A list of optional items has no first item. But if the phrase has one, the meet will
    bring the constraint that it is optional, so the check asks for that at once.
    """

    def __init__(
        self, space: Workspace, paths: list[tuple[int, ...]], introducers: dict[int, int]
    ) -> None:
        self._space = space
        self.signature = space.signature
        self._introducers = introducers
        prefixes = sorted({()} | {path[: n + 1] for path in paths for n in range(len(path))})
        numbers = {prefix: slot for slot, prefix in enumerate(prefixes)}
        self.tree, self.slots = Ints(), Ints()
        self._ends = Ints(len(prefixes))  # for each slot, the next one that is not below it
        for slot, prefix in enumerate(prefixes):
            self.tree.push_pair(numbers[prefix[:-1]], prefix[-1] if prefix else 0)
            for length in range(len(prefix) + 1):
                self._ends.at[numbers[prefix[:length]]] = slot + 1
        for path in paths:
            self.slots.push(numbers[path])
        self._found, self._types = Ints(len(prefixes)), Ints(len(prefixes))  # by slot
        self._implied, self._implied_at = Ints(), PairTable()
        self.cells = Ints()
        self.starts = Ints()

    def note(self, value: int, is_active: bool, implies: bool) -> None:
        """Add a state, from its phrase or next daughter in a graph that has just been loaded."""
        heap, tree, ends = self._space.heap.at, self.tree.at, self._ends.at
        found, types, count = self._found.at, self._types.at, self.tree.size >> 1
        implies = implies and len(self._introducers) > 0
        for slot in range(count):
            types[slot] = 0
        found[0], types[0] = value, 0 if value == _MISSING else self._space.type_of(value)
        slot = 1
        while slot < count:
            above, feature = found[tree[2 * slot]], tree[2 * slot + 1]
            cell = end = above + 2
            if above >= 0:
                end += 2 * heap[above + 1]
            while cell < end and heap[cell] < feature:
                cell += 2
            if cell < end and heap[cell] == feature:
                distance = heap[cell + 1] >> 1
                if heap[cell + 1] & 1:
                    found[slot], types[slot] = -1, distance
                else:
                    found[slot], types[slot] = cell + 1 + distance, heap[cell + 1 + distance]
                slot += 1
                continue
            if implies:
                self._imply(slot, types[tree[2 * slot]])
            slot = ends[slot]
        start = self._begin(is_active)
        for path in range(self.slots.size):
            type_ = types[self.slots.at[path]]
            # Only the unifier can say what follows from an OPAQUE value.
            self._add(start, path, _TOP if type_ == _OPAQUE else type_, is_active)

    def _imply(self, slot: int, holder: int) -> None:
        """Fill in the types at and below a slot whose feature a node of type `holder` lacks."""
        at = self._implied_at.get(slot, holder)
        if at < 0:
            pairs = self._implied_by(slot, holder)
            at = self._implied.size
            self._implied_at.put(slot, holder, at)
            self._implied.push(len(pairs))
            for below, type_ in pairs:
                self._implied.push_pair(below, type_)
        implied = self._implied.at
        for index in range(implied[at]):
            self._types.at[implied[at + 1 + 2 * index]] = implied[at + 2 + 2 * index]

    def _implied_by(self, slot: int, holder: int) -> list[tuple[int, int]]:
        """The slots and types at which the meet's constraint says more than the introducer's."""
        tree, space = self.tree.at, Workspace(self.signature, False)
        introducer = self._introducers.get(tree[2 * slot + 1], _TOP)
        meet, pairs = self.signature.meet_of(holder, introducer), []
        if meet < 0 or meet in (holder, introducer):
            return []
        with suppress(InputError):  # a faulty meet is reported if some unification reaches it
            nodes = {tree[2 * slot]: (space.instance(meet), space.instance(introducer))}
            for below in range(slot, self._ends.at[slot]):
                (own, usual), feature = nodes[tree[2 * below]], tree[2 * below + 1]
                own, usual = nodes[below] = space.arc(own, feature), space.arc(usual, feature)
                if space.type_at(own, ()) != space.type_at(usual, ()):
                    pairs.append((below, space.type_at(own, ())))
        return pairs

    def note_bundle(self, cases: Ints, count: int, is_active: bool) -> None:
        """Add a state with the types on which the first `count` of some states agree."""
        cells = self.cells
        first, start = self.starts.at[cases.at[0]], self._begin(is_active)
        for index in range(cells.at[first] if is_active else self.slots.size):
            path = cells.at[first + 1 + 2 * index] if is_active else index
            type_ = self.type_at(cases.at[0], path, is_active)
            for rank in range(1, count):
                if type_ != _TOP and self.type_at(cases.at[rank], path, is_active) != type_:
                    type_ = _TOP
            self._add(start, path, type_, is_active)

    def _begin(self, is_active: bool) -> int:
        """Start the next state's cells, with room for all of them, and say where."""
        start = self.cells.size
        self.starts.push(start)
        if is_active:
            self.cells.push(0)
        self.cells.reserve(2 * self.slots.size)
        return start

    def _add(self, start: int, path: int, type_: int, is_active: bool) -> None:
        cells, size = self.cells.at, self.cells.size
        if not is_active:
            cells[size] = type_
            self.cells.size = size + 1
        else:
            cells[size], cells[size + 1] = path, type_
            self.cells.size = size + 2 * (type_ != _TOP)
            cells[start] += type_ != _TOP

    def type_at(self, state: int, path: int, is_active: bool) -> int:
        cells, at = self.cells.at, self.starts.at[state]
        if not is_active:
            return cells[at + path]
        for index in range(cells[at]):
            if cells[at + 1 + 2 * index] == path:
                return cells[at + 2 + 2 * index]
        return _TOP

    def passes(self, checks: Ints, at: int, passive: int) -> bool:
        """Whether a phrase passes the check at `checks[at]`. A path that fails moves forward."""
        wanted, offered = checks.at, self.cells.at
        first, types, count = at + 1, self.starts.at[passive], checks.at[at]
        colours = self.signature.colours.at
        index = 0
        while index < count and (
            colours[wanted[first + 2 * index + 1]]
            & colours[offered[types + wanted[first + 2 * index]]]
        ):
            index += 1
        if index == count:
            index = self._first_clash(checks, at, types)
            if index == count:
                return True
        # What has failed once will most likely fail for the next phrase too.
        cell, ahead = first + 2 * index, first + 2 * (index >> 2)
        path, type_ = wanted[cell], wanted[cell + 1]
        wanted[cell], wanted[cell + 1] = wanted[ahead], wanted[ahead + 1]
        wanted[ahead], wanted[ahead + 1] = path, type_
        return False

    def _first_clash(self, checks: Ints, at: int, types: int) -> int:
        """Its index in a check, by the meets themselves, or else the check's length."""
        wanted, offered = checks.at, self.cells.at
        for index in range(wanted[at]):
            type_, other = wanted[at + 2 + 2 * index], offered[types + wanted[at + 1 + 2 * index]]
            if other not in (type_, _TOP) and self.signature.meet_of(type_, other) < 0:
                return index
        return wanted[at]


class CheckIndex:
    """The quick checks of many active states, to be put to one phrase all at once.

    For a path and a type there, it has the states that allow that type, as bits. `actives` has the
    states by any key. Unless it `is_complete`, it checks nothing and leaves that to its caller.
    """

    def __init__(self, quick: QuickCheck, actives: dict[int, int]) -> None:
        self._quick = quick
        self._keys = list(actives)
        self._width = (len(actives) + _BITS - 1) // _BITS
        self.is_complete = len(actives) >= _FEWEST_INDEXED
        # By path, and by the type that is wanted there: the ranks of the states that want it.
        self._wanted: dict[int, dict[int, list[int]]] = {}
        for rank, state in enumerate(actives.values() if self.is_complete else ()):
            cells, at = self._quick.cells.at, self._quick.starts.at[state]
            for index in range(cells[at]):
                path, type_ = cells[at + 1 + 2 * index], cells[at + 2 + 2 * index]
                self._wanted.setdefault(path, {}).setdefault(type_, []).append(rank)
        self._paths = Ints()  # each with the type that it had last, and the row for that
        for path in self._wanted:
            self._paths.push_pair(path, _TOP)
            self._paths.push(_ALL_FIT)
        self._rows, self._row_at = Ints(), PairTable()
        self._left = Ints(self._width + 1)

    def fitting(self, passive: int) -> list[int]:
        """The keys of the states that may take a phrase, in their order."""
        if not self.is_complete:
            return self._keys
        left, width, types = self._left.at, self._width, self._quick.starts.at[passive]
        for word in range(width):
            left[word] = (1 << _BITS) - 1
        for index in range(self._paths.size // 3):
            last = self._paths.at
            path = last[3 * index]
            type_ = self._quick.cells.at[types + path]
            if type_ == _TOP:
                continue
            if type_ != last[3 * index + 1]:
                row = self._row_at.get(path, type_)
                row = row if row >= _ALL_FIT else self._add_row(path, type_)
                last[3 * index + 1], last[3 * index + 2] = type_, row
            row, rows = last[3 * index + 2], self._rows.at
            for word in range(width if row >= 0 else 0):
                left[word] &= rows[row + word]
        found, count = [], len(self._keys)
        for word in range(width):
            bits, rank = left[word], word * _BITS
            while bits and rank < count:
                if bits & 1:
                    found.append(self._keys[rank])
                skip = 1 if bits & 30 else 5  # few fit
                bits, rank = bits >> skip, rank + skip
        return found

    def _add_row(self, path: int, type_: int) -> int:
        row = _ALL_FIT
        for wanted, ranks in self._wanted[path].items():
            if self._quick.signature.meet_of(wanted, type_) >= 0:
                continue
            if row == _ALL_FIT:
                row = self._rows.size
                for _ in range(self._width):
                    self._rows.push((1 << _BITS) - 1)
            for rank in ranks:
                self._rows.at[row + rank // _BITS] &= ~(1 << rank % _BITS)
        self._row_at.put(path, type_, row)
        return row
