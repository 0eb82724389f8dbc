"""What a step of a placed forest says about the readings that take it.

Counting the readings behind an alternative, ruling it out and handing it to CP-SAT all start
from the same list of facts. A fact is named by words and spans, never by an edge, so it means
the same in a forest and in any narrowing of it.
"""

from collections.abc import Callable
from typing import NamedTuple

from cdlogic.forest.edges import Edge, Step, rule_of
from cdlogic.forest.levels import word_key
from cdlogic.forest.placed import Span, found_by, span_of
from cdlogic.grammar.grammar import CompiledGrammar, EntryUse, Rule
from cdlogic.grammar.labels import Labeller
from cdlogic.grammar.outline.sketch import Sketcher
from cdlogic.logic import formula
from cdlogic.logic.formula import TRUE, Context, Formula, Is
from cdlogic.structures.workspace import MISSING, Workspace
from cdlogic.words.lattice import Lattice, Token

ENTRY, VALUE, SPLIT, UNARY, CATEGORY, PHRASE, FEATURE, USE, PART, WORD, LEVEL = (
    "entry", "value", "split", "unary", "category", "phrase", "feature", "use", "part", "word",
    "level",
)  # fmt: skip


class Fact(NamedTuple):
    """One thing that a reading may have, such as a phrase, an entry or a selected alternative.

    `start` and `end` are vertices of the lattice, and a lexical rule has the span of its word. The
    kind decides what `name` and `detail` are:

    PHRASE    "NP"                a word or phrase over the span has this label; any, if it is ""
    CATEGORY  "N"                 the lowest one over the span, below its unary rules, has it
    FEATURE   "AGR.NUM"  (t,)     one over the span has the type t, or a subtype, at this path
    ENTRY     "vase"              this entry is used there
    UNARY     "head-adj"          this entry, or this rule of any arity, is used over the span
    USE       "head-adj"          it is used anywhere: the span is ignored
    VALUE     "vase"     (v, k)   it is used there, and its choice number v has the value k
    SPLIT     "head-adj" (3, n)   a daughter of this rule meets, at vertex 3, those found before
                                  it; n is how many those are, or 0 if it is the last
    PART      ""         (2, 5)   a phrase over the span has a smaller daughter over 2 to 5
    WORD      "la"                a word has these tokens; a detail has, for each token, its end
                                  and its rank among those that look the same
    LEVEL     "NP"       (l, ...) the word has this node, or any if it is "", at level l of its
                                  quasi-tree; the numbers of its tokens follow if they matter

    Labels and types are a phrase's own, from the bottom up: not what it gets by agreement from
    above. LEVEL needs a forest that is split by levels. With an `address`, a fact is about the one
    node that has it: see `placed.addressed`.
    """

    kind: str
    start: int
    end: int
    name: str
    detail: tuple[int, ...] = ()
    address: tuple[int, ...] = ()

    @property
    def span(self) -> Span:
        return self.start, self.end


# The assignments of a step's variables under which a fact holds of it; None if there are none.
StepTest = Callable[[Edge, Step], Formula | None]


class Facts:
    """Tests facts on the steps of one sentence's forests, and remembers its phrases' labels."""

    def __init__(self, grammar: CompiledGrammar, lattice: Lattice) -> None:
        self._grammar = grammar
        self._lattice = lattice
        self._labeller = Labeller(grammar)
        self._space = Workspace(grammar.hierarchy)
        self._categories: dict[object, dict[str, list[Context]]] = {}

    def test(self, fact: Fact) -> StepTest:
        """The test of whether a fact holds of a step. The caller checks its address."""
        fact = fact._replace(address=())
        sketcher = (
            Sketcher(self._grammar.hierarchy, [self._grammar.path(fact.name.split("."))])
            if fact.kind == FEATURE
            else None
        )

        def holds(edge: Edge, step: Step) -> Formula | None:
            if fact.kind != USE and span_of(edge) != fact.span:
                return None
            if fact.kind in (USE, UNARY, VALUE):
                if not (edge.definition and edge.definition.name == fact.name):
                    return None
                return Is(fact.detail[0], 1 << fact.detail[1]) if fact.kind == VALUE else TRUE
            if fact.kind == LEVEL:
                return TRUE if self._has_node(edge, fact) else None
            if fact.kind == PART:
                return TRUE if part_fact(edge, step) == fact else None
            if fact.kind == WORD:
                return TRUE if self.word_fact(edge, exact=bool(fact.detail)) == fact else None
            if fact.kind not in (CATEGORY, PHRASE, FEATURE):
                return TRUE if structural_fact(edge, step) == fact else None
            if not (is_base(edge, step) if fact.kind == CATEGORY else _makes_phrase(edge, step)):
                return None
            if sketcher:
                return _on_step(self._having(edge, sketcher, fact.detail[0]), step)
            return _on_step(self.categories(edge).get(fact.name, []), step) if fact.name else TRUE

        return holds

    def _has_node(self, edge: Edge, fact: Fact) -> bool:
        if edge.levels is None:
            return False
        level, *numbers = fact.detail
        tokens = tuple(self._lattice.tokens[number] for number in numbers)
        is_word = not tokens or word_key(tokens) == word_key(edge.tokens)
        return is_word and fact.name in ("", edge.levels.nodes[level])

    def word_form(self, edge: Edge) -> str:
        """The spelling of an edge's word, the same for each copy that token mapping made of it."""
        start, _, form = key = word_key(edge.tokens)
        copies = (t.form for t in self._lattice.starting_at(start) if word_key([t]) == key)
        return min(copies, default=form)

    def word_fact(self, edge: Edge, exact: bool = False) -> Fact | None:
        """The WORD fact of an edge that has tokens. If `exact`, it tells alike tokens apart."""
        if not edge.tokens:
            return None
        name = " ".join(map(_described, edge.tokens))
        detail = (
            [n for token in edge.tokens for n in (token.end, self._rank(token))] if exact else []
        )
        return Fact(WORD, edge.start, edge.end, name, tuple(detail))

    def _rank(self, token: Token) -> int:
        rivals = self._lattice.starting_at(token.start)
        alike = [t for t in rivals if t.end == token.end and _described(t) == _described(token)]
        return next((rank for rank, each in enumerate(alike) if each is token), 0)

    def categories(self, edge: Edge) -> dict[str, list[Context]]:
        """What a phrase is called, and under which selections of its open choices."""
        if edge.value not in self._categories:
            found = self._categories[edge.value] = {}
            for context, graph in self._grammar.outline.sketcher.word_cases(*edge.value):
                found.setdefault(self._labeller.category(graph) or "", []).append(context)
        return self._categories[edge.value]

    def _having(self, edge: Edge, sketcher: Sketcher, type_: int) -> list[Context]:
        space, contexts = self._space, []
        for context, graph in sketcher.word_cases(*edge.value):
            space.clear()
            node = space.follow(space.load(graph), sketcher.paths[0])
            if node != MISSING and self._grammar.hierarchy.is_below(space.type_of(node), type_):
                contexts.append(context)
        return contexts


def structural_fact(edge: Edge, step: Step) -> Fact | None:
    """The ENTRY, UNARY or SPLIT fact of a step, if it is an entry, a unary rule or a split."""
    left, right, _ = step
    if isinstance(edge.use, EntryUse):
        return Fact(ENTRY, edge.start, edge.end, edge.use.name)
    if left is None or right is None:
        return None
    rule = rule_of(left)
    if rule.arity - rule.spells == 1:
        kind = ENTRY if right.is_terminal else UNARY
        return Fact(kind, edge.start, edge.end, rule.name) if edge.complete else None
    if left.use is not None:
        return None
    split = right.end if rule.leftward else right.start
    found = 0 if edge.complete else found_by(left)
    return Fact(SPLIT, *span_of(edge), rule.name, (split, found))


def part_fact(edge: Edge, step: Step) -> Fact | None:
    """The PART fact of the daughter that a step takes, unless that has no words or all."""
    _, right, _ = step
    if right is None or right.start == right.end or span_of(right) == span_of(edge):
        return None
    return Fact(PART, edge.start, edge.end, "", span_of(right))


def _described(token: Token) -> str:
    tag = (*token.tag.codes, *token.tag.inflections) if token.tag else ()
    analysis = [each for each in (token.lemma, *tag, *token.rules) if each]
    return f"{token.form} <{' '.join(analysis)}>" if analysis else token.form


def is_base(edge: Edge, step: Step) -> bool:
    """Whether the step makes the lowest phrase over its span."""
    if not edge.complete or not edge.has_value:
        return False
    fact = structural_fact(edge, step)
    if fact is None or fact.kind == UNARY:
        return False
    return fact.kind == ENTRY or not _has_daughter_over(span_of(edge), step)


def _has_daughter_over(span: Span, step: Step) -> bool:
    left, right, _ = step
    if left is None or right is None:
        return False
    if right.start < right.end:
        return span_of(right) == span and not _is_terminal(right)
    return any(_has_daughter_over(span, before) for before in left.steps)


def _is_terminal(edge: Edge) -> bool:
    while edge.steps[0][0] is None and (below := edge.steps[0][1]) is not None:
        edge = below
    return edge.is_terminal


def phrase_taken(edge: Edge, step: Step) -> Span | None:
    """The span of the daughter that a step takes, if that is the highest phrase over it."""
    _, right, _ = step
    if right is None or (right.start == edge.start and right.end == edge.end):
        return None
    return None if _is_terminal(right) else span_of(right)


def _makes_phrase(edge: Edge, step: Step) -> bool:
    if not edge.complete or not edge.has_value:
        return False
    return isinstance(edge.use, Rule) or structural_fact(edge, step) is not None


def _on_step(contexts: list[Context], step: Step) -> Formula | None:
    """Selections of an edge's choices, as selections of the variables of a step that makes it."""
    if not contexts or contexts == [()]:
        return TRUE if contexts else None
    _, _, transition = step
    assert transition
    outputs = transition.outputs

    def moved(test: Is) -> Is:
        old, order = outputs[test.variable]
        return Is(old, sum(1 << v for rank, v in enumerate(order) if test.values >> rank & 1))

    return formula.Or(tuple(formula.And(tuple(map(moved, context))) for context in contexts))
