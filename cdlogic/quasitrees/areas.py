"""The ambiguous areas of a sentence, and the lowest phrase at which each is settled."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import attrs

from cdlogic.forest.levels import LEVELS, PHRASAL, PROPOSITIONAL
from cdlogic.quasitrees.arcs import Arc, Arcs
from cdlogic.quasitrees.model import Covers, LevelNode, Unnamed


@attrs.frozen
class Area:
    """A run of neighbouring words that are still ambiguous.

    Attributes:
        words: The indices of its words.
        level: The lowest level at which the ambiguity is gone, or None.
        nodes: Each word's node at that level. Above the lexical level, it is that of the lowest
            phrase that covers them all in every model.
    """

    words: tuple[int, ...]
    level: str | None
    nodes: tuple[LevelNode, ...]


def areas_of(arcs: Arcs, alternatives: Sequence[int], covers: Covers) -> Iterator[Area]:
    """The ambiguous areas, from left to right. `alternatives` says how many each word has left."""
    living = [[arc for arc in each if not arc.removed] for each in arcs.of_slot.values()]
    words = [(index, each[0].slot) for index, each in enumerate(living) if each]
    takers: dict[LevelNode, set[LevelNode]] = defaultdict(set)
    for arc in (arc for each in living for arc in each):
        takers[arc.branch.nodes[PHRASAL]].add(arc.branch.nodes[PROPOSITIONAL])
    runs: list[list[int]] = []
    reach = end = 0
    for rank, (index, slot) in enumerate(words):
        overlaps = slot.start < reach or any(
            s.start < slot.end for _, s in words[rank + 1 : rank + 2]
        )
        reach = max(reach, slot.end)
        if overlaps or alternatives[index] > 1:
            if not runs or slot.start > end:
                runs.append([])
            runs[-1].append(index)
            end = max(end, slot.end)
    for run in runs:
        yield Area(tuple(run), *_settled([living[index] for index in run], takers, covers))


def _settled(
    words: list[list[Arc]], takers: dict[LevelNode, set[LevelNode]], covers: Covers
) -> tuple[str | None, tuple[LevelNode, ...]]:
    slots = [each[0].slot for each in words]
    arcs = [arc for each in words for arc in each]
    # Where the paths of a lattice differ, there is no word by word to agree on.
    is_one_path = all(a.end == b.start for a, b in pairwise(slots))
    for level in range(PROPOSITIONAL):
        nodes = [_only(each if is_one_path else arcs, level) for each in words]
        if None not in nodes:
            return LEVELS[level], tuple(nodes)
    span = slots[0].start, max(slot.end for slot in slots)
    phrase = covers[span] if span in covers else _covering(arcs, takers)
    if phrase is None or isinstance(phrase, Unnamed):
        return None, ()
    return LEVELS[PROPOSITIONAL], (phrase,) * len(words)


def _only(arcs: list[Arc], level: int) -> LevelNode | None:
    first, *others = {arc.branch.nodes[level] for arc in arcs}
    return None if others or isinstance(first, Unnamed) else first


def _covering(arcs: list[Arc], takers: dict[LevelNode, set[LevelNode]]) -> LevelNode | None:
    """The phrase that every word heads or is inside of, with the fewest kinds of phrase below."""
    found: list[tuple[int, int, LevelNode]] = []
    for phrase in dict.fromkeys(node for arc in arcs for node in arc.branch.nodes[PHRASAL:]):
        inside = _inside(phrase, takers)
        outer = [arc for arc in arcs if arc.branch.nodes[PROPOSITIONAL] not in inside]
        if all(arc.branch.nodes[PHRASAL] == phrase for arc in outer) and not _has_two(arcs, outer):
            found.append((len(inside), len(found), phrase))
    return min(found)[2] if found else None


def _inside(phrase: LevelNode, takers: dict[LevelNode, set[LevelNode]]) -> set[LevelNode]:
    """The phrase, and those that can end up nowhere else: all but what has a way out of it."""
    tops = {
        taker for each in takers.values() for taker in each if takers.get(taker, {taker}) == {taker}
    }
    outside = tops - {phrase}
    while more := {p for p, each in takers.items() if each & outside} - outside - {phrase}:
        outside |= more
    return {phrase, *takers} - outside


def _has_two(arcs: list[Arc], heads: Iterable[Arc]) -> bool:
    """Whether some model has two of these heads, and so two phrases side by side."""
    heads = set(heads)
    after_head: dict[int, int] = defaultdict(int)  # by vertex, the kinds that may come after one
    for arc in arcs:
        follows = after_head[arc.slot.start] & arc.valence.kind
        if follows and arc in heads:
            return True
        if follows or arc in heads:
            after_head[arc.slot.end] |= arc.valence.followers
    return False
