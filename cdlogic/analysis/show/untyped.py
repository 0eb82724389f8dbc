"""The productions of a category or of a word, in a .cfg or .fcfg grammar."""

import re
from collections import defaultdict
from collections.abc import Callable

from cdlogic.analysis.abridge import without_features
from cdlogic.analysis.show.exhibit import Excerpt, Exhibit, gathered, near_names
from cdlogic.analysis.show.paths import features_in, having_path, value_at
from cdlogic.errors import InputError
from cdlogic.grammar.grammar import CompiledGrammar, Rule
from cdlogic.grammar.provenance.statements import Statement
from cdlogic.limits import Limits
from cdlogic.source import normalize
from cdlogic.structures.structure import Unified, resolve

_TERMINAL = re.compile(r"""'([^']*)'|"([^"]*)\"""")
_CATEGORY = re.compile(r"(?<![?$\w])[\w/][\w/^<>-]*")


class ProductionIndex:
    """Productions in the order of their file. Get it from `CompiledGrammar.cached`."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self.by_category: dict[str, list[Rule]] = defaultdict(list)
        self.by_word: dict[str, list[Rule]] = defaultdict(list)
        rules = [*grammar.rules, *(r for each in grammar.terminals.values() for r in each.rules)]
        for rule in sorted({rule.name: rule for rule in rules}.values(), key=lambda r: r.place.at):
            mother, _, daughters = without_features(rule.name, "").partition(" ->")
            written = _CATEGORY.findall(mother)
            for name in {*written, *(each.partition("/")[0] for each in written)} - {""}:
                self.by_category[name].append(rule)
            for word in {"".join(each) for each in _TERMINAL.findall(daughters)}:
                if word in grammar.terminals:
                    self.by_word[word].append(rule)


def productions_of(
    grammar: CompiledGrammar,
    written: str,
    is_word: bool,
    path: str | None,
    limits: Limits,
    as_text: Callable[[Unified], str],
) -> Exhibit:
    """A category, a word, or both. With a path, the productions whose mother has a value there.

    `as_text` writes such a value in the grammar's notation.
    """
    hierarchy, index, name = grammar.hierarchy, grammar.cached(ProductionIndex), normalize(written)
    names = None if path is None else features_in(hierarchy, path)

    def production(rule: Rule) -> Exhibit:
        place = rule.place.location
        exhibit = Exhibit(rule.name, "production", (Excerpt(place, rule.name),))
        if not names:
            return exhibit
        found = value_at(hierarchy, name, resolve(hierarchy, rule.template, limits), names, limits)
        dotted, value = ".".join(names), as_text(found)
        stated = Statement(rule.name, place.file, place.line, "production", value)
        return exhibit._replace(expanded=found, path=dotted, value=value, stated=(stated,))

    tables = {"word": index.by_word}
    if not is_word:
        tables = {"category": index.by_category, **tables}
    kinds = [kind for kind, table in tables.items() if name in table]
    if not kinds:
        hint = near_names(name, {each for table in tables.values() for each in table})
        raise InputError(f"the grammar has no {' or '.join(tables)} '{written}'", hint=hint)
    first, *others = having_path(
        kinds, lambda kind: gathered(name, kind, having_path(tables[kind][name], production))
    )
    return first._replace(namesakes=tuple(others))
