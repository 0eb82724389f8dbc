"""What a grammar has for generation, compiled on first use. Get it with `grammar.cached`."""

import warnings
from collections import defaultdict
from functools import cached_property, partial

from cdlogic.errors import CdlogicWarning, InputError, did_you_mean
from cdlogic.formats.mrs.semantics import Semantics
from cdlogic.formats.tdl import generation
from cdlogic.generation.meaning import MeaningReader
from cdlogic.generation.names import MrsNames
from cdlogic.grammar.grammar import CompiledGrammar, Entry
from cdlogic.grammar.transfer.compiler import compile_transfer
from cdlogic.grammar.transfer.rules import RuleSet
from cdlogic.structures.builder import Builder
from cdlogic.structures.signature import LISTED, PROPERTY, UNGENERATED
from cdlogic.structures.slips import Mender
from cdlogic.structures.template import Template
from cdlogic.structures.workspace import MISSING, Workspace

_HOOK_FEATURES = ("INDEX", "LTOP", "XARG")


class Resources:
    """A grammar's generation roots and trigger rules, and its entries by their meanings.

    Raises `InputError` if the grammar cannot generate, and says what it lacks.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        self.grammar = grammar
        self.extractor = grammar.cached(Semantics).required()
        self.semantics = semantics = self.extractor.settings
        assert grammar.lexicon
        self.lexicon = grammar.lexicon
        if not grammar.settings.lex_rels_path:
            hint = "Add lex-rels-path := SYNSEM LOCAL CONT RELS."
            raise _lacking("its config sets no lex-rels-path", self, hint)
        if (
            grammar.hierarchy.features.get(semantics.skolem_feature)
            not in grammar.hierarchy.introducers
        ):
            hint = f"Give the type {semantics.variable_type} [ {semantics.skolem_feature} string ]."
            raise _lacking(f"it has no feature {semantics.skolem_feature}", self, hint)
        self.settings = settings = generation.load(grammar, semantics)
        self.names = MrsNames(self.extractor, settings.semi)
        self.reader = MeaningReader(self.extractor)
        self._flag_features()
        found: list[CdlogicWarning] = list(settings.warnings)
        mender = Mender(grammar.hierarchy, grammar.settings.cons_type, found)
        self.roots = [self._root(name, mender) for name in settings.roots]
        self.triggers: RuleSet = compile_transfer(
            settings.triggers.values(),
            partial(mender.template, self.lexicon.builder),
            grammar.hierarchy,
            settings.transfer,
            settings.semi.predicates if settings.semi else None,
        )
        self.named: dict[str, list[Entry]] = defaultdict(list)
        self.by_meaning: dict[str, list[Entry]] = defaultdict(list)
        for entry in (entry for each in self.lexicon.entries.values() for entry in each):
            self.named[entry.name].append(entry)
            for key in () if entry.name in settings.ignored else entry.meanings:
                self.by_meaning[key].append(entry)
        for warning in found:
            warnings.warn(warning, stacklevel=1)

    def _flag_features(self) -> None:
        hierarchy, semantics = self.grammar.hierarchy, self.semantics
        for name in self.settings.restrictor:
            hierarchy.flag_feature(hierarchy.feature(name), UNGENERATED)
        for name in (*semantics.rels[:1], *semantics.hcons[:1], "APPEND"):
            hierarchy.flag_feature(hierarchy.feature(name), LISTED)
        variable = hierarchy.types[semantics.variable_type]
        skolem = hierarchy.feature(semantics.skolem_feature)
        for feature, type_ in hierarchy.introducers.items():
            if hierarchy.is_below(type_, variable) and feature != skolem:
                hierarchy.flag_feature(feature, PROPERTY)

    def _root(self, name: str, mender: Mender) -> Template:
        grammar, catalogue = self.grammar, self.grammar.hierarchy.catalogue
        if name in grammar.roots:
            return grammar.roots[name]
        if not (pieces := catalogue.pieces("instance", name)):
            hint = did_you_mean(name, catalogue.names("instance"), "Define it as an instance.")
            where = self.settings.roots_set_at or self.semantics.place("")
            raise InputError(f"the generation root '{name}' is not defined", where, hint)
        disjunctive = self.lexicon.builder.disjunctive
        as_written = Builder(
            grammar.hierarchy, grammar.settings.cons_type, disjunctive, infer=False
        )
        return mender.template(as_written, list(pieces))

    @cached_property
    def quick_paths(self) -> list[tuple[int, ...]]:
        """The parser's, after the paths to the skolem constants of each hook that they pass by."""
        grammar, semantics = self.grammar, self.semantics
        content = grammar.path(semantics.path)
        holders = [content[:-1]] + [
            path[: rank + 1]
            for path in grammar.quick_paths
            for rank, feature in enumerate(path)
            if (feature,) == content[-2:-1]
        ]
        hook = (content[-1], *grammar.path(semantics.hook))
        ends = [grammar.path([name, semantics.skolem_feature]) for name in _HOOK_FEATURES]
        constants = [(*holder, *hook, *end) for holder in holders for end in ends]
        return list(dict.fromkeys([*constants, *grammar.quick_paths]))

    @cached_property
    def qeq_shares_skolem(self) -> bool:
        """Whether the grammar's qeq gives its two ends one skolem constant."""
        hierarchy, skolem = self.grammar.hierarchy, self.semantics.skolem_feature
        space = Workspace(hierarchy)
        qeq = space.instance(hierarchy.types.get("qeq", 0))
        high, low = (
            space.follow(qeq, self.grammar.path([end, skolem])) for end in ("HARG", "LARG")
        )
        return high == low != MISSING


def _lacking(reason: str, resources: Resources, hint: str) -> InputError:
    return InputError(
        f"this grammar cannot generate: {reason}", resources.semantics.place(""), hint
    )
