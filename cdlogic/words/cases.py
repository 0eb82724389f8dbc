"""The values that a structure with choices can have at a few paths, without listing its models."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from cdlogic.limits import Deadline, Limits
from cdlogic.logic import formula
from cdlogic.logic.formula import Formula
from cdlogic.structures.cases import live_cases, showing
from cdlogic.structures.hierarchy import shared_untyped
from cdlogic.structures.projection import OpenPart
from cdlogic.structures.structure import Unified, part
from cdlogic.structures.workspace import MISSING, Workspace

TagPath = tuple[str, ...]
_Seen = TypeVar("_Seen", bound=Hashable)


def node_at(space: Workspace, root: int, path: TagPath) -> int | None:
    """The node at a path of feature names in an untyped structure, or None if it has none."""
    node = space.follow(root, tuple(map(shared_untyped().feature, path)))
    return None if node == MISSING else node


def outcomes(
    unified: Unified, look: Callable[[Workspace, int], _Seen], limits: Limits
) -> dict[_Seen, Formula]:
    """Each thing that `look` sees in some model, and the condition under which it does.

    Only the choices that change what it sees are multiplied out.
    """
    if not unified.weights.scale:
        return {}
    graph, groups, network = unified.template
    deadline = Deadline(limits.seconds)
    space = Workspace(shared_untyped())
    root = space.load(graph)
    visible = showing(space, root, groups, lambda: look(space, root))
    found: dict[_Seen, list[Formula]] = {}
    for context, patches in live_cases(OpenPart(visible, network.sizes, unified.weights), deadline):
        checkpoint = space.checkpoint()
        for patch in filter(None, patches):
            space.unify(root, space.load(patch))
        found.setdefault(look(space, root), []).append(formula.And(context))
        space.undo(checkpoint)
    return {seen: formula.Or(tuple(conditions)) for seen, conditions in found.items()}


def without(unified: Unified, conditions: Iterable[Formula], limits: Limits) -> Unified:
    """The structure less the models that meet one of the conditions."""
    conflicts = [formula.Not(condition) for condition in conditions]
    if not conflicts:
        return unified
    template = unified.template._replace(network=unified.template.network.learning(conflicts))
    narrowed = part(shared_untyped(), unified._replace(template=template), (), limits)
    assert narrowed is not None
    return narrowed
