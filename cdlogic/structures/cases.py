"""Multiplies a structure out, but only on the choices that matter to one caller.

A *case* is one way to select in some of a structure's groups. So `showing` first drops the groups
that change nothing that the caller looks at, `few` may drop more, and `live_cases` lists the rest.
"""

from collections.abc import Callable, Iterator
from itertools import islice

from cdlogic.limits import NO_DEADLINE, Deadline
from cdlogic.logic.elimination import live_values
from cdlogic.logic.formula import Context
from cdlogic.logic.weights import satisfying
from cdlogic.structures.projection import OpenPart
from cdlogic.structures.resolver import cases
from cdlogic.structures.template import Disjunct, Group
from cdlogic.structures.workspace import Workspace

Groups = tuple[Group, ...]


def live_cases(
    choices: OpenPart, deadline: Deadline = NO_DEADLINE
) -> Iterator[tuple[Context, tuple[bytes, ...]]]:
    """Each case of these groups that some model has, with its patches."""
    groups, sizes, support = choices
    for context, patches in cases(groups):
        deadline.check()
        if not support.factors or (
            live_values(support * satisfying(context, sizes), sizes, deadline) is not None
        ):
            yield context, patches


def showing(space: Workspace, root: int, groups: Groups, look: Callable[[], object]) -> Groups:
    """The groups that matter to `look`: under some alternative it gives another result.

    `look` reads the workspace, in which each patch is applied at `root` in turn.
    """
    before, kept = look(), []
    for variable, alternatives in groups:
        shown, shows = [], False
        for values, patch, nested in alternatives:
            checkpoint = space.checkpoint()
            if patch:
                space.unify(root, space.load(patch))
            shown.append(Disjunct(values, patch, nested and showing(space, root, nested, look)))
            shows = shows or bool(shown[-1].groups) or look() != before
            space.undo(checkpoint)
        if shows:
            kept.append(Group(variable, tuple(shown)))
    return tuple(kept)


def are_few(groups: Groups, most: int) -> bool:
    """Whether the groups multiply out to at most so many cases."""
    return next(islice(cases(groups), most, None), None) is None


def few(groups: Groups, most: int) -> Groups:
    """As many of the groups as make at most so many cases. The others stay open."""
    kept: Groups = ()
    for group in groups:
        outer = tuple(each._replace(groups=()) for each in group.alternatives)
        for attempt in (group, Group(group.variable, outer)):
            if are_few((*kept, attempt), most):
                kept += (attempt,)
                break
    return kept
