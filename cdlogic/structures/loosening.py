"""Makes structures smaller and more general, for a chart that may allow too much."""

from cdlogic.structures import signature as _signature
from cdlogic.structures import workspace as _workspace
from cdlogic.structures.ints import Ints
from cdlogic.structures.workspace import Workspace

# Declared in the .pxd, which makes them C ints.
_MISSING, _SEALED, _STAND_IN = _workspace.MISSING, _signature.SEALED, _signature.STAND_IN
_SHARED = 1 << 30  # a flag in a node's note, which counts the arcs that it keeps


class Loosening:
    """How a table of states makes phrases more general, so that more pack and each is smaller.

    A mother takes the type that `types` gives for its own. One of over `most_nodes` nodes, if that
    is not 0, loses its deepest values, though none above `least_depth`. With `declared`, the types
    that features have where they are introduced, a structure is *unfilled*: it loses the features
    whose values are unshared and say no more than that. No unification can tell.
    """

    def __init__(
        self,
        types: dict[int, int],
        most_nodes: int = 0,
        least_depth: int = 0,
        declared: dict[int, int] | None = None,
    ) -> None:
        self.types = types
        self.most_nodes = most_nodes
        self.least_depth = least_depth
        self.unfills = bool(declared)
        self._declared = Ints()
        for feature in range(max(declared) + 1) if declared else ():
            self._declared.push(declared.get(feature, -1) if declared else -1)

    def phrase(self, space: Workspace, mother: int, drop: int) -> int:
        """A finished phrase, loosened in place. Features with the flags `drop` do not count."""
        looser = self.types.get(space.type_of(mother))
        if looser is not None:
            mother = space.without(mother, _MISSING) if mother >= 0 else space.new(looser)
            space.heap.at[mother] = looser
        if self.most_nodes or self._declared.size:
            self._loosen(space, mother, drop, self.most_nodes)
        return mother

    def rule(self, space: Workspace, root: int, drop: int) -> int:
        """An unfinished rule, unfilled in place."""
        if self._declared.size:
            self._loosen(space, root, drop, 0)
        return root

    def _loosen(self, space: Workspace, root: int, drop: int, most: int) -> None:
        """Walk the nodes that have arcs, nearest first, and gather the arcs that may be idle.

        Past about `most` it takes all arcs off the furthest. It cuts at one depth, so that
        structures which differ only below it become equal. Unfilling writes past the trail, so the
        workspace is then good only to freeze and to clear.
        """
        stamp = space.begin_walk()
        space.stack.reserve(2 * space.heap.size + 4)
        heap, notes, queue = space.heap.at, space.notes.at, space.stack.at
        flags, type_flags = space.signature.feature_flags.at, space.signature.type_flags.at
        declared, known = self._declared.at, self._declared.size
        root = space.find(root)
        if root < 0:
            return
        queue[0], notes[root], notes[root + 1] = root, stamp, _SHARED
        done, size, depth = 0, 1, self.least_depth
        # Past the queue are the arcs whose values have the declared type: node, cell and value.
        first = last = (space.heap.size >> 1) + 1
        while done < size and (not most or size <= most or depth > 0):
            depth -= 1
            level_end = size
            while done < level_end:
                node, kept = queue[done], 0
                done += 1
                for index in range(heap[node + 1]):
                    cell = node + 3 + 2 * index
                    feature = heap[cell - 1]
                    if feature >= 0 and flags[feature] & drop:
                        continue
                    is_atom = (
                        heap[cell] & 1
                    )  # then its cell stands for its node, which saves a branch
                    child = cell + (heap[cell] >> 1 & is_atom - 1)
                    while heap[child] < 0:
                        child = -1 - heap[child]
                    type_ = heap[child] >> is_atom
                    is_bare = 0 <= feature < known and type_ == declared[feature]
                    if is_atom | type_flags[type_] & _SEALED:
                        heap[cell - 1] = _MISSING if is_bare else feature  # `freeze` passes over it
                        kept += not is_bare
                        continue
                    kept += 1
                    queue[last], queue[last + 1], queue[last + 2] = node, cell - 1, child
                    last += 3 * is_bare
                    is_new = notes[child] != stamp
                    notes[child + 1] = 0 if is_new else notes[child + 1] | _SHARED
                    notes[child], queue[size] = stamp, child
                    size += is_new & (heap[child + 1] != 0)
                notes[node + 1] += kept
        for index in range(done, size):
            space.write(queue[index] + 1, 0)
        # From the furthest up, an arc goes if its value is unshared and has no arc left.
        while last > first:
            last -= 3
            if not notes[queue[last + 2] + 1]:
                heap[queue[last + 1]] = _MISSING
                notes[queue[last] + 1] -= 1


def _literal_cells(space: Workspace, root: int, first: int) -> list[int]:
    """The cells with a literal in the graph that was loaded last, as `-1 - cell` if it is inline.

    Literals are the sealed types from `first` on.
    """
    heap, flags = space.heap.at, space.signature.type_flags.at
    cells, node = [], root
    while node < space.heap.size:
        if heap[node] >= first and flags[heap[node]] & _SEALED:
            cells.append(node)
        for index in range(heap[node + 1]):
            cell = node + 3 + 2 * index
            if heap[cell] & 1 and heap[cell] >> 1 >= first and flags[heap[cell] >> 1] & _SEALED:
                cells.append(-1 - cell)
        node += 2 + 2 * heap[node + 1]
    return cells


def literals_in(space: Workspace, graph: bytes, first: int) -> set[int]:
    """Those of a graph. `first` is the number of declared types."""
    found = set()
    for cell in _literal_cells(space, space.load(graph), first):
        found.add(space.heap.at[cell] if cell >= 0 else space.heap.at[-1 - cell] >> 1)
    return found


def without_strings(
    space: Workspace, graph: bytes, first: int, kept: frozenset[int], string: int
) -> int:
    """Load a graph with the type `string` in place of each literal that is not `kept`."""
    root = space.load(graph)
    heap = space.heap.at
    for cell in _literal_cells(space, root, first):
        if cell >= 0 and heap[cell] not in kept:
            heap[cell] = string
        elif cell < 0 and heap[-1 - cell] >> 1 not in kept:
            heap[-1 - cell] = 2 * string + 1
    return root


def with_strings(space: Workspace, graph: bytes, strings: dict[int, int]) -> bytes:
    """A graph with the string for each of its stand-ins. It clears the workspace."""
    space.clear()
    node = space.load(graph)
    heap, flags = space.heap.at, space.signature.type_flags.at
    while node < space.heap.size:
        if flags[heap[node]] & _STAND_IN:
            heap[node] = strings[heap[node]]
        end = node + 2 + 2 * heap[node + 1]
        for cell in range(node + 3, end, 2):
            if heap[cell] & 1 and flags[heap[cell] >> 1] & _STAND_IN:
                heap[cell] = 2 * strings[heap[cell] >> 1] + 1
        node = end
    return space.heap.to_bytes()
