"""The heads and projections of a .cfg or .fcfg, from its names and its shared features."""

import re
from collections import defaultdict

from cdlogic.grammar.grammar import CompiledGrammar, Rule
from cdlogic.grammar.outline.paths import FeaturePath
from cdlogic.grammar.outline.sketch import RuleSketch, Sketch, Sketcher
from cdlogic.quasitrees.model import ANY_PHRASE
from cdlogic.structures import values
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.template import MOTHER, daughter_feature
from cdlogic.structures.workspace import Workspace

_BAR_LEVEL = re.compile(r"(.+?)[-_]?(?:P|[Bb]ar|BAR|[012])?")
_LEXICAL = ("PREP", "COMP", "COP", "ADP")  # they end as NP does, but are words
_DECLARED, _SAME_STEM, _SAME_CATEGORY, _ALIKE = 4, 3, 2, 1


class Categories:
    """Finds the head of each production of a .cfg or .fcfg, and the projection of each category.

    A category projects the one phrase that the productions which it heads lead up to. A name such
    as NP is maximal as it is, and a sentence is no word's projection. `Signs` does the same for
    TDL.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        self.paths: list[FeaturePath] = []
        self._hierarchy = grammar.hierarchy
        self._space = Workspace(grammar.hierarchy, guarded=False)
        self._sketcher = Sketcher(grammar.hierarchy, [])
        self._declared = dict(grammar.settings.heads)
        roots = (each for root in grammar.roots.values() for each in self._sketcher.words(root))
        self._starts = set(map(self._category, roots))
        self._heads: dict[Rule, int | None] = {}
        self._above: dict[str, set[str]] = defaultdict(set)
        self._projections: dict[str, str] = {}
        self.labels = {self._category(word) for word in grammar.outline.words}
        for rule in grammar.rules:
            self._read(rule)

    def _read(self, rule: Rule) -> None:
        space = self._space
        space.clear()
        root = space.load(rule.template.graph)
        features = MOTHER, *map(daughter_feature, range(rule.arity, 0, -1))
        signs = [space.arc(root, feature) for feature in features]
        mother, *daughters = (self._category(self._sketcher.at(space, sign)) for sign in signs)
        self.labels.update((mother, *daughters))
        own = {value for _, value in space.arcs(signs[0]) if value >= 0}
        scores = [
            (self._likeness(daughter, mother), sum(value in own for _, value in space.arcs(sign)))
            for daughter, sign in zip(daughters, signs[1:], strict=True)
        ]
        best = max(scores, default=(0, 0))
        head = self._heads[rule] = scores.index(best) if scores.count(best) == 1 else None
        ends_here = mother in self._starts and not is_maximal(mother)
        if head is not None and daughters[head] != mother and not ends_here:
            self._above[daughters[head]].add(mother)

    def _likeness(self, daughter: str, mother: str) -> int:
        """How much a daughter's name says that it is the head."""
        if daughter in self._declared:
            is_head = self._declared[daughter] in (mother, self._declared.get(mother))
            return _DECLARED if is_head else 0
        if daughter == mother:
            return _SAME_CATEGORY
        if is_maximal(daughter):
            return 0
        stem, own = _stem(mother), _stem(daughter)
        if stem == own:
            return _SAME_STEM
        return _ALIKE if own.startswith(stem) or own.endswith(stem) or stem.startswith(own) else 0

    def head(self, rule: Rule, _: RuleSketch) -> int | None:
        """The index of a rule's head daughter, or None if no single one stands out."""
        return self._heads[rule]

    def lexical(self, graph: bytes) -> tuple[str, str]:
        """A word's category, and its projection."""
        category = self._category(self._sketcher.phrase(graph))
        return category, self.projection(category)

    def name(self, sketch: Sketch, _below: str | None = None) -> str:
        """The name of a phrase: the projection of its category."""
        return self.projection(self._category(sketch))

    def needed(self, sketch: Sketch) -> Sketch:
        """As much of a sketch as naming needs. Here it has only the category anyway."""
        return sketch

    def projection(self, category: str) -> str:
        """The maximal phrase of a category, as NP is of N."""
        if category not in self._projections:
            self._projections[category] = self._projection(category)
        return self._projections[category]

    def _projection(self, category: str) -> str:
        passed = {category}
        while len(above := self._next(category)) == 1 and not above <= passed:
            (category,) = above
            passed.add(category)
        reached, pending, tops = {category}, [category], set()
        while pending:
            above = self._next(lower := pending.pop())
            tops |= set() if above else {lower}
            pending += above - reached
            reached |= above
        named = {top for top in tops if self._likeness(category, top)}
        return next((min(each) for each in (tops, named) if len(each) == 1), category)

    def _next(self, category: str) -> set[str]:
        if category in self._declared:
            return {self._declared[category]} - {category}
        is_top = category in self._starts or category in self._declared.values()
        return set() if is_top or is_maximal(category) else self._above[category]

    def _category(self, sketch: Sketch) -> str:
        return category_of(self._hierarchy, sketch[0])


def category_of(hierarchy: Hierarchy, type_: int) -> str:
    """The name of a category, or a word of a production in quotes."""
    name = hierarchy.names[type_]
    if hierarchy.is_literal(type_):
        return str(values.python_value(name))
    return repr(name.partition(" ")[2]) if hierarchy.is_compound(type_) else ANY_PHRASE


def is_maximal(name: str) -> bool:
    """Whether it is a name such as NP or AdvP."""
    return len(name) > 1 and name.endswith("P") and name not in _LEXICAL


def _stem(category: str) -> str:
    """A name without its bar level: N for NP, Nbar and N1."""
    found = _BAR_LEVEL.fullmatch(category)
    return found[1] if found else category
