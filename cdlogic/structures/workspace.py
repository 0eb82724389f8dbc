"""The unifier: graphs as flat ints, unified in place and undone from a trail.

A *graph* is immutable `bytes` that hold C ints, root first. A node is

    type, number of arcs, (feature, reference)...        with the features in rising order

An even reference is twice the distance from its own cell to a node, so a graph means the same
wherever it lies, and loading it is one block copy. An odd reference is `2 * type + 1`: an atom
with no node. `freeze` writes nodes in a fixed order, so equal structures are equal bytes.

A *value* in the workspace is the address of a node, or `-1 - type` for an atom. A node that was
merged into another has `-1 - address` for its type. Negative features are the engine's own:
they hang a rule's mother, daughters and tags on one root.
"""

from cdlogic.errors import LimitError
from cdlogic.structures import signature as _signature
from cdlogic.structures.ints import Ints
from cdlogic.structures.signature import Signature

MISSING = -(2**31)
"""What `arc` gives for a feature that is not there."""

# Declared in the .pxd, which makes them C ints.
_MISSING = MISSING
_OPAQUE = _signature.OPAQUE
_SEALED = _signature.SEALED
_CONSTRAINED = _signature.CONSTRAINED
_DISJUNCTIVE = _signature.DISJUNCTIVE
_MOST_CELLS = 1 << 26


class Workspace:
    """A scratch heap in which graphs are unified destructively, with a trail to undo that.

    Graphs are loaded, worked on, and frozen again if the result is worth keeping:

        mark = space.checkpoint()
        root = space.load(first)
        result = space.freeze(root) if space.unify(root, space.load(second)) else None
        space.undo(mark)

    Addresses hold until an `undo` to before they were made, or a `clear`. If it is `guarded`, a
    meet that would lose the choices of a type raises an error; see `meets.py`.
    """

    def __init__(self, signature: Signature, guarded: bool = True) -> None:
        self.signature = signature
        self.guarded = guarded
        self.peeked = False  # some failure was against an OPAQUE value, so it proves nothing
        self._clash_first = self._clash_second = 0
        # How many clashes the next `unify` may pass over, by forgetting both types.
        self.tolerance = 0
        self.forgiven: list[tuple[int, int, int]] = []  # each as the value and the two types
        self.heap = Ints(1024)
        self.trail = Ints()
        self.stack = Ints()
        self.notes = Ints(1024)  # two cells for each node: the stamp of a walk, and its note
        self._stamp = 0
        self._out = Ints()

    @property
    def clash(self) -> tuple[int, int]:
        """The two types at which the last `unify` failed."""
        return self._clash_first, self._clash_second

    def clear(self) -> None:
        self.heap.size = self.trail.size = 0
        self.peeked = False

    def checkpoint(self) -> int:
        """A mark to which `undo` can return."""
        self.trail.push_pair(-1, self.heap.size)
        return self.trail.size - 2

    def undo(self, checkpoint: int) -> None:
        """Take back every change and every new node since a checkpoint, which is used up."""
        trail = self.trail.at
        index = self.trail.size - 2
        while index > checkpoint:
            if trail[index] >= 0:
                self.heap.at[trail[index]] = trail[index + 1]
            index -= 2
        self.heap.size = trail[checkpoint + 1]
        self.trail.size = checkpoint

    def write(self, cell: int, content: int) -> None:
        """Set a cell of the heap so that `undo` can restore it."""
        self.trail.reserve(2)
        self._write(cell, content)

    def _write(self, cell: int, content: int) -> None:
        """`write`, once the trail has room."""
        heap, trail, size = self.heap.at, self.trail.at, self.trail.size
        self.trail.size = size + 2
        trail[size], trail[size + 1], heap[cell] = cell, heap[cell], content

    def load(self, graph: bytes) -> int:
        """Copy a graph onto the heap, and give the address of its root."""
        root = self.heap.size
        self.heap.extend(graph)
        return root

    def new(self, type_: int) -> int:
        """A node with no arcs, whatever its type would bring."""
        self.heap.push_pair(type_, 0)
        return self.heap.size - 2

    def instance(self, type_: int) -> int:
        """A node with all that its type brings."""
        if self.signature.type_flags.at[type_] & _CONSTRAINED:
            return self.load(self.signature.constraint(type_))
        return self.new(type_)

    def find(self, value: int) -> int:
        """The value as it is now, after any merges."""
        heap = self.heap.at
        while value >= 0 and heap[value] < 0:
            value = -1 - heap[value]
        return value

    def target(self, cell: int) -> int:
        """The value that the reference in `cell` leads to."""
        heap = self.heap.at
        reference = heap[cell]
        if reference & 1:
            return -1 - (reference >> 1)
        node = cell + (reference >> 1)
        while heap[node] < 0:
            node = -1 - heap[node]
        return node

    def type_of(self, value: int) -> int:
        value = self.find(value)
        return self.heap.at[value] if value >= 0 else -1 - value

    def arc(self, value: int, feature: int) -> int:
        """The value of a feature, or MISSING."""
        node = self.find(value)
        if node >= 0:
            heap = self.heap.at
            for index in range(heap[node + 1]):
                if heap[node + 2 + 2 * index] == feature:
                    return self.target(node + 3 + 2 * index)
        return _MISSING

    def follow(self, value: int, path: tuple[int, ...]) -> int:
        """The value at a path, or MISSING."""
        for feature in path:
            value = self.arc(value, feature)
        return value

    def type_at(self, root: int, path: tuple[int, ...]) -> int:
        """The type at a path, or the most general type if the path is not there."""
        value = self.follow(root, path)
        return 0 if value == _MISSING else self.type_of(value)

    def types_at(self, root: int, paths: list[tuple[int, ...]]) -> list[int]:
        """The type at each of several paths from one root."""
        return [self.type_at(root, path) for path in paths]

    def types_in(self, roots: list[int], path: tuple[int, ...]) -> list[int]:
        """The type at one path from each of several roots."""
        return [self.type_at(root, path) for root in roots]

    def arcs(self, value: int) -> list[tuple[int, int]]:
        """The (feature, value) pairs of a node, by rising feature."""
        node = self.find(value)
        found = []
        if node >= 0:
            for index in range(self.heap.at[node + 1]):
                cell = node + 2 + 2 * index
                found.append((self.heap.at[cell], self.target(cell + 1)))
        return found

    def _push_arc(self, feature: int, value: int) -> None:
        cell = self.heap.size + 1
        if cell >= self.heap.capacity:
            self.heap.reserve(2)
        self.heap.at[cell - 1] = feature
        self.heap.at[cell] = 2 * (value - cell) if value >= 0 else -1 - 2 * value
        self.heap.size = cell + 1

    def build(self, type_: int, arcs: list[tuple[int, int]]) -> int:
        """A new node with these (feature, value) arcs."""
        node = self.heap.size
        self.heap.push_pair(type_, len(arcs))
        for feature, value in sorted(arcs):
            self._push_arc(feature, value)
        return node

    def grow(self, node: int, feature: int) -> int:
        """The value of the feature at a node, which is added, unconstrained, if it is missing."""
        value = self.arc(node, feature)
        if value == _MISSING:
            value = self.new(0)
            holder = self.heap.size
            self.heap.push_pair(0, 1)
            self._push_arc(feature, value)
            self.unify(node, holder)
        return value

    def grow_paths(self, root: int, paths: list[tuple[int, ...]]) -> list[int]:
        """The value at each path, with any missing features added on the way."""
        values = []
        for path in paths:
            value = root
            for feature in path:
                value = self.grow(value, feature)
            values.append(value)
        return values

    def without(self, node: int, feature: int, flags: int = 0) -> int:
        """A new node like this one but for `feature` and the features that have `flags`."""
        node = self.find(node)
        copy = self.new(self.heap.at[node])
        for index in range(self.heap.at[node + 1]):
            other = self.heap.at[node + 2 + 2 * index]
            if other != feature and not self.flagged(other, flags):
                self._push_arc(other, self.target(node + 3 + 2 * index))
                self.heap.at[copy + 1] += 1
        return copy

    def flagged(self, feature: int, flags: int) -> bool:
        return feature >= 0 and self.signature.feature_flags.at[feature] & flags != 0

    def unify(self, first: int, second: int) -> bool:
        """Make two values one, and say whether that succeeded. It does not look for cycles.

        After a failure, `clash` has the two types, and the heap is good only to undo or clear.
        """
        stack = self.stack
        stack.size = 0
        stack.push_pair(first, second)
        tolerance, self.tolerance = self.tolerance, 0
        while stack.size:
            stack.size -= 2
            first = self.find(stack.at[stack.size])
            second = self.find(stack.at[stack.size + 1])
            if first == second:
                continue
            heap = self.heap.at
            first_type = heap[first] if first >= 0 else -1 - first
            second_type = heap[second] if second >= 0 else -1 - second
            if first_type == second_type:
                meet = -1 if first_type == _OPAQUE else first_type
            else:
                meet = self.signature.meet_of(first_type, second_type)
            if meet < 0 and tolerance:
                tolerance -= 1
                self.forgiven.append((max(first, second), first_type, second_type))
                meet = 0
            if meet < 0:
                self._clash_first, self._clash_second = first_type, second_type
                if first_type == _OPAQUE or second_type == _OPAQUE:
                    self.peeked = True
                return False
            if self.trail.size + 6 > self.trail.capacity:
                self.trail.reserve(6)
            node = max(first, second) if first < 0 or second < 0 else self._merge(first, second)
            if node >= 0 and self.heap.at[node] != meet:
                self._write(node, meet)
                if meet != first_type and meet != second_type:
                    self._constrain(node, first_type, second_type)
        return True

    def _merge(self, first: int, second: int) -> int:
        """Make two nodes one, and stack the pairs of values that they have under one feature."""
        heap = self.heap.at
        stack = self.stack
        left = first + 2
        right = second + 2
        left_end = left + 2 * heap[first + 1]
        right_end = right + 2 * heap[second + 1]
        if stack.size + right_end - right > stack.capacity:
            stack.reserve(right_end - right)
        pairs, top = stack.at, stack.size
        common = 0
        while left < left_end and right < right_end:
            if heap[left] == heap[right]:
                one, other = self.target(left + 1), self.target(right + 1)
                pairs[top], pairs[top + 1] = one, other
                top += 2 * (one != other)
                common += 1
                left += 2
                right += 2
            elif heap[left] < heap[right]:
                left += 2
            else:
                right += 2
        stack.size = top
        if common == heap[second + 1]:
            self._write(second, -1 - first)
            return first
        if common == heap[first + 1]:
            self._write(first, -1 - second)
            return second
        return self._merge_into_new(first, second)

    def _merge_into_new(self, first: int, second: int) -> int:
        left = first + 2
        right = second + 2
        left_end = left + 2 * self.heap.at[first + 1]
        right_end = right + 2 * self.heap.at[second + 1]
        self.heap.reserve(left_end - first + right_end - right)
        heap = self.heap.at
        node = self.new(heap[first])
        while left < left_end or right < right_end:
            if right == right_end or (left < left_end and heap[left] <= heap[right]):
                if right < right_end and heap[left] == heap[right]:
                    right += 2
                self._push_arc(heap[left], self.target(left + 1))
                left += 2
            else:
                self._push_arc(heap[right], self.target(right + 1))
                right += 2
            heap[node + 1] += 1
        self._write(first, -1 - node)
        self._write(second, -1 - node)
        return node

    def _constrain(self, node: int, first_type: int, second_type: int) -> None:
        """A type that only a meet reached brings its constraint."""
        meet = self.heap.at[node]
        flags = self.signature.type_flags.at[meet]
        if flags & _DISJUNCTIVE and self.guarded:
            self.signature.check_meet(first_type, second_type, meet)
        if flags & _CONSTRAINED:
            if self.heap.size > _MOST_CELLS:
                raise LimitError(
                    "recursive types keep bringing each other's constraints",
                    hint="Look for a list that is copied or appended onto itself.",
                )
            self.stack.push_pair(node, self.load(self.signature.constraint(meet)))

    def begin_walk(self) -> int:
        """A stamp that no node's notes hold yet; nor do they hold the next number."""
        if self._stamp > 1 << 30:
            self.notes = Ints(1024)
            self._stamp = 0
        self.notes.reserve(self.heap.size)
        self.stack.size = 0
        self._stamp += 2
        # Negative, because a stale note may lie where a stamp is looked for.
        return -self._stamp

    def is_cyclic(self, value: int) -> bool:
        open_ = self.begin_walk()
        closed = open_ + 1
        heap = self.heap.at
        notes = self.notes.at
        stack = self.stack
        value = self.find(value)
        if value >= 0:
            stack.push(value)
        while stack.size:
            node = stack.at[stack.size - 1]
            if notes[node] == open_ or notes[node] == closed:
                notes[node] = closed
                stack.size -= 1
                continue
            notes[node] = open_
            if stack.size + heap[node + 1] > stack.capacity:
                stack.reserve(heap[node + 1])
            for index in range(heap[node + 1]):
                child = self.target(node + 3 + 2 * index)
                if child >= 0 and heap[child + 1] and notes[child] != closed:
                    if notes[child] == open_:
                        return True
                    stack.at[stack.size] = child
                    stack.size += 1
        return False

    def freeze(self, value: int, drop: int = 0, inline: bool = False) -> bytes:
        """The graph below a value, less the features that have the flags `drop`.

        With `inline`, atoms lose their nodes and so their sharing, which no unification can see.
        """
        stamp = self.begin_walk()
        heap = self.heap.at
        notes = self.notes.at
        type_flags = self.signature.type_flags.at
        feature_flags = self.signature.feature_flags.at
        self._out.size = size = top = 0
        self.stack.reserve(self.heap.size + 2)  # no arc is stacked twice
        stack = self.stack.at
        self._out.reserve(self.heap.size + 2)
        out = self._out.at
        value = self.find(value)
        if value < 0:
            out[0] = -1 - value
            out[1] = 0
            size = 2
        else:
            stack[0], stack[1], top = value, -1, 2
        while top:
            top -= 2
            node = stack[top]
            cell = stack[top + 1]
            if notes[node] == stamp:
                out[cell] = 2 * (notes[node + 1] - cell)
                continue
            notes[node] = stamp
            notes[node + 1] = start = size
            if cell >= 0:
                out[cell] = 2 * (start - cell)
            out[start] = heap[node]
            size += 2
            for index in range(heap[node + 1]):
                feature = heap[node + 2 + 2 * index]
                if feature == _MISSING or (feature >= 0 and feature_flags[feature] & drop):
                    continue
                child = self.target(node + 3 + 2 * index)
                out[size] = feature
                if child < 0:
                    out[size + 1] = -1 - 2 * child
                elif inline and type_flags[heap[child]] & _SEALED:
                    out[size + 1] = 2 * heap[child] + 1
                else:
                    stack[top] = child
                    stack[top + 1] = size + 1
                    top += 2
                size += 2
            out[start + 1] = (size - start - 2) >> 1
        self._out.size = size
        return self._out.to_bytes()

    def frozen_at(self, node: int) -> int:
        """Where a node lies in the graph that `freeze` has just made, or -1 if it is not there."""
        return self.notes.at[node + 1] if self.notes.at[node] == -self._stamp else -1

    def reachable(self, values: list[int], stop: int = 0) -> list[int]:
        """The nodes at and below these values, not through features that have the flags `stop`."""
        found: list[int] = []
        self._reach(values, stop, found)
        return found

    def reached(self, nodes: list[int], values: list[int], stop: int = 0) -> set[int]:
        """Those of some nodes that are `reachable`."""
        stamp = self._reach(values, stop, None)
        return {node for node in nodes if node >= 0 and self.notes.at[node] == stamp}

    def _reach(self, values: list[int], stop: int, found: list[int] | None) -> int:
        stamp = self.begin_walk()
        for value in values:
            self.stack.push(self.find(value))
        while self.stack.size:
            self.stack.size -= 1
            node = self.stack.at[self.stack.size]
            if node >= 0 and self.notes.at[node] != stamp:
                self.notes.at[node] = stamp
                if found is not None:
                    found.append(node)
                for index in range(self.heap.at[node + 1]):
                    if not self.flagged(self.heap.at[node + 2 + 2 * index], stop):
                        self.stack.push(self.target(node + 3 + 2 * index))
        return stamp

    def replace(self, node: int, other: int) -> None:
        """Make every path to a node lead to another, without unifying them."""
        self.write(self.find(node), -1 - self.find(other))

    def trim(self, value: int, flags: int) -> None:
        """Take the features that have `flags` off every node below a value."""
        stamp = self.begin_walk()
        heap, notes, stack = self.heap.at, self.notes.at, self.stack
        stack.push(self.find(value))
        holders = []
        while stack.size:
            stack.size -= 1
            node = stack.at[stack.size]
            if node < 0 or notes[node] == stamp:
                continue
            notes[node] = stamp
            stack.reserve(heap[node + 1])
            before = stack.size
            for index in range(heap[node + 1]):
                if not self.flagged(heap[node + 2 + 2 * index], flags):
                    stack.at[stack.size] = self.target(node + 3 + 2 * index)
                    stack.size += 1
            if stack.size - before < heap[node + 1]:
                holders.append(node)
        for node in holders:
            self.replace(node, self.without(node, _MISSING, flags))
