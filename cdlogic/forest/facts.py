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
    """`name` is an entry, a rule, a category or a path. What `detail` holds depends on the kind.

    VALUE: a choice of the definition, and its value. SPLIT: where the next daughter meets those
    before it, and how many those are if it is not the last. FEATURE: the type at the path.
    CATEGORY is that of a span below its unary rules; PHRASE is that of any phrase, or "".
    UNARY is a use over this span of a rule that may join nothing: it has one daughter or none,
    or an empty one. USE is a use of an entry or a rule anywhere.
    PART: the span of a daughter, which is smaller. WORD is a word of these tokens; a detail, if
    there is one, has for each token its end, and its rank among those that look the same.
    LEVEL is a word with this node in its quasi-tree, or with any if the name is empty; the detail
    is the level, and then the numbers of its tokens if they matter. It needs a levelled forest.

    With an `address`, a fact is about the one node that has it. See `placed.addressed`.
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
    def __init__(self, grammar: CompiledGrammar, lattice: Lattice) -> None:
        self._grammar = grammar
        self._lattice = lattice
        self._labeller = Labeller(grammar)
        self._space = Workspace(grammar.hierarchy)
        self._categories: dict[object, dict[str, list[Context]]] = {}

    def test(self, fact: Fact) -> StepTest:
        """The test leaves the fact's address to its caller."""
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
        """That of the word that an edge gives its place, which is the same for all its copies."""
        start, _, form = key = word_key(edge.tokens)
        copies = (t.form for t in self._lattice.starting_at(start) if word_key([t]) == key)
        return min(copies, default=form)

    def word_fact(self, edge: Edge, exact: bool = False) -> Fact | None:
        """The tokens that an edge gives a word, if it is the one that does."""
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
    """The entry, the unary rule or the split that a step is."""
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
    """The daughter that a step takes, unless it has no words or all of them."""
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
