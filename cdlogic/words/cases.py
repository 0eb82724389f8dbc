"""The values that a structure with choices can have at a few paths, without listing its models."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from cdlogic.limits import Deadline, Limits
from cdlogic.logic import formula
from cdlogic.logic.elimination import live_values
from cdlogic.logic.formula import Formula
from cdlogic.logic.weights import satisfying
from cdlogic.structures import resolver
from cdlogic.structures.hierarchy import shared_untyped
from cdlogic.structures.structure import Unified, part
from cdlogic.structures.template import Alternative, Group
from cdlogic.structures.workspace import MISSING, Workspace

Path = tuple[str, ...]
_Seen = TypeVar("_Seen", bound=Hashable)


def node_at(space: Workspace, root: int, path: Path) -> int | None:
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

    def visible(outer: tuple[Group, ...]) -> tuple[Group, ...]:
        before, kept = look(space, root), []
        for variable, alternatives in outer:
            pruned, matters = [], False
            for values, patch, nested in alternatives:
                checkpoint = space.checkpoint()
                _apply(space, root, [patch])
                pruned.append(Alternative(values, patch, visible(nested) if nested else ()))
                matters = matters or bool(pruned[-1].groups) or look(space, root) != before
                space.undo(checkpoint)
            if matters:
                kept.append(Group(variable, tuple(pruned)))
        return tuple(kept)

    found: dict[_Seen, list[Formula]] = {}
    sizes = network.sizes
    for context, patches in resolver.cases(visible(groups)):
        deadline.check()
        if live_values(unified.weights * satisfying(context, sizes), sizes, deadline) is not None:
            checkpoint = space.checkpoint()
            _apply(space, root, patches)
            found.setdefault(look(space, root), []).append(formula.All(context))
            space.undo(checkpoint)
    return {seen: formula.Any(tuple(conditions)) for seen, conditions in found.items()}


def _apply(space: Workspace, root: int, patches: Sequence[bytes]) -> None:
    for patch in patches:
        if patch:
            space.unify(root, space.load(patch))


def without(unified: Unified, conditions: Iterable[Formula], limits: Limits) -> Unified:
    """The structure less the models that meet one of the conditions."""
    conflicts = [formula.Not(condition) for condition in conditions]
    if not conflicts:
        return unified
    template = unified.template._replace(network=unified.template.network.learning(conflicts))
    narrowed = part(shared_untyped(), unified._replace(template=template), (), limits)
    assert narrowed is not None
    return narrowed
