"""Multiplies the choices of a TDL grammar out, and moves those of types into their instances."""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import attrs

from cdlogic.errors import InputError
from cdlogic.formats.rewriting import tdl_references
from cdlogic.formats.rewriting.comments import Remarks, remarks_inside
from cdlogic.formats.rewriting.edits import Edits
from cdlogic.formats.rewriting.merging import NOTHING
from cdlogic.formats.rewriting.models import (
    Models,
    has_choices,
    mapped,
    refuse_too_many,
    selected,
    with_all_named,
)
from cdlogic.formats.rewriting.tdl_layout import Layout
from cdlogic.formats.rewriting.tdl_text import (
    TdlWriter,
    conjunction,
    is_difference_list,
    name_as_written,
)
from cdlogic.formats.tdl.statements import Defined
from cdlogic.grammar.description import Instance, TypedDescription
from cdlogic.grammar.typed import compile_typed
from cdlogic.limits import Deadline, Limits
from cdlogic.structures.builder import Builder
from cdlogic.structures.template import MOTHER
from cdlogic.structures.terms import AND, CHOICE, FEATURE, TAG, TYPE, Definition, Term
from cdlogic.structures.workspace import Workspace

_TAKEN_AS_WRITTEN = ("instance", "label")


class _Disjunctive(NamedTuple):
    """An instance that has or inherits choices."""

    status: str
    pieces: list[Definition]
    models: Models


def expand(layout: Layout, limits: Limits) -> Edits:
    description = _with_named_choices(layout.description)
    grammar = compile_typed(description)
    assert grammar.lexicon
    edits = Edits(layout.instances)
    edits.warnings += grammar.warnings
    builder = grammar.lexicon.builder
    instances = list(_disjunctive_instances(description, builder, limits))
    refuse_too_many([instance.models for instance in instances], limits)
    if instances or builder.disjunctive:
        _Expansion(layout, description, builder, edits).write(instances, Deadline(limits.seconds))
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
) -> Iterator[_Disjunctive]:
    hierarchy, cons_type = builder.hierarchy, description.settings.cons_type
    as_written = Builder(hierarchy, cons_type, builder.disjunctive, infer=False)
    for status, table in description.instances.items():
        for instance in table.values():
            pieces = instance.pieces
            has_own = any(piece.is_disjunctive for piece in pieces)
            if not has_own and not builder.disjunctive:
                continue
            try:
                template = (as_written if status in _TAKEN_AS_WRITTEN else builder).template(pieces)
            except InputError:
                if has_own:
                    raise
                continue  # the grammar has compiled, so it makes no use of this one
            if template.network.choices:
                yield _Disjunctive(status, pieces, Models(pieces[0], template, hierarchy, limits))


def _place(definition: Definition) -> tuple[str, int]:
    return os.path.realpath(definition.source.name), definition.at


class _Expansion:
    def __init__(
        self, layout: Layout, description: TypedDescription, builder: Builder, edits: Edits
    ) -> None:
        self._layout = layout
        self._description = description
        self._builder = builder
        self._edits = edits
        self._writer = TdlWriter(description.settings)
        self._space = Workspace(builder.hierarchy, guarded=False)
        self._statements = {_place(each.definition): each for each in layout.statements}
        self._names = {each.definition.name for each in layout.statements}
        self._suffix = tdl_references.rule_suffix(layout)
        self._handed_down = {
            type_: [_varying_part(piece.body) for piece in pieces]
            for type_, pieces in builder.disjunctive.items()
        }

    def write(self, instances: list[_Disjunctive], deadline: Deadline) -> None:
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

    def _new_names(self, instance: _Disjunctive) -> list[str]:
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

    def _write_instance(self, instance: _Disjunctive, names: list[str], deadline: Deadline) -> None:
        first, *addenda = instance.pieces
        statements = [self._statements[_place(piece)] for piece in instance.pieces]
        remarks = list(map(remarks_inside, statements))
        docstrings = Remarks([], [docstring for each in remarks for docstring in each.docstrings])
        patterns = ""
        if affix := statements[0].affix:
            patterns = "\n" + affix.source.text[affix.at : affix.end]
            if affix.at < first.at:
                self._edits.remove(affix.source, affix.at, affix.end)
        definitions = []
        for name, (model, ranks) in zip(names, instance.models.listed(deadline), strict=True):
            bodies = [*(piece.body for piece in instance.pieces), *self._inherited(instance, model)]
            body = self._joined([selected(each, ranks) for each in bodies])
            definitions.append(self._writer.definition(f"{name} :={patterns}", body, docstrings))
        comments = "".join(f"{comment}\n" for each in remarks for comment in each.comments)
        self._put(first, comments + "\n\n".join(definitions))
        for addendum in addenda:
            self._put(addendum, "")

    def _inherited(self, instance: _Disjunctive, model: list[int]) -> list[Term]:
        """The choices of the types that the instance has in this model."""
        if not self._handed_down:
            return []
        space = self._space
        space.clear()
        mother = space.arc(instance.models.template.instantiate(space, model), MOTHER)
        sources = self._builder.hierarchy.choice_sources(space.type_of(mother))
        return [body for source in sources for body in self._handed_down[source]]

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
        name = tag
        while name in taken:
            name += "_"
        taken.add(name)
        names[tag] = name
    return mapped(body, lambda t: t._replace(text=names[t.text]) if t.kind == TAG else t)
