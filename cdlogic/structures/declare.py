"""Builds a hierarchy from type definitions: their order, their features, their constraints."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from cdlogic.errors import CdlogicWarning, InputError, did_you_mean
from cdlogic.structures import terms
from cdlogic.structures.builder import Builder, refuse_cycle
from cdlogic.structures.describe import ClashError, Describer
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import CONSTRAINED, DISJUNCTIVE, SEALED, TOP
from cdlogic.structures.slips import Mender
from cdlogic.structures.terms import Definition, conjuncts

DefinitionsByType = Mapping[str, list[Definition]]


def declare_types(
    definitions: DefinitionsByType, top: str, cons_type: str, warnings: list[CdlogicWarning]
) -> Builder:
    """Check and expand every type, and give the builder for the grammar's instances."""
    hierarchy, declared = order_types(definitions, top, warnings)
    hierarchy.expand = _Expander(hierarchy, cons_type, declared, warnings)
    for type_ in sorted(declared):
        hierarchy.constraint(type_)
    sources = {type_: pieces for type_, pieces in declared.items() if _has_choices(pieces)}
    builder = Builder(hierarchy, cons_type, sources)
    if not sources:
        return builder
    holders = {t: pieces for t, pieces in declared.items() if builder.places.is_holder(t)}
    for type_, parents in enumerate(hierarchy.parents):
        if type_ in holders or any(hierarchy.flags_of_type(p) & DISJUNCTIVE for p in parents):
            hierarchy.flag_type(type_, DISJUNCTIVE)
    builder = Builder(hierarchy, cons_type, sources | holders)
    for type_ in sources:
        # Nothing may inherit it yet, and a mistake in an alternative should still show.
        builder.type_template(type_)
    return builder


def order_types(
    definitions: DefinitionsByType, top: str, warnings: list[CdlogicWarning]
) -> tuple[Hierarchy, dict[int, list[Definition]]]:
    """The hierarchy with its features but no constraint yet, and the pieces of each type."""
    definitions = {name: pieces for name, pieces in definitions.items() if name != top}
    hierarchy = Hierarchy(top, _in_order(definitions, top))
    declared = {hierarchy.types[name]: pieces for name, pieces in definitions.items()}
    _introduce_features(hierarchy, declared, warnings)
    return hierarchy, declared


def _has_choices(pieces: Sequence[Definition]) -> bool:
    return any(piece.is_disjunctive for piece in pieces)


def _in_order(definitions: DefinitionsByType, top: str) -> list[tuple[str, list[int], int]]:
    parents: dict[str, list[str]] = {}
    for name, pieces in definitions.items():
        parents[name] = []
        for piece, term in conjuncts(pieces, terms.TYPE):
            if term.text in definitions:
                parents[name].append(term.text)
            elif term.text not in (top, "*top*"):
                others = definitions.keys() - {name}
                hint = did_you_mean(term.text, others, "Define it, or include its file.")
                raise piece.error(term, f"undefined parent type '{term.text}' of {name}", hint)
    try:
        order = list(TopologicalSorter(parents).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise InputError(
            f"the type {cycle[0]} inherits from itself: {' < '.join(cycle)}",
            definitions[cycle[0]][0].location,
            "Remove one of these parents.",
        ) from None
    numbers = {name: number for number, name in enumerate(order, 2)}
    with_subtypes = {"string", *(parent for names in parents.values() for parent in names)}
    flags: dict[str, int] = {}
    for name in order:
        pieces = definitions[name]
        flags[name] = DISJUNCTIVE if _has_choices(pieces) else 0
        if any(conjuncts(pieces, terms.FEATURE)) or any(conjuncts(pieces, terms.LIST)):
            flags[name] |= CONSTRAINED
        for parent in parents[name]:
            flags[name] |= flags[parent]
    return [
        (
            name,
            sorted({numbers[parent] for parent in parents[name]}) or [TOP],
            flags[name] or (0 if name in with_subtypes else SEALED),
        )
        for name in order
    ]


def _introduce_features(
    hierarchy: Hierarchy,
    declared: Mapping[int, Sequence[Definition]],
    warnings: list[CdlogicWarning],
) -> None:
    introducers: dict[int, list[int]] = {}
    for type_ in sorted(declared):
        for piece, term in conjuncts(declared[type_], terms.FEATURE):
            others = introducers.setdefault(hierarchy.feature(term.text), [])
            if any(hierarchy.is_below(type_, other) for other in others):
                continue
            if others:
                warnings.append(
                    piece.source.warning(
                        term.at,
                        f"{term.text} is introduced by both {hierarchy.names[others[0]]} "
                        f"and {piece.name}",
                        "Introduce it once, on a common supertype.",
                    )
                )
            others.append(type_)
    hierarchy.introducers = {feature: types[0] for feature, types in introducers.items()}


class _Expander:
    """Builds a declared type's constraint on demand, and refuses a type that contains itself."""

    def __init__(
        self,
        hierarchy: Hierarchy,
        cons_type: str,
        declared: Mapping[int, list[Definition]],
        warnings: list[CdlogicWarning],
    ) -> None:
        self._hierarchy = hierarchy
        self._mender = Mender(hierarchy, cons_type, warnings)
        self._cons_type = cons_type
        self._declared = declared
        self._under_way: list[int] = []
        self._describers: list[Describer] = []  # one for each depth of `_under_way`

    def __call__(self, type_: int) -> bytes:
        pieces = self._declared[type_]
        if type_ in self._under_way:
            chain = [*self._under_way[self._under_way.index(type_) :], type_]
            raise InputError(
                f"the type {pieces[0].name} contains itself without end: "
                + " needs ".join(self._hierarchy.names[link] for link in chain),
                pieces[0].location,
                "Use a supertype without that feature for the inner value, as list is to cons.",
            )
        if len(self._describers) == len(self._under_way):
            self._describers.append(Describer(self._hierarchy, self._cons_type, infer=True))
        describer = self._describers[len(self._under_way)]
        self._under_way.append(type_)
        try:
            return self._expand(describer, type_, pieces)
        except ClashError:
            if not self._mender.drop_second_values(pieces):
                raise
            return self._expand(describer, type_, pieces)
        finally:
            self._under_way.pop()

    def _expand(self, describer: Describer, type_: int, pieces: Sequence[Definition]) -> bytes:
        space = describer.space
        space.clear()
        root = space.new(type_)
        for piece, term in conjuncts(pieces, terms.TYPE):
            if not space.unify(root, space.instance(self._hierarchy.types[term.text])):
                raise describer.clash(piece, term)
        for _, term in conjuncts(pieces, terms.FEATURE):
            space.grow(root, self._hierarchy.feature(term.text))
        for piece in pieces:
            describer.describe(piece, piece.body, root, None, {})
        if space.type_of(root) != type_:
            narrower = self._hierarchy.show(space.type_of(root))
            raise InputError(
                f"the body of {pieces[0].name} makes it a {narrower}",
                pieces[0].location,
                "Name that type among its parents.",
            )
        refuse_cycle(describer, pieces[0], root)
        return space.freeze(root)
