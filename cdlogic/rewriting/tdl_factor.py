"""Merges the entries of a TDL grammar that have the same spelling."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from cdlogic.formats.tdl.scanner import NAME
from cdlogic.formats.tdl.statements import Defined
from cdlogic.grammar.description import TypedDescription
from cdlogic.grammar.grammar import Lexicon
from cdlogic.grammar.typed import compile_typed
from cdlogic.limits import Deadline, Limits
from cdlogic.rewriting.comments import (
    KeptComments,
    comment_after,
    comments_above,
    remarks_inside,
)
from cdlogic.rewriting.edits import Edits
from cdlogic.rewriting.merging import NOTHING, Merged, NamePath, merge
from cdlogic.rewriting.tdl_layout import FileLayout
from cdlogic.rewriting.tdl_references import named_entries
from cdlogic.rewriting.tdl_text import TdlWriter, name_as_written
from cdlogic.structures.builder import Builder
from cdlogic.structures.template import MOTHER
from cdlogic.structures.terms import CHOICE, FOREIGN, TAG, TYPE, Definition, Term, conjuncts
from cdlogic.structures.workspace import MISSING, Workspace

_NAME = re.compile(NAME)
_NUMBER = re.compile(r"(?<=[^_])_+[0-9]+$")


def factor(layout: FileLayout, limits: Limits) -> Edits:
    """The edits that merge each set of homographs into one entry, unless that is longer."""
    description = layout.description
    grammar = compile_typed(description)
    assert grammar.lexicon
    edits = Edits(layout.instances, grammar.warnings)
    groups = _homographs(grammar.lexicon, description)
    if not groups:
        return edits
    builder, writer = grammar.lexicon.builder, TdlWriter(description.settings)
    deadline = Deadline(limits.seconds)
    inheritable = (piece.body for pieces in builder.disjunctive.values() for piece in pieces)
    taken = {term.text for body in inheritable for term in body.walk() if term.kind == CHOICE}
    fixed = named_entries(layout) | _defined_twice(layout, description)
    names = {each.definition.name for each in layout.statements} | fixed
    space = Workspace(builder.hierarchy)
    for group in groups:
        deadline.check()
        graphs = {
            entry: graph
            for entry in group
            if entry.name not in fixed and (graph := _plain_graph(builder, entry))
        }
        if len(graphs) > 1:
            notation = _TdlNotation(writer, builder, space, list(graphs.values()))
            merged = merge([entry.body for entry in graphs], notation, taken, deadline)
            _replace(list(graphs), _name(list(graphs), names), merged, writer, edits)
    return edits


def _homographs(lexicon: Lexicon, description: TypedDescription) -> list[list[Definition]]:
    by_spelling: dict[tuple[str, ...], list[Definition]] = defaultdict(list)
    for entries in lexicon.entries.values():
        for entry in entries:
            first, *addenda = description.instances["lex-entry"][entry.name].pieces
            if not addenda:
                by_spelling[entry.stem].append(first)
    return [group for group in by_spelling.values() if len(group) > 1]


def _defined_twice(layout: FileLayout, description: TypedDescription) -> set[str]:
    """Without these, a definition that they replace would count again."""
    names = Counter(each.definition.name for each in layout.statements if not each.is_addendum)
    names.subtract(description.types.keys())
    for table in description.instances.values():
        names.subtract(table.keys())
    return set(+names)


def _plain_graph(builder: Builder, entry: Definition) -> bytes | None:
    """None if the entry has choices, or anything that would mean another thing inside one."""
    names = (
        t.text for t in entry.body.walk() if t.kind == TYPE or (t.kind == TAG and "|" in t.text)
    )
    if not all(map(_NAME.fullmatch, names)) or any(conjuncts([entry], FOREIGN)):
        return None
    template = builder.template([entry])
    return None if template.network.choices else template.graph


class _TdlNotation:
    """The `Notation` of TDL, which consults each entry's expanded graph."""

    def __init__(
        self, writer: TdlWriter, builder: Builder, space: Workspace, graphs: list[bytes]
    ) -> None:
        self._writer = writer
        self._hierarchy = builder.hierarchy
        self._space = space
        space.clear()
        self._roots = [space.arc(space.load(graph), MOTHER) for graph in graphs]

    def show(self, term: Term) -> str:
        return self._writer.value(term)

    def conjuncts(self, values: Sequence[Term], path: NamePath) -> list[list[Term]]:
        return [self._writer.conjuncts(value) for value in values]

    def may_leave_open(self, row: int, path: NamePath) -> bool:
        # A feature brings the type that introduces it, so the entry must have it already.
        features = tuple(map(self._hierarchy.feature, path))
        return self._space.follow(self._roots[row], features) != MISSING

    def anything(self) -> Term:
        return NOTHING


def _name(entries: list[Definition], taken: set[str]) -> str:
    """The first entry's, without its number if the others differ only in theirs."""
    written = name_as_written(entries[0])
    stems = {_NUMBER.sub("", entry.name) for entry in entries}
    if len(stems) > 1 or not stems.isdisjoint(taken):
        return written
    taken.update(stems)
    return _NUMBER.sub("", written)


def _replace(
    entries: list[Definition], name: str, merged: Merged, writer: TdlWriter, edits: Edits
) -> None:
    """Writes the merged entry in the place of the first, unless it is larger than they all are."""
    first = entries[0]
    remarks = KeptComments([], [])
    spans = []
    for entry in entries:
        text = entry.source.text
        inside = remarks_inside(Defined(entry, False, None))
        after, end = comment_after(text, entry.end, ";")
        above, at = ([], entry.at) if entry is first else comments_above(text, entry.at, end, ";")
        remarks.comments.extend(above + inside.comments + after)
        remarks.docstrings.extend(inside.docstrings)
        spans.append((entry.source, at, end))
    for one_line in (False, True):
        text = writer.definition(f"{name} :=", merged.body, remarks, merged.controls, one_line)
        if len(text) <= sum(end - at for _, at, end in spans):
            edits.replace(*spans[0], text)
            for span in spans[1:]:
                edits.remove(*span)
            edits.definitions_after -= len(entries) - 1
            return
