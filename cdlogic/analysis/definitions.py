"""Finds the rule or the entry that a fact names."""

import re
from collections import defaultdict
from functools import cached_property, lru_cache

from cdlogic.analysis.abridge import without_features
from cdlogic.forest.facts import Fact
from cdlogic.grammar.grammar import CompiledGrammar, Entry, Rule
from cdlogic.grammar.labels import Labeller
from cdlogic.parsing.lexical.lexicon import Supplied
from cdlogic.structures.template import MOTHER, Template
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Lattice

_MOST_TEMPLATES = 4096
_CONTROLS = re.compile(r"""\s:where\s[^'"]*$""")


class UsableDefinitions:
    """The rules and entries that one sentence can use: the grammar's, and its dictionary's.

    The forms of a lemma have one name but other choices, so they are found by name and place.
    """

    def __init__(self, grammar: CompiledGrammar, lattice: Lattice) -> None:
        self.grammar = grammar
        self.listed = grammar.cached(Listed)
        supplied = lattice.markup if isinstance(lattice.markup, Supplied) else Supplied()
        self._supplied = {
            (token.start, token.end, entry.name): entry
            for token, entries in supplied.items()
            for entry in entries
        }

    def names(self) -> set[str]:
        return {*self.listed.named, *(name for _, _, name in self._supplied)}

    def find(self, fact: Fact) -> Rule | Entry | None:
        """The rule or entry that a fact names, or None if there is no such definition."""
        found = self._supplied.get((fact.start, fact.end, fact.name))
        return found or self.listed.named.get(fact.name)

    def template(self, fact: Fact) -> Template:
        """The structure, with its choices, of the definition that a fact names. It must exist."""
        found = self.find(fact)
        if isinstance(found, Rule):
            return found.template
        assert found
        return self.listed.template(found)

    def selection(self, fact: Fact) -> str:
        """The selection of a VALUE fact as the grammar writes it, such as `$gen = fem`."""
        choice = self.template(fact).network.choices[fact.detail[0]]
        return f"{choice.label} = {(*choice.alternatives, 'nothing')[fact.detail[1]]}"


class Listed:
    """The rules and entries that the grammar itself lists, by name in `named`.

    `template(entry)` expands an entry, and remembers the latest. Get one from
    `CompiledGrammar.cached`.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        named: list[Rule | Entry] = [*grammar.rules]
        named += (rule for terminal in grammar.terminals.values() for rule in terminal.rules)
        if lexicon := grammar.lexicon:
            named += lexicon.mapping.generics if lexicon.mapping else ()
            named += (entry for entries in lexicon.entries.values() for entry in entries)
            named += lexicon.rules
        self.named = {each.name: each for each in named}
        self.template = lru_cache(_MOST_TEMPLATES)(self._built)

    def _built(self, entry: Entry) -> Template:
        assert self._grammar.lexicon
        return self._grammar.lexicon.builder.template(entry.pieces())

    def backbone(self, name: str) -> str | None:
        """A production's text without features or controls, if no other production has the same.

        A production's name is its text, so this is what finds it again once it has been edited.
        """
        backbone = _backbone(name)
        return backbone if self.with_backbone(backbone) == name else None

    def with_backbone(self, backbone: str) -> str | None:
        """The name of the production that has this backbone, if exactly one does."""
        names = self._by_backbone.get(backbone, ())
        return names[0] if len(names) == 1 else None

    @cached_property
    def _by_backbone(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for name in () if self._grammar.lexicon else self.named:
            found[_backbone(name)].append(name)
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


def _backbone(production: str) -> str:
    return " ".join(without_features(_CONTROLS.sub("", production), "").split())
