"""A grammar's rules and entries by name."""

import re
from collections import defaultdict
from functools import cached_property

from cdlogic.analysis.abridge import without_features
from cdlogic.parsing.grammar import Entry, Grammar, Rule
from cdlogic.parsing.labels import Labeller
from cdlogic.structures.template import MOTHER, Template
from cdlogic.structures.workspace import Workspace

_CONTROLS = re.compile(r"""\s:where\s[^'"]*$""")


class Definitions:
    """Get it from `Grammar.aid`."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        named: list[Rule | Entry] = [*grammar.rules]
        named += (rule for terminal in grammar.terminals.values() for rule in terminal.rules)
        if lexicon := grammar.lexicon:
            named += lexicon.mapping.generics if lexicon.mapping else ()
            named += (entry for entries in lexicon.entries.values() for entry in entries)
            named += lexicon.rules
        self.named = {each.name: each for each in named}
        self._templates: dict[str, Template] = {}

    def template(self, name: str) -> Template:
        found = self.named[name]
        if isinstance(found, Rule):
            return found.template
        if name not in self._templates:
            assert self._grammar.lexicon
            self._templates[name] = self._grammar.lexicon.builder.template(found.pieces())
        return self._templates[name]

    def outline(self, name: str) -> str | None:
        """A production without its features, if no other has that outline.

        A production's name is its text, so this is what finds it again once it has been edited.
        """
        outline = _outline(name)
        return outline if self.outlined(outline) == name else None

    def outlined(self, outline: str) -> str | None:
        names = self._by_outline.get(outline, ())
        return names[0] if len(names) == 1 else None

    @cached_property
    def _by_outline(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for name in () if self._grammar.lexicon else self.named:
            found[_outline(name)].append(name)
        return found

    @cached_property
    def examples(self) -> dict[str, list[str]]:
        """For each category of a .cfg or .fcfg, the words that have no other."""
        labeller, space = Labeller(self._grammar), Workspace(self._grammar.hierarchy)
        found = defaultdict(list)
        for word, terminal in self._grammar.terminals.items():
            space.clear()
            mothers = (space.arc(space.load(r.template.graph), MOTHER) for r in terminal.rules)
            labels = {labeller.category(space.freeze(mother)) for mother in mothers}
            if len(labels) == 1 and (label := labels.pop()):
                found[label].append(word)
        return found


def _outline(production: str) -> str:
    return " ".join(without_features(_CONTROLS.sub("", production), "").split())
