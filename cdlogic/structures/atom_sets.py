"""Atom sets: a free choice between atoms, carried by the unifier as one type.

`[CASE=(acc | dat)]` is a plain graph whose CASE node has the type {acc, dat}. The meet of two sets
is their intersection, so forty such choices cost one unification and no logic. Every atom of a set
stands for equally many readings. A count is therefore one number, which a step multiplies by the
size of each set that its result no longer shows.

The rest of the library knows choices as variables, and this module translates when it is asked.
The variables of a graph are its sets in the order of their nodes, and their values are the atoms
in the order of `Signature.atom_sets`.
"""

from collections.abc import Sequence
from functools import cached_property

from cdlogic.limits import Deadline
from cdlogic.logic.formula import And, Formula, Is, Or
from cdlogic.logic.weights import Weights, satisfying
from cdlogic.structures.patches import difference
from cdlogic.structures.projection import OpenPart, Transition
from cdlogic.structures.signature import Signature
from cdlogic.structures.template import Disjunct, Group
from cdlogic.structures.workspace import Workspace

Fate = tuple[int, int, int, int]
"""What a unification did to a node that had a set: its type before and after, the rank of the
first such node that it is now one with, and its place in the result or -1 if it is no set there."""

AtomSelection = tuple[Sequence[int], Sequence[int], dict[int, tuple[int, ...]]]
"""One case of a definition: the size and the value of each choice, and the atom of each
alternative for the choices that are sets, whose values say nothing."""

Relation = tuple[Signature, int, Sequence[Fate], AtomSelection | None]
"""The second is how many variables the left part or the definition has."""


class AtomTransition(Transition):
    """The transition of a step in which only atom sets are open, or of one case of a definition.

    Counting needs `factor` alone. The relation itself is worked out when an analysis asks for it.
    """

    factor: int

    def __init__(self, factor: int, is_open: bool, relation: Relation) -> None:
        self.factor = factor
        self.is_open = is_open
        self._signature, self.left_count, self._fates, self._selection = relation

    @property
    def right_count(self) -> int:  # type: ignore[override]
        return 0 if self._selection else len(self._fates) - self.left_count

    def inside(self, left: Weights, right: Weights, deadline: Deadline) -> Weights:
        if left.factors or right.factors:
            return super().inside(left, right, deadline)
        return Weights(self.factor * left.scale * right.scale, ())

    @cached_property
    def _atoms(self) -> dict[int, tuple[int, ...]]:
        """For the variable of each fate in turn, the atom of each of its values."""
        if self._selection:
            return self._selection[2]
        return dict(enumerate([self._signature.atom_sets[fate[0]] for fate in self._fates]))

    def _values(self, variable: int, after: int) -> tuple[int, ...]:
        """The value of the variable for each atom that is left."""
        own, meet = self._atoms[variable], self._signature.meet
        return tuple(
            next(value for value, each in enumerate(own) if meet(each, atom) >= 0)
            for atom in self._signature.atom_sets.get(after, (after,))
        )

    @cached_property
    def sizes(self) -> Sequence[int]:  # type: ignore[override]
        return self._selection[0] if self._selection else [*map(len, self._atoms.values())]

    @cached_property
    def outputs(self) -> Sequence[tuple[int, tuple[int, ...]]]:  # type: ignore[override]
        shown = {
            place: (variable, self._values(variable, after))
            for variable, (_, after, _, place) in zip(self._atoms, self._fates, strict=True)
            if place >= 0
        }
        return [shown[place] for place in sorted(shown)]

    @cached_property
    def allowed(self) -> Weights:  # type: ignore[override]
        model = enumerate(self._selection[1] if self._selection else ())
        formulas: list[Formula] = [Is(v, 1 << value) for v, value in model if v not in self._atoms]
        variables = list(self._atoms)
        for variable, (_, after, first, _) in zip(variables, self._fates, strict=True):
            own, other = self._values(variable, after), variables[first]
            if other == variable:
                formulas.append(Is(variable, sum(1 << value for value in own)))
                continue
            pairs = zip(own, self._values(other, after), strict=True)
            formulas.append(
                Or(tuple(And((Is(variable, 1 << a), Is(other, 1 << b))) for a, b in pairs))
            )
        return satisfying(formulas, self.sizes)


class SetGraph:
    """A graph that has atom sets, as an edge keeps it until its choices are asked for."""

    def __init__(self, space: Workspace, graph: bytes) -> None:
        self._space = space
        self.graph = graph

    @cached_property
    def opened(self) -> tuple[bytes, OpenPart]:
        """The same structure as a definite graph and one group for each set."""
        space, signature = self._space, self._space.signature
        space.clear()
        root = space.load(self.graph)
        nodes = sorted(space.reachable([root]))
        sets = {n: space.type_of(n) for n in nodes if space.type_of(n) in signature.atom_sets}
        for node, type_ in sets.items():
            space.replace(node, space.new(signature.above_atoms(type_)))
        base = space.freeze(root, 0, True)
        groups = []
        for variable, (node, type_) in enumerate(sets.items()):
            alternatives = []
            for value, atom in enumerate(signature.atom_sets[type_]):
                checkpoint = space.checkpoint()
                space.unify(node, space.new(atom))
                patch = difference(space, base, space.freeze(root, 0, True))
                space.undo(checkpoint)
                alternatives.append(Disjunct(1 << value, patch, ()))
            groups.append(Group(variable, tuple(alternatives)))
        return base, OpenPart(tuple(groups), tuple(len(group.alternatives) for group in groups))
