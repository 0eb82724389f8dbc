"""The distinct word sequences of a generated forest, lazily and without listing its trees."""

from collections.abc import Callable, Hashable, Iterator
from typing import Generic, TypeVar

from cdlogic.forest.edges import Edge, bottom_up, rule_of
from cdlogic.forest.ranking.uniform import with_one_inside
from cdlogic.limits import Deadline, Limits

_Word = TypeVar("_Word", bound=Hashable)


class _Stream(Generic[_Word]):
    """The distinct items of an iterator, which several readers may go through at their own pace."""

    def __init__(self, source: Iterator[tuple[_Word, ...]]) -> None:
        self._source = source
        self._items: list[tuple[_Word, ...]] = []
        self._seen: set[tuple[_Word, ...]] = set()

    def __iter__(self) -> Iterator[tuple[_Word, ...]]:
        rank = 0
        while rank < len(self._items) or self._grew():
            yield self._items[rank]
            rank += 1

    def _grew(self) -> bool:
        for item in self._source:
            if item not in self._seen:
                self._seen.add(item)
                self._items.append(item)
                return True
        return False


def word_sequences(
    goal: Edge,
    word_of: Callable[[Edge], _Word],
    limits: Limits,
    deadline: Deadline,
    is_wanted: Callable[[tuple[_Word, ...]], bool] | None = None,
) -> Iterator[tuple[_Word, ...]]:
    """Each distinct sequence of words below a counted goal. `word_of` reads an edge with tokens.

    With `is_wanted`, a phrase's sequence that fails it is dropped, with all that would hold it.
    """
    order = bottom_up(goal)
    if not all(isinstance(edge.inside, int) for edge in order) and goal.steps:
        # With formulas, a derivation may have no model though each of its steps has some.
        goal = with_one_inside(order, limits, deadline)[-1]
    streams: dict[Edge, _Stream[_Word]] = {}

    def stream(edge: Edge) -> _Stream[_Word]:
        if edge not in streams:
            found = sequences(edge)
            streams[edge] = _Stream(filter(is_wanted, found) if is_wanted else found)
        return streams[edge]

    def sequences(edge: Edge) -> Iterator[tuple[_Word, ...]]:
        if edge.use is not None:
            yield (word_of(edge),) if edge.tokens else ()
            return
        for left, right, _ in edge.steps:
            assert right
            if left is None or left.use is not None:
                yield from stream(right)
                continue
            is_leftward = rule_of(left).leftward
            for found in stream(left):
                for more in stream(right):
                    yield more + found if is_leftward else found + more

    return iter(stream(goal))
