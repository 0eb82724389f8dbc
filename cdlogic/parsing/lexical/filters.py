"""Lexical filtering: chart-mapping rules that remove finished words.

A word with choices stands for several, and a rule may match only some. So it is split into cases,
but only on the choices that some rule can tell apart, and comes back narrowed to those left.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cdlogic.forest.word import Lookup, Word
from cdlogic.grammar.grammar import CompiledGrammar, MappingRule
from cdlogic.grammar.mapping.board import Board, BoardItem
from cdlogic.grammar.mapping.engine import Engine
from cdlogic.limits import exceeded
from cdlogic.logic import formula
from cdlogic.logic.formula import Context
from cdlogic.parsing.chart.combiner import Combiner
from cdlogic.parsing.lexical.dependencies import Narrower
from cdlogic.parsing.lexical.offsets import Offsets
from cdlogic.parsing.lexical.order import WordOrder
from cdlogic.structures.cases import live_cases
from cdlogic.structures.resolver import AnchoredGroup, Resolver, View, patched
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import Group, aside_feature
from cdlogic.structures.workspace import Workspace

_EDGES_PER_CASE = 100
_MOST_OUTCOMES = 5000


class _FilterCase(NamedTuple):
    """A word as far as filters tell its cases apart, and the `slots` that take it, as bits."""

    context: Context
    graph: bytes
    slots: int


class Filter:
    """Runs a grammar's lexical filtering rules on the words of a sentence, in ACE's order.

    If no rule looks beyond the words that lie over one another, the outcome for the words of one
    place is cached for wherever they come again.
    """

    def __init__(self, grammar: CompiledGrammar, states: Combiner) -> None:
        self._order = WordOrder(grammar)
        self._rules = rules = _rules_of(grammar)
        self._states = states
        self._engine = grammar.cached(_engine)
        self._space = Workspace(grammar.hierarchy)
        self._cases: dict[int, list[_FilterCase]] = {}
        self._is_local = all(_is_local(rule, number) for number, rule in enumerate(rules))
        self._outcomes: dict[tuple[tuple[Word, ...], ...], list[list[Word]]] = {}

    def kept(
        self, lookups: list[Lookup], last: int, narrowed: Narrower, offsets: Offsets | None
    ) -> list[Lookup]:
        """The lookups without the words, or cases of words, that a rule removes."""
        if not self._rules:
            return lookups
        left: dict[Lookup, list[Word]] = {}
        others = []
        for group in _overlapping(lookups) if self._is_local else [lookups]:
            if (
                self._is_local
                and _is_one_place(group)
                and (not offsets or offsets.are_alike(group))
            ):
                left.update(zip(group, self._left_at_one_place(group, last, narrowed), strict=True))
            else:
                others += group
        if others:
            left.update(zip(others, self._left(others, last, narrowed, offsets), strict=True))
        return [lookup.keeping(left[lookup]) for lookup in lookups if left[lookup]]

    def _left_at_one_place(
        self, lookups: list[Lookup], last: int, narrowed: Narrower
    ) -> list[list[Word]]:
        key = tuple([tuple(lookup.words) for lookup in lookups])
        left = self._outcomes.get(key)
        if left is None:
            if len(self._outcomes) > _MOST_OUTCOMES:
                self._outcomes.clear()
            left = self._outcomes[key] = self._left(lookups, last, narrowed, None)
        return left

    def _left(
        self, lookups: list[Lookup], last: int, narrowed: Narrower, offsets: Offsets | None
    ) -> list[list[Word]]:
        """The words that the rules leave of each lookup."""
        compared = self._engine.compared
        items: dict[tuple[Lookup, Word], list[BoardItem]] = {}
        for lookup, word in self._order.sorted(lookups):
            own = items[lookup, word] = []
            for _, graph, slots in self._cases.get(word.state) or self._new_cases(word):
                placed = offsets.graph(lookup, graph) if offsets and slots & compared else graph
                own.append(BoardItem(lookup.start, lookup.end, placed, slots))
        board = Board([item for each in items.values() for item in each], last)
        # Filters only remove, so they cannot apply more often than there are items.
        self._engine.run(board, len(board.items), self._states.limits, self._states.deadline)
        kept = []
        for lookup in lookups:
            words = []
            for word in lookup.words:
                own = items[lookup, word]
                if len(own) == 1:
                    words += [word] * own[0].is_on_board
                    continue
                cases = zip(own, self._cases[word.state], strict=True)
                dead = tuple([case.context for item, case in cases if not item.is_on_board])
                if len(dead) < len(own):
                    words += narrowed(word, dead) if dead else [word]
            kept.append(words)
        return kept

    def _new_cases(self, word: Word) -> list[_FilterCase]:
        fitting, seconds = self._engine.slots_taking, self._states.limits.seconds
        cases = [_FilterCase(c, graph, fitting(graph, seconds)) for c, graph in self._split(word)]
        self._cases[word.state] = cases
        return cases

    def _split(self, word: Word) -> list[tuple[Context, bytes]]:
        graph, choices = word.edge.value
        if choices is None:
            return [((), graph)]
        seen = {
            variable
            for rule in self._rules
            for slot in range(rule.matched)
            for variable in self._seen_by(rule, slot, graph, choices.groups)
        }
        found = []
        told_apart = choices._replace(groups=_only(choices.groups, seen))
        for context, patches in live_cases(told_apart, self._states.deadline):
            found.append((context, patched(self._space, graph, patches)))
            if len(found) > 100 + self._states.limits.edges // _EDGES_PER_CASE:
                raise exceeded("edges", "lexical filters look at too many choices of one word")
        return found

    def _seen_by(
        self, rule: MappingRule, slot: int, graph: bytes, groups: tuple[Group, ...]
    ) -> Iterator[int]:
        """The variables that decide whether a word fits a slot, or what the rule compares there."""
        space = self._space
        space.clear()
        root = space.load(rule.graph)
        slots = [space.arc(root, aside_feature(number)) for number in range(rule.matched)]
        own = slots.pop(slot)
        compared = sorted(set(space.reachable([own])) & set(space.reachable(slots)))
        compared += [space.follow(own, path) for at, path, _ in rule.patterns if at == slot]
        word = space.load(graph)
        if not space.unify(own, word):
            return
        view = View(space.build(TOP, [(aside_feature(n), node) for n, node in enumerate(compared)]))
        resolver = Resolver(space, root, view, self._states.deadline, self._states.limits.edges)
        resolved = resolver.resolve([AnchoredGroup(word, group) for group in groups])
        for conflict in resolver.conflicts:
            yield from formula.variables(conflict)
        pending = list(resolved.groups) if resolved else []
        for variable, alternatives in pending:
            yield variable
            pending += [group for each in alternatives for group in each.groups]


def _rules_of(grammar: CompiledGrammar) -> Sequence[MappingRule]:
    assert grammar.lexicon and grammar.lexicon.mapping
    return grammar.lexicon.mapping.filters


def _engine(grammar: CompiledGrammar) -> Engine:
    return Engine(grammar.hierarchy, _rules_of(grammar))


def _is_local(rule: MappingRule, number: int) -> bool:
    """Whether it asks only that its items cover one another, and leads to no other rule."""
    joined = {0}
    for _ in range(rule.matched):
        joined.update(*[(a, b) for a, _, b in rule.positions if a in joined or b in joined])
    covers = all(relation == "@" for _, relation, _ in rule.positions)
    return covers and len(joined) == rule.matched and rule.then == number


def _overlapping(lookups: list[Lookup]) -> list[list[Lookup]]:
    """Lookups that are sorted by start, cut at each vertex that none of them crosses."""
    groups: list[list[Lookup]] = []
    end = -1
    for lookup in lookups:
        if lookup.start >= end:
            groups.append([])
        groups[-1].append(lookup)
        end = max(end, lookup.end)
    return groups


def _is_one_place(lookups: list[Lookup]) -> bool:
    """Whether they all have one span, and each a token of its own."""
    start, end = lookups[0].start, lookups[0].end
    tokens = {each.tokens for each in lookups if each.start == start and each.end == end}
    return len(tokens) == len(lookups) and max(map(len, tokens)) == 1


def _only(groups: tuple[Group, ...], variables: set[int]) -> tuple[Group, ...]:
    """The groups of these variables, and those that they are nested in."""
    kept = []
    for variable, alternatives in groups:
        inner = tuple(each._replace(groups=_only(each.groups, variables)) for each in alternatives)
        if variable in variables or any(each.groups for each in inner):
            kept.append(Group(variable, inner))
    return tuple(kept)
