"""Multiplies the choices of a TDL grammar out, and moves those of types into their instances."""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

import attrs

from cdlogic.errors import InputError
from cdlogic.formats.tdl.statements import Defined
from cdlogic.grammar.description import Instance, Settings, TypedDescription
from cdlogic.grammar.typed import compile_typed
from cdlogic.limits import Deadline, Limits
from cdlogic.logic.formula import Context
from cdlogic.rewriting import tdl_references
from cdlogic.rewriting.comments import KeptComments, remarks_inside
from cdlogic.rewriting.edits import Edits
from cdlogic.rewriting.merging import NOTHING
from cdlogic.rewriting.models import (
    DefinitionModels,
    has_choices,
    mapped,
    refuse_too_many,
    selected,
    unused,
    with_all_named,
)
from cdlogic.rewriting.tdl_layout import FileLayout
from cdlogic.rewriting.tdl_text import (
    TdlWriter,
    conjunction,
    is_difference_list,
    name_as_written,
)
from cdlogic.structures.builder import Builder
from cdlogic.structures.choices import ChoiceCollector
from cdlogic.structures.template import MOTHER, Template
from cdlogic.structures.terms import AND, CHOICE, FEATURE, TAG, TYPE, Definition, Term
from cdlogic.structures.workspace import Workspace

_TAKEN_AS_WRITTEN = ("instance", "label")


class _Copies(ChoiceCollector):
    """Listens while a template is built, for the definitions that it takes in and their names."""

    def __init__(self) -> None:
        super().__init__()
        self._variables_in: dict[str, dict[str, int]] = defaultdict(dict)
        self._taken: list[tuple[Definition, Context, str]] = []

    def variable(
        self, definition: Definition, term: Term, context: Context, place: str, scope: str
    ) -> int:
        variable = super().variable(definition, term, context, place, scope)
        self._variables_in[scope][term.text] = variable
        return variable

    def control(self, definition: Definition, context: Context, scope: str) -> None:
        super().control(definition, context, scope)
        self._taken.append((definition, context, scope))

    def ranks(self, scope: str, model: Sequence[int]) -> dict[str, int]:
        return {name: model[variable] for name, variable in self._variables_in[scope].items()}

    def live(self, model: Sequence[int]) -> Iterable[tuple[Definition, str]]:
        """Each definition that holds in a model, once for each of its scopes."""
        return {
            (id(definition), scope): (definition, scope)
            for definition, context, scope in self._taken
            if all(test.values >> model[test.variable] & 1 for test in context)
        }.values()


class _DisjunctiveInstance(NamedTuple):
    """An instance that has or inherits choices."""

    status: str
    pieces: list[Definition]
    models: DefinitionModels
    copies: _Copies


def expand(layout: FileLayout, limits: Limits) -> Edits:
    """The edits that leave types without choices, and write an instance once for each model."""
    description = _with_named_choices(layout.description)
    grammar = compile_typed(description)
    assert grammar.lexicon
    edits = Edits(layout.instances, grammar.warnings)
    builder = grammar.lexicon.builder
    instances = list(_disjunctive_instances(description, builder, limits))
    refuse_too_many([instance.models for instance in instances], limits)
    if instances or builder.disjunctive:
        _TdlExpansion(layout, description, builder, edits).write(
            instances, Deadline(limits.seconds)
        )
    return edits


def _with_named_choices(description: TypedDescription) -> TypedDescription:
    def named(pieces: list[Definition]) -> list[Definition]:
        return [
            piece._replace(body=with_all_named(piece.body, piece.source.name))
            if piece.is_disjunctive
            else piece
            for piece in pieces
        ]

    return attrs.evolve(
        description,
        types={name: named(pieces) for name, pieces in description.types.items()},
        instances={
            status: {name: Instance(named(each.pieces), each.affix) for name, each in table.items()}
            for status, table in description.instances.items()
        },
    )


def _disjunctive_instances(
    description: TypedDescription, builder: Builder, limits: Limits
) -> Iterator[_DisjunctiveInstance]:
    hierarchy, settings = builder.hierarchy, description.settings
    as_written = Builder(hierarchy, settings.cons_type, builder.disjunctive, infer=False)
    label_status = "label" if description.instances.get("label") else "instance"
    for status, table in description.instances.items():
        for instance in table.values():
            pieces = instance.pieces
            has_own = any(piece.is_disjunctive for piece in pieces)
            if not has_own and not builder.disjunctive:
                continue
            copies = _Copies()
            try:
                chosen = as_written if status in _TAKEN_AS_WRITTEN else builder
                template = chosen.template(pieces, choices=copies)
            except InputError:
                if has_own:
                    raise
                continue  # the grammar has compiled, so it makes no use of this one
            may_be_label = status == label_status and pieces[0].name not in settings.roots
            if may_be_label and not has_own and _is_label(template, builder, settings):
                continue
            if template.network.choices:
                models = DefinitionModels(pieces[0], template, hierarchy, limits)
                yield _DisjunctiveInstance(status, pieces, models, copies)


def _is_label(template: Template, builder: Builder, settings: Settings) -> bool:
    hierarchy = builder.hierarchy
    space = Workspace(hierarchy)
    root = space.load(template.graph)
    paths = [(MOTHER, *map(hierarchy.feature, p)) for p in (settings.label_path, ["META-PREFIX"])]
    return any(map(hierarchy.is_literal, space.types_at(root, paths)))


def _place(definition: Definition) -> tuple[str, int]:
    return os.path.realpath(definition.source.name), definition.at


class _TdlExpansion:
    """Writes the plain types and instances, and renames what refers to those instances."""

    def __init__(
        self, layout: FileLayout, description: TypedDescription, builder: Builder, edits: Edits
    ) -> None:
        self._layout = layout
        self._description = description
        self._builder = builder
        self._edits = edits
        self._writer = TdlWriter(description.settings)
        self._statements = {_place(each.definition): each for each in layout.statements}
        self._names = {each.definition.name for each in layout.statements}
        self._suffix = tdl_references.rule_suffix(layout)
        self._handed_down = {
            id(piece): _varying_part(piece.body)
            for pieces in builder.disjunctive.values()
            for piece in pieces
            if piece.is_disjunctive
        }

    def write(self, instances: list[_DisjunctiveInstance], deadline: Deadline) -> None:
        for pieces in self._builder.disjunctive.values():
            for piece in (each for each in pieces if each.is_disjunctive):
                self._write_type(self._statements[_place(piece)])
        renamed: dict[str, dict[str, list[str]]] = defaultdict(dict)
        for instance in instances:
            names = self._new_names(instance)
            self._write_instance(instance, names, deadline)
            self._edits.definitions_after += len(names) - 1
            if len(names) != 1:
                renamed[instance.status][instance.pieces[0].name] = names
        self._remove_replaced({name for table in renamed.values() for name in table})
        tdl_references.follow(self._layout, renamed, self._edits)

    def _write_type(self, statement: Defined) -> None:
        piece = statement.definition
        body = _without_lone_tags(mapped(piece.body, lambda t: NOTHING if t.kind == CHOICE else t))
        remarks = remarks_inside(statement)
        if statement.is_addendum and not self._writer.conjuncts(body):
            docstrings = (line for each in remarks.docstrings for line in each.splitlines())
            self._put(
                piece, "\n".join([*remarks.comments, *(f"; {line}" for line in docstrings), ""])
            )
        else:
            head = f"{name_as_written(piece)} {':+' if statement.is_addendum else ':='}"
            self._put(piece, self._writer.definition(head, body, remarks))

    def _put(self, piece: Definition, text: str) -> None:
        if text:
            self._edits.replace(piece.source, piece.at, piece.end, text)
        else:
            self._edits.remove(piece.source, piece.at, piece.end)

    def _new_names(self, instance: _DisjunctiveInstance) -> list[str]:
        """The name with the number of each model, before the ending that irregular forms imply."""
        name = name_as_written(instance.pieces[0])
        if instance.models.count == 1:
            return [name]
        has_suffix = instance.status == "lex-rule" and name.lower().endswith(self._suffix)
        cut = len(name) - (len(self._suffix) if has_suffix else 0)
        stem = name[:cut]
        while True:
            stem += "_"
            names = [f"{stem}{n}{name[cut:]}" for n in range(1, instance.models.count + 1)]
            if self._names.isdisjoint(map(str.lower, names)):
                self._names.update(map(str.lower, names))
                return names

    def _write_instance(
        self, instance: _DisjunctiveInstance, names: list[str], deadline: Deadline
    ) -> None:
        first, *addenda = instance.pieces
        statements = [self._statements[_place(piece)] for piece in instance.pieces]
        remarks = list(map(remarks_inside, statements))
        docstrings = KeptComments(
            [], [docstring for each in remarks for docstring in each.docstrings]
        )
        patterns = ""
        if affix := statements[0].affix:
            patterns = "\n" + affix.source.text[affix.at : affix.end]
            if affix.at < first.at:
                self._edits.remove(affix.source, affix.at, affix.end)
        definitions = []
        for name, (model, _) in zip(names, instance.models.listed(deadline), strict=True):
            ranks = instance.copies.ranks("", model)
            own = [selected(piece.body, ranks) for piece in instance.pieces]
            body = self._joined([*own, *self._from_types(instance.copies, model)])
            definitions.append(self._writer.definition(f"{name} :={patterns}", body, docstrings))
        comments = "".join(f"{comment}\n" for each in remarks for comment in each.comments)
        self._put(first, comments + "\n\n".join(definitions))
        for addendum in addenda:
            self._put(addendum, "")

    def _from_types(self, copies: _Copies, model: list[int]) -> Iterator[Term]:
        """What a model selects in the choices of the instance's types, each at its place."""
        for piece, scope in copies.live(model):
            if id(piece) in self._handed_down:
                term = selected(self._handed_down[id(piece)], copies.ranks(scope, model))
                for feature in reversed(scope.split(".")) if scope else ():
                    term = Term(FEATURE, feature, (term,), term.at)
                yield term

    def _joined(self, bodies: Sequence[Term]) -> Term:
        """One body, in which each keeps its tags to itself, with no type that another implies."""
        hierarchy = self._builder.hierarchy
        taken: set[str] = set()
        apart = [_with_new_tags(_without_lone_tags(body), taken) for body in bodies]
        parts = self._writer.conjuncts(conjunction(apart))
        types = {p.text: hierarchy.types[p.text] for p in parts if p.kind == TYPE}
        implied = {
            name
            for name, type_ in types.items()
            if any(other != type_ and hierarchy.is_below(other, type_) for other in types.values())
        }
        return conjunction([p for p in parts if p.kind != TYPE or p.text not in implied])

    def _remove_replaced(self, renamed: Collection[str]) -> None:
        """A definition that a later one replaces must neither keep choices nor count again."""
        description = self._description
        tables = description.instances.values()
        lists = (*description.types.values(), *(i.pieces for t in tables for i in t.values()))
        in_force = {_place(piece) for pieces in lists for piece in pieces}
        replaced = [s.definition for at, s in self._statements.items() if at not in in_force]
        names = {*renamed, *(piece.name for piece in replaced if piece.is_disjunctive)}
        for piece in replaced:
            if piece.name in names:
                self._put(piece, "")


def _tags(term: Term) -> Iterator[str]:
    return (part.text for part in term.walk() if part.kind == TAG)


def _varying_part(body: Term) -> Term:
    """The disjunctions of a type, and the places outside them that their tags point to."""
    wanted = {tag for term in body.walk() if term.kind == CHOICE for tag in _tags(term)}

    def matters(term: Term) -> bool:
        return has_choices(term) or not wanted.isdisjoint(_tags(term))

    def pruned(term: Term) -> Term:
        if term.kind not in (AND, FEATURE) or is_difference_list(term):
            return term
        return term._replace(parts=tuple(pruned(part) for part in term.parts if matters(part)))

    return pruned(body)


def _without_lone_tags(body: Term) -> Term:
    """The LKB refuses a tag that occurs once."""
    uses = Counter(_tags(body))
    return mapped(body, lambda term: NOTHING if term.kind == TAG and uses[term.text] == 1 else term)


def _with_new_tags(body: Term, taken: set[str]) -> Term:
    """The body with tags that are not among `taken`, to which they are added."""
    names = {}
    for tag in dict.fromkeys(_tags(body)):
        names[tag] = unused(tag, taken)
        taken.add(names[tag])
    return mapped(body, lambda t: t._replace(text=names[t.text]) if t.kind == TAG else t)
