"""Reads each word's valence off a skeleton: its neighbours, and what it needs further off.

Sets are ints. A set of words has bit `n + 1` for word n, and bit 0 for the edge of the sentence.
A *group* is a set of words, such as the verbs; a set of groups has one bit for each.
"""

from collections.abc import Sequence

from cdlogic.grammar.outline.skeleton import Skeleton
from cdlogic.grammar.outline.table import BOUNDARY, Valence

SkeletonSteps = Sequence[tuple[int, int, int]]


class SkeletonFacts:
    """The FIRST and FOLLOW sets of a skeleton's nodes, and the groups that each can do without.

    A word *needs* a group if no sentence with that word can do without it. `offers` has the groups
    that each word is in, and `all_groups` the set of them all.
    """

    def __init__(self, skeleton: Skeleton, offers: Sequence[int], all_groups: int) -> None:
        self._offers = offers
        self._all = all_groups
        size = len(skeleton.kinds)
        self.steps = useful_steps(skeleton.surface_steps(), skeleton.roots)
        self._roots = skeleton.roots
        # The nodes that the skeleton starts with, other than words, cover nothing.
        self._empty = [False] * size
        self.avoids = [0] * size
        """The groups that a node can do without."""
        for node in (node for nodes in skeleton.starts for node in nodes):
            self._empty[node], self.avoids[node] = True, all_groups
        self._first = [0] * size
        for word, groups in enumerate(offers):
            self._first[word], self.avoids[word] = 2 << word, all_groups & ~groups
        self._spread_up()
        self._follow = [0] * size
        self.avoids_before = [0] * size
        """The groups that a sentence can do without to the left of a node."""
        self.avoids_after = [0] * size
        for root in skeleton.roots:
            self._follow[root] = BOUNDARY
            self.avoids_before[root] = self.avoids_after[root] = all_groups
        self._spread_down()

    def _spread_up(self) -> None:
        empty, first, avoids = self._empty, self._first, self.avoids
        before = None
        while before != (after := (empty.copy(), first.copy(), avoids.copy())):
            before = after
            for left, right, made in self.steps:
                first[made] |= first[left]
                avoids[made] |= avoids[left] & avoids[right]
                if empty[left]:
                    first[made] |= first[right]
                    empty[made] = empty[made] or empty[right]

    def _spread_down(self) -> None:
        empty, first, avoids = self._empty, self._first, self.avoids
        follow, to_left, to_right = self._follow, self.avoids_before, self.avoids_after
        before = None
        while before != (after := (follow.copy(), to_left.copy(), to_right.copy())):
            before = after
            for left, right, made in reversed(self.steps):
                follow[left] |= first[right] | follow[made] if empty[right] else first[right]
                follow[right] |= follow[made]
                to_left[left] |= to_left[made]
                to_left[right] |= to_left[made] & avoids[left]
                to_right[left] |= to_right[made] & avoids[right]
                to_right[right] |= to_right[made]

    def openers(self) -> int:
        """The words that can start a sentence."""
        words = 0
        for root in self._roots:
            words |= self._first[root]
        return words

    def valences(self) -> list[Valence]:
        return [
            Valence(
                2 << word,
                self._follow[word],
                offers,
                self._all & ~self.avoids_before[word],
                self._all & ~self.avoids_after[word],
            )
            for word, offers in enumerate(self._offers)
        ]


def useful_steps(steps: SkeletonSteps, roots: Sequence[int]) -> SkeletonSteps:
    """The steps that lead to a root."""
    making: dict[int, list[int]] = {}
    for left, right, made in steps:
        making.setdefault(made, []).extend((left, right))
    useful, pending = set(roots), list(roots)
    while pending:
        parts = set(making.get(pending.pop(), ())) - useful
        useful |= parts
        pending += parts
    return [step for step in steps if step[2] in useful]
