"""Shrinks local trees by merging the nodes that only their feature structures tell apart.

A parser keeps two phrases apart if their structures differ at all. If they have one label and
combine with just the same sisters into the same mothers, a model cannot see the difference. This is
the minimization of a tree automaton, which takes one pass from the goal down as there is no cycle.
"""

from array import array

from cdlogic.forest.ranking.local import ARC_SIZE, NODE_SIZE, NONE, LocalTrees

_Use = tuple[int, bool, int, int, float]
"""Of a node in an arc: the mother's class, whether it is on the left, its sister, shape, models."""


def merged(trees: LocalTrees) -> LocalTrees:
    """The same derivations with the same numbers of models, in fewer nodes and arcs."""
    nodes, arcs = (memoryview(each).cast("i").tolist() for each in (trees.nodes, trees.arcs))
    models = memoryview(trees.models).cast("d").tolist()
    uses: list[list[_Use]] = [[] for _ in range(len(nodes) // NODE_SIZE)]
    classes: dict[object, int] = {}
    leaders = {NONE: NONE}  # the first node of each class stands for all, as a part of an arc
    class_arcs: list[list[int]] = []
    labels: list[int] = []
    for node in reversed(range(len(uses))):
        label, arc = nodes[node * NODE_SIZE : (node + 1) * NODE_SIZE]
        number = classes.setdefault((label, *sorted(uses.pop())), len(classes))
        if number == len(labels):
            leaders[node] = number
            labels.append(label)
            class_arcs.append([])
        while arc != NONE:
            class_arcs[number].append(arc)
            left, right, shape, following = arcs[arc * ARC_SIZE : (arc + 1) * ARC_SIZE]
            if left != NONE:
                uses[left].append((number, True, right, shape, models[arc]))
            if right != NONE:
                uses[right].append((number, False, left, shape, models[arc]))
            arc = following
    places = {node: NONE if n == NONE else len(labels) - 1 - n for node, n in leaders.items()}
    new_nodes, new_arcs, new_models = array("i"), array("i"), array("d")
    for label, own in zip(reversed(labels), reversed(class_arcs), strict=True):
        new_nodes.extend((label, len(new_models)))
        for arc in own:
            left, right, shape, _ = arcs[arc * ARC_SIZE : (arc + 1) * ARC_SIZE]
            if left in places and right in places:
                new_models.append(models[arc])
                new_arcs.extend((places[left], places[right], shape, len(new_models)))
        new_arcs[-1] = NONE
    return trees._replace(
        nodes=new_nodes.tobytes(), arcs=new_arcs.tobytes(), models=new_models.tobytes()
    )
