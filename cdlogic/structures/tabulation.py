"""Resolves the choices of a definition into a small finite domain, for the kernel to work on.

A choice between atoms at one node, which no name or control ties to another, becomes an atom set
(see `atom_sets`). The models of the other choices are listed, each with the graph that it comes to.
So `[CASE=(nom | acc), GEN=$r(fem | ?any), NUM=$r(sg | pl)]` has two cases, and both have the set
{nom, acc}. A definition with too many cases has no table, and keeps its groups and formulas.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

import attrs

from cdlogic.logic import formula
from cdlogic.logic.elimination import Numbering
from cdlogic.logic.formula import Formula
from cdlogic.logic.weights import satisfying
from cdlogic.structures import patches
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import SEALED, TOP
from cdlogic.structures.template import Group, Template, selected_patches, set_feature
from cdlogic.structures.workspace import Workspace

# A step tries each pair of cases. At about this many, formulas become the faster way.
_MOST_CASES = 256

Model = tuple[int, ...]
ModelsByPattern = dict[tuple[tuple[int, ...], tuple[Formula, ...]], list[Model] | None]
"""The models of some sizes and constraints, or None if they are too many."""


class TableRow(NamedTuple):
    """One case of a definition: a model, and the template's graph under it.

    The graph's root has atom set number n under `set_feature(n)`.
    """

    model: Model
    graph: bytes


@attrs.frozen(eq=False)
class CaseTable:
    """The cases of a definition, or of all the words that have one pattern of choices.

    `atoms` has the choices that are sets, with the atom of each alternative. In a model their
    value is 0.
    """

    sizes: tuple[int, ...]
    atoms: dict[int, tuple[int, ...]]
    rows: tuple[TableRow, ...]


class Tabulator:
    """Makes the case tables of one grammar. It solves each set of controls once, into `models`.

    With `sets_last`, atom sets are made only where listing every case would make too many.
    """

    def __init__(
        self, hierarchy: Hierarchy, models: ModelsByPattern | None = None, sets_last: bool = False
    ) -> None:
        self.models = {} if models is None else models
        self.hierarchy = hierarchy
        self._space = Workspace(hierarchy)
        self._sets_last = sets_last

    def table(self, template: Template) -> CaseTable | None:
        """The cases of a template, or None if it has no choices or too many cases."""
        if not template.groups:
            return None
        listed = self._table(template, with_sets=False) if self._sets_last else None
        return listed or self._table(template, with_sets=True)

    def _table(self, template: Template, with_sets: bool) -> CaseTable | None:
        space, network = self._space, template.network
        sizes, constraints = network.sizes, network.constraints()
        space.clear()
        root = space.load(template.graph)
        atoms: dict[int, tuple[int, ...]] = {}
        nodes: list[int] = []
        for group in _free(template.groups, constraints) if with_sets else ():
            if found := self._atoms_of(root, group):
                nodes.append(found[0])
                atoms[group.variable] = found[1]
        own_sizes = tuple([1 if v in atoms else size for v, size in enumerate(sizes)])
        models = self._models(own_sizes, constraints)
        if models is None:
            return None
        for rank, (node, each) in enumerate(zip(nodes, atoms.values(), strict=True)):
            atom_set = space.new(self.hierarchy.atom_set(each))
            if not space.unify(node, atom_set):
                return CaseTable(sizes, atoms, ())
            space.unify(root, space.build(TOP, [(set_feature(rank), node)]))
        groups = tuple([group for group in template.groups if group.variable not in atoms])
        return CaseTable(sizes, atoms, tuple(self._rows(root, groups, models)))

    def _atoms_of(self, root: int, group: Group) -> tuple[int, tuple[int, ...]] | None:
        """The one node that a group's alternatives write to, if each puts an atom of its own."""
        space, hierarchy = self._space, self.hierarchy
        nodes, atoms = set(), []
        for _, patch, _ in group.alternatives:
            checkpoint = space.checkpoint()
            fits = space.unify(root, space.load(patch))
            narrowed, added, exposed = patches.changes(space, checkpoint) if fits else ([], [], [])
            is_one_node = len(narrowed) == 1 and not added and not exposed
            atom = space.type_of(narrowed[0]) if is_one_node else TOP
            space.undo(checkpoint)
            nodes.update(narrowed)
            if len(nodes) > 1 or hierarchy.flags_of_type(atom) != SEALED:
                return None
            atoms.append(atom)
        if not atoms or any(hierarchy.meet(*pair) >= 0 for pair in combinations(atoms, 2)):
            return None
        return nodes.pop(), tuple(atoms)

    def _models(
        self, sizes: tuple[int, ...], constraints: tuple[Formula, ...]
    ) -> list[Model] | None:
        if not constraints:
            return list(product(*map(range, sizes))) if math.prod(sizes) <= _MOST_CASES else None
        key = sizes, constraints
        if key not in self.models:
            self.models[key] = _solved(sizes, constraints)
        return self.models[key]

    def _rows(
        self, root: int, groups: tuple[Group, ...], models: list[Model]
    ) -> Iterator[TableRow]:
        space = self._space
        for model in models:
            checkpoint = space.checkpoint()
            fits = all(space.unify(root, space.load(p)) for p in selected_patches(groups, model))
            if fits and not (self.hierarchy.typed and space.is_cyclic(root)):
                yield TableRow(model, space.freeze(root))
            space.undo(checkpoint)


def _free(groups: tuple[Group, ...], constraints: tuple[Formula, ...]) -> list[Group]:
    """The outer groups that have nothing nested, and whose choice occurs nowhere else."""
    uses = Counter(variable for each in constraints for variable in formula.variables(each))
    pending = list(groups)
    for variable, alternatives in pending:
        uses[variable] += 1
        pending += [inner for each in alternatives for inner in each.groups]
    return [
        group
        for group in groups
        if uses[group.variable] == 1 and not any(each.groups for each in group.alternatives)
    ]


def _solved(sizes: tuple[int, ...], constraints: tuple[Formula, ...]) -> list[Model] | None:
    numbering = Numbering(satisfying(constraints, sizes), sizes)
    if numbering.total > _MOST_CASES:
        return None
    return sorted(tuple(numbering.unrank(number)[0]) for number in range(numbering.total))
