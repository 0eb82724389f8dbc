"""Compiles a TDL grammar. `_TdlCompiler.grammar` lists the steps."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from cdlogic.errors import CdlogicWarning, InputError, did_you_mean
from cdlogic.grammar import entries, meanings
from cdlogic.grammar.description import Instance, TypedDescription
from cdlogic.grammar.grammar import (
    ChartMapping,
    CompiledGrammar,
    Entry,
    Idioms,
    Lexicon,
    NodeLabel,
    Place,
    Rule,
)
from cdlogic.grammar.outline.derive import MOST_PATHS, OutlineDraft
from cdlogic.grammar.outline.paths import PathRanking, spread_over
from cdlogic.grammar.skipped import explained_by
from cdlogic.grammar.tag_entries import definition
from cdlogic.source import Source, small_letters
from cdlogic.structures import terms
from cdlogic.structures.builder import Builder
from cdlogic.structures.declare import declare_types
from cdlogic.structures.describe import ClashError
from cdlogic.structures.hierarchy import MeetError
from cdlogic.structures.meets import MeetAudit
from cdlogic.structures.resolver import cases
from cdlogic.structures.signature import DELETED, RESTRICTED, SCAFFOLD, TOP
from cdlogic.structures.slips import Mender
from cdlogic.structures.structure import has_model
from cdlogic.structures.tabulation import CaseTable, Tabulator
from cdlogic.structures.template import MOTHER, Template, daughter_feature
from cdlogic.structures.terms import Definition, Term
from cdlogic.structures.workspace import MISSING, Workspace
from cdlogic.words.spelling import Speller

_MOST_OPEN_DAUGHTERS = 8
_MOST_SAMPLE_MODELS = 4
# Append lists keep a trace of every append, by which no two phrases would ever pack.
_APPEND_LIST_FEATURES = ("APPEND", "NEW-LIST", "END-LIST")


def compile_typed(description: TypedDescription) -> CompiledGrammar:
    """Check and compile a TDL grammar. Raises `InputError` at a definition that is unusable."""
    with explained_by(description.skipped):
        try:
            return _TdlCompiler(description).grammar()
        except (ClashError, MeetError) as error:
            from cdlogic.grammar.provenance.failures import with_writers

            raise with_writers(error, description) from None


def _place(instance: Instance) -> Place:
    return Place(instance.pieces[0].source, instance.pieces[0].at)


class _TdlCompiler:
    """One compilation: types first, then rules, roots, labels, entries and the outline.

    Each entry is expanded once, to check it and to learn its spelling and sketch, and is not kept.
    """

    def __init__(self, description: TypedDescription) -> None:
        self._description = description
        self._settings = settings = description.settings
        self._warnings = list(description.warnings)
        self._builder = declare_types(
            description.types, settings.top_type, settings.cons_type, self._warnings
        )
        self._hierarchy = hierarchy = self._builder.hierarchy
        hierarchy.catalogue = description.catalogue()
        for name in settings.deleted_daughters:
            hierarchy.flag_feature(hierarchy.feature(name), DELETED)
        for name in settings.packing_restrictor:
            hierarchy.flag_feature(hierarchy.feature(name), RESTRICTED)
        for name in _APPEND_LIST_FEATURES:
            if name in hierarchy.features:
                hierarchy.flag_feature(hierarchy.feature(name), SCAFFOLD)
        self._space = Workspace(hierarchy)
        self._mender = Mender(hierarchy, settings.cons_type, self._warnings)
        self._tabulator = Tabulator(hierarchy)
        self._audit = MeetAudit(self._builder)
        # ACE takes roots and labels as they are written, without the types that features imply.
        self._as_written = Builder(
            hierarchy, settings.cons_type, self._builder.disjunctive, infer=False
        )

    def grammar(self) -> CompiledGrammar:
        description = self._description
        affixes = {n: i.affix for n, i in self._instances("lex-rule").items() if i.affix}
        speller = Speller(affixes, description.irregular_forms, self._settings.ortho_max_rules)
        rules = [r for name, i in self._instances("rule").items() for r in self._rules(name, i)]
        lexical_rules = [
            rule
            for name, instance in self._instances("lex-rule").items()
            for rule in self._lexical_rules(name, instance, name in speller.rules)
        ]
        roots, labels = self._roots(), list(self._labels())
        self._check_heads(rules, labels)
        sample = spread_over(list(self._instances("lex-entry").values()))
        ranking = PathRanking(
            self._hierarchy,
            [rule.template.graph for rule in rules + lexical_rules],
            [graph for entry in sample for graph in self._some_models(entry)],
            [label.graph for label in labels],
        )
        chosen = self._known_paths("outline_paths")
        paths = (chosen or ranking.with_sources(MOST_PATHS)) + self._known_paths(
            "outline_word_paths"
        )
        draft = OutlineDraft(self._hierarchy, list(dict.fromkeys(paths)), len(chosen))
        by_word = self._entries(draft)
        self._check_tag_table()
        lexicon = Lexicon(
            self._builder,
            by_word,
            lexical_rules,
            speller,
            description.tokenizer,
            self._mapping(draft),
            self._entry_files(by_word),
            description.tagger,
            self._idioms(),
        )
        self._audit.finish()
        named = (tuple(map(self._hierarchy.feature, p)) for p in self._settings.quick_check_paths)
        return CompiledGrammar(
            hierarchy=self._hierarchy,
            rules=rules,
            roots=roots,
            root_places={name: _place(self._instances("instance")[name]) for name in roots},
            quick_paths=list(dict.fromkeys([*named, *ranking.ranked[:MOST_PATHS]])),
            outline=draft.finish(rules, lexical_rules, roots.values()),
            sources=description.sources,
            absent=description.absent,
            warnings=self._warnings,
            lexicon=lexicon,
            labels=labels,
            settings=self._settings,
            models=self._tabulator.models,
        )

    def _instances(self, status: str) -> dict[str, Instance]:
        return self._description.instances.get(status, {})

    def _template(self, pieces: list[Definition]) -> Template | None:
        return self._tabulated(pieces)[0]

    def _tabulated(self, pieces: list[Definition]) -> tuple[Template | None, CaseTable | None]:
        """None, with a warning, if the choices of an entry or a rule leave it no model."""
        template = self._mender.template(self._builder, pieces)
        self._audit.note(template)
        table = self._tabulator.table(template)
        if table.rows if table else has_model(self._hierarchy, template):
            return template, table
        self._warn(pieces[0], "has no model, so it is never used", "Check its controls.")
        return None, None

    def _warn(self, definition: Definition, problem: str, hint: str) -> None:
        message = f"{definition.name} {problem}"
        self._warnings.append(definition.source.warning(definition.at, message, hint))

    def _follow(self, node: int, path: Sequence[str]) -> int:
        return self._space.follow(node, tuple(map(self._hierarchy.feature, path)))

    def _daughters(self, root: int) -> tuple[list[int], bool]:
        """The items of ARGS, and whether the list ends there."""
        cell = self._follow(self._space.arc(root, MOTHER), ["ARGS"])
        found = []
        while (item := self._follow(cell, ["FIRST"])) != MISSING:
            found.append(item)
            cell = self._follow(cell, ["REST"])
        null = self._hierarchy.types.get(self._settings.null_type, TOP)
        return found, cell != MISSING and self._hierarchy.is_below(self._space.type_of(cell), null)

    def _fixed_arities(self, pieces: list[Definition]) -> Iterator[Template]:
        """The rule, once for each number of daughters that its alternatives give it."""
        template = self._template(pieces)
        if template is None:
            return
        self._space.clear()
        if not template.groups or self._daughters(self._space.load(template.graph))[1]:
            yield template
            return
        first = pieces[0]
        anything = Term(terms.AND, "", (), first.at)
        for arity in range(1, _MOST_OPEN_DAUGHTERS + 2):
            too_many = arity > _MOST_OPEN_DAUGHTERS
            tail = (
                anything if too_many else Term(terms.TYPE, self._settings.null_type, (), first.at)
            )
            items = Term(terms.LIST, "", (*[anything] * arity, tail), first.at)
            args = first._replace(body=Term(terms.FEATURE, "ARGS", (items,), first.at), controls=())
            try:
                variant = self._builder.template([*pieces, args])
            except ClashError:
                continue
            if has_model(self._hierarchy, variant):
                if too_many:
                    raise InputError(
                        f"the rule {first.name} has choices, and its ARGS list does not end",
                        first.location,
                        "Close the list, as in ARGS < sign, sign >.",
                    )
                yield variant

    def _with_daughters(
        self, instance: Instance, spells: bool = False
    ) -> Iterator[tuple[Template, int, bool]]:
        """The rule with its daughters on the root, their number, and whether it goes leftward."""
        space = self._space
        for template in self._fixed_arities(instance.pieces):
            space.clear()
            root = space.load(template.graph)
            daughters, _ = self._daughters(root)
            if not daughters:
                self._warn(instance.pieces[0], "has no daughters", "List them under ARGS.")
                continue
            key = self._follow(daughters[-1], ["KEY-ARG"])
            plus = self._hierarchy.types.get("+")
            leftward = len(daughters) > 1 and key != MISSING and space.type_of(key) == plus
            if spells:
                stem = self._follow(space.arc(root, MOTHER), self._settings.orth_path)
                daughters.append(space.new(TOP) if stem == MISSING else stem)
            in_order = daughters if leftward else daughters[::-1]
            arcs = [(daughter_feature(count), node) for count, node in enumerate(in_order, 1)]
            space.unify(root, space.build(TOP, arcs))
            yield template._replace(graph=space.freeze(root)), len(daughters), leftward

    def _rules(self, name: str, instance: Instance) -> Iterator[Rule]:
        place = _place(instance)
        spanning = name in self._settings.spanning_only_rules
        for template, arity, leftward in self._with_daughters(instance):
            table = self._tabulator.table(template)
            yield Rule(name, place, template, arity, 0, leftward, spanning, table=table)

    def _lexical_rules(self, name: str, instance: Instance, spells: bool) -> Iterator[Rule]:
        first = instance.pieces[0]
        if name in self._settings.spanning_only_rules:
            hint = "Take it out of spanning-only-rules, or give it the status rule."
            self._warn(
                first, "is a spanning-only lexical rule, so as in ACE it never applies", hint
            )
            return
        for template, arity, _ in self._with_daughters(instance, spells):
            if arity - spells == 1:
                table = self._tabulator.table(template)
                yield Rule(name, _place(instance), template, arity, spells=spells, table=table)
            else:
                self._warn(
                    first,
                    "is a lexical rule with several daughters, so it never applies",
                    "Move it to the rules of status rule.",
                )

    def _some_models(self, entry: Instance) -> Iterator[bytes]:
        template = self._mender.template(self._builder, entry.pieces)
        for _, patches in islice(cases(template.groups), _MOST_SAMPLE_MODELS):
            self._space.clear()
            root = self._space.load(template.graph)
            if all(self._space.unify(root, self._space.load(patch)) for patch in patches):
                yield self._space.freeze(root)

    def _entries(self, outline: OutlineDraft) -> dict[str, list[Entry]]:
        by_word = defaultdict(list)
        for name, instance in self._instances("lex-entry").items():
            template, table = self._tabulated(instance.pieces)
            if template is None:
                continue
            outline.add_entry(template, table)
            orth_path = self._settings.orth_path
            stems = entries.stems(self._space, self._hierarchy, template, orth_path, table)
            if () in stems:
                path = ".".join(self._settings.orth_path)
                self._warn(instance.pieces[0], "has no spelling", f'Add [ {path} < "word" > ].')
            if not entries.takes_tokens(self._space, self._hierarchy, template, self._settings):
                self._warn_of_tokens(instance)
                continue
            keys = meanings.keys_of(self._space, self._hierarchy, template, self._settings)
            for stem in filter(None, stems):
                entry = Entry(name, stem, instance.pieces.copy, keys)
                by_word[small_letters(stem[0])].append(entry)
        return dict(by_word)

    def _entry_files(self, by_word: dict[str, list[Entry]]) -> list[Source]:
        # The audit weighs all entries together, and the name of an unused one is not kept.
        kept = {entry.name for each in by_word.values() for entry in each}
        if self._builder.disjunctive or len(kept) < len(self._instances("lex-entry")):
            return []
        return self._description.entry_files

    def _warn_of_tokens(self, entry: Instance) -> None:
        path = ".".join(self._settings.tokens_path)
        hint = "Give the type of all entries the paths that the config names for their tokens."
        self._warn(entry.pieces[0], f"has no {path}, so it is never used", hint)

    def _generics(self, outline: OutlineDraft) -> Iterator[Entry]:
        space, hierarchy, settings = self._space, self._hierarchy, self._settings
        for name, instance in self._instances("generic-lex-entry").items():
            template = self._template(instance.pieces)
            if template is None:
                continue
            if not entries.takes_tokens(space, hierarchy, template, settings):
                self._warn_of_tokens(instance)
                continue
            stems = entries.stems(space, hierarchy, template, settings.orth_path)
            if settings.generics_overwrite_orth:
                string = hierarchy.types.get("string", TOP)
                template = entries.respelled(space, hierarchy, template, settings.orth_path, string)
            outline.add_entry(template)
            yield Entry(name, stems[0], instance.pieces.copy)

    def _check_heads(self, rules: list[Rule], labels: list[NodeLabel]) -> None:
        """A misspelt declaration would quietly declare nothing."""
        texts, arities = {each.text for each in labels}, {rule.name: rule.arity for rule in rules}

        def warn(field: str, message: str, hint: str) -> None:
            self._warnings.append(CdlogicWarning(message, self._description.set_at[field], hint))

        for head, _ in self._settings.heads:
            if head not in texts:
                hint = did_you_mean(head, texts, "Write it as trees show it.")
                warn("heads", f"no label is {head}", hint)
        for name, number in self._settings.head_daughters:
            if name not in arities:
                hint = did_you_mean(name, arities, "Name an instance of status rule.")
                warn("head_daughters", f"no rule is named {name}", hint)
            elif number > arities[name]:
                warn("head_daughters", f"{name} has no daughter {number}", "Count from 1.")

    def _known_paths(self, setting: str) -> list[tuple[int, ...]]:
        """The paths of a setting. A feature that no type has is an error."""
        paths = getattr(self._settings, setting)
        for feature in (each for path in paths for each in path):
            if feature not in self._hierarchy.features:
                raise InputError(
                    f"no type has the feature {feature}",
                    self._description.set_at[setting],
                    did_you_mean(feature, self._hierarchy.features, "Give paths in a word."),
                )
        return [tuple(map(self._hierarchy.feature, path)) for path in dict.fromkeys(paths)]

    def _check_tag_table(self) -> None:
        """Its entries come only with a sentence, but a misspelt name is an error now."""
        settings, sources = self._settings, self._description.sources
        if not settings.tag_entries:
            return
        if settings.token_mapping or self._instances("generic-lex-entry"):
            raise InputError(
                "tag-entries cannot be used with token mapping or generic entries",
                self._description.set_at["tag_entries"],
                "Remove one of the two: both give entries to words that the lexicon lacks.",
            )
        self._known_paths("tag_category_paths")
        for _, path, name in settings.tag_values:
            self._builder.template(
                [definition(settings, sources, settings.top_type, None, [((path, name),)])]
            )
        for type_ in dict.fromkeys(type_ for _, type_ in settings.tag_entries):
            self._template([definition(settings, sources, type_)])

    def _mapping(self, outline: OutlineDraft) -> ChartMapping | None:
        generics = list(self._generics(outline))
        if not (
            generics or self._settings.token_mapping or self._instances("lexical-filtering-rule")
        ):
            return None
        from cdlogic.grammar.mapping.rules import compile_mapping

        return compile_mapping(self._description, self._builder, generics, self._warnings)

    def _idioms(self) -> Idioms | None:
        if self._description.transfer is None:
            return None
        from cdlogic.grammar.idioms import compile_idioms

        return compile_idioms(self._description, self._builder, self._as_written, self._warnings)

    def _roots(self) -> dict[str, Template]:
        instances = self._instances("instance")
        roots = {}
        for name in self._settings.roots:
            if name in instances:
                roots[name] = self._mender.template(self._as_written, instances[name].pieces)
                self._audit.note_root(roots[name])
                continue
            source = self._description.sources[0]
            where = self._description.set_at.get("roots") or source.locate(0)
            hint = did_you_mean(name, instances, "Define it between :begin :instance. and :end.")
            message = f"the root '{name}' is not defined, so it accepts nothing"
            self._warnings.append(CdlogicWarning(message, where, hint, "no root"))
        return roots

    def _labels(self) -> Iterator[NodeLabel]:
        space = self._space
        for instance in (self._instances("label") or self._instances("instance")).values():
            try:
                template = self._mender.template(self._as_written, instance.pieces)
            except ClashError:
                continue
            space.clear()
            node = space.arc(space.load(template.graph), MOTHER)
            paths = (self._settings.label_path, ["META-PREFIX"], ["META-SUFFIX"])
            text, prefix, suffix = (self._string_at(node, path) for path in paths)
            if text is None and prefix is None:
                continue
            # A label only tests a phrase, so the choices of its types are left aside.
            if any(piece.is_disjunctive for piece in instance.pieces):
                raise InputError(
                    f"the label {instance.pieces[0].name} has choices",
                    instance.pieces[0].location,
                    "Write one label for each alternative.",
                )
            # Its own type is no phrase's, so only its features are compared.
            graph = space.freeze(space.build(TOP, space.arcs(node)))
            yield (
                NodeLabel(text or "", graph)
                if prefix is None
                else NodeLabel(prefix, graph, suffix or "")
            )

    def _string_at(self, node: int, path: Sequence[str]) -> str | None:
        node = self._follow(node, path)
        if node == MISSING or not self._hierarchy.is_literal(self._space.type_of(node)):
            return None
        return self._hierarchy.names[self._space.type_of(node)]
