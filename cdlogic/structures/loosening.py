"""Makes structures smaller and more general, for a chart that may allow too much."""

from cdlogic.structures import signature as _signature
from cdlogic.structures import workspace as _workspace
from cdlogic.structures.ints import Ints
from cdlogic.structures.workspace import Workspace

# Declared in the .pxd, which makes them C ints.
_MISSING, _SEALED, _STAND_IN = _workspace.MISSING, _signature.SEALED, _signature.STAND_IN
_ONCE, _SHARED, _IDLE = range(3)  # the notes of a node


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
            self._unfill(space, self._walk(space, mother, drop, self.most_nodes), drop)
        return mother

    def rule(self, space: Workspace, root: int, drop: int) -> int:
        """An unfinished rule, unfilled in place."""
        if self._declared.size:
            self._unfill(space, self._walk(space, root, drop, 0), drop)
        return root

    def _walk(self, space: Workspace, root: int, drop: int, most: int) -> int:
        """Queue the nodes that have arcs, nearest first, and note which nodes are shared.

        Past about `most` it takes all arcs off the furthest. It cuts at one depth, so that
        structures which differ only below it become equal. Gives how many nodes keep their arcs.
        """
        stamp = space.begin_walk()
        space.stack.reserve(space.heap.size >> 1)
        heap, notes, queue = space.heap.at, space.notes.at, space.stack.at
        flags = space.signature.feature_flags.at
        root = space.find(root)
        if root < 0:
            return 0
        queue[0], notes[root], notes[root + 1] = root, stamp, _SHARED
        done, size, depth = 0, 1, self.least_depth
        while done < size and (not most or size <= most or depth > 0):
            depth -= 1
            level_end = size
            while done < level_end:
                node = queue[done]
                done += 1
                for index in range(heap[node + 1]):
                    feature = heap[node + 2 + 2 * index]
                    cell = node + 3 + 2 * index
                    if heap[cell] & 1 or (feature >= 0 and flags[feature] & drop):
                        continue
                    child = cell + (heap[cell] >> 1)
                    if heap[child] < 0:
                        child = space.find(child)
                    if notes[child] == stamp:
                        notes[child + 1] = _SHARED
                        continue
                    notes[child], notes[child + 1] = stamp, _ONCE if heap[child + 1] else _IDLE
                    if heap[child + 1]:
                        queue[size] = child
                        size += 1
        for index in range(done, size):
            space.write(queue[index] + 1, 0)
            if notes[queue[index] + 1] == _ONCE:
                notes[queue[index] + 1] = _IDLE
        return done

    def _unfill(self, space: Workspace, count: int, drop: int) -> None:
        """From the furthest node up. One that is unshared and has no arc left is idle.

        It writes past the trail, so the workspace is good only to freeze and then to clear.
        """
        heap, notes, queue = space.heap.at, space.notes.at, space.stack.at
        flags, type_flags = space.signature.feature_flags.at, space.signature.type_flags.at
        declared, known = self._declared.at, self._declared.size
        while count and known:
            count -= 1
            node = queue[count]
            is_empty = True
            for index in range(heap[node + 1]):
                cell = node + 2 + 2 * index
                feature = heap[cell]
                if feature >= 0 and flags[feature] & drop:
                    continue
                reference = heap[cell + 1]
                child = -1 - (reference >> 1) if reference & 1 else cell + 1 + (reference >> 1)
                if child >= 0 and heap[child] < 0:
                    child = space.find(child)
                type_ = heap[child] if child >= 0 else -1 - child
                if (
                    0 <= feature < known
                    and type_ == declared[feature]
                    and (child < 0 or notes[child + 1] == _IDLE or type_flags[type_] & _SEALED)
                ):
                    heap[cell] = _MISSING  # which `freeze` passes over
                else:
                    is_empty = False
            if is_empty and notes[node + 1] == _ONCE:
                notes[node + 1] = _IDLE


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
