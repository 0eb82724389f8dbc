"""Follows a path that a user wrote, and says where it stops if it is not there."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from cdlogic.errors import InputError, nearest
from cdlogic.limits import Limits
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.structure import Unified, part
from cdlogic.structures.workspace import MISSING, Workspace

_Item = TypeVar("_Item")
_Found = TypeVar("_Found")


class NoSuchPathError(InputError):
    """A definition lacks a path. Another one of the same name or word may have it."""


def features_in(hierarchy: Hierarchy, path: str) -> list[str]:
    """The features of a path, which may be joined by dots, bars or spaces."""
    names = re.findall(r"[^\s.|]+", path.upper() if hierarchy.typed else path)
    if not names:
        raise InputError("the path is empty", hint="Join features with dots, as in SYNSEM.LOCAL.")
    return names


def value_at(
    hierarchy: Hierarchy, owner: str, whole: Unified, names: list[str], limits: Limits
) -> Unified:
    """The value at a path, if some model of `owner` has it."""
    path = tuple(hierarchy.features.get(name, MISSING) for name in names)
    if MISSING not in path and (found := part(hierarchy, whole, path, limits)):
        return found
    space = Workspace(hierarchy, guarded=False)
    graph, groups, _ = whole.template
    patches = (patch for group in groups for patch in group.patches() if patch)
    nodes = roots = [space.load(each) for each in (graph, *patches)]
    reached = 0
    while further := [n for node in nodes if (n := space.arc(node, path[reached])) != MISSING]:
        nodes, reached = further, reached + 1
    there = sorted({hierarchy.feature_names[f] for node in nodes for f, _ in space.arcs(node)})
    there = [name for name in there if hierarchy.typed or not name.startswith("*")]
    place = ".".join(names[:reached]) or "its top"
    what = hierarchy.show(space.type_of(nodes[0])) if hierarchy.typed else "a value"
    hint = f"There it has {what}, with {', '.join(there) or 'no features'}."
    if close := nearest(names[reached], there, 1):
        hint += f" Did you mean {close[0]}?"
    elif longer := _ending_in(hierarchy, space, roots, path[-1]):
        hint += f" Did you mean {longer}?"
    raise NoSuchPathError(f"{owner} has no {names[reached]} at {place}", hint=hint)


def having_path(items: Iterable[_Item], look: Callable[[_Item], _Found]) -> list[_Found]:
    """What `look` finds in the items that have its path. If none has, the first one's error."""
    found, errors = [], []
    for item in items:
        try:
            found.append(look(item))
        except NoSuchPathError as error:
            errors.append(error)
    if errors and not found:
        raise errors[0]
    return found


def _ending_in(hierarchy: Hierarchy, space: Workspace, roots: list[int], last: int) -> str | None:
    """A shortest path that ends in a feature."""
    pending: list[tuple[int, tuple[int, ...]]] = [(root, ()) for root in roots]
    seen = set(roots)
    for node, path in pending:
        for feature, value in space.arcs(node):
            if feature == last:
                return ".".join(hierarchy.feature_names[each] for each in (*path, last))
            if value not in seen:
                seen.add(value)
                pending.append((value, (*path, feature)))
    return None
