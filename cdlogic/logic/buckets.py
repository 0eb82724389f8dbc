"""The order in which to sum variables out, worked out from the scopes of the factors alone.

To sum a variable out, the factors that mention it are put in a *bucket* and multiplied. The sum
is a new factor, a *message*, on their other variables, which are now all related. The cost grows
with the size of the buckets, and finding the best order is NP-hard, so this takes the usual greedy
one: next comes the variable whose message relates the fewest pairs that were unrelated (min-fill).
"""

import heapq
from collections.abc import Collection, Hashable, Iterator, Sequence
from typing import NamedTuple

from cdlogic.limits import Deadline

# Past this many neighbours, counting the unrelated pairs costs more than it tells.
_MOST_NEIGHBOURS_EXAMINED = 32
# A factor wider than this is small only because of its shape, like a clause.
WIDE_SCOPE = 8
_SMALL_BUCKET = 4


class Bucket(NamedTuple):
    """One step of an elimination: the factors to multiply, and the variables to sum out."""

    inputs: list[int]
    """Factors, by number. The message of bucket k is numbered k after the last given factor."""
    summed: list[int]
    """The variables that no other factor mentions, in rising order."""
    passed_on: list[int]
    """The scope of the message, in rising order."""


def independent_parts(scopes: Sequence[Collection[Hashable]]) -> list[list[int]]:
    """The numbers of the `scopes`, in groups that share no variable."""
    users: dict[Hashable, list[int]] = {}
    for number, scope in enumerate(scopes):
        for variable in scope:
            users.setdefault(variable, []).append(number)
    parts = []
    placed = [False] * len(scopes)
    for first in range(len(scopes)):
        if placed[first]:
            continue
        placed[first] = True
        part = [first]
        for number in part:
            for variable in scopes[number]:
                for other in users.pop(variable, ()):
                    if not placed[other]:
                        placed[other] = True
                        part.append(other)
        parts.append(sorted(part))
    return parts


def neighbourly_order(scopes: Sequence[Sequence[int]]) -> tuple[int, ...]:
    """The variables in a depth-first order, in which those of a narrow scope tend to be close."""
    neighbours: dict[int, list[int]] = {variable: [] for scope in scopes for variable in scope}
    for scope in scopes:
        if len(scope) <= WIDE_SCOPE:
            for variable in scope:
                neighbours[variable] += scope
    order: dict[int, None] = {}
    waiting = sorted(neighbours, key=lambda v: (len(neighbours[v]), v), reverse=True)
    while waiting:
        variable = waiting.pop()
        if variable not in order:
            order[variable] = None
            waiting += reversed(neighbours[variable])
    return tuple(order)


def plan(
    scopes: Sequence[Sequence[int]], count: int, keep: Collection[int], deadline: Deadline
) -> Iterator[Bucket]:
    """Buckets that sum out those of `count` variables that are in `scopes` but not in `keep`."""
    return _Planner(scopes, count, keep).buckets(deadline)


class _Planner:
    """Plays an elimination through on scopes alone, taking the cheapest variable each time."""

    def __init__(self, scopes: Sequence[Sequence[int]], count: int, keep: Collection[int]) -> None:
        self._scopes = list(scopes)
        self._keep = keep
        self._users: list[set[int]] = [set() for _ in range(count)]
        # Bit masks, each with its own variable: sets would be quadratic for a wide clause.
        self._related = [0] * count
        self._wide = {number for number, scope in enumerate(scopes) if len(scope) > WIDE_SCOPE}
        for number, scope in enumerate(scopes):
            self._enter(number, scope, 0)
        # Each given factor is filed under its rarest variable, so that hubs have short lists.
        self._filed: dict[int, list[int]] = {}
        for number, scope in enumerate(scopes):
            if number not in self._wide:
                rarest = min(scope, key=lambda variable: len(self._users[variable]))
                self._filed.setdefault(rarest, []).append(number)

    def _enter(self, number: int, scope: Sequence[int], gone: int) -> None:
        mask = 0
        for variable in scope:
            mask |= 1 << variable
        for variable in scope:
            self._users[variable].add(number)
            self._related[variable] = (self._related[variable] | mask) & ~gone

    def _cost(self, variable: int) -> tuple[int, int, int]:
        related = self._related
        neighbours = rest = related[variable]
        degree = neighbours.bit_count()
        if degree > _MOST_NEIGHBOURS_EXAMINED:
            return degree * degree, degree, len(self._users[variable])
        unrelated = 0
        while rest:
            other = rest.bit_length() - 1
            rest ^= 1 << other
            unrelated += degree - (neighbours & related[other]).bit_count()
        return unrelated, degree, len(self._users[variable])

    def buckets(self, deadline: Deadline) -> Iterator[Bucket]:
        # Among equals the latest entry wins, so that work goes on where it left off.
        current = {
            variable: (self._cost(variable), 0, variable)
            for variable, users in enumerate(self._users)
            if users and variable not in self._keep
        }
        heap = sorted(current.values())
        while current:
            entry = heapq.heappop(heap)
            if current.get(entry[2]) is not entry:
                continue
            deadline.check()
            bucket = self._take(entry[2])
            for variable in bucket.summed:
                del current[variable]
            for variable in bucket.passed_on:
                if variable in current:
                    entry = current[variable] = (self._cost(variable), -len(self._scopes), variable)
                    heapq.heappush(heap, entry)
            yield bucket

    def _take(self, chosen: int) -> Bucket:
        scopes, users = self._scopes, self._users
        inputs = set(users[chosen])
        scope = {variable for number in inputs for variable in scopes[number]}
        message = len(scopes)
        if not self._wide.isdisjoint(inputs):
            self._wide.add(message)
        elif len(scope) > _SMALL_BUCKET:
            # A constraint that adds no variable to a dense bucket can only prune it.
            inputs.update(
                number
                for variable in scope
                for number in self._filed.get(variable, ())
                if number in users[variable] and scope.issuperset(scopes[number])
            )
        for number in inputs:
            for variable in scopes[number]:
                users[variable].remove(number)
        bucket = Bucket(sorted(inputs), [], [])
        gone = 0
        for variable in sorted(scope):
            if users[variable] or variable in self._keep:
                bucket.passed_on.append(variable)
            else:
                bucket.summed.append(variable)
                gone |= 1 << variable
        scopes.append(bucket.passed_on)
        self._enter(message, bucket.passed_on, gone)
        return bucket
