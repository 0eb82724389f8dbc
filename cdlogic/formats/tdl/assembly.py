"""Puts a grammar together from its files, with a config or without."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import attrs

from cdlogic.errors import InputError, did_you_mean
from cdlogic.formats.tdl.config import Config
from cdlogic.formats.tdl.definitions import TdlDefinitions
from cdlogic.formats.tdl.files import Files, beside
from cdlogic.formats.tdl.idioms import read_idioms
from cdlogic.formats.tdl.includes import TYPES
from cdlogic.formats.tdl.irregular import read_irregular_forms
from cdlogic.formats.tdl.quick_check import paths_from_code, paths_from_instance
from cdlogic.formats.tdl.tagger_model import read_tagger_model
from cdlogic.grammar.description import Instance, NamedPath, Settings, TypedDescription
from cdlogic.source import Source
from cdlogic.words.spelling import IrregularForm
from cdlogic.words.tokenizer import ReppFiles

_Instances = Mapping[str, dict[str, Instance]]
_NO_QUICK_CHECK = "parsing goes on without a quick check"
_UNTAGGED = "words go without tags"
_WITHOUT_MODULE = "text is tokenized without it"
_REFERENCE = re.compile(r"^([<>])[ \t]*+(\S(?:.*[^ \t\n])?)", re.M)
_STRAY_LINE = re.compile(r"^(?:[^\s;!:=#<>@]|[^\S\n]++[^\s;])", re.M)


def from_top_file(top: Source, files: Files, nesting: int, *, on_disk: bool) -> TypedDescription:
    """The grammar with the Matrix's settings and, if it is `on_disk`, the Matrix's other files."""
    definitions = TdlDefinitions(files, Settings(), nesting)
    definitions.read(top, TYPES)
    definitions.refuse_if_all_skipped()
    instances = definitions.instances()
    table = files.read_if_present(beside(top, "irregs.tab")) if on_disk else None
    repp = files.read_if_present(beside(top, "repp/vanilla.rpp")) if on_disk else None
    _keep_for_semantics([beside(top, "semi.vpm")] if on_disk else [], files)
    return TypedDescription(
        settings=Settings(generation_includes=tuple(files.deferred)),
        set_at={},
        types=definitions.types,
        instances=instances,
        irregular_forms=_irregular_forms([table] if table else [], instances, "", files),
        tokenizer=_gather_repp_files(repp, [], files) if repp else None,
        sources=files.sources,
        entry_files=definitions.entry_files(),
        absent=files.absent,
        warnings=files.warnings,
        skipped=files.skipped,
    )


def from_config(source: Source, files: Files, nesting: int) -> TypedDescription:
    """The grammar of an ACE config, with its settings and all the files that it names."""
    config = Config(source, files, nesting)
    top = config.grammar_top()
    settings, set_at = config.settings()
    definitions = TdlDefinitions(files, settings, nesting)
    if config.defines_more or not config.instances.keys().isdisjoint(settings.roots):
        definitions.read_config(source, settings.roots)
    definitions.read(top, TYPES)
    definitions.refuse_if_all_skipped()
    for labels in _optional_files(config, "parse-node-labels", files, "trees go without labels"):
        definitions.read(labels, "label")
    transfer, predicates = read_idioms(config, definitions, files)
    instances = definitions.instances()
    if setting := config.get("quickcheck-code") or config.get("quickcheck-instance"):
        paths = _quick_check_paths(config, instances, files)
        settings = attrs.evolve(settings, quick_check_paths=paths)
        set_at["quick_check_paths"] = setting.location
    _keep_for_semantics(config.paths("variable-property-mapping"), files)
    suffix = config.word("irregular-form-rule-suffix")
    return TypedDescription(
        settings=attrs.evolve(settings, generation_includes=tuple(files.deferred)),
        set_at=set_at,
        types=definitions.types,
        instances=instances,
        irregular_forms=_irregular_forms(_tables(config, files), instances, suffix, files),
        tokenizer=_tokenizer(config, files),
        tagger=_tagger(config, files),
        transfer=transfer,
        predicates=predicates,
        sources=files.sources,
        entry_files=definitions.entry_files(),
        absent=files.absent,
        warnings=files.warnings,
        skipped=files.skipped,
    )


def _keep_for_semantics(paths: list[Path], files: Files) -> None:
    """Reads them with the rest of the grammar. A fault matters only once an MRS is asked for."""
    for path in paths:
        with suppress(InputError):
            files.read(path)


def _optional_files(config: Config, name: str, files: Files, consequence: str) -> list[Source]:
    """The files that a setting names, less any that cannot be read."""
    found = []
    if setting := config.get(name):
        for path in config.paths(name):
            try:
                found.append(files.read(path, setting.location))
            except InputError as error:
                files.tolerate(error, consequence)
    return found


def _tables(config: Config, files: Files) -> list[Source]:
    top = config.get("grammar-top")
    if top and not config.paths("irregular-forms"):
        table = files.read_if_present(beside(top.source, "../irregs.tab"))
        return [table] if table else []
    return _optional_files(config, "irregular-forms", files, "its irregular forms are missing")


def _irregular_forms(
    tables: list[Source], instances: _Instances, suffix: str, files: Files
) -> list[IrregularForm]:
    rules = instances.get("lex-rule", {})
    return [form for table in tables for form in read_irregular_forms(table, rules, suffix, files)]


def _tokenizer(config: Config, files: Files) -> ReppFiles | None:
    main = config.read("preprocessor")
    if main is None:
        return None
    modules = _optional_files(config, "preprocessor-modules", files, _WITHOUT_MODULE)
    return _gather_repp_files(main, modules, files)


def _tagger(config: Config, files: Files) -> bytes | None:
    """As in ACE, a model that is not there turns the tagger off, and a damaged one is an error."""
    switch = config.get("english-pos-tagger")
    if not (switch and config.is_on(switch.name)):
        return None
    if not config.word("post-model-path"):
        hint = 'Add post-model-path := "english-postagger.hmm", which comes with the ERG.'
        files.warn(switch.source, switch.at, f"the tagger has no model; {_UNTAGGED}", hint)
    models = _optional_files(config, "post-model-path", files, _UNTAGGED)
    return read_tagger_model(models[0]) if models else None


def _gather_repp_files(main: Source, modules: list[Source], files: Files) -> ReppFiles:
    """`main` and `modules`, with the files that they include. Warns of what will do nothing."""
    reached = list(dict.fromkeys([main, *modules]))
    listed = {Path(module.name).stem for module in modules}
    for source in reached:  # grows on the way
        for stray in _STRAY_LINE.finditer(source.text):
            hint = "Start it with one of ! : = # > < or ; in the first column."
            files.warn(source, stray.start(), "this is not a REPP line and is ignored", hint)
        for reference in _REFERENCE.finditer(source.text):
            operator, name = reference.groups()
            at = reference.start(2)
            if operator == "<":
                try:
                    included = files.read(beside(source, name), source.locate(at))
                except InputError as error:
                    files.tolerate(error, _WITHOUT_MODULE)
                else:
                    reached += [] if included in reached else [included]
            # A number calls a group in the same file, and a module that is not listed is off.
            elif not (name.isdigit() or name in listed or _lies_near(name, reached, files)):
                message = f"there is no REPP module '{name}'; {_WITHOUT_MODULE}"
                hint = "Name its file in preprocessor-modules, or remove the call."
                files.warn(source, at, message, hint)
    return ReppFiles(main, tuple(reached[1:]), frozenset(listed))


def _lies_near(module: str, sources: list[Source], files: Files) -> bool:
    paths = dict.fromkeys(beside(source, f"{module}.rpp") for source in sources)
    return any(map(files.read_if_present, paths))


def _quick_check_paths(
    config: Config, instances: _Instances, files: Files
) -> tuple[NamedPath, ...]:
    name = config.word("quickcheck-instance").lower()
    # It only looks like a feature structure, so it must not be built as one.
    in_grammar = instances.get("instance", {}).pop(name, None)
    try:
        if code := config.read("quickcheck-code"):
            return paths_from_code(code)
    except InputError as error:
        files.tolerate(error, _NO_QUICK_CHECK)
        return ()
    if definition := in_grammar.pieces[0] if in_grammar else config.instances.get(name):
        return paths_from_instance(definition)
    if setting := config.get("quickcheck-instance"):
        message = f"there is no instance '{name}'; {_NO_QUICK_CHECK}"
        hint = did_you_mean(name, config.instances, "Include the file that defines it.")
        files.warn(setting.source, setting.at, message, hint)
    return ()
