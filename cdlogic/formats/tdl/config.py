"""ACE's config.tdl: which files make up a grammar, and how to parse with it."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cdlogic.errors import InputError, Location, did_you_mean
from cdlogic.formats.tdl.affixes import LetterSets
from cdlogic.formats.tdl.files import Files, beside
from cdlogic.formats.tdl.includes import CONFIG, Walk, included_path
from cdlogic.formats.tdl.scanner import STRING, TdlScanner
from cdlogic.formats.tdl.statements import Defined, Setting
from cdlogic.grammar.description import NamedPath, Settings, TagTest, declared_heads
from cdlogic.source import Source
from cdlogic.structures.terms import Definition

_TAG_TEST = re.compile(r"([^=!~]+)(!?=)([^=]+)|([^=!~]+~)(.+)")


def _one_word(setting: Setting) -> str:
    if len(setting.words) != 1:
        raise _bad_value(setting, "one value", "Quote a value that has spaces in it.")
    return setting.words[0]


def _name(setting: Setting) -> str:
    return _one_word(setting).lower()


def _names(setting: Setting) -> tuple[str, ...]:
    return tuple(dict.fromkeys(" ".join(setting.words).lower().split()))


def feature_path(written: str) -> NamedPath:
    """A path written with dots or spaces, as features in capitals."""
    return tuple(written.upper().replace(".", " ").split())


def _features(setting: Setting) -> NamedPath:
    return feature_path(" ".join(setting.words))


def _number(setting: Setting) -> int:
    if not re.fullmatch("[0-9]{1,9}", _one_word(setting)):
        raise _bad_value(setting, "a whole number", f"Write {setting.name} := 7.")
    return int(setting.words[0])


def is_enabled(written: str) -> bool:
    """Whether the value of a switch is one of the ways to say yes."""
    return written.lower() in ("enabled", "on", "yes", "true", "t")


def _switch(setting: Setting) -> bool:
    return is_enabled(" ".join(setting.words))


def _paths(setting: Setting) -> tuple[NamedPath, ...]:
    return tuple(map(feature_path, setting.words))


def _path_pairs(setting: Setting) -> tuple[tuple[NamedPath, NamedPath], ...]:
    paths = [feature_path(word) for word in setting.words]
    if len(paths) % 2:
        raise _bad_value(setting, "pairs of paths", 'Quote each path: "SYNSEM LKEYS COMPKEY".')
    return tuple(zip(paths[::2], paths[1::2], strict=True))


def _heads(setting: Setting) -> tuple[tuple[str, str], ...]:
    lines = [declared_heads(word) for word in setting.words]
    if not all(lines):
        raise _bad_value(setting, "phrases with their heads", 'Write heads := "VP: V AUX" "AP: A".')
    return tuple(pair for line in lines for pair in line)


def _head_daughters(setting: Setting) -> tuple[tuple[str, int], ...]:
    rules, numbers = setting.words[::2], setting.words[1::2]
    if len(rules) != len(numbers) or not all(re.fullmatch("[1-9][0-9]?", n) for n in numbers):
        hint = "Write head-daughters := subject-head 2 head-complement 1."
        raise _bad_value(setting, "rules, each with the number of a daughter", hint)
    return tuple((rule.lower(), int(n)) for rule, n in zip(rules, numbers, strict=True))


def _tag_lines(setting: Setting) -> Iterator[tuple[tuple[TagTest, ...], list[str]]]:
    """Pairs of tests on a tag and what follows from them."""
    if len(setting.words) % 2:
        raise _bad_value(setting, "pairs", 'Quote each half: "gender=m" "AGR.GEN masc".')
    for tests, outcome in zip(setting.words[::2], setting.words[1::2], strict=True):
        found = [_TAG_TEST.fullmatch(test) for test in re.sub(r",\s+", ",", tests).split()]
        if not all(found):
            hint = 'Write tests such as "pos=V tense=P,I codes!=aux".'
            raise _bad_value(setting, f'tests on a tag, which "{tests}" is not', hint)
        yield tuple(_tag_test(setting, test) for test in found if test), outcome.split()


def _tag_test(setting: Setting, test: re.Match[str]) -> TagTest:
    if test[1]:
        return test[1], test[2] == "!=", tuple(test[3].split(","))
    try:
        re.compile(test[5])
    except (re.error, OverflowError, RecursionError) as error:
        expected = f'a regular expression after ~, which "{test[5]}" is not'
        raise _bad_value(setting, expected, f"Python says: {error}.") from None
    return test[4], False, (test[5],)


def _tag_entries(setting: Setting) -> tuple[tuple[tuple[TagTest, ...], str], ...]:
    lines = list(_tag_lines(setting))
    if any(len(words) != 1 for _, words in lines):
        raise _bad_value(setting, "one type after each test", 'Write "pos=N" noun-lex.')
    return tuple((tests, words[0].lower()) for tests, words in lines)


def _tag_values(setting: Setting) -> tuple[tuple[tuple[TagTest, ...], NamedPath, str], ...]:
    lines = list(_tag_lines(setting))
    if any(len(words) != 2 for _, words in lines):
        hint = 'Write "gender=m" "AGR.GEN masc".'
        raise _bad_value(setting, "a path and a type after each test", hint)
    return tuple((tests, feature_path(path), name.lower()) for tests, (path, name) in lines)


def _tag_lemmas(setting: Setting) -> tuple[tuple[str, str], ...]:
    if len(setting.words) % 2:
        hint = 'Write the lexicon\'s, then the dictionary\'s: "épouse" "époux".'
        raise _bad_value(setting, "pairs of lemmas", hint)
    return tuple(zip(setting.words[::2], setting.words[1::2], strict=True))


def _bad_value(setting: Setting, expected: str, hint: str) -> InputError:
    return InputError(f"{setting.name} takes {expected}", setting.location, hint)


# Each setting's field in `Settings`, and how its value is read.
_FIELDS = {
    "top-type": ("top_type", _name),
    "list-type": ("list_type", _name),
    "cons-type": ("cons_type", _name),
    "null-type": ("null_type", _name),
    "diff-list-type": ("diff_list_type", _name),
    "orth-path": ("orth_path", _features),
    "lex-rels-path": ("lex_rels_path", _features),
    "label-path": ("label_path", _features),
    "recursive-label-path-in-sign": ("recursive_label_path_in_sign", _features),
    "recursive-label-path-in-label": ("recursive_label_path_in_label", _features),
    "parsing-roots": ("roots", _names),
    "deleted-daughters": ("deleted_daughters", _features),
    "parsing-packing-restrictor": ("packing_restrictor", _features),
    "spanning-only-rules": ("spanning_only_rules", _names),
    "chart-dependencies": ("chart_dependencies", _path_pairs),
    "heads": ("heads", _heads),
    "head-daughters": ("head_daughters", _head_daughters),
    "ortho-max-rules": ("ortho_max_rules", _number),
    "token-mapping": ("token_mapping", _switch),
    "token-type": ("token_type", _name),
    "token-form-path": ("token_form_path", _features),
    "token-id-path": ("token_id_path", _features),
    "token-from-path": ("token_from_path", _features),
    "token-to-path": ("token_to_path", _features),
    "token-postags-path": ("token_tags_path", _features),
    "token-posprobs-path": ("token_probabilities_path", _features),
    "lexicon-tokens-path": ("tokens_path", _features),
    "lexicon-last-token-path": ("last_token_path", _features),
    "lattice-mapping-input-path": ("mapping_input_path", _features),
    "lattice-mapping-context-path": ("mapping_context_path", _features),
    "lattice-mapping-output-path": ("mapping_output_path", _features),
    "lattice-mapping-position-path": ("mapping_position_path", _features),
    "generics-overwrite-orth": ("generics_overwrite_orth", _switch),
    "non-idiom-root": ("non_idiom_root", _name),
    "outline-paths": ("outline_paths", _paths),
    "outline-word-paths": ("outline_word_paths", _paths),
    "tag-entries": ("tag_entries", _tag_entries),
    "tag-values": ("tag_values", _tag_values),
    "tag-lemma-path": ("tag_lemma_path", _features),
    "tag-category-paths": ("tag_category_paths", _paths),
    "tag-lemmas": ("tag_lemmas", _tag_lemmas),
}
_NEEDED_FOR_TOKENS = {"token-form-path": "+FORM", "lexicon-tokens-path": "TOKENS +LIST"}
# Where ACE's defaults are not the Grammar Matrix's.
_ACE_DEFAULTS = {
    "label_path": ("LNAME",),
    "lex_rels_path": (),
    "roots": (),
    "deleted_daughters": (),
    "packing_restrictor": (),
    "ortho_max_rules": 7,
}
_ABOUT_FILES = """
    grammar-top preprocessor preprocessor-modules irregular-forms irregular-form-rule-suffix
    parse-node-labels quickcheck-code quickcheck-instance english-pos-tagger post-model-path
    maxent-model idiom-rules semantic-interface-2016 transfer-qeq-bridge
"""
_UNSUPPORTED_SWITCHES = "process-chart-dependencies-before-lexical-parsing transfer"
# These are read later, for MRS or generation; or serve speed, memory or something unsupported.
_IGNORED = """
    version variable-property-mapping semantics-path lex-carg-path lex-pred-path
    rule-rels-path semarg-type handle-type hook-path skolem-feature invent-ltop top-hcons-type
    mrs-deleted-roles mrs-rels-list mrs-hcons-list mrs-icons-list enable-icons icons-left
    icons-right semantic-interface semantic-interface-top-type
    cleanup-rules generation-roots generation-packing-restrictor generation-trigger-rules
    generation-fixup-rules generation-ignore-signs generation-ignore-lexemes
    generation-ignore-rules generic-les-for-semantic-index index-accessibility-filtering
    hyper-active-rules fragment-only-rules
    generalize-edge-top-types simplify-lexicon extra-erg-dag-stash freezer-megabytes
    ortho-warn-on-max-rules robustness-marker-path robustness-marker-type
    input-relation-prefix input-vpm output-vpm bidir-vpm
    ubertag-emission-path ubertag-transition-path ubertag-generic-map-path
    ubertag-whitelist-path übertag-emission-path übertag-transition-path
    übertag-generic-map-path übertag-whitelist-path
"""
_KNOWN = {*_FIELDS, *f"{_ABOUT_FILES} {_UNSUPPORTED_SWITCHES} {_IGNORED}".split()}

# The other two settings give away a config that has forgotten `grammar-top`.
_SIGNS = re.compile(
    r"^[ \t]*(?:(grammar-top|orth-path|parsing-roots)\s*:="
    r"|:(begin|end)\b(?![ \t]*:config)|:include\s*\"(.+?)\")",
    re.M | re.I,
)


def is_config(top: Source, files: Files) -> bool:
    """Whether `top` sets `grammar-top`, itself or through an include outside any `:begin`."""
    pending, seen = [top], {top}
    while pending:
        source = pending.pop()
        depth = 0
        for setting, command, name in _SIGNS.findall(source.text):
            if command:
                depth += 1 if command.lower() == "begin" else -1
            elif depth > 0:
                continue
            elif setting:
                return True
            else:
                included = files.read_if_present(included_path(source, name))
                if included and included not in seen:
                    seen.add(included)
                    pending.append(included)
    return False


class Config:
    """The settings of a config and of the files that it includes."""

    def __init__(self, top: Source, files: Files, nesting: int) -> None:
        self._files = files
        self._top = top
        self._given: dict[str, Setting] = {}
        self._statements: dict[str, list[Setting]] = {}  # the one that counts, then its addenda
        self.instances: dict[str, Definition] = {}
        """What it defines between `:begin` and `:end`: sets of quick-check paths."""
        walk = Walk(files, LetterSets(files), Settings(), nesting)
        self.defines_more = False
        """It holds types or rules too, which count as the grammar's own."""
        for status, statement in walk.statements(top, CONFIG):
            if not isinstance(statement, Defined):
                self._set(statement)
            elif status == "instance":
                self.instances[statement.definition.name] = statement.definition
            else:
                self.defines_more = True
        self._judge(walk.failures)
        for setting in self._given.values():
            self._check(setting)

    def get(self, name: str) -> Setting | None:
        """A setting with its addenda, if it is given."""
        return self._given.get(name)

    def word(self, name: str) -> str:
        """The one value of a setting, or "" if it has none."""
        setting = self._given.get(name)
        return _one_word(setting) if setting and setting.words else ""

    def is_on(self, name: str) -> bool:
        """Whether a switch is given, and says yes."""
        return name in self._given and _switch(self._given[name])

    def paths(self, name: str) -> list[Path]:
        """The files that a setting names, which are relative to the file that it is in."""
        setting = self._given.get(name)
        return [beside(setting.source, word) for word in setting.words] if setting else []

    def read(self, name: str) -> Source | None:
        """The one file that a setting names, if it is given."""
        if name not in self._given:
            return None
        setting = self._given[name]
        return self._files.read(beside(setting.source, _one_word(setting)), setting.location)

    def grammar_top(self) -> Source:
        """The grammar's top-level file, which a config must name."""
        top = self.read("grammar-top")
        if top is None:
            raise self._top.error(
                0, "this config does not set grammar-top", 'Add grammar-top := "../top.tdl".'
            )
        return top

    def settings(self) -> tuple[Settings, dict[str, Location]]:
        """The settings, and where each of their fields is given."""
        values: dict[str, Any] = dict(_ACE_DEFAULTS)
        set_at = {}
        for name, (field, read) in _FIELDS.items():
            if setting := self._given.get(name):
                values[field] = read(setting)
                set_at[field] = setting.location
        values["tag_entry_places"] = tuple(self._places("tag-entries"))[1::2]
        values["tag_value_places"] = tuple(self._places("tag-values"))[1::2]
        if (model := self._given.get("maxent-model")) and model.words:
            path = self.paths(model.name)[0].absolute()
            values["model_place"] = str(path), model.source.name, model.at
        if not values["roots"]:
            message = "this config names no parsing-roots, so no sentence has a reading"
            self._files.warn(self._top, 0, message, "Add parsing-roots := root.")
        for name, usual in _NEEDED_FOR_TOKENS.items() if values.get("token_mapping") else ():
            if not values.get(_FIELDS[name][0]):
                message = f"token-mapping needs {name}"
                raise InputError(message, set_at["token_mapping"], f"Add {name} := {usual}.")
        return Settings(**values), set_at

    def _places(self, name: str) -> Iterator[tuple[str, int]]:
        """The file and the offset of each word of a setting."""
        for _, words, _, source, at in self._statements.get(name, ()):
            scanner = TdlScanner(source, self._files, LetterSets(self._files))
            end = scanner.skip(at + len(name)) + len(":=")
            for word in words:
                start = scanner.skip(end)
                quoted = re.compile(STRING).match(source.text, start)
                end = quoted.end() if quoted else start + len(word)
                yield source.name, start

    def _set(self, setting: Setting) -> None:
        earlier = self._given.get(setting.name)
        before = self._statements.get(setting.name, []) if setting.is_addendum else []
        self._statements[setting.name] = [*before, setting]
        if earlier and setting.is_addendum:
            setting = earlier._replace(words=earlier.words + setting.words)
        # Overriding an included config is the usual way to make a variant, and is no mistake.
        elif earlier and earlier.source is setting.source:
            message = f"this replaces the {setting.name} of line {earlier.location.line}"
            self._files.warn(setting.source, setting.at, message, "Remove one of the two.")
        self._given[setting.name] = setting

    def _judge(self, failures: list[InputError]) -> None:
        """A broken include is fatal, unless it seems to be the one with the quick-check paths."""
        wanted = self.word("quickcheck-instance").lower()
        paths_are_lost = bool(wanted) and wanted not in self.instances
        for failure in failures:
            if not (paths_are_lost and "grammar-top" in self._given):
                raise failure
            self._files.tolerate(failure, "the file is skipped")

    def _check(self, setting: Setting) -> None:
        name = setting.name
        if name in _UNSUPPORTED_SWITCHES.split() and _switch(setting):
            message = f"{name} is not supported and is ignored"
            hint = "Readings may differ from ACE's."
        elif name not in _KNOWN:
            message = f"the unknown setting {name} is ignored"
            hint = did_you_mean(name, sorted(_KNOWN), "Remove it, or check its spelling.")
        else:
            return
        kind = "unsupported setting" if name in _KNOWN else "unknown setting"
        self._files.warn(setting.source, setting.at, message, hint, kind)
