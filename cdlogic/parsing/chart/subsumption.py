"""Subsumption packing: a phrase joins a more general one over its span, and goes no further.

Only a restricted chart may do that, since the general phrase allows more than the other would. The
full pass then tells them apart again.
"""

from cdlogic.parsing.chart.states import States
from cdlogic.structures.ints import Ints, PairTable


class Subsumers:
    """The phrases without choices of one chart, by their spans."""

    def __init__(self, states: States) -> None:
        self._states = states
        self._latest = PairTable()
        # For each: its node, its state, the one before it on its span, and a path with the colours
        # that it lacks there. That path last told it from another, and will most likely again.
        self._phrases = Ints()

    def add(self, node: int, state: int, start: int, end: int) -> None:
        before = self._latest.get(start, end)
        self._latest.put(start, end, self._phrases.size)
        self._phrases.push_pair(node, state)
        self._phrases.push_pair(before, 0)
        self._phrases.push(0)

    def find(self, state: int, start: int, end: int) -> int:
        """The node of a phrase over a span that subsumes a state, or -1."""
        quick, phrases = self._states.quick, self._phrases.at
        at, narrow = self._latest.get(start, end), quick.starts.at[state]
        cells, colours = quick.cells.at, quick.signature.colours.at
        while at >= 0:
            if not (phrases[at + 4] and colours[cells[narrow + phrases[at + 3]]] & phrases[at + 4]):
                if self._may_subsume(at, state) and self._subsumes(phrases[at + 1], state):
                    return phrases[at]
                colours = quick.signature.colours.at  # a new meet may have moved them
            at = phrases[at + 2]
        return -1

    def _may_subsume(self, phrase: int, specific: int) -> bool:
        """By the colours of their types at the quick check's paths."""
        quick, phrases = self._states.quick, self._phrases.at
        cells, colours = quick.cells.at, quick.signature.colours.at
        wide, narrow = quick.starts.at[phrases[phrase + 1]], quick.starts.at[specific]
        for path in range(quick.slots.size):
            one, other = cells[wide + path], cells[narrow + path]
            if one != other and one != 0 and (other == 0 or colours[other] & ~colours[one]):
                phrases[phrase + 3], phrases[phrase + 4] = path, ~colours[one]
                return False
        return True

    def _subsumes(self, general: int, specific: int) -> bool:
        """The note of each node of the general graph is its image in the specific one."""
        space = self._states.space
        space.clear()
        wide, narrow = (
            space.load(self._states.graphs[general]),
            space.load(self._states.graphs[specific]),
        )
        stamp = space.begin_walk()
        space.stack.reserve(space.heap.size)
        heap, notes, stack = space.heap.at, space.notes.at, space.stack.at
        stack[0], stack[1], top = wide, narrow, 2
        while top:
            top -= 2
            wide, narrow = stack[top], stack[top + 1]
            if wide >= 0 and notes[wide] == stamp:
                if notes[wide + 1] != narrow:
                    return False
                continue
            type_ = heap[narrow] if narrow >= 0 else -1 - narrow
            if space.signature.meet_of(heap[wide] if wide >= 0 else -1 - wide, type_) != type_:
                return False
            if wide < 0:
                continue
            notes[wide], notes[wide + 1] = stamp, narrow
            cell = narrow + 2
            end = cell + 2 * heap[narrow + 1] if narrow >= 0 else cell
            for index in range(heap[wide + 1]):
                feature = heap[wide + 2 + 2 * index]
                while cell < end and heap[cell] < feature:
                    cell += 2
                if cell == end or heap[cell] != feature:
                    return False
                stack[top], stack[top + 1] = (
                    space.target(wide + 3 + 2 * index),
                    space.target(cell + 1),
                )
                top += 2
        return True
