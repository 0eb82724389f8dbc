"""A network of quasi-trees as its user sees it: words, links and ambiguous areas."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

import attrs

from cdlogic.analysis.quasitrees.arcs import Arc, Arcs
from cdlogic.analysis.quasitrees.model import LEVELS, Node, Slot, Unnamed


@attrs.frozen
class Projection:
    """One lexical alternative and what may stand above it. While it is alive, only what is."""

    name: str
    lexical: Node
    phrasal: tuple[Node, ...]
    propositional: tuple[Node, ...]
    alive: bool
    reason: str | None
    """Why it was removed."""


@attrs.frozen
class QuasiTree:
    form: str
    start: int
    end: int
    alternatives: tuple[Projection, ...]

    @property
    def alive(self) -> tuple[Projection, ...]:
        return tuple(each for each in self.alternatives if each.alive)


@attrs.frozen
class Link:
    """Two alternatives that can still stand side by side, each as (word, alternative) indices."""

    left: tuple[int, int]
    right: tuple[int, int]


@attrs.frozen
class Area:
    """Neighbouring words that are still ambiguous.

    `level` is the lowest at which each has one node left, or None; `nodes` has those nodes.
    """

    words: tuple[int, ...]
    level: str | None
    nodes: tuple[Node, ...]


class Report:
    def __init__(self, arcs: Arcs) -> None:
        self._arcs = arcs
        self._grouped: dict[Slot, dict[tuple[str, str], list[Arc]]] = {s: {} for s in arcs.slots}
        for arc in arcs.all:
            key = (arc.option.name, str(arc.branch.nodes[0]))
            self._grouped[arc.slot].setdefault(key, []).append(arc)
        self.words = tuple(
            QuasiTree(slot.form, slot.start, slot.end, tuple(map(_projection, groups.values())))
            for slot, groups in self._grouped.items()
        )

    def links(self) -> Iterator[Link]:
        living = [
            (slot, (word, rank), alive)
            for word, (slot, groups) in enumerate(self._grouped.items())
            for rank, arcs in enumerate(groups.values())
            if (alive := [arc for arc in arcs if not arc.removed])
        ]
        leaving: dict[int, list[tuple[tuple[int, int], int]]] = {}
        for slot, place, alive in living:
            leaving.setdefault(slot.start, []).append((place, sum(a.profile.kind for a in alive)))
        for slot, place, alive in living:
            for other, kinds in leaving.get(slot.end, ()):
                if any(arc.profile.followers & kinds for arc in alive):
                    yield Link(place, other)

    def areas(self) -> Iterator[Area]:
        living = [(index, word) for index, word in enumerate(self.words) if word.alive]
        run: list[int] = []
        end = 0
        for index, word in living:
            rivals = [w for _, w in living if w.start < word.end and word.start < w.end]
            if len(rivals) == 1 and len(word.alive) == 1:
                continue
            if run and word.start > end:
                yield self._area(run)
                run = []
            run.append(index)
            end = max(end, word.end)
        if run:
            yield self._area(run)

    def _area(self, indices: list[int]) -> Area:
        words = [self.words[index] for index in indices]
        # Where the paths of a lattice differ, there is no word by word to agree on.
        one_path = all(a.end == b.start for a, b in pairwise(words))
        for level in LEVELS:
            nodes = [
                _distinct(n for each in word.alive for n in _at(each, level)) for word in words
            ]
            if not one_path:
                nodes = [_distinct(node for each in nodes for node in each)] * len(words)
            if all(len(each) == 1 and not isinstance(each[0], Unnamed) for each in nodes):
                return Area(tuple(indices), level, tuple(each[0] for each in nodes))
        return Area(tuple(indices), None, ())


def _at(projection: Projection, level: str) -> tuple[Node, ...]:
    return (projection.lexical,) if level == "lexical" else getattr(projection, level)


def _distinct(nodes: Iterable[Node]) -> tuple[Node, ...]:
    return tuple({str(node): node for node in nodes}.values())


def _projection(arcs: list[Arc]) -> Projection:
    alive = [arc for arc in arcs if not arc.removed]
    lexical, phrasal, propositional = (
        _distinct(arc.branch.nodes[level] for arc in alive or arcs) for level in range(len(LEVELS))
    )
    # The reason that goes for most of its branches.
    reason = None if alive else Counter(arc.removed for arc in arcs).most_common(1)[0][0]
    return Projection(arcs[0].option.name, lexical[0], phrasal, propositional, bool(alive), reason)
