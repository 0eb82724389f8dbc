"""Puts local trees in their contexts: a node is copied for each state of the model that it has.

The copies are made from the goal down, so only those that some reading has. In the result an arc's
features depend on nothing else in the reading, and a score is a sum over arcs.
"""

from cdlogic.forest.ranking import local
from cdlogic.forest.ranking.labels import ABOVE_ROOT
from cdlogic.forest.ranking.local import LocalTrees
from cdlogic.forest.ranking.sums import Hypergraph
from cdlogic.forest.ranking.table import FeatureTable
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.structures.ints import Ints, PairTable

_FIRST_ARC, _NODE_SIZE, _NONE = local.FIRST_ARC, local.NODE_SIZE, local.NONE
_RIGHT, _SHAPE, _NEXT_ARC, _ARC_SIZE = local.RIGHT, local.SHAPE, local.NEXT_ARC, local.ARC_SIZE
_FIRST, _SECOND, _SHAPE_SIZE = local.FIRST, local.SECOND, local.SHAPE_SIZE
_BYTES_PER_ARC = 100


def in_context(
    trees: LocalTrees, table: FeatureTable, limits: Limits, deadline: Deadline
) -> Hypergraph:
    """The hypergraph on which a model weighs these local trees."""
    return _Contexts(trees, table).hypergraph(limits, deadline)


def _loaded(data: bytes) -> Ints:
    ints = Ints()
    ints.extend(data)
    return ints


class _Contexts:
    """One hypergraph in the making. A *copy* is a node of the local trees with a state."""

    def __init__(self, trees: LocalTrees, table: FeatureTable) -> None:
        self._table = table
        self._models = trees.models
        self._nodes, self._arcs = _loaded(trees.nodes), _loaded(trees.arcs)
        self._shapes = _loaded(trees.shapes)
        self._labels = Ints()  # the model's number for each
        for label in trees.labels:
            self._labels.push(table.number_of(label))
        self._latest = Ints(self._nodes.size // _NODE_SIZE)  # for each node, its last copy + 1
        self._states, self._earlier = Ints(512), Ints(512)  # for each copy
        self._copies, self._below, self._bundles = PairTable(), PairTable(), PairTable()
        self._made, self._ends = Ints(512), Ints(512)
        self._features, self._features_at = Ints(512), Ints(512)
        self._features_at.push_pair(0, 0)  # bundle 0 is empty

    def hypergraph(self, limits: Limits, deadline: Deadline) -> Hypergraph:
        most = limits.megabytes * 2**20 / _BYTES_PER_ARC
        goal = self._nodes.size // _NODE_SIZE - 1
        self._copy(goal, self._table.below(0, self._table.number_of(ABOVE_ROOT)))
        places = Ints()  # where each copy stands in the order of the hypergraph
        for node in range(goal, -1, -1):
            places.reserve(self._states.size)
            copy = self._latest.at[node] - 1
            while copy >= 0:
                if self._ends.size & 1023 == 1023:
                    deadline.check()
                    if self._made.size // 4 > most:
                        raise exceeded("megabytes", f"ranking outgrew {limits.megabytes:,} MB")
                places.at[copy] = self._ends.size
                self._add_arcs(node, self._states.at[copy])
                self._ends.push(self._made.size // 4)
                copy = self._earlier.at[copy]
        made = self._made.at
        for arc in range(self._made.size // 4):
            for side in range(4 * arc, 4 * arc + 2):
                if made[side] != _NONE:
                    made[side] = places.at[made[side]]
        return Hypergraph(
            self._ends.to_bytes(),
            self._made.to_bytes(),
            self._features_at.to_bytes(),
            self._features.to_bytes(),
            self._models,
        )

    def _add_arcs(self, node: int, state: int) -> None:
        kept = self._table.kept(state)
        arc = self._nodes.at[node * _NODE_SIZE + _FIRST_ARC]
        while arc != _NONE:
            at = arc * _ARC_SIZE
            left, right = self._arcs.at[at], self._arcs.at[at + _RIGHT]
            if left != _NONE:
                left = self._copy(left, state if right == _NONE else kept)
            if right != _NONE:
                right = self._copy(right, self._state_below(kept, right))
            self._made.push_pair(left, right)
            self._made.push_pair(self._bundle(state, self._arcs.at[at + _SHAPE]), arc)
            arc = self._arcs.at[at + _NEXT_ARC]

    def _copy(self, node: int, state: int) -> int:
        first = self._nodes.at[node * _NODE_SIZE + _FIRST_ARC] * _ARC_SIZE
        if not self._nodes.at[node * _NODE_SIZE] and self._arcs.at[first + _RIGHT] == _NONE:
            state = 0  # a rule before its first daughter is the same everywhere
        copy = self._copies.get(node, state)
        if copy < 0:
            copy = self._states.size
            self._copies.put(node, state, copy)
            self._states.push(state)
            self._earlier.push(self._latest.at[node] - 1)
            self._latest.at[node] = copy + 1
        return copy

    def _state_below(self, state: int, daughter: int) -> int:
        label = self._nodes.at[daughter * _NODE_SIZE]
        below = self._below.get(state, label)
        if below < 0:
            below = self._table.below(state, self._labels.at[label])
            self._below.put(state, label, below)
        return below

    def _bundle(self, state: int, shape: int) -> int:
        """The number of the list of features that a local tree has in a state."""
        if shape == _NONE:
            return 0
        table, labels, cells = self._table, self._labels.at, self._shapes.at
        if table.by_rule:
            state = table.below(0, labels[cells[shape * _SHAPE_SIZE]])
        bundle = self._bundles.get(state, shape)
        if bundle < 0:
            first = labels[cells[shape * _SHAPE_SIZE + _FIRST]]
            second = labels[cells[shape * _SHAPE_SIZE + _SECOND]]
            line, bundle = state, 0
            while line:
                feature = table.feature(line, first, second)
                if feature >= 0:
                    self._features.push(feature)
                    bundle = self._features_at.size - 1
                line = table.shorter(line)
            if bundle:
                self._features_at.push(self._features.size)
            self._bundles.put(state, shape, bundle)
        return bundle
