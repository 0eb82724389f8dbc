"""A forest as local trees: each edge split so that every node has one label.

A finished phrase or a word has a node for each label that it may have. An unfinished rule has one
for each *shape*: its label with those of its first two daughters so far. An *arc* is one way to
make a node, as a step is for an edge:

    (left, right)   the unfinished rule `left` takes `right` as its next daughter
    (left, NONE)    `left` as it is, now at a place in the lattice
    (NONE, right)   `right` is the top of a reading
    (NONE, NONE)    a leaf

The arc that finishes a phrase or a word has its shape, which is a local tree. No model is needed so
far, so training keeps these and weighs them again and again.
"""

import math
from array import array
from typing import NamedTuple

from cdlogic.forest.edges import Edge, Step
from cdlogic.forest.ranking.labels import ModelFeature, NodeLabels, form_label, quoted
from cdlogic.forest.ranking.uniform import by_type, multiplicity
from cdlogic.grammar.grammar import EntryUse, Rule
from cdlogic.limits import Deadline
from cdlogic.structures.ints import Ints, PairTable

# The cells of a node, of an arc and of a shape. Label 0 is no label.
LABEL, FIRST_ARC, NODE_SIZE = range(3)
LEFT, RIGHT, SHAPE, NEXT_ARC, ARC_SIZE = range(5)
MOTHER, FIRST, SECOND, LEFTWARD, SHAPE_SIZE = range(5)
NONE = -1

# The same, which the .pxd makes C ints.
_NODE_SIZE, _NEXT_ARC, _ARC_SIZE = NODE_SIZE, NEXT_ARC, ARC_SIZE
_FIRST, _SECOND, _LEFTWARD, _SHAPE_SIZE, _NONE = FIRST, SECOND, LEFTWARD, SHAPE_SIZE, NONE


class LocalTrees(NamedTuple):
    """Nodes, arcs and shapes as arrays of C ints. Each node comes after its parts, the goal last.

    `models` is an array of doubles, with the logarithm of each arc's number of models.
    """

    labels: list[str]
    nodes: bytes
    arcs: bytes
    shapes: bytes
    models: bytes


def local_features(trees: LocalTrees) -> list[ModelFeature]:
    """Each local tree that some reading has, as a feature with no ancestors."""
    labels, cells = trees.labels, memoryview(trees.shapes).cast("i")
    shapes = set(memoryview(trees.arcs).cast("i")[SHAPE::ARC_SIZE]) - {NONE}
    rows = [cells[shape * SHAPE_SIZE : shape * SHAPE_SIZE + LEFTWARD] for shape in shapes]
    return [((labels[row[MOTHER]],), labels[row[FIRST]], labels[row[SECOND]]) for row in rows]


class LocalTreeMaker:
    """Makes the `LocalTrees` of a forest that has one label and one inside: see `uniform`.

    If `by_rule`, no edge is split, and a rule's leaf has the rule alone for its local tree.
    `origins` has the edge and the step of each arc.
    """

    def __init__(self, labels: NodeLabels, by_rule: bool) -> None:
        self.origins: list[tuple[Edge, Step]] = []
        self._labels = labels
        self._by_rule = by_rule
        self._numbers = {"": 0}
        self._nodes, self._arcs, self._shapes = Ints(512), Ints(512), Ints(512)
        self._keys, self._last_arcs = Ints(), Ints()  # by node; a key is a label or a shape
        self._models = array("d")
        self._shape_numbers, self._beginnings, self._splits = PairTable(), PairTable(), PairTable()
        self._first_node = 0  # of the edge that is being split
        # By the label of the word above, or 0: each edge's place in `_bounds`, which has the range
        # of its nodes.
        self._places: list[dict[Edge, int]] = [{}]
        self._bounds = Ints(512)
        self._bounds.push(0)

    def of_forest(self, goal: Edge, deadline: Deadline) -> LocalTrees:
        """The local trees below a goal that has readings."""
        pending, words = [goal], Ints()
        words.push(0)
        while words.size:
            waiting = words.size
            edge, word = pending[waiting - 1], words.at[waiting - 1]
            if edge not in self._places[word]:
                inner = self._word_below(edge, word)
                places = self._places[inner]
                for step in edge.steps:
                    for part in (step[0], step[1]):
                        if part is not None and part not in places:
                            pending.append(part)
                            words.push(inner)
                if words.size > waiting:
                    continue
                self._split(edge, inner, waiting == 1)
                self._places[word][edge] = self._bounds.size - 1
                self._bounds.push(self._keys.size)
                if self._bounds.size & 255 == 0:
                    deadline.check()
            pending.pop()
            words.size -= 1
        arrays = self._nodes.to_bytes(), self._arcs.to_bytes(), self._shapes.to_bytes()
        return LocalTrees(list(self._numbers), *arrays, self._models.tobytes())

    def _word_below(self, edge: Edge, word: int) -> int:
        tokens = None if edge.use is None or self._by_rule else edge.tokens
        return self._number(form_label(tokens)) if tokens else word

    def _number(self, label: str) -> int:
        number: int = self._numbers.setdefault(label, len(self._numbers))
        if number == len(self._places):
            self._places.append({})
        return number

    def _split(self, edge: Edge, word: int, is_goal: bool) -> None:
        self._first_node = self._keys.size
        places, bounds = self._places[word], self._bounds.at
        for step in edge.steps:
            origin = edge, step
            models = 0.0 if step[2] is None else math.log(multiplicity(step))
            if step[1] is None:
                self._add_leaf(edge, word, origin, models)
                continue
            place = places[step[1]]
            low, high = bounds[place], bounds[place + 1]
            if step[0] is None:
                for right in range(low, high):
                    if is_goal:
                        self._add(0, 0, _NONE, right, _NONE, origin, models)
                    else:
                        label = self._nodes.at[right * _NODE_SIZE]
                        self._add(label, label, right, _NONE, _NONE, origin, models)
                continue
            place = places[step[0]]
            for left in range(bounds[place], bounds[place + 1]):
                for right in range(low, high):
                    self._add_daughter(edge.complete, left, right, origin, models)

    def _add_leaf(self, edge: Edge, word: int, origin: tuple[Edge, Step], models: float) -> None:
        use = edge.use
        label, shape = 0, _NONE
        if isinstance(use, Rule):
            label = self._number(self._labels.of_rule(use))
            shape = self._shape(label, 0, 0, use.leftward)
        elif isinstance(use, EntryUse):
            label = self._number(by_type(self._labels, use, origin[1][2])[0][0])
            shape = self._shape(label, word, 0, False)
        elif isinstance(use, str):
            label = self._number(quoted(use))
        if self._by_rule:
            self._add(0, 0, _NONE, _NONE, shape, origin, models)
        elif edge.complete:
            self._add(label, label, _NONE, _NONE, shape, origin, models)
        else:
            self._add(shape, 0, _NONE, _NONE, _NONE, origin, models)

    def _add_daughter(
        self, complete: bool, left: int, right: int, origin: tuple[Edge, Step], models: float
    ) -> None:
        if self._by_rule:
            self._add(0, 0, left, right, _NONE, origin, models)
            return
        shape = self._with_daughter(self._keys.at[left], self._nodes.at[right * _NODE_SIZE])
        if complete:
            label = self._shapes.at[shape * _SHAPE_SIZE]
            self._add(label, label, left, right, shape, origin, models)
        else:
            self._add(shape, 0, left, right, _NONE, origin, models)

    def _with_daughter(self, shape: int, label: int) -> int:
        cells, at = self._shapes.at, shape * _SHAPE_SIZE
        mother, first, second = cells[at], cells[at + _FIRST], cells[at + _SECOND]
        if not label:  # an affix rule's spelling
            return shape
        if cells[at + _LEFTWARD]:
            return self._shape(mother, label, first, True)
        if not first:
            return self._shape(mother, label, 0, False)
        return shape if second else self._shape(mother, first, label, False)

    def _shape(self, mother: int, first: int, second: int, leftward: bool) -> int:
        start = self._beginnings.get(2 * mother + leftward, first)
        if start < 0:
            start = self._beginnings.count
            self._beginnings.put(2 * mother + leftward, first, start)
        shape = self._shape_numbers.get(start, second)
        if shape < 0:
            shape = self._shape_numbers.count
            self._shape_numbers.put(start, second, shape)
            self._shapes.push_pair(mother, first)
            self._shapes.push_pair(second, leftward)
        return shape

    def _add(
        self,
        key: int,
        label: int,
        left: int,
        right: int,
        shape: int,
        origin: tuple[Edge, Step],
        models: float,
    ) -> None:
        """Add an arc to the node with this key, of the edge that is being split."""
        arc = self._arcs.size // _ARC_SIZE
        self._arcs.push_pair(left, right)
        self._arcs.push_pair(shape, _NONE)
        self._models.append(models)
        self.origins.append(origin)
        node = self._splits.get(self._first_node, key)
        if node < 0:
            self._splits.put(self._first_node, key, self._keys.size)
            self._nodes.push_pair(label, arc)
            self._keys.push(key)
            self._last_arcs.push(arc)
        else:
            self._arcs.at[self._last_arcs.at[node] * _ARC_SIZE + _NEXT_ARC] = arc
            self._last_arcs.at[node] = arc
