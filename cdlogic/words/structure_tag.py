"""The tag that is any feature structure, with its choices and controls."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from cdlogic.limits import Limits
from cdlogic.logic import formula, solvers
from cdlogic.logic.formula import Formula
from cdlogic.structures import portable, terms, values
from cdlogic.structures.hierarchy import shared_untyped
from cdlogic.structures.structure import Unified
from cdlogic.structures.workspace import Workspace
from cdlogic.words.cases import TagPath, node_at, outcomes, without
from cdlogic.words.codes import CODES, POS
from cdlogic.words.tags import Tag, TagCase

_MOST_LABELS = 1000
_LIMITS = Limits()

Excluded = tuple[tuple[TagPath, tuple[str, ...]], ...]


class StructureTag(Tag):
    """A tag that is an arbitrary feature structure, as MAF gives one.

    `unified` has a model. `labels` name the alternatives of its first choice, or its one model.
    `codes` are needed only where their order is to be kept. `excluded` has the paths that are open
    but for some atoms; in a case they are unsaid.
    """

    def __init__(
        self,
        unified: Unified,
        labels: tuple[str, ...] = (),
        codes: tuple[str, ...] = (),
        excluded: Excluded = (),
    ) -> None:
        self._structure = unified
        self._labels = labels
        self._given_codes = codes
        self.excluded = excluded
        self._key = (unified.template, labels, codes, excluded)
        self._hash = hash(self._key)
        self._cases: dict[frozenset[str], tuple[list[TagCase], list[Formula]]] = {}
        self._narrowed: dict[tuple[frozenset[str], frozenset[int]], StructureTag] = {}

    @property
    def codes(self) -> tuple[str, ...]:
        return self._codes

    @cached_property
    def _codes(self) -> tuple[str, ...]:
        """Several parts of speech are written `A|N`. The other codes are those of every model."""
        cases = self.cases(frozenset([POS, CODES]))
        pos = "|".join(dict.fromkeys(each for case in cases for each in sorted(case.get(POS, ()))))
        rest = frozenset.intersection(*(case.get(CODES, frozenset()) for case in cases))
        given = self._given_codes
        if given[:1] == (pos,) and set(given[1:]) == rest:
            return given
        return (pos, *sorted(rest)) if pos else ()

    @property
    def inflections(self) -> tuple[str, ...]:
        return self._inflections

    @cached_property
    def _inflections(self) -> tuple[str, ...]:
        if self._labels:
            return tuple(label for label, _ in self._live_labels())
        template = self._structure.template
        space = Workspace(shared_untyped())
        labels = []
        for model in islice(solvers.solver("counter", template.network).models(), _MOST_LABELS + 1):
            space.clear()
            root = template.instantiate(space, model)
            labels.append(",".join(sorted([*_settings(space, root), *self._bans(space, root)])))
        if len(labels) > _MOST_LABELS:
            return (*sorted(set(labels[:-1])), "...")
        return tuple(sorted(set(labels))) if any(labels) else ()

    def _bans(self, space: Workspace, root: int) -> Iterator[str]:
        for path, atoms in self.excluded:
            if _atoms(space, node_at(space, root, path)) is None:
                yield from (f"{'.'.join(path)}!={_text(values.python_value(a))}" for a in atoms)

    def _live_labels(self) -> list[tuple[str, int]]:
        live = self._structure.live[0] if len(self._labels) > 1 else 1
        return [(label, 1 << rank) for rank, label in enumerate(self._labels) if live >> rank & 1]

    def labelled(self) -> list[tuple[str, Unified]]:
        """Each label that was given and is left, with the structure that it stands for."""
        if len(self._labels) == 1:
            return [(self._labels[0], self._structure)]
        return [
            (label, without(self._structure, [formula.Not(formula.Is(0, bit))], _LIMITS))
            for label, bit in self._live_labels()
        ]

    def cases(self, paths: frozenset[str]) -> Sequence[TagCase]:
        return self._projected(paths)[0]

    def _projected(self, paths: frozenset[str]) -> tuple[list[TagCase], list[Formula]]:
        if paths not in self._cases:
            ordered = sorted(paths)

            def look(space: Workspace, root: int) -> tuple[frozenset[str] | None, ...]:
                return tuple(_atoms(space, _find(space, root, path)) for path in ordered)

            found = outcomes(self._structure, look, _LIMITS)
            cases: list[TagCase] = [
                {path: atoms for path, atoms in zip(ordered, row, strict=True) if atoms is not None}
                for row in found
            ]
            self._cases[paths] = cases, list(found.values())
        return self._cases[paths]

    def keeping(self, paths: frozenset[str], ranks: Collection[int]) -> "StructureTag":
        key = (paths, frozenset(ranks))
        if key not in self._narrowed:
            lost = [c for rank, c in enumerate(self._projected(paths)[1]) if rank not in ranks]
            if not lost:
                return self
            narrowed = without(self._structure, lost, _LIMITS)
            self._narrowed[key] = StructureTag(narrowed, *self._key[1:])
        return self._narrowed[key]

    def _unified(self) -> Unified:
        return self._structure

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StructureTag) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        template, names, _ = portable.pack(shared_untyped(), self._structure.template)
        return _restored, (names, self._structure._replace(template=template), *self._key[1:])


def _restored(names: dict[str, Any], unified: Unified, *rest: Any) -> StructureTag:
    _, template = portable.unpack(portable.Portable(unified.template, names, None))
    return StructureTag(unified._replace(template=template), *rest)


def _find(space: Workspace, root: int, path: str) -> int | None:
    """In XML a feature's own name may have dots."""
    node = node_at(space, root, tuple(path.split(".")))
    return node_at(space, root, (path,)) if node is None else node


def _atoms(space: Workspace, node: int | None) -> frozenset[str] | None:
    """An atom, or the atoms in a collection. None for a structure or an open value."""
    if node is None:
        return None
    hierarchy = shared_untyped()
    if hierarchy.is_compound(space.type_of(node)):
        types = [space.type_of(member) for _, member in space.arcs(node)]
    elif hierarchy.is_literal(space.type_of(node)):
        types = [space.type_of(node)]
    else:
        return None
    atoms = set()
    pending = [values.python_value(hierarchy.names[t]) for t in types if hierarchy.is_literal(t)]
    while pending:
        value = pending.pop()
        if isinstance(value, tuple | frozenset):
            pending += value
        else:
            atoms.add(_text(value))
    return frozenset(atoms)


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _settings(space: Workspace, root: int) -> Iterator[str]:
    """`path=atom` for all but the codes. A shared structure is visited once."""
    names = shared_untyped().feature_names
    pending, seen = [("", root)], {space.find(root)}
    while pending:
        above, node = pending.pop()
        for feature, value in space.arcs(node):
            path = above + names[feature].replace(terms.CATEGORY, "type")
            atoms = _atoms(space, value)
            if atoms and path not in (POS, CODES):
                yield f"{path}={'+'.join(sorted(atoms))}"
            if value not in seen:
                seen.add(value)
                pending += [] if atoms else [(f"{path}.", value)]
