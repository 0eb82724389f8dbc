"""A chart's value as a lone structure, whose choices are those that the phrase still shows."""

from cdlogic.forest.edges import EdgeValue
from cdlogic.limits import Limits
from cdlogic.logic import diagram
from cdlogic.logic.factor import Factor
from cdlogic.logic.formula import FALSE, TRUE, And, Formula, Is, Or
from cdlogic.logic.network import Choice, Network
from cdlogic.logic.weights import ONE
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.projection import OpenPart
from cdlogic.structures.structure import Unified, part
from cdlogic.structures.template import Group, Template
from cdlogic.structures.workspace import Workspace


def as_structure(hierarchy: Hierarchy, value: EdgeValue, limits: Limits) -> Unified:
    graph, choices = value
    if choices is None:
        return Unified(Template(graph), ONE, [])
    conflicts = tuple(map(_formula, choices.support.factors))
    network = Network(_named(hierarchy, choices), (), conflicts)
    whole = Unified(Template(graph, choices.groups, network), choices.support, [])
    settled = part(hierarchy, whole, (), limits)
    assert settled
    return settled


def _formula(factor: Factor) -> Formula:
    """The formula that holds where a factor is not 0."""
    made: dict[diagram.Diagram, Formula] = {}

    def of(child: diagram.Diagram) -> Formula:
        return (TRUE if child else FALSE) if isinstance(child, int) else made[child]

    for node in diagram.nodes(factor.diagram):
        variable = factor.scope[node.variable]
        ways = ((Is(variable, 1 << rank), of(child)) for rank, child in enumerate(node.children))
        made[node] = Or(tuple(And(way) for way in ways if way[1] is not FALSE))
    return of(factor.diagram)


def _named(hierarchy: Hierarchy, choices: OpenPart) -> tuple[Choice, ...]:
    """A chart keeps no names. So a choice goes by a path at which its alternatives differ."""
    first: dict[int, Group] = {}
    groups = list(choices.groups)
    for group in groups:
        first.setdefault(group.variable, group)
        groups += (inner for each in group.alternatives for inner in each.groups)
    named = []
    for variable, size in enumerate(choices.sizes):
        rows: list[dict[str, str]] = [{} for _ in range(size)]
        for values, patch, _ in first[variable].alternatives if variable in first else ():
            leaves = _leaves(hierarchy, patch) if patch else {}
            rows = [leaves if values >> rank & 1 else row for rank, row in enumerate(rows)]
        paths = dict.fromkeys(path for row in rows for path in row)
        path = max(paths, key=lambda each: len({row.get(each) for row in rows}), default="")
        named.append(Choice(path or "type", tuple(row.get(path, "any") for row in rows)))
    return tuple(named)


def _leaves(hierarchy: Hierarchy, patch: bytes) -> dict[str, str]:
    """The types of the nodes that have no features, each by its shortest dotted path."""
    space = Workspace(hierarchy)
    paths: dict[int, tuple[str, ...]] = {space.load(patch): ()}
    pending, leaves = list(paths), {}
    for node in pending:
        if not (arcs := space.arcs(node)):
            leaves[".".join(paths[node])] = hierarchy.show(space.type_of(node))
        for feature, value in arcs:
            if feature >= 0 and value not in paths:
                paths[value] = (*paths[node], hierarchy.feature_names[feature])
                pending.append(value)
    return leaves
