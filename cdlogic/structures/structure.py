"""A feature structure on its own, outside any chart, with all its choices by name."""

from typing import NamedTuple

from cdlogic.limits import Deadline, Limits
from cdlogic.logic import formula
from cdlogic.logic.elimination import live_values
from cdlogic.logic.network import Network
from cdlogic.logic.weights import Weights, satisfying
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.resolver import Resolver, Site, View
from cdlogic.structures.template import MOTHER, Alternative, Group, Template, shifted_groups
from cdlogic.structures.workspace import Workspace


class Unified(NamedTuple):
    """`template` has the structure itself for a root. If it has no model, `clash` may say why."""

    template: Template
    weights: Weights
    clash: tuple[int, int] | None = None


def resolve(hierarchy: Hierarchy, template: Template, limits: Limits) -> Unified:
    """The mother of a definition's template, with all that its own parts rule out removed."""
    space = Workspace(hierarchy)
    root = space.load(template.graph)
    sites = [Site(root, group) for group in template.groups]
    return _settle(space, root, space.arc(root, MOTHER), sites, template.network, limits)


def unify(hierarchy: Hierarchy, first: Template, second: Template, limits: Limits) -> Unified:
    """The choices of the result are the first structure's, then the second's."""
    space = Workspace(hierarchy)
    network = first.network.joined(second.network)
    root = space.load(first.graph)
    if not space.unify(root, space.load(second.graph)):
        return _failure(first.graph, network, space.clash)
    if hierarchy.typed and space.is_cyclic(root):
        return _failure(first.graph, network, None)
    groups = first.groups + shifted_groups(second.groups, len(first.network.choices))
    return _settle(space, root, root, [Site(root, group) for group in groups], network, limits)


def has_model(hierarchy: Hierarchy, template: Template) -> bool:
    return not template.groups or bool(resolve(hierarchy, template, Limits()).weights.scale)


def _failure(graph: bytes, network: Network, clash: tuple[int, int] | None) -> Unified:
    template = Template(graph, (), network.learning([formula.FALSE]))
    return Unified(template, Weights(0, ()), clash)


def _settle(
    space: Workspace, whole: int, root: int, sites: list[Site], network: Network, limits: Limits
) -> Unified:
    deadline = Deadline(limits.seconds)
    view = View(root, inline=False)
    resolver = Resolver(space, whole, view, deadline, limits.edges)
    resolved = resolver.resolve(sites)
    network = network.learning(resolver.conflicts)
    weights = satisfying(network.constraints(), network.sizes, deadline)
    live = resolved and live_values(weights, network.sizes, deadline)
    if resolved is None or live is None:
        return _failure(space.freeze(root), network, None)
    # Controls may kill alternatives that unify. Without those, others may become definite.
    alive = _without_dead(resolved.groups, live)
    if alive != resolved.groups:
        space.clear()
        root = space.load(resolved.graph)
        resolver = Resolver(space, root, view._replace(root=root), deadline, limits.edges)
        resolved = resolver.resolve([Site(root, group) for group in alive])
        assert resolved
    return Unified(Template(*resolved, network), weights)


def _without_dead(groups: tuple[Group, ...], live: list[int]) -> tuple[Group, ...]:
    return tuple(
        Group(
            variable,
            tuple(
                Alternative(values, patch, _without_dead(nested, live))
                for values, patch, nested in alternatives
                if values & live[variable]
            ),
        )
        for variable, alternatives in groups
    )
