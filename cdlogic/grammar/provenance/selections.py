"""Finds the alternatives that a model of a template takes in the text of its definitions."""

from collections.abc import Sequence

from cdlogic.grammar.provenance.tracer import Selections
from cdlogic.logic.formula import Context
from cdlogic.source import Source
from cdlogic.structures.builder import Builder
from cdlogic.structures.catalogue import TYPE
from cdlogic.structures.choices import ChoiceCollector
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.terms import Definition, Term
from cdlogic.structures.workspace import Workspace


def builder_of(hierarchy: Hierarchy, infers: bool) -> Builder:
    """One that builds a definition as its grammar did."""
    catalogue = hierarchy.catalogue
    disjunctive = {t: catalogue.pieces(TYPE, hierarchy.names[t]) for t in hierarchy.choices_at}
    return Builder(hierarchy, catalogue.cons_type, disjunctive, infers)


class Disjunctions(ChoiceCollector):
    """Where each variable of a definition is written, heard while it is built once more."""

    def __init__(self, hierarchy: Hierarchy, pieces: Sequence[Definition], infers: bool) -> None:
        super().__init__()
        self._hierarchy = hierarchy
        self._heard: list[tuple[int, Source, int, tuple[int, ...]]] = []
        self.template = builder_of(hierarchy, infers).template(pieces, choices=self)

    def variable(
        self, definition: Definition, term: Term, context: Context, place: str, scope: str
    ) -> int:
        variable = super().variable(definition, term, context, place, scope)
        if place:  # else it is inside a dead alternative
            path = () if place == "type" else tuple(map(self._hierarchy.feature, place.split(".")))
            self._heard.append((variable, definition.source, term.at, path))
        return variable

    def selections(self, space: Workspace, mother: int, model: Sequence[int]) -> Selections:
        """`mother` is the definition under that model, in `space`."""
        choices = self.template.network.choices
        return {
            (source, at, space.follow(space.find(mother), path)): model[variable]
            for variable, source, at, path in self._heard
            if model[variable] < len(choices[variable].alternatives)
        }
