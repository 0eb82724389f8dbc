"""Builds the template of an entry, a rule or a lone structure from its definition."""

from collections.abc import Mapping, Sequence

from cdlogic.logic.formula import Is
from cdlogic.structures import terms
from cdlogic.structures.choices import ChoiceCollector, Context
from cdlogic.structures.describe import ClashError, Describer, Occurrence, Path, features_of
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, Alternative, Group, Template, tag_feature
from cdlogic.structures.terms import Definition, Term

_MOTHER_PATH: Path = (MOTHER, None)


class Builder:
    """`disjunctive` holds the definitions of the types that have choices or controls."""

    def __init__(
        self,
        hierarchy: Hierarchy,
        cons_type: str = "cons",
        disjunctive: Mapping[int, Sequence[Definition]] | None = None,
        infer: bool = True,
    ) -> None:
        self.hierarchy = hierarchy
        self.disjunctive = disjunctive or {}
        self.describer = Describer(hierarchy, cons_type, infer)
        hierarchy.choices_at = {t: pieces[0].location for t, pieces in self.disjunctive.items()}

    def template(
        self,
        pieces: Sequence[Definition],
        slots: Sequence[tuple[int, Term]] = (),
        choices: ChoiceCollector | None = None,
    ) -> Template:
        """The pieces describe the mother. `slots` puts more terms of the first one on the root."""
        return _Build(self, choices or ChoiceCollector()).run(pieces, slots)


def refuse_disjunctive_values(describer: Describer, definition: Definition, node: int) -> None:
    """Only the root of an entry or a rule can take on a type's choices."""
    space, hierarchy = describer.space, describer.hierarchy
    for inner in space.reachable([value for _, value in space.arcs(node)]):
        for source in hierarchy.choice_sources(space.type_of(inner)):
            name = hierarchy.names[source]
            named = (t for t in definition.body.walk() if t.kind == terms.TYPE and t.text == name)
            raise definition.error(
                next(named, definition.body),
                f"{definition.name} has a value of the type {name}, which has choices",
                "Only an entry or a rule can inherit choices. Write the disjunction here, "
                "or use a supertype that has none.",
            )


def refuse_cycle(describer: Describer, definition: Definition, node: int) -> None:
    if describer.hierarchy.typed and describer.space.is_cyclic(node):
        raise ClashError(
            f"{definition.name} contains itself",
            definition.location,
            "Look for a tag that stands both on a value and inside it.",
        )


class _Build:
    """One template in the making. The definite part and each alternative are built apart."""

    def __init__(self, builder: Builder, choices: ChoiceCollector) -> None:
        self._hierarchy = builder.hierarchy
        self._disjunctive = builder.disjunctive
        self._describer = builder.describer
        self._space = builder.describer.space
        self._choices = choices
        self._tag_features: dict[tuple[int, str], int] = {}

    def run(self, pieces: Sequence[Definition], slots: Sequence[tuple[int, Term]]) -> Template:
        parts = [Occurrence(piece, piece.body, _MOTHER_PATH) for piece in pieces]
        parts += [Occurrence(pieces[0], term, (feature, None)) for feature, term in slots]
        for piece in pieces:
            if piece.controls:
                self._choices.control(piece, ())
        graph, groups = self._layer(parts, (), TOP)
        if not groups and not any(piece.controls for piece in pieces):
            return Template(graph)
        return Template(graph, groups, self._choices.network())

    def _layer(
        self, parts: list[Occurrence], context: Context, outer_type: int
    ) -> tuple[bytes, tuple[Group, ...]]:
        """What holds in a context, on top of the outer ones, whose mother is an `outer_type`."""
        space = self._space
        space.clear()
        root = space.new(TOP)
        mother = space.grow(root, MOTHER)
        tags: dict[int, dict[str, int]] = {}
        occurrences = self._describe(parts, root, tags)
        if self._disjunctive:
            occurrences += self._inherit(parts[0], root, tags, context, outer_type)
            refuse_disjunctive_values(self._describer, parts[0].definition, mother)
        refuse_cycle(self._describer, parts[0].definition, root)
        if occurrences or context:
            self._hang_tags(root, tags)
        graph = space.freeze(root)
        mother_type = space.type_of(mother)
        inner_type = self._hierarchy.meet(mother_type, outer_type)
        return graph, tuple(self._group(each, context, inner_type) for each in occurrences)

    def _describe(
        self, parts: list[Occurrence], root: int, tags: dict[int, dict[str, int]]
    ) -> list[Occurrence]:
        occurrences = []
        for definition, term, path in parts:
            [node] = self._space.grow_paths(root, [tuple(features_of(path))])
            scope = tags.setdefault(id(definition), {})
            occurrences += self._describer.describe(definition, term, node, path, scope)
        return occurrences

    def _inherit(
        self,
        first: Occurrence,
        root: int,
        tags: dict[int, dict[str, int]],
        context: Context,
        outer_type: int,
    ) -> list[Occurrence]:
        """Bring in the choices of the mother's types that no outer context has brought."""
        mother = self._space.arc(root, MOTHER)
        if self._space.type_of(mother) == TOP:
            return []
        self._describer.impose(first.definition, first.term, mother, outer_type)
        had = self._hierarchy.choice_sources(outer_type)
        inherited = [
            piece
            for source in self._hierarchy.choice_sources(self._space.type_of(mother))
            if source not in had
            for piece in self._disjunctive[source]
        ]
        for piece in inherited:
            self._choices.control(piece, context)
        parts = [Occurrence(piece, piece.body, _MOTHER_PATH) for piece in inherited]
        return self._describe(parts, root, tags)

    def _hang_tags(self, root: int, tags: dict[int, dict[str, int]]) -> None:
        """Put the tags on the root, where the other layers find them."""
        arcs = []
        for scope, nodes in tags.items():
            for name, node in nodes.items():
                fresh = tag_feature(len(self._tag_features))
                arcs.append((self._tag_features.setdefault((scope, name), fresh), node))
        self._space.unify(root, self._space.build(TOP, arcs))

    def _group(self, occurrence: Occurrence, context: Context, outer_type: int) -> Group:
        definition, term, path = occurrence
        names = self._hierarchy.feature_names
        place = ".".join(names[feature] for feature in features_of(path) if feature >= 0)
        variable = self._choices.variable(definition, term, context, place or "type")
        alternatives = []
        for rank, alternative in enumerate(term.parts):
            inner = (*context, Is(variable, 1 << rank))
            part = Occurrence(definition, alternative.parts[0], path)
            try:
                patch, groups = self._layer([part], inner, outer_type)
            except ClashError:
                self._bury(part, inner)
            else:
                alternatives.append(Alternative(1 << rank, patch, groups))
        return Group(variable, tuple(alternatives))

    def _bury(self, part: Occurrence, context: Context) -> None:
        """A dead alternative is no error, and controls may still test the names in it."""
        self._choices.forbid(context)
        for term in part.term.walk():
            if term.kind == terms.CHOICE and term.text:
                self._choices.variable(part.definition, term, context, "")
            elif term.kind == terms.TYPE:
                self._describer.named_type(part.definition, term, term.text)
