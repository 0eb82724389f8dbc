"""The places outside the grammar proper that name its entries, rules and roots."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from cdlogic.errors import InputError
from cdlogic.rewriting.edits import Edits
from cdlogic.rewriting.tdl_layout import FileLayout, words_of
from cdlogic.source import Source
from cdlogic.structures.terms import FEATURE, LITERAL, Definition, Term

# By status and by old name, the names of the definitions that take its place.
Renamed = Mapping[str, Mapping[str, list[str]]]

_ROOTS, _RULES, _ENTRIES = ("instance",), ("rule", "lex-rule"), ("lex-entry", "generic-lex-entry")
# What each setting names, itself or in the files that it names.
_NAMING_SETTINGS = {
    "parsing-roots": _ROOTS,
    "generation-roots": _ROOTS,
    "non-idiom-root": _ROOTS,
    "spanning-only-rules": _RULES,
    "hyper-active-rules": _RULES,
    "fragment-only-rules": _RULES,
    "generation-ignore-rules": _RULES,
    "generation-ignore-lexemes": _ENTRIES,
    "generic-les-for-semantic-index": _ENTRIES,
    "generation-ignore-signs": _RULES + _ENTRIES,
}
_LISTED_NAME = re.compile(r';[^\n]*|([^\s;"()]+)')
_IRREGULAR_FORM = re.compile(r'^([ \t]*[^\s";]\S*[ \t]+)(\S+)([ \t]+\S.*)$', re.M)


def named_entries(layout: FileLayout) -> set[str]:
    """The entries that something refers to by name."""
    listed = (word[0] for statuses, _, word in _listed(layout) if "lex-entry" in statuses)
    return {name.lower() for name in (*listed, *(entry.text for _, entry in _triggers(layout)))}


def rule_suffix(layout: FileLayout) -> str:
    """What a table of irregular forms leaves off the names of rules."""
    given = (each.words for each in layout.settings if each.name == "irregular-form-rule-suffix")
    return "".join([(), *given][-1]).lower()


def follow(layout: FileLayout, renamed: Renamed, edits: Edits) -> None:
    """Makes each reference name all the definitions that take the place of the one it named."""
    roots = renamed.get("instance", {})
    layout.roots = [new for root in layout.roots for new in roots.get(root, [root])]
    for statuses, source, word in _listed(layout):
        names = _new_names(renamed, statuses, word[0])
        if names is not None:
            alone = word[0] == source.locate(word.start()).text.strip()
            edits.replace(source, *word.span(), ("\n" if alone else " ").join(names))
    _follow_in_tables(layout, renamed.get("lex-rule", {}), edits)
    for rule, entry in _triggers(layout):
        names = _new_names(renamed, _ENTRIES, entry.text)
        if names is not None:
            copies = (_trigger_for(rule, entry, name) for name in names)
            edits.replace(rule.source, rule.at, rule.end, "\n\n".join(copies))


def _new_names(renamed: Renamed, statuses: tuple[str, ...], name: str) -> list[str] | None:
    tables = (renamed.get(status, {}) for status in statuses)
    return next((table[name.lower()] for table in tables if name.lower() in table), None)


def _listed(layout: FileLayout) -> Iterator[tuple[tuple[str, ...], Source, re.Match[str]]]:
    for setting in layout.settings:
        if statuses := _NAMING_SETTINGS.get(setting.name):
            yield from ((statuses, setting.source, word) for word in words_of(setting))
    for name, statuses in _NAMING_SETTINGS.items():
        for source in layout.named_by(name):
            words = _LISTED_NAME.finditer(source.text)
            yield from ((statuses, source, word) for word in words if word[1])


def _follow_in_tables(layout: FileLayout, rules: Mapping[str, list[str]], edits: Edits) -> None:
    suffix = rule_suffix(layout)
    implied = [each for each in layout.description.sources if Path(each.name).name == "irregs.tab"]
    for table in layout.named_by("irregular-forms") or implied:
        for line in _IRREGULAR_FORM.finditer(table.text):
            names = rules.get(line[2].lower() + suffix)
            if names is not None:
                lines = (line[1] + name[: len(name) - len(suffix)] + line[3] for name in names)
                edits.replace(table, *line.span(), "\n".join(lines))


def _triggers(layout: FileLayout) -> Iterator[tuple[Definition, Term]]:
    """Each rule that adds an entry in generation, with the string that names the entry."""
    included = [Source.read(path) for path in layout.files if path.suffix.lower() == ".mtr"]
    for source in (*layout.named_by("generation-trigger-rules"), *included):
        try:
            statements = layout.definitions_in(source)
        except InputError:
            continue  # only ACE reads it, and may take what this reader does not
        for definition, _, _ in statements:
            for term in definition.body.walk():
                if term[:2] == (FEATURE, "TRIGGER") and term.parts[0].kind == LITERAL:
                    yield definition, term.parts[0]


def _trigger_for(rule: Definition, entry: Term, name: str) -> str:
    text, name_end = rule.source.text, rule.at + len(rule.name)
    after = entry.at + len(entry.text) + (2 if text[entry.at] == '"' else 1)
    head = text[rule.at : name_end] + name[len(entry.text) :]
    return f'{head}{text[name_end : entry.at]}"{name}"{text[after : rule.end]}'
