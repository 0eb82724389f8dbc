"""Templates with all that unification can tell about their choices put into their networks."""

from cdlogic.limits import Deadline, Limits
from cdlogic.logic.formula import FALSE
from cdlogic.logic.network import Network
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.resolver import AnchoredGroup, Resolver, View
from cdlogic.structures.signature import DELETED, TOP
from cdlogic.structures.template import MOTHER, Template, tag_feature
from cdlogic.structures.workspace import Workspace


class Settler:
    """Settles templates: tries their alternatives against each other, and records each clash.

    The clashes become conflicts in the network, so that a solver can tell the models without
    unifying. No control is applied, so a settled network still shows what each of them does.
    """

    def __init__(self, hierarchy: Hierarchy, limits: Limits) -> None:
        self.hierarchy = hierarchy
        self.limits = limits
        self.space = Workspace(hierarchy, guarded=False)

    def deadline(self) -> Deadline:
        return Deadline(self.limits.seconds)

    def whole(self, template: Template) -> Template:
        """A definition settled, with its mother and daughters but without the names of its tags."""
        root, sites = self._loaded(template)
        arcs = [arc for arc in self.space.arcs(root) if arc[0] > tag_feature(0)]
        return self.settle(root, sites, View(self.space.build(TOP, arcs)), template.network)

    def part(self, template: Template, feature: int = MOTHER) -> Template:
        """The mother or one daughter settled, without what a finished phrase does not keep."""
        root, sites = self._loaded(template)
        view = View(self.space.arc(root, feature), DELETED)
        return self.settle(root, sites, view, template.network)

    def settle(
        self, root: int, sites: list[AnchoredGroup], view: View, network: Network
    ) -> Template:
        """The `view` of a graph in the workspace, with the groups at `sites` settled on it."""
        if not sites:
            return Template(self.space.freeze(view.root, view.drop, view.inline), (), network)
        resolver = Resolver(self.space, root, view, self.deadline(), self.limits.edges)
        resolved = resolver.resolve(sites)
        if resolved is None:
            return Template(self.space.freeze(self.space.new(TOP)), (), network.learning([FALSE]))
        return Template(*resolved, network.learning(resolver.conflicts))

    def _loaded(self, template: Template) -> tuple[int, list[AnchoredGroup]]:
        self.space.clear()
        root = self.space.load(template.graph)
        return root, [AnchoredGroup(root, group) for group in template.groups]
