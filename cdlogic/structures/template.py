"""A feature structure with choices: one definite graph, and groups of patches on it.

`[CASE=(acc | dat), NUM=pl]` is the graph `[CASE=?, NUM=pl]` and one group of two patches,
`[CASE=acc]` and `[CASE=dat]`. A variable selects one alternative of a group; the groups of a
named disjunction share their variable. An alternative has groups of its own for what is nested.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cdlogic.logic.network import Network
from cdlogic.structures.workspace import Workspace

# The root of a template is not the structure itself: it holds the structure under MOTHER, a
# rule's daughters just above that number, and anything else that patches must reach below it.
MOTHER = -(2**20)


def daughter_feature(remaining: int) -> int:
    """The root's feature for the daughter that is next when `remaining` are left to find.

    The daughter that is found last has number 1, so the next one is always the root's last arc.
    """
    return MOTHER + remaining


def aside_feature(index: int) -> int:
    """A root's feature for what is neither mother nor daughter, such as a computed value."""
    return MOTHER - 1 - index


def tag_feature(index: int) -> int:
    """A root's feature for a tag, by which patches reach the node that it names."""
    return 2 * MOTHER - index


def set_feature(index: int) -> int:
    """A root's feature for an atom set of a `TableRow`."""
    return 3 * MOTHER - index


class Disjunct(NamedTuple):
    """One alternative of a group: a patch on the graph, and the groups that are nested in it."""

    values: int  # a mask of the values of the group's variable that select it
    patch: bytes
    groups: tuple["Group", ...]


class Group(NamedTuple):
    """One disjunction of a structure: its alternatives, and the variable that selects one."""

    variable: int
    alternatives: tuple[Disjunct, ...]

    def patches(self) -> Iterator[bytes]:
        """The patches of its alternatives, and of all the groups that are nested in them."""
        for _, patch, nested in self.alternatives:
            yield patch
            for inner in nested:
                yield from inner.patches()


def shifted_groups(groups: tuple[Group, ...], offset: int) -> tuple[Group, ...]:
    """The same groups with variables numbered `offset` higher."""
    if not offset:
        return groups
    return tuple(
        Group(
            variable + offset,
            tuple(
                Disjunct(values, patch, shifted_groups(nested, offset) if nested else ())
                for values, patch, nested in alternatives
            ),
        )
        for variable, alternatives in groups
    )


def selected_patches(groups: tuple[Group, ...], model: Sequence[int]) -> Iterator[bytes]:
    """The patches that a model selects, outer ones first."""
    pending = list(groups)
    while pending:
        variable, alternatives = pending.pop()
        for values, patch, nested in alternatives:
            if values >> model[variable] & 1:
                pending += nested
                if patch:
                    yield patch


NO_CHOICES = Network((), ())


class Template(NamedTuple):
    """A definition as the unifier takes it. Its variables are the choices of its network."""

    graph: bytes
    groups: tuple[Group, ...] = ()
    network: Network = NO_CHOICES

    def instantiate(self, space: Workspace, model: Sequence[int]) -> int:
        """Load the plain structure that a model stands for, and give its root."""
        root = space.load(self.graph)
        for patch in selected_patches(self.groups, model):
            if not space.unify(root, space.load(patch)):
                raise ValueError(f"{model} is not a model of this structure")
        return root
