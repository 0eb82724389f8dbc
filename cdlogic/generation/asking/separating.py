"""Finds the conditions on a forest that sort some readings as their meanings do.

They are the leaves of a decision tree over the readings' facts. So whatever the witnesses were,
each reading of the forest meets exactly one.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cdlogic.forest import facts as kinds
from cdlogic.forest.facts import Fact
from cdlogic.forest.narrowing import Claim
from cdlogic.forest.placed import Span


class Separation(NamedTuple):
    """For each class of readings, the claims of which they meet one."""

    cases: list[list[Claim]]

    @property
    def size(self) -> int:
        return sum(map(len, self.cases))

    def class_of(self, facts: frozenset[Fact]) -> int:
        """The class that it gives to a reading with these facts."""
        return next(
            number
            for number, case in enumerate(self.cases)
            for having, lacking in case
            if facts.issuperset(having) and facts.isdisjoint(lacking)
        )


class Separator:
    """Makes decision trees for some readings. A set of those is an integer, with a bit for each."""

    def __init__(self, readings: Sequence[frozenset[Fact]]) -> None:
        holders: dict[Fact, int] = defaultdict(int)
        for number, facts in enumerate(readings):
            for fact in facts:
                holders[fact] |= 1 << number
        self._all = (1 << len(readings)) - 1
        self._facts: dict[int, list[Fact]] = defaultdict(list)
        for fact in sorted(holders):
            if holders[fact] != self._all:
                self._facts[holders[fact]].append(fact)

    def separation(self, classes: Sequence[int], word: Span, most: int) -> Separation | None:
        """The claims for readings of these classes, from 0. None if more than `most` are needed.

        Of facts that serve equally, one is taken that is near the `word` in question: it is the
        likeliest to hold for the readings that were not seen.
        """
        members = [0] * (max(classes) + 1)
        for number, own in enumerate(classes):
            members[own] |= 1 << number
        nearest = {
            holders: min((_distance(fact, word), fact) for fact in facts)
            for holders, facts in self._facts.items()
        }
        ordered = sorted(nearest, key=nearest.__getitem__)
        found = Separation([[] for _ in members])
        pending = [(self._all, Claim())]
        while pending:
            here, claim = pending.pop()
            present = [each & here for each in members if each & here]
            if len(present) == 1:
                found.cases[next(n for n, each in enumerate(members) if each & here)].append(claim)
                continue
            splits = {h & here: h for h in reversed(ordered) if 0 != h & here != here}
            if not splits or found.size + len(pending) + 2 > most:
                return None
            _, (_, fact), part = min(
                (round(_disorder(present, part) + _disorder(present, ~part), 6), nearest[h], part)
                for part, h in splits.items()
            )
            pending.append((here & ~part, claim._replace(lacking=(*claim.lacking, fact))))
            pending.append((part, claim._replace(having=(*claim.having, fact))))
        return found


def _distance(fact: Fact, word: Span) -> tuple[bool, int, bool, int]:
    ends = (*fact.span, *(fact.detail if fact.kind == kinds.PART else ()))
    gap = min(abs(end - vertex) for end in ends for vertex in word)
    return bool(fact.address), gap, fact.span != word, fact.end - fact.start


def _disorder(classes: list[int], part: int) -> float:
    """The entropy of the classes within a part, times its size."""
    sizes = [size for each in classes if (size := (each & part).bit_count())]
    total = sum(sizes)
    return sum([size * math.log(total / size) for size in sizes])
