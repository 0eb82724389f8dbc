"""The three levels of a word in a tree, by head projection.

The *lexical* node is the word's category, and the *phrasal* node that category's maximal
projection. Every phrase is *named* by its projection too: a noun with an adjective is part of an
NP. A word's projection goes up for as long as it is the head daughter and the name stays. The name
of the phrase where that ends is its *propositional* node; at the root it is the root's own.

A phrase's name follows from its rule and from one daughter. So it is the same in the chart, in a
forest and in the outline, whatever the choices of the phrase come to.
"""

from functools import lru_cache
from typing import NamedTuple

from cdlogic.forest.edges import EdgeValue
from cdlogic.grammar.grammar import CompiledGrammar, Rule
from cdlogic.grammar.outline.skeleton import SketchMatcher, mother_of
from cdlogic.grammar.outline.sketch import RuleSketch, Sketch, Sketcher
from cdlogic.logic.formula import Context
from cdlogic.quasitrees.categories import Categories
from cdlogic.quasitrees.signs import Signs, shares_head
from cdlogic.structures.signature import TOP

_MOST_WORDS = 4096


class Standing(NamedTuple):
    """All that the levels know of a word or a phrase: its name, and what names those above it."""

    name: str
    sketch: Sketch


class WordCase(NamedTuple):
    """A word under some selections of its choices, or as it is if it has none."""

    context: Context
    graph: bytes
    number: int | None  # in the outline
    lexical: str
    standing: Standing

    @property
    def key(self) -> object:
        """Propagation cannot tell apart the cases of a word that have one key."""
        return self.number, self.lexical, self.standing


class _HeadPlan(NamedTuple):
    """A rule's sketches and its head. Daughters are numbered as the chart finds them."""

    cases: list[RuleSketch]
    head: int | None
    source: int  # the daughter that the mother's standing comes from: the head, if there is one


class Levels:
    """Names words and phrases bottom-up: a deterministic automaton over a grammar's derivations.

    Its states are standings. `cases` gives those of a word, and `mother` takes one step up. It
    caches its answers for all the sentences of the grammar.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        hierarchy, self._outline = grammar.hierarchy, grammar.outline
        self._meet = hierarchy.meet
        self.naming = Signs(grammar) if grammar.lexicon else Categories(grammar)
        self._sketcher = Sketcher(hierarchy, self.naming.paths)
        self._matcher = SketchMatcher(self._sketcher, hierarchy)
        self._all_paths = Sketcher(hierarchy, [*self._outline.sketcher.paths, *self.naming.paths])
        self._roots = [s for root in grammar.roots.values() for s in self._sketcher.roots(root)]
        self._plans: dict[Rule, _HeadPlan] = {}
        self._mothers: dict[tuple[Rule, Standing], Standing | None] = {}
        self._names: dict[tuple[Sketch, str | None], str] = {}
        self.cases = lru_cache(_MOST_WORDS)(self._cases)

    def _cases(self, value: EdgeValue) -> list[WordCase]:
        found = []
        for context, graph in self._all_paths.word_cases(*value, self.naming.lexical):
            lexical, phrasal = self.naming.lexical(graph)
            standing = self._standing(phrasal, self._sketcher.phrase(graph))
            found.append(WordCase(context, graph, self._outline.number(graph), lexical, standing))
        return found

    def of_outline(self, word: Sketch) -> Standing:
        """The standing of a word of the outline, which may have fewer paths than naming needs."""
        types = dict(zip(self._outline.sketcher.paths, word[1:], strict=False))
        sketch = (word[0], *(types.get(path, TOP) for path in self.naming.paths))
        return self._standing(self._name(sketch, None), sketch)

    def source(self, rule: Rule) -> int:
        """The index of the daughter that a rule's mother gets its standing from."""
        return self._plan(rule).source

    def projects(self, rule: Rule, daughter: Standing, mother: Standing) -> bool:
        """Whether the mother goes on with the projection of its source daughter."""
        return self._plan(rule).head is not None and daughter.name == mother.name

    def mother(self, rule: Rule, source: Standing) -> Standing | None:
        """The standing of a rule's mother, or None if the rule cannot take this daughter."""
        if (rule, source) not in self._mothers:
            self._mothers[rule, source] = self._mother(self._plan(rule), source)
        return self._mothers[rule, source]

    def _mother(self, plan: _HeadPlan, source: Standing) -> Standing | None:
        made = [
            (case, mother_of(case.mother, types, len(source.sketch)))
            for case in plan.cases
            if (types := self._apply(case, plan.source, source)) is not None
        ]
        if not made:
            return None
        case, first = made[0]
        below = source.name if shares_head(case, case.daughters[plan.source]) else None
        columns = zip(*(sketch for _, sketch in made), strict=True)
        common = tuple(types[0] if len(set(types)) == 1 else TOP for types in columns)
        return self._standing(self._name(first, below), common)

    def fits(self, rule: Rule, position: int, daughter: Standing) -> bool:
        """Whether the rule may take such a daughter at this position, as far as sketches show."""
        return any(self._apply(c, position, daughter) is not None for c in self._plan(rule).cases)

    def may_be_root(self, standing: Standing) -> bool:
        return any(min(map(self._meet, standing.sketch, root)) >= 0 for root in self._roots)

    def _apply(self, case: RuleSketch, position: int, daughter: Standing) -> list[int] | None:
        return self._matcher.apply(case.daughters[position], case.types, daughter.sketch)

    def _standing(self, name: str, sketch: Sketch) -> Standing:
        return Standing(name, self.naming.needed(sketch))

    def _name(self, sketch: Sketch, below: str | None) -> str:
        if (sketch, below) not in self._names:
            self._names[sketch, below] = self.naming.name(sketch, below)
        return self._names[sketch, below]

    def _plan(self, rule: Rule) -> _HeadPlan:
        if rule not in self._plans:
            cases = self._sketcher.rules(rule.template, range(rule.arity, 0, -1))
            head = self.naming.head(rule, cases[0]) if cases else None
            shared = [len({*cases[0].mother} & {*d}) for d in cases[0].daughters] if cases else [0]
            source = shared.index(max(shared)) if head is None else head
            self._plans[rule] = _HeadPlan(cases, head, source)
        return self._plans[rule]
