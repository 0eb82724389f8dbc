"""A network of quasi-trees as its user sees it: words and links."""

from collections import Counter
from collections.abc import Iterable, Iterator

import attrs

from cdlogic.forest.levels import LEVELS
from cdlogic.quasitrees.arcs import Arc, Arcs
from cdlogic.quasitrees.model import LevelNode, Unnamed, WordSlot


@attrs.frozen
class Projection:
    """One lexical alternative of a word, and what may stand above it.

    Attributes:
        name: The name of the alternative, such as that of its entry.
        lexical: Its category.
        phrasal: The phrases that it may project. While it is alive, only those still possible.
        propositional: Likewise, the phrases that may take its projection.
        alive: Whether propagation has left it.
        reason: Why it was removed, or None.
    """

    name: str
    lexical: LevelNode
    phrasal: tuple[LevelNode, ...]
    propositional: tuple[LevelNode, ...]
    alive: bool
    reason: str | None


@attrs.frozen
class QuasiTree:
    """The unary quasi-tree of one word: all that the word may be, at three levels.

    Attributes:
        form: The word as it is written.
        start: The vertex of the lattice at which it starts, from 0.
        end: The vertex at which it ends.
        alternatives: A `Projection` for each lexical alternative, removed ones included.
    """

    form: str
    start: int
    end: int
    alternatives: tuple[Projection, ...]

    @property
    def alive(self) -> tuple[Projection, ...]:
        """The alternatives that propagation has left."""
        return tuple(each for each in self.alternatives if each.alive)


@attrs.frozen
class Link:
    """Two alternatives of neighbouring words that can still stand side by side.

    Attributes:
        left: The index of the first word, and that of its alternative.
        right: The same for the second word.
    """

    left: tuple[int, int]
    right: tuple[int, int]


class NetworkReport:
    """Turns arcs into the `QuasiTree`s and `Link`s that users see."""

    def __init__(self, arcs: Arcs) -> None:
        self.arcs = arcs
        self._grouped: dict[WordSlot, list[list[Arc]]] = {}
        self._words: dict[WordSlot, QuasiTree] = {}

    def update(self, changed: Iterable[WordSlot]) -> None:
        """Make the quasi-trees of these words, which are new or whose arcs have changed."""
        of_slot = self.arcs.of_slot
        for slot in sorted(changed, key=lambda slot: self.arcs.ranks[slot]):
            groups: dict[tuple[str, str], list[Arc]] = {}
            for arc in of_slot[slot]:
                groups.setdefault((arc.option.name, str(arc.branch.nodes[0])), []).append(arc)
            self._grouped[slot] = list(groups.values())
            alternatives = tuple(map(_projection, groups.values()))
            self._words[slot] = QuasiTree(slot.form, slot.start, slot.end, alternatives)

    @property
    def words(self) -> tuple[QuasiTree, ...]:
        return tuple(self._words.values())

    def links(self) -> Iterator[Link]:
        living = [
            (slot, (word, rank), alive)
            for word, (slot, groups) in enumerate(self._grouped.items())
            for rank, arcs in enumerate(groups)
            if (alive := [arc for arc in arcs if not arc.removed])
        ]
        leaving: dict[int, list[tuple[tuple[int, int], int]]] = {}
        for slot, place, alive in living:
            leaving.setdefault(slot.start, []).append((place, sum(a.valence.kind for a in alive)))
        for slot, place, alive in living:
            for other, kinds in leaving.get(slot.end, ()):
                if any(arc.valence.followers & kinds for arc in alive):
                    yield Link(place, other)


def _distinct(nodes: Iterable[LevelNode]) -> tuple[LevelNode, ...]:
    """A node that is not known is shown only if none is."""
    distinct = {str(node): node for node in nodes}.values()
    return tuple([node for node in distinct if not isinstance(node, Unnamed)] or distinct)


def _projection(arcs: list[Arc]) -> Projection:
    alive = [arc for arc in arcs if not arc.removed]
    lexical, phrasal, propositional = (
        _distinct(arc.branch.nodes[level] for arc in alive or arcs) for level in range(len(LEVELS))
    )
    # The reason that goes for most of its branches. If some could be preceded, that is not it.
    reasons = Counter(arc.removed for arc in arcs).most_common()
    later = [each for each in reasons if not (each[0] or "").endswith("can precede it")]
    reason = None if alive else (later or reasons)[0][0]
    return Projection(arcs[0].option.name, lexical[0], phrasal, propositional, bool(alive), reason)
