"""What ACE's config.tdl says about generation. It is read only when a sentence is generated."""

from collections.abc import Mapping
from pathlib import Path

import attrs

from cdlogic.errors import CdlogicWarning, Location
from cdlogic.formats.tdl.config import Config, feature_path, is_config
from cdlogic.formats.tdl.definitions import TdlDefinitions
from cdlogic.formats.tdl.files import Files, beside
from cdlogic.formats.tdl.idioms import transfer_settings
from cdlogic.formats.tdl.includes import POST_GENERATION_RULES, TRIGGER_RULES
from cdlogic.formats.tdl.semantics import LoadedFiles, SemanticSettings
from cdlogic.formats.tdl.semi import SemanticInterface, read_semi
from cdlogic.grammar.description import Instance, NamedPath, TransferSettings
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Limits
from cdlogic.source import Source

_IGNORE_LISTS = ("generation-ignore-signs", "generation-ignore-lexemes", "generation-ignore-rules")
_RULES = "instance"  # a status under which includes are followed
_UNAPPLIED = ("generation-fixup-rules", "cleanup-rules")


@attrs.frozen(kw_only=True)
class GenerationSettings:
    """How a grammar generates. The defaults are the Grammar Matrix's."""

    roots: tuple[str, ...]
    restrictor: tuple[str, ...]
    transfer: TransferSettings
    triggers: Mapping[str, Instance]
    post_rules: Mapping[str, Instance]
    rule_rels_path: NamedPath = ("C-CONT", "RELS")
    carg_path: NamedPath = ("SYNSEM", "LKEYS", "KEYREL", "CARG")
    generics: tuple[str, ...] = ()
    """The generic entries that may stand for a CARG which no other entry has."""
    ignored: frozenset[str] = frozenset()
    """The entries and rules that are never used."""
    filters_by_access: bool = False
    semi: SemanticInterface | None = None
    roots_set_at: Location | None = None
    warnings: list[CdlogicWarning]


def load(grammar: CompiledGrammar, semantics: SemanticSettings) -> GenerationSettings:
    """The settings of a TDL grammar, with the files that they name."""
    top, files = grammar.sources[0], LoadedFiles(grammar.sources)
    if not (top.is_file and is_config(top, files)):
        triggers = files.read_if_present(beside(top, "trigger.mtr")) if top.is_file else None
        return GenerationSettings(
            roots=grammar.settings.roots,
            restrictor=grammar.settings.packing_restrictor,
            transfer=transfer_settings(semantics, None),
            triggers=_rules(grammar, TRIGGER_RULES, files, triggers),
            post_rules=_rules(grammar, POST_GENERATION_RULES, files),
            warnings=files.warnings,
        )
    config = Config(top, files, Limits().nesting)
    files.warnings.clear()  # loading has given those

    def words(name: str) -> str:
        setting = config.get(name)
        return " ".join(setting.words) if setting else ""

    for setting in filter(None, map(config.get, _UNAPPLIED)):
        message = f"the {setting.name} are not applied"
        files.warn(setting.source, setting.at, message, "Sentences may differ from ACE's.")
    roots, semi = config.get("generation-roots"), config.read("semantic-interface-2016")
    lists = filter(None, map(config.read, _IGNORE_LISTS))
    return GenerationSettings(
        roots=tuple(words("generation-roots").lower().split()) or grammar.settings.roots,
        restrictor=feature_path(words("generation-packing-restrictor")),
        transfer=transfer_settings(semantics, config),
        triggers=_rules(grammar, TRIGGER_RULES, files, config.read("generation-trigger-rules")),
        post_rules=_rules(grammar, POST_GENERATION_RULES, files),
        rule_rels_path=feature_path(words("rule-rels-path")),
        carg_path=feature_path(words("lex-carg-path")),
        generics=tuple(words("generic-les-for-semantic-index").lower().split()),
        ignored=frozenset(
            line.strip().lower() for each in lists for line in each.text.splitlines()
        ),
        filters_by_access=config.is_on("index-accessibility-filtering"),
        semi=read_semi(semi, files) if semi else None,
        roots_set_at=roots and roots.location,
        warnings=files.warnings,
    )


def _rules(
    grammar: CompiledGrammar, status: str, files: Files, named: Source | None = None
) -> dict[str, Instance]:
    """The rules of a status in the grammar's files, in those that they include, and in `named`."""
    catalogue, sources = grammar.hierarchy.catalogue, {each.name: each for each in grammar.sources}
    found = {n: Instance(list(catalogue.pieces(status, n))) for n in catalogue.names(status)}
    definitions = TdlDefinitions(files, grammar.settings, Limits().nesting)
    for kind, path, name, at in grammar.settings.generation_includes:
        if kind == status:
            definitions.read(files.read(Path(path), sources[name].locate(at)), _RULES)
    if named:
        definitions.read(named, _RULES)
    for instances in definitions.instances().values():
        found |= instances
    return found
