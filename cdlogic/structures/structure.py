"""A feature structure on its own, outside any chart, with all its choices by name."""

from collections.abc import Callable
from typing import NamedTuple

from cdlogic.limits import Deadline, Limits
from cdlogic.logic import formula
from cdlogic.logic.elimination import live_values
from cdlogic.logic.network import Network
from cdlogic.logic.weights import ZERO, Weights, satisfying
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.resolver import AnchoredGroup, Resolver, View
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import (
    MOTHER,
    NO_CHOICES,
    Disjunct,
    Group,
    Template,
    shifted_groups,
)
from cdlogic.structures.workspace import MISSING, Workspace


class Unified(NamedTuple):
    """A structure whose choices are resolved: only alternatives that some model has are left.

    The root of `template` is the structure itself, with no MOTHER above it. `weights` is 1 for each
    model, and `live` has for each variable the mask of its values that some model takes. With no
    model the weights are 0, and `clash` says why if the definite parts are the cause.
    """

    template: Template
    weights: Weights
    live: list[int]
    clash: str | None = None


def resolve(hierarchy: Hierarchy, template: Template, limits: Limits) -> Unified:
    """The mother of a definition's template, with all that its own parts rule out removed."""
    space = Workspace(hierarchy)
    root = space.load(template.graph)
    anchored = [AnchoredGroup(root, group) for group in template.groups]
    return _settle(space, root, space.arc(root, MOTHER), anchored, template.network, limits)


def unify(hierarchy: Hierarchy, first: Unified, second: Unified, limits: Limits) -> Unified:
    """The unification of two structures. Its choices are the first one's, then the second's."""
    for each in (first, second):
        if not each.weights.scale:
            return each
    space = Workspace(hierarchy)
    one, other = first.template, second.template
    root = space.load(one.graph)
    if not space.unify(root, space.load(other.graph)):
        return impossible("{} and {} do not unify".format(*map(hierarchy.show, space.clash)))
    if hierarchy.typed and space.is_cyclic(root):
        return impossible("the result would contain itself")
    groups = one.groups + shifted_groups(other.groups, len(one.network.choices))
    anchored = [AnchoredGroup(root, group) for group in groups]
    return _settle(space, root, root, anchored, one.network.joined(other.network), limits)


def part(
    hierarchy: Hierarchy, whole: Unified, path: tuple[int, ...], limits: Limits
) -> Unified | None:
    """The value at a path, with all the models of the whole. None if no model has the path."""
    space = Workspace(hierarchy)
    graph, groups, network = whole.template
    patches = (patch for group in groups for patch in group.patches() if patch)
    if all(space.follow(space.load(each), path) == MISSING for each in (graph, *patches)):
        return None
    root = space.load(graph)
    [node] = space.grow_paths(root, [path])
    return _settle(
        space, root, node, [AnchoredGroup(root, group) for group in groups], network, limits
    )


def translate(
    template: Template, old: Hierarchy, new: Hierarchy, types: Callable[[int], int] | None = None
) -> Template:
    """A template in the numbers of the hierarchy `new`.

    Unless both hierarchies are untyped, `types` must give the new number of each old type.
    """
    old_space, new_space = Workspace(old), Workspace(new)

    def new_type(type_: int) -> int:
        if types:
            return types(type_)
        if type_ < old.declared_count:
            return type_
        return (new.literal if old.is_literal(type_) else new.compound)(old.names[type_])

    def graph(data: bytes) -> bytes:
        if not data:
            return data
        root = old_space.load(data)
        nodes = {
            n: new_space.new(new_type(old_space.type_of(n))) for n in old_space.reachable([root])
        }
        for node, copy in nodes.items():
            arcs = [(new.feature(old.feature_names[f]), nodes[v]) for f, v in old_space.arcs(node)]
            new_space.unify(copy, new_space.build(TOP, arcs))
        return new_space.freeze(nodes[root])

    def groups(outer: tuple[Group, ...]) -> tuple[Group, ...]:
        return tuple(
            Group(variable, tuple(Disjunct(m, graph(p), groups(inner)) for m, p, inner in each))
            for variable, each in outer
        )

    return Template(graph(template.graph), groups(template.groups), template.network)


def has_model(hierarchy: Hierarchy, template: Template) -> bool:
    return not template.groups or bool(resolve(hierarchy, template, Limits()).weights.scale)


def impossible(clash: str | None, network: Network = NO_CHOICES) -> Unified:
    """The structure that has no model, because of a `clash` or of the choices of `network`."""
    if not network.choices:
        network = network.learning([formula.FALSE])
    return Unified(Template(bytes(8), (), network), ZERO, [], clash)


def _settle(
    space: Workspace,
    whole: int,
    root: int,
    anchored: list[AnchoredGroup],
    network: Network,
    limits: Limits,
) -> Unified:
    deadline = Deadline(limits.seconds)
    view = View(root, inline=False)
    resolver = Resolver(space, whole, view, deadline, limits.edges)
    resolved = resolver.resolve(anchored)
    network = network.learning(resolver.conflicts)
    weights = satisfying(network.constraints(), network.sizes, deadline)
    live = live_values(weights, network.sizes, deadline)
    if resolved is None or live is None:
        return impossible(None, network)
    # Controls may kill alternatives that unify. Without those, others may become definite.
    alive = _without_dead(resolved.groups, live)
    if alive != resolved.groups:
        space.clear()
        root = space.load(resolved.graph)
        resolver = Resolver(space, root, view._replace(root=root), deadline, limits.edges)
        resolved = resolver.resolve([AnchoredGroup(root, group) for group in alive])
        assert resolved
    return Unified(Template(*resolved, network), weights, live)


def _without_dead(groups: tuple[Group, ...], live: list[int]) -> tuple[Group, ...]:
    return tuple(
        Group(
            variable,
            tuple(
                Disjunct(values, patch, _without_dead(nested, live))
                for values, patch, nested in alternatives
                if values & live[variable]
            ),
        )
        for variable, alternatives in groups
    )
