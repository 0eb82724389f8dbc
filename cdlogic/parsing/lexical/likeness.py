"""Tells which of a dictionary's analyses are words that the lexicon has already."""

import re
from collections import defaultdict
from typing import NamedTuple

from cdlogic.forest.edges import EdgeValue
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.labels import Labeller
from cdlogic.grammar.outline.paths import FeaturePath
from cdlogic.grammar.outline.sketch import Sketcher
from cdlogic.logic.formula import Context
from cdlogic.structures.projection import OpenPart
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import Template
from cdlogic.structures.workspace import MISSING, Workspace

_MOST_CASES = 4096
_SENSE = re.compile(r" \([^()]*\)$")


class WordLook(NamedTuple):
    """What a tag could say of one case of a word: its category, its lemma and its inflection.

    The category is its `label`, or else the `parts` of its structure at some features or paths.
    """

    label: str | None
    parts: tuple[tuple[FeaturePath, bytes], ...]
    lemma: str | None  # None if it does not say
    inflection: tuple[int, ...]  # its types at the paths of `tag-values`


class Likeness:
    """Compares the words of a TDL lexicon with the entries that tags give, by their `WordLook`s.

    Two have one category if they unify at the config's `tag-category-paths`. Without that setting
    they need the same label, and if the grammar has no labels, they must unify in every feature.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        settings = grammar.settings
        self._hierarchy = grammar.hierarchy
        self._space = Workspace(grammar.hierarchy, guarded=False)
        self._sketcher = Sketcher(grammar.hierarchy, [], _MOST_CASES)
        self._paths = [grammar.path(path) for path in settings.tag_category_paths]
        self._labeller = Labeller(grammar) if grammar.labels else None
        self._lemma_path = grammar.path(settings.tag_lemma_path)
        self._value_paths = list(dict.fromkeys(grammar.path(v[1]) for v in settings.tag_values))
        self._filled = [grammar.path(settings.orth_path), self._lemma_path, *self._value_paths]
        self._also: dict[str, set[str]] = defaultdict(set)
        for own, other in settings.tag_lemmas:
            self._also[own].add(other)

    def of_word(self, value: EdgeValue) -> list[tuple[Context, WordLook]]:
        """The cases of a word that differ in their look, each with what selects it."""
        graph, extra = value
        choices = OpenPart(*extra[:3]) if extra else None  # the tables of `why` keep more there
        cases = self._sketcher.word_cases(graph, choices, self._look)
        return [(context, self._look(graph)) for context, graph in cases]

    def of_entry(self, template: Template) -> list[WordLook]:
        """The looks of an entry's cases."""
        return [self._look(graph) for graph in self._sketcher.entry_cases(template, self._look)]

    def same_category(self, first: WordLook, second: WordLook) -> bool:
        space, others = self._space, dict(second.parts)
        space.clear()
        return (bool(self._paths) or first.label == second.label) and all(
            space.unify(space.load(graph), space.load(others[path]))
            for path, graph in first.parts
            if path in others
        )

    def has_lemma(self, listed: WordLook, lemma: str) -> bool:
        """Whether a word of the lexicon stands for a dictionary's lemma. With none, it is any."""
        own = listed.lemma
        return own is None or lemma in (own, _SENSE.sub("", own), *self._also.get(own, ()))

    def may_share_tag(self, first: WordLook, second: WordLook) -> bool:
        """Whether they have one lexical node or category, and inflections that unify.

        A tag is coarser than a grammar: one `PREP` is every word that a tree labels `P`.
        """
        has_node = first.label is not None and first.label == second.label
        types = map(self._hierarchy.meet, first.inflection, second.inflection)
        return (has_node or self.same_category(first, second)) and all(t >= 0 for t in types)

    def _look(self, graph: bytes) -> WordLook:
        space, hierarchy = self._space, self._hierarchy
        space.clear()
        word = space.load(graph)
        lemma = space.type_at(word, self._lemma_path) if self._lemma_path else TOP
        inflection = tuple(space.types_at(word, self._value_paths))
        paths = self._paths if self._paths or self._labeller else self._unfilled(word, ())
        nodes = ((path, space.follow(word, path)) for path in paths)
        return WordLook(
            self._labeller.category(graph) if self._labeller else None,
            tuple((path, space.freeze(node)) for path, node in nodes if node != MISSING),
            hierarchy.names[lemma] if hierarchy.is_literal(lemma) else None,
            inflection,
        )

    def _unfilled(self, node: int, above: FeaturePath) -> list[FeaturePath]:
        """Paths that cover all of a word but its spelling and what the tag table fills."""
        found = []
        for feature, value in self._space.arcs(node):
            path = (*above, feature)
            if not any(filled[: len(path)] == path for filled in self._filled):
                found.append(path)
            elif path not in self._filled:
                found += self._unfilled(value, path)
        return found


class Hold(NamedTuple):
    """What its tags leave of a token's words in the lexicon: `kept`, out of the looks `listed`."""

    likeness: Likeness
    kept: frozenset[WordLook]
    listed: frozenset[WordLook]

    def dead(self, value: EdgeValue) -> tuple[Context, ...] | None:
        """What selects the cases of a word that go, or None if they all do."""
        cases = self.likeness.of_word(value)
        dead = tuple(context for context, look in cases if not self._keeps(look))
        return dead if len(dead) < len(cases) else None

    def _keeps(self, look: WordLook) -> bool:
        if look in self.listed:
            return look in self.kept
        # The words of `why` lack their restricted features, and may have a clash.
        alike = (each for each in self.kept if look.lemma in (None, each.lemma))
        return any(self.likeness.may_share_tag(look, each) for each in alike)
