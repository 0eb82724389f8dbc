"""The quick check: types at a few paths, which are compared before two structures are unified."""

from cdlogic.structures import signature as _signature
from cdlogic.structures import workspace as _workspace
from cdlogic.structures.ints import Ints
from cdlogic.structures.workspace import Workspace

# Declared in the .pxd, which makes them C ints.
_MISSING, _TOP, _OPAQUE = _workspace.MISSING, _signature.TOP, _signature.OPAQUE


class QuickCheck:
    """The types of each state at the `paths` that fail most, to rule steps out without unifying.

    States are noted in the order of their numbers, and `starts` has where their `cells` are. A
    passive one has a type for every path. An active one has a *check*: a count, then (path, type)
    wherever its next daughter is constrained.

    The paths form a `tree`, of which each slot is (the slot above, a feature), and `slots` has the
    slot of each path.
    """

    def __init__(self, space: Workspace, paths: list[tuple[int, ...]]) -> None:
        self._space = space
        numbers: dict[tuple[int, ...], int] = {(): 0}
        self.tree = Ints()
        self.tree.push_pair(0, 0)
        self.slots = Ints()
        for path in paths:
            for length in range(1, len(path) + 1):
                if path[:length] not in numbers:
                    numbers[path[:length]] = len(numbers)
                    self.tree.push_pair(numbers[path[: length - 1]], path[length - 1])
            self.slots.push(numbers[path])
        self._found = Ints(len(numbers))
        self.cells = Ints()
        self.starts = Ints()

    def note(self, value: int, is_active: bool) -> None:
        """Add a state, from its phrase or its next daughter in the workspace."""
        space, tree, found = self._space, self.tree.at, self._found.at
        found[0] = value
        for slot in range(1, self.tree.size >> 1):
            above = found[tree[2 * slot]]
            found[slot] = above if above == _MISSING else space.arc(above, tree[2 * slot + 1])
        start = self._begin(is_active)
        for path in range(self.slots.size):
            value = found[self.slots.at[path]]
            type_ = _TOP if value == _MISSING else space.type_of(value)
            if type_ == _OPAQUE:
                type_ = _TOP  # only the unifier can say what follows
            self._add(start, path, type_, is_active)

    def note_bundle(self, cases: Ints, count: int, is_active: bool) -> None:
        """Add a state with the types on which the first `count` of some states agree."""
        cells = self.cells
        first, start = self.starts.at[cases.at[0]], self._begin(is_active)
        for index in range(cells.at[first] if is_active else self.slots.size):
            path = cells.at[first + 1 + 2 * index] if is_active else index
            type_ = self._type_at(cases.at[0], path, is_active)
            for rank in range(1, count):
                if type_ != _TOP and self._type_at(cases.at[rank], path, is_active) != type_:
                    type_ = _TOP
            self._add(start, path, type_, is_active)

    def _begin(self, is_active: bool) -> int:
        """Start the next state's cells, and say where."""
        start = self.cells.size
        self.starts.push(start)
        if is_active:
            self.cells.push(0)
        return start

    def _add(self, start: int, path: int, type_: int, is_active: bool) -> None:
        if not is_active:
            self.cells.push(type_)
        elif type_ != _TOP:
            self.cells.push_pair(path, type_)
            self.cells.at[start] += 1

    def _type_at(self, state: int, path: int, is_active: bool) -> int:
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
        first, types = at + 1, self.starts.at[passive]
        for index in range(wanted[at]):
            cell = first + 2 * index
            path, type_ = wanted[cell], wanted[cell + 1]
            other = offered[types + path]
            if other not in (type_, _TOP) and self._space.signature.meet_of(type_, other) < 0:
                # What has failed once will most likely fail for the next phrase too.
                ahead = first + 2 * (index >> 2)
                wanted[cell], wanted[cell + 1] = wanted[ahead], wanted[ahead + 1]
                wanted[ahead], wanted[ahead + 1] = path, type_
                return False
        return True
