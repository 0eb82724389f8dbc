"""Reads each word's valence off a skeleton: its neighbours, and what it needs further off.

Sets are ints. A set of words has bit `n + 1` for word n, and bit 0 for the edge of the sentence.
A *group* is a set of words, such as the verbs; a set of groups has one bit for each.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from operator import or_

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
        # Many steps differ only in their second node, and are dealt with together.
        self._rights: dict[tuple[int, int], list[int]] = defaultdict(list)
        for left, right, made in self.steps:
            self._rights[left, made].append(right)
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
            for (left, made), rights in self._rights.items():
                first[made] |= first[left]
                if avoids[left] & ~avoids[made]:
                    avoids[made] |= avoids[left] & _union(avoids, rights)
                if empty[left]:
                    first[made] |= _union(first, rights)
                    empty[made] = empty[made] or any(map(empty.__getitem__, rights))

    def _spread_down(self) -> None:
        empty, first, avoids = self._empty, self._first, self.avoids
        follow, to_left, to_right = self._follow, self.avoids_before, self.avoids_after
        bundles = []
        for (left, made), rights in reversed(self._rights.items()):
            follow[left] |= _union(first, rights)
            may_end = any(map(empty.__getitem__, rights))
            bundles.append((left, made, rights, may_end, _union(avoids, rights)))
        handed: list[object] = [None] * len(bundles)  # what each had from above the last time
        before = None
        while before != (after := (follow.copy(), to_left.copy(), to_right.copy())):
            before = after
            for number, (left, made, rights, may_end, spared) in enumerate(bundles):
                above = followers, on_left, on_right = follow[made], to_left[made], to_right[made]
                if above == handed[number]:
                    continue
                handed[number] = above
                if may_end:
                    follow[left] |= followers
                to_left[left] |= on_left
                to_right[left] |= on_right & spared
                on_left &= avoids[left]
                for right in rights:
                    follow[right] |= followers
                    to_left[right] |= on_left
                    to_right[right] |= on_right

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


def _union(sets: list[int], nodes: list[int]) -> int:
    return reduce(or_, map(sets.__getitem__, nodes))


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
