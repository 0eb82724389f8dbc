"""Finds the fewest phrases that cover an input, for one that has no reading.

A cover is a path of phrases and *gaps*, which are single words. It has as few gaps as can be, and
then as few phrases. Such covers are ordered by `_Preferences`.

A restricted chart has too many phrases. So the full pass is run on the spans of the shortest covers
alone, and again on those of the next shortest if some span turns out to have no phrase.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from cdlogic.analysis.chart.covers import CoverCost, cheapest_cover, in_cheapest_covers
from cdlogic.analysis.chart.filling import FilledChart, from_filled_chart
from cdlogic.collector import collector_paused
from cdlogic.errors import LoopError
from cdlogic.forest.edges import Edge, Step, bottom_up, count
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.placed import Span, span_of, with_steps
from cdlogic.forest.ranking.ranking import Ranking, Scorer
from cdlogic.forest.ranking.uniform import with_one_inside
from cdlogic.forest.reading import ReadingNode, reading
from cdlogic.forest.word_edges import entry_leaf
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.grammar.labels import Labeller
from cdlogic.limits import Deadline, Limits
from cdlogic.parsing.chart.endings import Endings
from cdlogic.parsing.chart.packed import WORDS, Packed
from cdlogic.parsing.chart.refine import refine
from cdlogic.parsing.chart.roots import Roots
from cdlogic.parsing.parser import Parser
from cdlogic.quasitrees.levels import Levels
from cdlogic.structures.projection import Transition
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import MOTHER, Template
from cdlogic.structures.terms import SLASHED
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Lattice, Token

# A stretch with no token at all, which token mapping may leave; a gap; a phrase.
_HOLE, _GAP, _PHRASE = (1, 0, 0), (0, 1, 0), (0, 0, 1)


class CoverPart(NamedTuple):
    """A phrase of a cover with its tokens, or with no `node`, a gap and its one token."""

    start: int
    end: int
    tokens: tuple[Token, ...]
    node: ReadingNode | None


class _Top(NamedTuple):
    """What keeps all the models of an exact phrase, and what keeps those that a root accepts."""

    anyhow: Transition | None
    rooted: Transition | None
    is_rooted: bool


class _Candidate(NamedTuple):
    """The best derivation of a phrase: its cost, and what makes a goal with it alone."""

    phrase: Edge
    loss: float
    size: int
    goal: Callable[[], Edge]


class _Preferences:
    """Orders the covers that are equally short, by a cost for each phrase.

    The worst are phrases with a slash, and generic entries on their own, which a model of whole
    sentences does not know to avoid. Then the model chooses. Then come the phrases that are
    complete, as a maximal projection is, those that a root accepts, and the smaller trees.
    """

    NO_COST = (0, 0, 0, 0, 0)

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._naming = grammar.cached(Levels).naming
        self._labeller = Labeller(grammar)
        self._space = Workspace(grammar.hierarchy)
        mapping = grammar.lexicon and grammar.lexicon.mapping
        self._generics = {entry.name for entry in mapping.generics} if mapping else set()

    def cost(self, candidate: _Candidate, is_rooted: bool) -> CoverCost:
        graph = candidate.phrase.value[0]
        is_poor = self._has_slash(graph) or self._is_generic(candidate.phrase)
        label, projection = self._naming.lexical(graph)
        is_complete = is_rooted or label == projection
        return is_poor, candidate.loss, not is_complete, not is_rooted, candidate.size

    def _has_slash(self, graph: bytes) -> bool:
        if self._grammar.lexicon:
            return bool(self._labeller.label(graph)[1])
        self._space.clear()
        return (
            self._grammar.hierarchy.names[self._space.type_of(self._space.load(graph))] == SLASHED
        )

    def _is_generic(self, phrase: Edge) -> bool:
        if not self._generics or any(left for left, _, _ in phrase.steps):
            return False
        words = (word for _, placed, _ in phrase.steps if placed for _, word, _ in placed.steps)
        entries = (word and entry_leaf(word).definition for word in words)
        return all(entry and entry.name in self._generics for entry in entries)


def fewest_fragments(
    parser: Parser, forest: PackedForest, limits: Limits, scorer: Scorer | None = None
) -> list[CoverPart]:
    """The best cover of a forest's lattice. Past a limit, it raises `LimitError`."""
    lattice, deadline = forest.lattice, Deadline(limits.seconds)
    with collector_paused():
        read = partial(_exact_phrases, forest.grammar, lattice)
        costs, tops = from_filled_chart(read, parser, lattice, (0, lattice.last), limits, deadline)
        preferences = _Preferences(forest.grammar)
        best: dict[Span, tuple[CoverCost, _Candidate]] = {}
        for each in _candidates(tops, scorer, limits, deadline):
            deadline.check()
            span = span_of(each.phrase)
            cost = preferences.cost(each, tops[each.phrase.original].is_rooted)
            if span not in best or cost < best[span][0]:
                best[span] = cost, each
        ties = {span: best[span][0] if span in best else _Preferences.NO_COST for span in costs}
        parts = []
        for span in cheapest_cover({s: costs[s] + ties[s] for s in costs}, lattice.last):
            if span in best:
                goal = best[span][1].goal()
                node = reading(forest.with_goal(goal.copy(*span, goal.steps)), 0)
                parts.append(CoverPart(*span, tuple(_tokens_below(node)), node))
            elif costs[span] == _GAP:
                token = next(each for each in lattice.starting_at(span[0]) if each.end == span[1])
                parts.append(CoverPart(*span, (token,), None))
    return parts


def _tokens_below(top: ReadingNode) -> Iterator[Token]:
    pending: list[ReadingNode | Token] = [top]
    while pending:
        if isinstance(node := pending.pop(), Token):
            yield node
        else:
            pending += reversed(node.children)


def _exact_phrases(
    grammar: CompiledGrammar, lattice: Lattice, chart: FilledChart
) -> tuple[dict[Span, CoverCost], dict[Edge, _Top]]:
    """The spans of all the shortest covers with their costs, and every phrase over those."""
    packed, full = chart.packed, chart.tables.full
    space = full.states.space
    space.clear()
    anything = Template(space.freeze(space.build(TOP, [(MOTHER, space.new(TOP))])))
    any_root = Roots([anything], full.states)
    nodes: dict[Span, list[int]] = defaultdict(list)
    for node in chart.finished:
        start, end = packed.span_of(node)
        if start < end and not _is_terminal(packed, node):
            nodes[start, end].append(node)
    gaps: dict[Span, CoverCost] = {(vertex, vertex + 1): _HOLE for vertex in range(lattice.last)}
    gaps |= {(token.start, token.end): _GAP for token in lattice.tokens}
    exact = {} if packed.restricted else dict.fromkeys(nodes, packed)
    while True:
        full.states.deadline.check()
        costs = gaps | dict.fromkeys(nodes, _PHRASE)
        spans = in_cheapest_covers(costs, lattice.last)
        if not (doubtful := [span for span in spans if span in nodes and span not in exact]):
            break
        every = [node for span in doubtful for node in nodes.pop(span)]
        candidates = Endings(packed, every, Roots([anything], chart.phrasing.states))
        refined, found = refine(candidates, full.rules, any_root)
        for node in found:
            nodes[refined.span_of(node)].append(node)
            exact[refined.span_of(node)] = refined
    by_forest: dict[Packed, list[int]] = defaultdict(list)
    for span in spans:
        if span in nodes:
            by_forest[exact[span]] += nodes[span]
    tops = {}
    for forest, found in by_forest.items():
        for case, edge in _exported(forest, found, full.states.limits):
            state, rooted = full.roots.ending(case)
            tops[edge] = _Top(any_root.ending(case)[1], rooted, state >= 0)
    return {span: costs[span] for span in spans}, tops


def _is_terminal(packed: Packed, node: int) -> bool:
    left, right = packed.steps_of(node)[0]
    return left == WORDS and packed.groups[right][1][0].edge.is_terminal


def _exported(packed: Packed, nodes: list[int], limits: Limits) -> list[tuple[int, Edge]]:
    try:
        found = packed.export(nodes, limits)
    except LoopError:  # the trees are endless, but one is enough
        found = packed.export(nodes, limits, oldest_only=True)
    return [each for cases in found for each in cases.items()]


def _candidates(
    tops: dict[Edge, _Top], scorer: Scorer | None, limits: Limits, deadline: Deadline
) -> Iterator[_Candidate]:
    """The best derivation of each phrase by the model, or with no model its smallest."""
    if not tops:
        return
    steps: list[Step] = [
        (None, edge, top.rooted if top.is_rooted and not scorer else top.anyhow)
        for edge, top in tops.items()
    ]
    edges = bottom_up(Edge(0, max(edge.end for edge in tops), True, None, steps))
    count(edges, deadline)
    if scorer:
        ranking = Ranking.of(scorer, edges[-1], limits, deadline)
        for phrase, score, goal in ranking.best_of_each_top():
            yield _Candidate(phrase, -score, 0, goal)
        return
    *edges, whole = with_one_inside(edges, limits, deadline)
    sizes: dict[Edge | None, int] = {None: 0}
    smallest: dict[Edge, Step] = {}
    for edge in edges:
        left, right, _ = smallest[edge] = min(edge.steps, key=lambda s: sizes[s[0]] + sizes[s[1]])
        sizes[edge] = sizes[left] + sizes[right] + (right is None)  # a leaf for each node
    for step in whole.steps:
        assert step[1]
        yield _Candidate(step[1], 0, sizes[step[1]], partial(_alone, whole, step, smallest))


def _alone(goal: Edge, last: Step, chosen: dict[Edge, Step]) -> Edge:
    """The goal with one step, below which each edge has only its `chosen` step."""
    made = with_steps(goal, [last])
    pending = [made]
    while pending:
        edge = pending.pop()
        left, right, transition = edge.steps[0]
        left, right = (part and with_steps(part, [chosen[part]]) for part in (left, right))
        edge.steps[0] = left, right, transition
        pending += filter(None, (left, right))
    return made
