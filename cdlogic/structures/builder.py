"""Builds the template of an entry, a rule or a lone structure from its definition."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from cdlogic.logic.formula import Context, Is
from cdlogic.structures import terms
from cdlogic.structures.choices import ChoiceCollector
from cdlogic.structures.copies import Copier
from cdlogic.structures.describe import ClashError, Describer, LinkedPath, Occurrence, features_of
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.places import FeatureNumbers, Places
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, Disjunct, Group, Template, tag_feature
from cdlogic.structures.terms import Definition, Term
from cdlogic.structures.workspace import Workspace

# A type that recurs ends only if something stops it, which no test on the types alone can tell.
_MOST_NESTED_COPIES = 16


class _Scope(NamedTuple):
    """The node whose type a layer's names and tags belong to: the mother, or one of its values."""

    path: LinkedPath
    name: str


_MOTHER = _Scope((MOTHER, None), "")
# By scope and by the identity of a definition, the node of each of its tags.
_Tags = dict[tuple[str, int], dict[str, int]]


class Builder:
    """Turns definitions into templates, for one type hierarchy.

    `disjunctive` has the definitions of the types that write choices or hold a value that does: an
    instance of such a type gets its own copy of them. `infer` is as for `Describer`.
    """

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

    @cached_property
    def places(self) -> Places:
        sources = {t for t, p in self.disjunctive.items() if any(each.is_disjunctive for each in p)}
        return Places(self.hierarchy, sources)

    def template(
        self,
        pieces: Sequence[Definition],
        slots: Sequence[tuple[int, Term]] = (),
        choices: ChoiceCollector | None = None,
    ) -> Template:
        """The template whose mother is described by `pieces`: a definition and its addenda.

        `slots` hangs more terms of the first piece on the root, such as a production's daughters.
        Raises `ClashError` if the definite part does not unify. An alternative that fails is only
        left out.
        """
        return _Build(self, choices or ChoiceCollector()).run(pieces, slots)

    def type_template(self, type_: int) -> Template:
        """The template of an instance that adds nothing to one of the `disjunctive` types."""
        first = self.disjunctive[type_][0]
        itself = Term(terms.TYPE, self.hierarchy.names[type_], (), first.at)
        return self.template([first._replace(body=itself, controls=())])


def refuse_cycle(describer: Describer, definition: Definition, node: int) -> None:
    """Raises `ClashError` if a typed structure contains itself. A .fcfg's may."""
    if describer.hierarchy.typed and describer.space.is_cyclic(node):
        raise ClashError(
            f"{definition.name} contains itself",
            definition.location,
            "Look for a tag that stands both on a value and inside it.",
        )


class _Build:
    """One template in the making, built in *layers*: the definite part, and each alternative."""

    def __init__(self, builder: Builder, choices: ChoiceCollector) -> None:
        self._builder = builder
        self._hierarchy = builder.hierarchy
        self._disjunctive = builder.disjunctive
        self._describer = builder.describer
        self._space = builder.describer.space
        self._choices = choices
        self._tag_features: dict[tuple[tuple[str, int], str], int] = {}
        self._inherited_in: dict[tuple[str, int], list[Context]] = defaultdict(list)
        self._first_written: dict[int, Occurrence] = {}  # by variable

    def run(self, pieces: Sequence[Definition], slots: Sequence[tuple[int, Term]]) -> Template:
        parts = [Occurrence(piece, piece.body, _MOTHER.path) for piece in pieces]
        parts += [Occurrence(pieces[0], term, (feature, None)) for feature, term in slots]
        for piece in pieces:
            if piece.controls:
                self._choices.control(piece, (), _MOTHER.name)
        graph, groups = self._layer(parts, (), _MOTHER, TOP)
        if self._disjunctive:
            space = Workspace(self._hierarchy, guarded=False)
            copier = Copier(space, self._builder.places, self, pieces[0])
            graph, groups = copier.complete(graph, groups)
        if not groups and not any(piece.controls for piece in pieces):
            return Template(graph)
        return Template(graph, groups, self._choices.network())

    def lacks(self, path: FeatureNumbers, type_: int, context: Context) -> bool:
        return bool(self._missing(self._dotted(path), type_, context))

    def copy(
        self, path: FeatureNumbers, type_: int, context: Context
    ) -> tuple[bytes, tuple[Group, ...]]:
        self._refuse_recursion(context)
        linked = _MOTHER.path
        for feature in path:
            linked = (feature, linked)
        scope, parts = _Scope(linked, self._dotted(path)), []
        for source in self._missing(scope.name, type_, context):
            first = self._disjunctive[source][0]
            named = Term(terms.TYPE, self._hierarchy.names[source], (), first.at)
            parts.append(Occurrence(first, named, linked))
        return self._layer(parts, context, scope, type_)

    def forbid(self, context: Context) -> None:
        self._choices.forbid(context)

    def _refuse_recursion(self, context: Context) -> None:
        written = [self._first_written[variable] for variable in {t.variable for t in context}]
        copies = Counter((id(definition), term.at) for definition, term, _ in written)
        for definition, term, _ in written:
            if copies[id(definition), term.at] > _MOST_NESTED_COPIES:
                raise definition.error(
                    term,
                    f"the type {definition.name} has choices that contain it again without end",
                    "Use a supertype without choices for the inner value, as list is to cons.",
                )

    def _dotted(self, path: Sequence[int]) -> str:
        return ".".join(self._hierarchy.feature_names[feature] for feature in path if feature >= 0)

    def _missing(self, scope: str, type_: int, context: Context) -> list[int]:
        """The sources of a type that nothing which holds in this context has brought there."""
        holds = set(context).issuperset
        sources = self._builder.places.sources(type_)
        return [each for each in sources if not any(map(holds, self._inherited_in[scope, each]))]

    def _layer(
        self, parts: list[Occurrence], context: Context, scope: _Scope, outer_type: int
    ) -> tuple[bytes, tuple[Group, ...]]:
        """What holds in a context, on top of the outer ones, where the scope is an `outer_type`."""
        space = self._space
        space.clear()
        root = space.new(TOP)
        [node] = space.grow_paths(root, [tuple(features_of(scope.path))])
        tags: _Tags = {}
        occurrences = self._describe(parts, root, tags, scope)
        if self._disjunctive and space.type_of(node) != TOP:
            self._describer.impose(parts[0].definition, parts[0].term, node, outer_type)
            inherited = self._inherited(space.type_of(node), context, scope)
            occurrences += self._describe(inherited, root, tags, scope)
        refuse_cycle(self._describer, parts[0].definition, root)
        if occurrences or context:
            self._hang_tags(root, tags)
        graph = space.freeze(root)
        inner_type = self._hierarchy.meet(space.type_of(node), outer_type)
        return graph, tuple(self._group(each, context, scope, inner_type) for each in occurrences)

    def _describe(
        self, parts: list[Occurrence], root: int, tags: _Tags, scope: _Scope
    ) -> list[Occurrence]:
        occurrences = []
        for definition, term, path in parts:
            [node] = self._space.grow_paths(root, [tuple(features_of(path))])
            own = tags.setdefault((scope.name, id(definition)), {})
            occurrences += self._describer.describe(definition, term, node, path, own)
        return occurrences

    def _inherited(self, type_: int, context: Context, scope: _Scope) -> list[Occurrence]:
        """The definitions that the scope gets here from its type, and has from nowhere else."""
        parts = []
        for source in self._missing(scope.name, type_, context):
            self._inherited_in[scope.name, source].append(context)
            for piece in self._disjunctive[source]:
                self._choices.control(piece, context, scope.name)
                parts.append(Occurrence(piece, piece.body, scope.path))
        return parts

    def _hang_tags(self, root: int, tags: _Tags) -> None:
        """Put the tags on the root, where the other layers find them."""
        arcs = []
        for owner, nodes in tags.items():
            for name, node in nodes.items():
                fresh = tag_feature(len(self._tag_features))
                arcs.append((self._tag_features.setdefault((owner, name), fresh), node))
        self._space.unify(root, self._space.build(TOP, arcs))

    def _group(
        self, occurrence: Occurrence, context: Context, scope: _Scope, outer_type: int
    ) -> Group:
        definition, term, path = occurrence
        place = self._dotted(features_of(path)) or "type"
        variable = self._choices.variable(definition, term, context, place, scope.name)
        self._first_written.setdefault(variable, occurrence)
        alternatives = []
        for rank, alternative in enumerate(term.parts):
            inner = (*context, Is(variable, 1 << rank))
            part = Occurrence(definition, alternative.parts[0], path)
            try:
                patch, groups = self._layer([part], inner, scope, outer_type)
            except ClashError:
                self._bury(part, inner, scope)
            else:
                alternatives.append(Disjunct(1 << rank, patch, groups))
        return Group(variable, tuple(alternatives))

    def _bury(self, part: Occurrence, context: Context, scope: _Scope) -> None:
        """A dead alternative is no error, and controls may still test the names in it."""
        self.forbid(context)
        for term in part.term.walk():
            if term.kind == terms.CHOICE and term.text:
                self._choices.variable(part.definition, term, context, "", scope.name)
            elif term.kind == terms.TYPE:
                self._describer.named_type(part.definition, term, term.text)
