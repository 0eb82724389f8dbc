"""A compiled grammar as data: a JSON index and a block of graphs. Reading it runs nothing.

Lexical entries are kept as terms and the types' constraints as graphs. Both are unpacked only
when a sentence needs them, which is what makes a large grammar quick to open.
"""

import json
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import attrs

from cdlogic.errors import CdlogicWarning, Location
from cdlogic.formats.file_block import GrammarBlock
from cdlogic.formats.stored_catalogue import StoredCatalogue, catalogue_block
from cdlogic.formats.stored_entries import EntryRow, StoredEntries, pack_rows
from cdlogic.grammar.description import Settings
from cdlogic.grammar.grammar import (
    ChartMapping,
    CompiledGrammar,
    Entry,
    Idioms,
    Lexicon,
    MappingRule,
    NodeLabel,
    Place,
    Rule,
    Terminal,
)
from cdlogic.grammar.outline.outline import Outline, WordGroup
from cdlogic.grammar.outline.skeleton import Skeleton
from cdlogic.grammar.outline.table import ProfileTable
from cdlogic.logic import formula
from cdlogic.logic.formula import Formula
from cdlogic.logic.network import Choice, Network
from cdlogic.source import Source
from cdlogic.structures.builder import Builder
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.tabulation import CaseTable, TableRow
from cdlogic.structures.template import Disjunct, Group, Template
from cdlogic.structures.terms import Definition, Term
from cdlogic.words.spelling import Speller
from cdlogic.words.tokenizer import ReppFiles

if TYPE_CHECKING:
    from cdlogic.grammar.transfer.rules import RuleSet

Data = Any


def dumps(grammar: CompiledGrammar) -> tuple[Data, bytes]:
    """A grammar as an index that JSON can hold, and the block of bytes that this points into."""
    writer = _GrammarWriter(grammar)
    index = writer.grammar()
    # The texts and the rows come last, so that an edit can replace them and leave the rest.
    texts = grammar.lexicon.entry_files if grammar.lexicon else ()
    index["entry files"] = list(map(writer.text, texts))
    if grammar.lexicon:
        index["lexicon"]["entries"] = writer.rows()
    return index, b"".join(writer.blocks)


def pieces_block(pieces: Sequence[Definition], files: Mapping[Source, int]) -> bytes:
    """A definition and its addenda as JSON, with each source as its number in `files`."""
    return json.dumps(_pieces_data(files, pieces), separators=(",", ":")).encode()


def _pieces_data(files: Mapping[Source, int], pieces: Sequence[Definition]) -> Data:
    return [[*piece[:3], files[piece.source], piece.at, piece.end] for piece in pieces]


def loads(index: Data, block: GrammarBlock, sources: list[Source]) -> CompiledGrammar:
    """The grammar that `dumps` described. `sources` are its files, in their original order."""
    return _GrammarReader(block, sources).grammar(index)


class _GrammarWriter:
    """Turns each part of a grammar into plain data, and gathers the `blocks` that it points to."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._files = {source: number for number, source in enumerate(grammar.sources)}
        self._size = 0
        self._tables: dict[CaseTable, int] = {}
        self._patterns: dict[tuple[tuple[Group, ...], Network], list[int]] = {}
        self._rows: dict[str, list[EntryRow]] = {}
        self.blocks: list[bytes] = []

    def _block(self, data: bytes) -> list[int]:
        self.blocks.append(data)
        self._size += len(data)
        return [self._size - len(data), self._size]

    def text(self, source: Source) -> list[int]:
        return [self._files[source], *self._block(source.data)]

    def rows(self) -> Data:
        return pack_rows(self._rows, self._block)

    def grammar(self) -> Data:
        grammar = self._grammar
        constraints = grammar.hierarchy.constraints.copy()  # another thread may add one
        return {
            "hierarchy": grammar.hierarchy.to_data(),
            "constraints": [[t, self._block(g)] for t, g in constraints.items()],
            "rules": list(map(self._rule, grammar.rules)),
            "roots": {name: self._template(root) for name, root in grammar.roots.items()},
            "root places": {n: [self._files[s], at] for n, (s, at) in grammar.root_places.items()},
            "quick paths": grammar.quick_paths,
            "warnings": _warnings_data(grammar.warnings),
            "absent": grammar.absent,
            "terminals": {
                word: [list(map(self._rule, rules)), *rest]
                for word, (rules, *rest) in grammar.terminals.items()
            },
            "outline": self._outline(grammar.outline),
            "lexicon": grammar.lexicon and self._lexicon(grammar.lexicon),
            "labels": [[text, self._block(graph), end] for text, graph, end in grammar.labels],
            "settings": attrs.asdict(grammar.settings),
            "open categories": grammar.has_open_categories,
            "models": [
                [sizes, list(map(_formula_data, constraints)), models]
                for (sizes, constraints), models in grammar.models.items()
            ],
            # They come after all that names them.
            "tables": list(map(self._table, self._tables)),
        }

    def _lexicon(self, lexicon: Lexicon) -> Data:
        repp = lexicon.tokenizer
        pack = partial(_pieces_data, self._files)
        self._rows = {word: [*map(self._entry, each)] for word, each in lexicon.entries.items()}
        return {
            "catalogue": self._block(catalogue_block(self._grammar, self._files, pack)),
            "disjunctive": [[t, self._pieces(p)] for t, p in lexicon.builder.disjunctive.items()],
            "rules": list(map(self._rule, lexicon.rules)),
            "speller": lexicon.speller.to_data(),
            "mapping": lexicon.mapping and self._mapping(lexicon.mapping),
            "tagger": lexicon.tagger and self._block(bytes(lexicon.tagger)),
            "idioms": lexicon.idioms and self._idioms(lexicon.idioms),
            "tokenizer": repp
            and [
                [self._files[source] for source in (repp.main, *repp.modules)],
                None if repp.active is None else sorted(repp.active),
            ],
        }

    def _entry(self, entry: Entry) -> EntryRow:
        pieces = entry.pieces()
        start, end = self._pieces(pieces)
        file = self._files[pieces[0].source]
        text = file, pieces[0].at, pieces[0].end
        return EntryRow(entry.name, entry.stem, start, end, *text, entry.meanings)

    def _mapping(self, mapping: ChartMapping) -> Data:
        return [
            self._block(mapping.blank_token),
            list(map(self._mapping_rule, mapping.token_rules)),
            [[entry.name, entry.stem, self._pieces(entry.pieces())] for entry in mapping.generics],
            list(map(self._mapping_rule, mapping.filters)),
        ]

    def _idioms(self, idioms: Idioms) -> Data:
        from cdlogic.formats.stored_transfer import rules_block

        rules = rules_block(idioms.rules(), self._files, self._block)
        return [self._block(idioms.root), self._block(rules)]

    def _mapping_rule(self, rule: MappingRule) -> Data:
        name, (source, at), graph, *rest = rule
        return [name, self._files[source], at, self._block(graph), *rest]

    def _outline(self, outline: Outline) -> Data:
        skeleton = outline.skeleton()
        parts = vars(skeleton) | {"backward": sorted(skeleton.backward)}
        return {
            "paths": outline.sketcher.paths,
            "words": outline.words,
            "cells": [outline.table.kind_cells, outline.table.group_cells],
            "profiles": list(map(self._block, outline.table.blocks())),
            "groups": outline.groups,
            "skeleton": self._block(json.dumps(parts, separators=(",", ":")).encode()),
        }

    def _pieces(self, pieces: Sequence[Definition]) -> list[int]:
        return self._block(pieces_block(pieces, self._files))

    def _rule(self, rule: Rule) -> Data:
        place = [self._files[rule.place.source], rule.place.at]
        facts = [rule.arity, rule.corner, rule.leftward, rule.spanning, rule.spells]
        shapes = list(map(self._block, rule.shapes))
        table = rule.table and self._tables.setdefault(rule.table, len(self._tables))
        return [
            rule.name,
            place,
            self._template(rule.template),
            facts,
            rule.computed,
            shapes,
            table,
        ]

    def _table(self, table: CaseTable) -> Data:
        rows = [[model, self._block(graph)] for model, graph in table.rows]
        return [
            table.sizes,
            list(table.atoms.items()),
            rows,
            self._grammar.table_profiles.get(table),
        ]

    def _template(self, template: Template) -> Data:
        graph, groups, network = template
        if not network.choices:
            return [self._block(graph)]
        if (groups, network) not in self._patterns:
            pattern = json.dumps(self._pattern(groups, network), separators=(",", ":"))
            self._patterns[groups, network] = self._block(pattern.encode())
        return [self._block(graph), self._patterns[groups, network]]

    def _pattern(self, groups: tuple[Group, ...], network: Network) -> Data:
        choices = [[c.label, c.alternatives, _formula_data(c.live)] for c in network.choices]
        formulas = [
            list(map(_formula_data, each)) for each in (network.controls, network.conflicts)
        ]
        return [self._groups(groups), choices, *formulas]

    def _groups(self, groups: tuple[Group, ...]) -> Data:
        return [
            [
                variable,
                [[mask, self._block(patch), self._groups(inner)] for mask, patch, inner in each],
            ]
            for variable, each in groups
        ]


def _warnings_data(warnings: list[CdlogicWarning]) -> Data:
    lines: dict[str, int] = {}  # each is stored once, since it may be the whole of a large file
    rows = [
        [w.message, at and [*at[:3], lines.setdefault(at.text, len(lines))], w.hint, w.kind]
        for w in warnings
        for at in [w.location]
    ]
    return [rows, list(lines)]


def _warnings(rows: Data, lines: list[str]) -> list[CdlogicWarning]:
    return [
        CdlogicWarning(message, at and Location._make([*at[:3], lines[at[3]]]), hint, kind)
        for message, at, hint, kind in rows
    ]


_CONNECTIVES = {formula.Not: "not", formula.Iff: "iff", formula.And: "all", formula.Or: "any"}


def _formula_data(whole: Formula) -> Data:
    if isinstance(whole, formula.Is):
        return ["is", whole.variable, whole.values]
    return [_CONNECTIVES[type(whole)], *map(_formula_data, formula.parts_of(whole))]


def _formula(data: Data) -> Formula:
    kind, *rest = data
    if kind == "is":
        return formula.Is(*rest)
    parts = tuple(map(_formula, rest))
    if kind == "not":
        return formula.Not(*parts)
    if kind == "iff":
        return formula.Iff(*parts)
    return formula.And(parts) if kind == "all" else formula.Or(parts)


def _term(moved: int, data: Data) -> Term:
    kind, text, parts, at = data
    return Term(kind, text, tuple([_term(moved, part) for part in parts]), at + moved)


def _tuples(data: Data) -> Data:
    return tuple(map(_tuples, data)) if isinstance(data, list) else data


class _GrammarReader:
    """Undoes `_GrammarWriter`, method by method, and leaves the large parts to be read on use."""

    def __init__(self, block: GrammarBlock, sources: list[Source]) -> None:
        self._data = block
        self._sources = sources

    def _block(self, span: list[int]) -> bytes:
        return bytes(self._data[span[0] : span[1]])

    def grammar(self, index: Data) -> CompiledGrammar:
        hierarchy = Hierarchy.from_data(index["hierarchy"])
        constraints = dict(index["constraints"])
        hierarchy.expand = lambda type_: self._block(constraints[type_])
        settings = Settings(**{name: _tuples(value) for name, value in index["settings"].items()})
        self._tables = list(map(self._table, index["tables"]))
        return CompiledGrammar(
            hierarchy=hierarchy,
            rules=list(map(self._rule, index["rules"])),
            roots={name: self._template(root) for name, root in index["roots"].items()},
            root_places={
                n: Place(self._sources[f], at) for n, (f, at) in index["root places"].items()
            },
            quick_paths=list(map(tuple, index["quick paths"])),
            sources=self._sources,
            warnings=_warnings(*index["warnings"]),
            absent=index["absent"],
            terminals={
                word: Terminal(list(map(self._rule, rules)), *rest)
                for word, (rules, *rest) in index["terminals"].items()
            },
            outline=self._outline(index["outline"], hierarchy),
            lexicon=index["lexicon"] and self._lexicon(index, hierarchy, settings),
            labels=[
                NodeLabel(text, self._block(graph), end) for text, graph, end in index["labels"]
            ],
            settings=settings,
            models={
                (tuple(sizes), tuple(map(_formula, constraints))): models and [*map(tuple, models)]
                for sizes, constraints, models in index["models"]
            },
            table_profiles={
                table: data[-1] for table, data in zip(self._tables, index["tables"], strict=True)
            },
            has_open_categories=index["open categories"],
            is_restored=True,
        )

    def _lexicon(self, whole: Data, hierarchy: Hierarchy, settings: Settings) -> Lexicon:
        index = whole["lexicon"]
        disjunctive = {type_: self._pieces(span) for type_, span in index["disjunctive"]}
        entries = StoredEntries(index["entries"], self._data, self._entry)
        stored = self._data[slice(*index["catalogue"])]
        hierarchy.catalogue = StoredCatalogue(
            stored, self._sources, settings, entries, self._unpacked
        )
        repp = None
        if index["tokenizer"]:
            files, active = index["tokenizer"]
            main, *modules = (self._sources[number] for number in files)
            repp = ReppFiles(main, tuple(modules), None if active is None else frozenset(active))
        return Lexicon(
            Builder(hierarchy, settings.cons_type, disjunctive),
            entries,
            list(map(self._rule, index["rules"])),
            Speller.from_data(index["speller"]),
            repp,
            index["mapping"] and self._mapping(*index["mapping"]),
            [self._sources[file] for file, _, _ in whole["entry files"]],
            index["tagger"] and self._data[slice(*index["tagger"])],
            index["idioms"] and self._idioms(*index["idioms"]),
            entries.counts,
        )

    def _idioms(self, root: list[int], rules: list[int]) -> Idioms:
        def fetch() -> "RuleSet":
            from cdlogic.formats.stored_transfer import stored_rules

            return stored_rules(self._block(rules), self._sources, self._block)

        return Idioms(self._block(root), fetch)

    def _mapping(self, blank: Data, rules: Data, generics: Data, filters: Data) -> ChartMapping:
        return ChartMapping(
            self._block(blank),
            list(map(self._mapping_rule, rules)),
            [Entry(name, tuple(stem), partial(self._pieces, at)) for name, stem, at in generics],
            list(map(self._mapping_rule, filters)),
        )

    def _mapping_rule(self, data: Data) -> MappingRule:
        name, file, at, graph, *rest = data
        return MappingRule(name, Place(self._sources[file], at), self._block(graph), *_tuples(rest))

    def _outline(self, index: Data, hierarchy: Hierarchy) -> Outline:
        return Outline(
            hierarchy,
            list(map(tuple, index["paths"])),
            list(map(tuple, index["words"])),
            ProfileTable(*index["cells"], *map(self._block, index["profiles"])),
            list(map(WordGroup._make, index["groups"])),
            partial(self._skeleton, index["skeleton"]),
        )

    def _skeleton(self, span: list[int]) -> Skeleton:
        parts = json.loads(self._block(span))
        skeleton = Skeleton()
        skeleton.kinds, skeleton.steps = parts["kinds"], parts["steps"]
        skeleton.starts, skeleton.roots = parts["starts"], parts["roots"]
        skeleton.sketches = list(map(tuple, parts["sketches"]))
        skeleton.backward = set(parts["backward"])
        return skeleton

    def _entry(self, row: EntryRow) -> Entry:
        span = [row.block_start, row.block_end]
        return Entry(row.name, tuple(row.stem), partial(self._pieces, span, row.at), row.meanings)

    def _pieces(self, span: list[int], now_at: int | None = None) -> list[Definition]:
        return self._unpacked(json.loads(self._block(span)), now_at)

    def _unpacked(self, stored: Data, now_at: int | None = None) -> list[Definition]:
        moved = 0 if now_at is None else now_at - stored[0][4]
        term, sources = partial(_term, moved), self._sources
        return [
            Definition(
                name, term(body), tuple(map(term, controls)), sources[file], at + moved, end + moved
            )
            for name, body, controls, file, at, end in stored
        ]

    def _rule(self, data: Data) -> Rule:
        (
            name,
            (file, at),
            template,
            (arity, corner, leftward, spanning, spells),
            computed,
            shapes,
            table,
        ) = data
        return Rule(
            name,
            Place(self._sources[file], at),
            self._template(template) if table is None else partial(self._template, template),
            arity,
            corner,
            leftward,
            spanning,
            spells,
            tuple(computed),
            tuple(map(self._block, shapes)),
            None if table is None else self._tables[table],
        )

    def _table(self, data: Data) -> CaseTable:
        sizes, atoms, rows, _ = data
        return CaseTable(
            tuple(sizes),
            {variable: tuple(each) for variable, each in atoms},
            tuple([TableRow(tuple(model), self._block(graph)) for model, graph in rows]),
        )

    def _template(self, data: Data) -> Template:
        if len(data) == 1:
            return Template(self._block(data[0]))
        return Template(self._block(data[0]), *self._pattern(json.loads(self._block(data[1]))))

    def _pattern(self, data: Data) -> tuple[tuple[Group, ...], Network]:
        groups, choices, controls, conflicts = data
        network = Network(
            tuple(Choice(label, tuple(each), _formula(live)) for label, each, live in choices),
            tuple(map(_formula, controls)),
            tuple(map(_formula, conflicts)),
        )
        return self._groups(groups), network

    def _groups(self, data: Data) -> tuple[Group, ...]:
        return tuple(
            Group(
                variable,
                tuple(Disjunct(m, self._block(p), self._groups(inner)) for m, p, inner in each),
            )
            for variable, each in data
        )
