"""The phrases that can take a word's projection, read off the outline before any chart.

The steps of the skeleton are run on the standings of some words, wherever those may stand. What
leads to a root then hands its name down: through head daughters to the word, as its taker.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from cdlogic.grammar.grammar import CompiledGrammar, Rule
from cdlogic.grammar.outline.profiles import SkeletonFacts, useful_steps
from cdlogic.grammar.outline.skeleton import EARLY_WORD, FINAL_WORD, UNFINISHED, Skeleton
from cdlogic.limits import Deadline
from cdlogic.quasitrees.levels import Levels, Standing

Spared = tuple[int, int]
"""The groups of words that some way to a root can do without, before a node and after it."""
StateStanding = tuple[int, Standing | None]
"""A node of the skeleton with its standing. An unfinished rule has its mother's, once known."""
Takers = dict[str, Spared]
_Name = str | tuple[str]  # that of a taker; or, in a tuple, that of the mother itself
_Above = dict[_Name, Spared]

_ALL: Spared = (-1, -1)
# What a part gets from the item that it helps to make.
_BOTH, _TAKERS, _MOTHERS, _MOTHERS_AS_TAKERS = range(4)


class StepsByDaughter:
    """The steps of a grammar's skeleton, indexed by the daughter that they take.

    `avoids` has, for each node, the groups of words that it can do without.
    """

    def __init__(
        self, grammar: CompiledGrammar, levels: Levels, skeleton: Skeleton, facts: SkeletonFacts
    ) -> None:
        self.levels, self.skeleton, self.avoids = levels, skeleton, facts.avoids
        self.places: dict[int, tuple[Rule, int]] = {}  # of an unfinished rule's next daughter
        for rule, nodes in zip(grammar.rules, skeleton.starts, strict=False):
            self.places |= dict.fromkeys(nodes, (rule, 0))
        steps = [*zip(*[iter(skeleton.steps)] * 3, strict=True)]
        self._by_daughter: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for unfinished, _, made in steps:
            if skeleton.kinds[made] == UNFINISHED:
                rule, position = self.places[unfinished]
                self.places[made] = rule, position + 1
        for unfinished, daughter, made in useful_steps(steps, skeleton.roots):
            self._by_daughter[daughter].append((unfinished, made))
        self._taking: dict[StateStanding, list[tuple[int, StateStanding]]] = {}

    def taking(self, item: StateStanding) -> list[tuple[int, StateStanding]]:
        """The unfinished rules that can take a phrase, each with the item that this *adds*.

        That has a standing only if the phrase is the source of the mother's.
        """
        if item not in self._taking:
            node, standing = item
            assert standing
            found = []
            for unfinished, made in self._by_daughter[node]:
                rule, position = self.places[unfinished]
                if self.levels.fits(rule, position, standing):
                    is_source = position == self.levels.source(rule)
                    mother = self.levels.mother(rule, standing) if is_source else None
                    found.append((unfinished, (made, mother)))
            self._taking[item] = found
        return self._taking[item]


class Ascent:
    """All that some words can make together, in any order, and the takers that this gives them."""

    def __init__(
        self, steps: StepsByDaughter, words: Iterable[StateStanding], deadline: Deadline
    ) -> None:
        self._steps = steps
        self._deadline = deadline
        self._items: set[StateStanding] = set()
        self._pending: list[StateStanding] = []
        self._actives: dict[int, list[StateStanding]] = defaultdict(list)
        # For each unfinished node, and each item that is added to it, the daughters that do so.
        self._additions: dict[int, dict[StateStanding, list[StateStanding]]] = defaultdict(dict)
        # For each item, those below it: each with what it gets, and what its sisters can spare.
        self._parts: dict[object, list[tuple[object, int, Spared]]] = defaultdict(list)
        self._above: dict[object, _Above] = defaultdict(dict)
        for item in words:
            self._add(item)
        for node in (node for nodes in steps.skeleton.starts for node in nodes):
            empty = steps.skeleton.sketches[node]  # a production with no daughter is finished
            self._add((node, steps.levels.of_outline(empty) if empty else None))
        self._climb()
        for unfinished in self._actives:
            self._link(unfinished)
        self._descend()

    def takers(self, word: StateStanding) -> Takers:
        """The names of the phrases that can take a word's projection, each with what it spares."""
        return {name: spared for name, spared in self._above[word].items() if isinstance(name, str)}

    @cached_property
    def followers(self) -> list[int]:
        """For each node of a word, the words that can follow it in a tree of these words alone."""
        whole, used = self._steps.skeleton, Skeleton()
        used.kinds, used.starts, used.backward = whole.kinds, whole.starts, whole.backward
        used.roots = whole.roots
        steps = {
            (made, unfinished, daughter)
            for unfinished, reached in self._actives.items()
            if reached
            for (made, _), daughters in self._additions[unfinished].items()
            for daughter, _ in daughters
        }
        used.steps = [node for made, *parts in sorted(steps) for node in (*parts, made)]
        words = sum(kind in (EARLY_WORD, FINAL_WORD) for kind in whole.kinds)
        return [each.followers for each in SkeletonFacts(used, [0] * words, 0).valences()]

    def _add(self, item: StateStanding) -> None:
        if item not in self._items:
            self._items.add(item)
            self._pending.append(item)

    def _climb(self) -> None:
        while self._pending:
            self._deadline.check()
            node, standing = item = self._pending.pop()
            if self._steps.skeleton.kinds[node] == UNFINISHED:
                self._actives[node].append(item)
                for made, mother in self._additions[node]:
                    self._add((made, mother or standing))
                continue
            for unfinished, (made, mother) in self._steps.taking(item):
                daughters = self._additions[unfinished].setdefault((made, mother), [])
                daughters.append(item)
                for _, before in self._actives[unfinished] if len(daughters) == 1 else ():
                    self._add((made, mother or before))

    def _link(self, unfinished: int) -> None:
        """An addition stands between the items that it makes and its daughters: both are many."""
        self._deadline.check()
        steps, parts = self._steps, self._parts
        rule, _ = steps.places[unfinished]
        is_backward, spared = unfinished in steps.skeleton.backward, steps.avoids[unfinished]
        for (node, mother), daughters in self._additions[unfinished].items():
            addition, avoided = (unfinished, node, mother), 0
            for daughter in daughters:
                avoided |= steps.avoids[daughter[0]]
                projects = (
                    mother and daughter[1] and steps.levels.projects(rule, daughter[1], mother)
                )
                kind = _TAKERS if projects else _MOTHERS_AS_TAKERS
                parts[addition].append(
                    (daughter, kind, (-1, spared) if is_backward else (spared, -1))
                )
            beside = (avoided, -1) if is_backward else (-1, avoided)
            for active in self._actives[unfinished]:
                parts[node, mother or active[1]] += (
                    (active, _MOTHERS if mother else _BOTH, beside),
                    (addition, _BOTH if mother else _MOTHERS, _ALL),
                )

    def _descend(self) -> None:
        skeleton, levels = self._steps.skeleton, self._steps.levels
        roots = set(skeleton.roots)
        names: dict[object, str] = {}
        news: dict[object, _Above] = defaultdict(dict)
        for item in self._items:
            node, standing = item
            if standing and skeleton.kinds[node] != UNFINISHED:
                names[item] = standing.name
                if node in roots and levels.may_be_root(standing):
                    _widen(self._above[item], [(standing.name, _ALL)], _ALL, news[item])
        while news:
            self._deadline.check()
            batch, news = news, defaultdict(dict)
            for whole, new in batch.items():
                if whole in names:  # the ways on from a phrase are also those of its own name
                    ways = [((names[whole],), spared) for spared in new.values()]
                    _widen(self._above[whole], ways, _ALL, new)
                given = _handed_down(new)
                for part, kind, beside in self._parts[whole] if new else ():
                    if given[kind]:
                        _widen(self._above[part], given[kind], beside, news[part])


def _handed_down(above: _Above) -> list[list[tuple[_Name, Spared]]]:
    """What a phrase hands down of the ways above it, for each kind of part."""
    takers = [each for each in above.items() if isinstance(each[0], str)]
    mothers = [each for each in above.items() if not isinstance(each[0], str)]
    return [takers + mothers, takers, mothers, [(name[0], spared) for name, spared in mothers]]


def _widen(
    known: _Above, ways: Iterable[tuple[_Name, Spared]], beside: Spared, new: _Above
) -> None:
    """Add more ways to a root, and note in `new` what that changes."""
    left, right = beside
    for name, (before, after) in ways:
        old = known.get(name)
        spared = before & left, after & right
        if old is not None:
            spared = old[0] | spared[0], old[1] | spared[1]
        if spared != old:
            known[name] = new[name] = spared
