"""Turns the definite part of a term into nodes, and says where a description goes wrong."""

from typing import NamedTuple

from cdlogic.errors import InputError, did_you_mean
from cdlogic.structures import terms
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.terms import Definition, Term
from cdlogic.structures.workspace import MISSING, Workspace

# A path from the root, last feature first: (feature, the path above), or None at the root.
LinkedPath = tuple[int, "LinkedPath"] | None


class ClashError(InputError):
    """The description is well written, but nothing can satisfy it."""


class StringClashError(ClashError):
    """A description gives one node both a string and features."""


class Occurrence(NamedTuple):
    """A term at its path in a definition, such as a disjunction that is yet to be built."""

    definition: Definition
    term: Term
    path: LinkedPath


def features_of(path: LinkedPath) -> list[int]:
    """The features of a linked path, from the root down."""
    features = []
    while path:
        feature, path = path
        features.append(feature)
    return features[::-1]


class Describer:
    """Builds the nodes that a term describes, in a workspace of its own.

    With `infer`, a feature brings the type that introduces it, as in TDL.
    """

    def __init__(self, hierarchy: Hierarchy, cons_type: str, infer: bool) -> None:
        self.hierarchy = hierarchy
        self.space = Workspace(hierarchy, guarded=False)
        self._cons_type = cons_type
        self.infers = infer and hierarchy.typed

    def describe(
        self, definition: Definition, term: Term, node: int, path: LinkedPath, tags: dict[str, int]
    ) -> list[Occurrence]:
        """Make `node`, which is at `path`, fit the term. Gives the disjunctions, which it skips.

        `tags` holds the node of each tag that was met so far. Raises `ClashError` if nothing can
        fit.
        """
        space, hierarchy = self.space, self.hierarchy
        occurrences = []
        unknown_feature = None
        pending = [(term, node, path)]
        while pending:
            term, node, path = pending.pop()
            kind, text, parts, _ = term
            if kind == terms.FEATURE:
                feature = hierarchy.feature(text)
                value = space.arc(node, feature)
                if value == MISSING:
                    if self.infers and feature not in hierarchy.introducers:
                        unknown_feature = unknown_feature or term
                    value = self._add_feature(definition, term, node, feature)
                pending.append((parts[0], value, (feature, path)))
            elif kind == terms.AND:
                pending += [(part, node, path) for part in reversed(parts)]
            elif kind == terms.TYPE:
                self.impose(definition, term, node, self.named_type(definition, term, text))
            elif kind == terms.TAG:
                if not space.unify(tags.setdefault(text, node), node):
                    raise self.clash(definition, term)
            elif kind == terms.CHOICE:
                occurrences.append(Occurrence(definition, term, path))
            elif kind == terms.LIST:
                pending += reversed(self._cells(definition, term, node, path))
            elif kind == terms.COMPOUND:
                self.impose(definition, term, node, hierarchy.compound(text))
                for position, part in enumerate(parts):
                    feature = hierarchy.feature(str(position))
                    pending.append((part, space.grow(node, feature), (feature, path)))
            elif kind == terms.FOREIGN:
                space.grow(node, hierarchy.feature(text))
            else:
                self._literal(definition, term, node)
        # Reported last, since a clash on the same path usually says more.
        if unknown_feature:
            known = (hierarchy.feature_names[feature] for feature in hierarchy.introducers)
            raise definition.error(
                unknown_feature,
                f"no type introduces the feature {unknown_feature.text}",
                did_you_mean(unknown_feature.text, known, "Add it at the top level of a type."),
            )
        return occurrences

    def named_type(self, definition: Definition, term: Term, name: str) -> int:
        """The type of that name. If there is none, the error points at `term`."""
        type_ = self.hierarchy.types.get(name)
        if type_ is None:
            hint = did_you_mean(name, self.hierarchy.types, "Define it among the types.")
            raise definition.error(term, f"undefined type '{name}'", hint)
        return type_

    def impose(self, definition: Definition, term: Term, node: int, type_: int) -> None:
        """Unify a type and its constraint into a node. A `ClashError` points at `term`."""
        space = self.space
        present = space.type_of(node)
        if self.hierarchy.meet(present, type_) != present and not space.unify(
            node, space.instance(type_)
        ):
            raise self.clash(definition, term)

    def _add_feature(self, definition: Definition, term: Term, node: int, feature: int) -> int:
        if self.hierarchy.is_literal(self.space.type_of(node)):
            raise self._string_with_features(definition, term)
        if self.infers and feature in self.hierarchy.introducers:
            introducer = self.hierarchy.introducers[feature]
            present = self.space.type_of(node)
            if self.hierarchy.meet(present, introducer) < 0:
                raise ClashError(
                    f"{self.hierarchy.show(present)} cannot have the feature "
                    f"{self.hierarchy.feature_names[feature]}, which belongs to "
                    f"{self.hierarchy.show(introducer)}",
                    definition.source.locate(term.at),
                    "Check the path that leads here.",
                )
            self.impose(definition, term, node, introducer)
        return self.space.grow(node, feature)

    def _literal(self, definition: Definition, term: Term, node: int) -> None:
        if self.hierarchy.typed and self.space.arcs(node):
            raise self._string_with_features(definition, term)
        self.impose(definition, term, node, self.hierarchy.literal(term.text))

    def _cells(
        self, definition: Definition, term: Term, node: int, path: LinkedPath
    ) -> list[tuple[Term, int, LinkedPath]]:
        cons = self.named_type(definition, term, self._cons_type)
        first, rest = self.hierarchy.feature("FIRST"), self.hierarchy.feature("REST")
        placed = []
        for item in term.parts[:-1]:
            self.impose(definition, item, node, cons)
            placed.append((item, self.space.grow(node, first), (first, path)))
            node, path = self.space.grow(node, rest), (rest, path)
        return [*placed, (term.parts[-1], node, path)]

    def clash(self, definition: Definition, term: Term) -> ClashError:
        """The error for the unification that just failed."""
        first, second = map(self.hierarchy.show, self.space.clash)
        return ClashError(
            f"{first} and {second} do not unify in {definition.name}",
            definition.source.locate(term.at),
            "Make this agree with the rest of the definition and with what it inherits.",
        )

    def _string_with_features(self, definition: Definition, term: Term) -> ClashError:
        return StringClashError(
            "a string has no features",
            definition.source.locate(term.at),
            "Give this place either a string or features, not both.",
        )
