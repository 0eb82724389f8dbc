"""A forest in which each word's edge has one node at each of the three levels.

It has the same readings as the placed forest that it is made from. Bottom up, a word is split by
its cases and a phrase by its standing. Top down, each is then split by the phrase that takes it.

A *standing* is a phrase's name with the types that decide the names above it: see
`quasitrees/levels.py`.
"""

from collections.abc import Iterator
from typing import NamedTuple

from cdlogic.forest.edges import Edge, Step, bottom_up, count
from cdlogic.forest.forest import PackedForest
from cdlogic.forest.levels import WordUse
from cdlogic.forest.narrowing import has_readings
from cdlogic.forest.placed import with_steps
from cdlogic.forest.word import Word
from cdlogic.grammar.grammar import Rule
from cdlogic.limits import Deadline
from cdlogic.logic.formula import Context
from cdlogic.logic.weights import satisfying
from cdlogic.quasitrees.levels import Levels, Standing
from cdlogic.structures.projection import Transition


class _LevelState(NamedTuple):
    """What an edge is split by: a phrase's standing, or an unfinished rule's progress.

    A rule has `found` daughters so far, and its mother's standing once that is known.
    """

    standing: Standing | None
    rule: Rule | None = None
    found: int = 0


class _Above(NamedTuple):
    """The name of an edge's own phrase, and that of the phrase that takes its projection."""

    name: str
    taker: str


class Levelled:
    """A placed forest, split until the edge of each word has its three nodes in `Edge.levels`.

    `edges` is the forest, bottom up. `names` has the name of each word and phrase in it.
    """

    def __init__(self, forest: PackedForest, placed: list[Edge], deadline: Deadline) -> None:
        self._levels = forest.grammar.cached(Levels)
        self._deadline = deadline
        self._words = {w.edge: w for lookup in forest.lookups for w in lookup.words}
        self._states: dict[Edge, _LevelState] = {}
        self._cases: dict[Edge, tuple[Word, int, str]] = {}
        self._variants: dict[Edge, list[Edge]] = {}
        self.names: dict[Edge, str] = {}
        for edge in phrase_edges(placed)[:-1]:
            deadline.check()
            self._variants[edge] = self._split_word(edge) if _is_word(edge) else self._split(edge)
        self.edges = bottom_up(self._taken(placed[-1]))
        count(self.edges, deadline)

    def _split_word(self, edge: Edge) -> list[Edge]:
        below = edge
        while edge.tokens and below.original not in self._words:  # it was narrowed on its way here
            below = below.steps[0][1]  # type: ignore[assignment]
        cases = self._levels.cases(below.original.value)
        variants = []
        for rank, case in enumerate(cases if edge.tokens else cases[:1]):
            is_whole = len(cases) == 1 or not edge.tokens
            variant = with_steps(edge, edge.steps) if is_whole else self._within(edge, case.context)
            if variant:
                self._states[variant] = _LevelState(case.standing)
                if edge.tokens:
                    self._cases[variant] = self._words[below.original], rank, case.lexical
                variants.append(variant)
        count(variants, self._deadline)
        return variants

    def _within(self, edge: Edge, context: Context) -> Edge | None:
        """An edge at or above a word's own, with only the models in which a context holds."""
        if edge.original in self._words:
            sizes = edge.choice_sizes
            outputs = [(variable, tuple(range(size))) for variable, size in enumerate(sizes)]
            transition = Transition(sizes, (0, len(sizes)), satisfying(context, sizes), outputs)
            made = Edge(edge.start, edge.end, True, None, [(None, edge, transition)])
            made.show_as(edge)
        else:
            parts = ((right and self._within(right, context), t) for _, right, t in edge.steps)
            made = with_steps(
                edge, [(None, part, transition) for part, transition in parts if part]
            )
        made.steps[:] = [step for step in made.steps if has_readings(step, self._deadline)]
        count([made], self._deadline)
        return made if made.steps else None

    def _split(self, edge: Edge) -> list[Edge]:
        steps: dict[_LevelState, list[Step]] = {}
        for step in edge.steps:
            for state, variant in self._steps_like(edge, step):
                if variant[2] is None or has_readings(variant, self._deadline):
                    steps.setdefault(state, []).append(variant)
        variants = {with_steps(edge, each): state for state, each in steps.items()}
        self._states |= variants
        count(list(variants), self._deadline)
        return list(variants)

    def _steps_like(self, edge: Edge, step: Step) -> Iterator[tuple[_LevelState, Step]]:
        left, right, transition = step
        if right is None:
            assert isinstance(edge.use, Rule)
            yield _LevelState(None, edge.use), step
            return
        for daughter in self._variants[right]:
            below = self._states[daughter]
            if left is None:
                yield below, (None, daughter, transition)
                continue
            for active in self._variants[left]:
                mother, rule, found = self._states[active]
                assert rule and below.standing
                if found == self._levels.source(rule):
                    mother = self._levels.mother(rule, below.standing)
                    if mother is None:
                        continue  # this case of the daughter has no reading here
                state = (
                    _LevelState(mother) if edge.complete else _LevelState(mother, rule, found + 1)
                )
                yield state, (active, daughter, transition)

    def _taken(self, goal: Edge) -> Edge:
        copies: dict[tuple[Edge, _Above], Edge] = {}
        pending: list[tuple[Edge, _Above]] = []

        def copy_of(edge: Edge, above: _Above) -> Edge:
            if (edge, above) not in copies:
                copy = copies[edge, above] = with_steps(edge, [])
                copy.inside = edge.inside
                pending.append((edge, above))
            return copies[edge, above]

        top = with_steps(goal, [])
        for _, root, transition in goal.steps:
            for variant in self._variants[root] if root else ():
                if has_readings((None, variant, transition), self._deadline):
                    name = self._standing(variant).name
                    top.steps.append((None, copy_of(variant, _Above(name, name)), transition))
        while pending:
            self._deadline.check()
            edge, above = pending.pop()
            copy = copies[edge, above]
            if edge.complete:
                self.names[copy] = above.name
            if edge in self._cases:
                word, rank, lexical = self._cases[edge]
                copy.levels = WordUse(word, rank, (lexical, *above))
            for left, right, transition in edge.steps:
                if right is not None and not _is_word(edge):
                    right = copy_of(right, self._below(edge, above, left, right) if left else above)
                    left = left and copy_of(left, above)
                copy.steps.append((left, right, transition))
        return top

    def _below(self, edge: Edge, above: _Above, active: Edge, daughter: Edge) -> _Above:
        _, rule, found = self._states[active]
        standing = self._standing(daughter)
        assert rule
        is_source = found == self._levels.source(rule)
        projects = is_source and self._levels.projects(rule, standing, self._standing(edge))
        return _Above(standing.name, above.taker if projects else above.name)

    def _standing(self, edge: Edge) -> Standing:
        standing = self._states[edge].standing
        assert standing
        return standing


def phrase_edges(edges: list[Edge]) -> list[Edge]:
    """The edges of a placed forest that are not inside a word, in their order."""
    kept = {edges[-1]}
    for edge in reversed(edges):
        if edge in kept and not _is_word(edge):
            kept.update(part for step in edge.steps for part in step[:2] if part)
    return [edge for edge in edges if edge in kept]


def _is_word(edge: Edge) -> bool:
    """Whether it gives a word its place, or a phrase that has no words."""
    return bool(edge.tokens) or edge.use == ()
