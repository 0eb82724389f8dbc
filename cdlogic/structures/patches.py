"""Kernel work for choices: what a unification changed, and a graph as a patch on another.

A *patch* is a sparse graph, rooted where its base is, that holds only what it adds to the base
and the paths that lead there. Applying it is unifying it with the base's root.
"""

from cdlogic.structures import signature as _signature
from cdlogic.structures import workspace as _workspace
from cdlogic.structures.ints import Ints
from cdlogic.structures.workspace import Workspace

NO_CHANGE = b""

_MISSING = _workspace.MISSING
_TOP, _OPAQUE = _signature.TOP, _signature.OPAQUE
_SEALED = _signature.SEALED
_DELETED = _signature.DELETED
_RESTRICTED = _signature.RESTRICTED
# The flags in the note of any node, of a visible one, and of a hidden one.
_DONE, _SHOWN, _ALL_SHOWN, _CELL, _SHARED, _FOLDED = 1, 2, 4, 8, 16, 32


def changes(
    space: Workspace, checkpoint: int
) -> tuple[list[int], list[tuple[int, int]], list[int]]:
    """What happened since the checkpoint to the nodes that were there before it.

    Gives the nodes whose type narrowed, the (node, feature) arcs that were added, and the nodes
    that can now be reached by a new path. Each node is named by its address at the checkpoint.
    """
    heap = space.heap.at
    trail = space.trail.at
    type_flags = space.signature.type_flags.at
    old_size = trail[checkpoint + 1]
    old_types: dict[int, int] = {}
    for entry in range(checkpoint + 2, space.trail.size, 2):
        if 0 <= trail[entry] < old_size:
            old_types.setdefault(trail[entry], trail[entry + 1])

    narrowed, added, exposed = [], [], []
    origins: dict[int, int] = {}
    new_values = []
    for old, old_type in old_types.items():
        now = space.find(old)
        if heap[now] != old_type:
            narrowed.append(old)
        other = origins.setdefault(now, now if now < old_size else old)
        if other != old and not type_flags[heap[now]] & _SEALED:
            exposed += [old, other]
        if heap[now + 1] != heap[old + 1]:
            cell = old + 2
            for index in range(heap[now + 1]):
                feature = heap[now + 2 + 2 * index]
                if cell < old + 2 + 2 * heap[old + 1] and heap[cell] == feature:
                    cell += 2
                else:
                    added.append((old, feature))
                    new_values.append(space.target(now + 3 + 2 * index))
    for node in space.reachable(new_values):
        if (node < old_size or node in origins) and not type_flags[heap[node]] & _SEALED:
            exposed.append(origins.get(node, node))
    return narrowed, added, exposed


def difference(space: Workspace, base: bytes, graph: bytes) -> bytes:
    """The patch that turns `base` into `graph`, which it subsumes."""
    if base == graph:
        return NO_CHANGE
    checkpoint = space.checkpoint()
    base_root = space.load(base)
    root = space.load(graph)
    end = space.heap.size
    stamp = space.begin_walk()
    heap = space.heap.at
    notes = space.notes.at

    # Walk both breadth first. A visit is (base node, its image, the visit above, the arc's cell).
    # The note of an image counts the base nodes that it stands for, plus one if a new arc enters.
    visits = space.stack
    visits.push_pair(base_root, root)
    visits.push_pair(-1, -1)
    notes[root] = stamp
    notes[root + 1] = 1
    kept = bytearray(end - root)
    new_values = []
    visit = 0
    while visit < visits.size:
        old = visits.at[visit]
        image = visits.at[visit + 1]
        cell = old + 2
        for index in range(heap[image + 1] if image >= 0 else 0):
            arc = image + 2 + 2 * index
            value = space.target(arc + 1)
            if cell == old + 2 + 2 * heap[old + 1] or heap[cell] != heap[arc]:
                kept[arc - root] = 1
                _keep_path(space, kept, root, visit)
                new_values.append(value)
                continue
            old_value = space.target(cell + 1)
            cell += 2
            if old_value >= 0 and notes[old_value] != stamp:
                notes[old_value] = stamp
                visits.push_pair(old_value, value)
                visits.push_pair(visit, arc)
                if value >= 0:
                    notes[value + 1] = notes[value + 1] + 1 if notes[value] == stamp else 1
                    notes[value] = stamp
        visit += 4

    while new_values:
        value = new_values.pop()
        if value >= 0 and notes[value] == stamp:
            notes[value + 1] += 1
        elif value >= 0:
            notes[value] = stamp
            notes[value + 1] = 1
            for index in range(heap[value + 1]):
                kept[value + 2 + 2 * index - root] = 1
                new_values.append(space.target(value + 3 + 2 * index))

    for visit in range(0, visits.size, 4):
        old = visits.at[visit]
        image = visits.at[visit + 1]
        if image < 0 or heap[old] != heap[image] or notes[image + 1] > 1:
            _keep_path(space, kept, root, visit)
        if heap[old] == _OPAQUE:
            heap[image] = 0  # two opaque nodes would not unify

    node = root
    while node < end:
        for index in range(heap[node + 1]):
            if not kept[node + 2 + 2 * index - root]:
                heap[node + 2 + 2 * index] = _MISSING
        node += 2 + 2 * heap[node + 1]
    patch = space.freeze(root)
    space.undo(checkpoint)
    return patch


def _keep_path(space: Workspace, kept: bytearray, root: int, visit: int) -> None:
    visits = space.stack.at
    while visit > 0:
        kept[visits[visit + 3] - root] = 1
        visit = visits[visit + 2]


def hidden_cells(space: Workspace, root: int, shown: list[int], first: int) -> list[int]:
    """The list cells that, like their items (under `first`), only restricted features lead to.

    Whatever lies below a node of `shown` counts as visible too.
    """
    visible = space.begin_walk()
    passed = visible + 1  # the stamp of a hidden node that the walk has been to
    space.stack.reserve(space.heap.size)
    heap, notes, stack = space.heap.at, space.notes.at, space.stack.at
    flags = space.signature.feature_flags.at
    # The walk for cells starts where the one that marks what is visible has left off.
    deleted, restricted = Ints(16), Ints(16)
    stack[0], top = space.find(root), 1
    while top:
        top -= 1
        node = stack[top]
        if node < 0 or notes[node] == visible:
            continue
        notes[node], notes[node + 1] = visible, _DONE
        for index in range(heap[node + 1]):
            feature, cell = heap[node + 2 + 2 * index], node + 3 + 2 * index
            if heap[cell] & 1:
                continue
            value = cell + (heap[cell] >> 1)
            while heap[value] < 0:
                value = -1 - heap[value]
            kind = flags[feature] & (_DELETED | _RESTRICTED) if feature >= 0 else 0
            if not kind and not heap[value + 1]:
                notes[value], notes[value + 1] = visible, _DONE
            elif not kind:
                stack[top] = value
                top += 1
            elif kind == _RESTRICTED:
                restricted.push(value)
            elif kind == _DELETED:
                deleted.push(value)
    for index in range(deleted.size):
        _show(space, deleted.at[index], visible, _RESTRICTED, _SHOWN)
    for value in shown:
        _show(space, space.find(value), visible, 0, _ALL_SHOWN)
    cells = []
    while restricted.size:
        restricted.size -= 1
        node = restricted.at[restricted.size]
        is_visible = notes[node] == visible
        if notes[node] == passed or (is_visible and notes[node + 1] & _DONE):
            notes[node + 1] |= _SHARED
            continue
        notes[node], notes[node + 1] = visible if is_visible else passed, _DONE
        for index in range(heap[node + 1]):
            feature = heap[node + 2 + 2 * index]
            value = space.target(node + 3 + 2 * index)
            if feature == first and not is_visible and (value < 0 or notes[value] != visible):
                cells.append(node)
                notes[node + 1] |= _CELL
            elif value >= 0 and not space.flagged(feature, _DELETED):
                restricted.push(value)
    return cells


def _show(space: Workspace, node: int, visible: int, stop: int, way: int) -> None:
    """Stamp what lies below a node, not through `stop`. A note has the ways it was reached in."""
    heap, notes, stack = space.heap.at, space.notes.at, space.stack
    stack.push(node)
    while stack.size:
        stack.size -= 1
        node = stack.at[stack.size]
        if node < 0 or (notes[node] == visible and notes[node + 1] & way):
            continue
        notes[node + 1] = notes[node + 1] | way if notes[node] == visible else way
        notes[node] = visible
        for index in range(heap[node + 1]):
            if not space.flagged(heap[node + 2 + 2 * index], stop):
                stack.push(space.target(node + 3 + 2 * index))


def fold_runs(space: Workspace, cells: list[int], first: int) -> list[int]:
    """Make each run of the cells that `hidden_cells` has just given look the same, however long.

    Its first cell stays, and an OPAQUE node leads from there to what follows the run. A cell that
    is shared begins a run of its own. Gives the cells that stay.
    """
    kept = []
    for cell in cells:
        heap, notes = space.heap.at, space.notes.at
        if notes[cell + 1] & _FOLDED:
            continue
        kept.append(cell)
        if heap[cell + 1] != 2:
            continue
        rest = cell + 4 if heap[cell + 2] == first else cell + 2
        end = start = space.target(rest + 1)
        while end >= 0 and notes[end] == notes[cell] and not notes[end + 1] & _SHARED:
            is_link = heap[end + 1] == (2 if notes[end + 1] & _CELL else heap[end] == _OPAQUE)
            if not is_link or space.arc(end, heap[rest]) == _MISSING:
                break
            end = space.arc(end, heap[rest])
        if space.type_of(end) == _TOP:
            continue  # it would unify with the OPAQUE node, and nobody would know
        while start != end:
            notes[start + 1] |= _FOLDED
            start = space.arc(start, heap[rest])
        feature, link = heap[rest], space.new(_OPAQUE)
        space._push_arc(feature, end)
        space.heap.at[link + 1] = 1
        space.write(rest + 1, 2 * (link - rest - 1))
    return kept


def blank_items(space: Workspace, cells: list[int], first: int) -> None:
    """Put an OPAQUE value in place of the item of each cell; shared items stay shared."""
    blanks: dict[int, int] = {}
    for cell in cells:
        node = space.find(cell)
        item = space.arc(node, first)
        if space.type_of(item) == _OPAQUE:
            continue
        blank = space.new(_OPAQUE) if item < 0 else blanks.get(item) or space.new(_OPAQUE)
        blanks[item] = blank
        arc = node + 2
        while space.heap.at[arc] != first:
            arc += 2
        space.write(arc + 1, 2 * (blank - arc - 1))
