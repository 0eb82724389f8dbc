"""Goes through a forest's readings, unless that would never end."""

import time
from collections.abc import Iterator
from typing import Protocol, TypeVar

from cdlogic.display.counts import readings_text
from cdlogic.errors import LimitError

_SAMPLE = 16
# The pace of a sample is rough, so only a clear miss is refused before the time is up.
_MARGIN = 4
_Tree = TypeVar("_Tree", covariant=True)


class _Listable(Protocol[_Tree]):
    """A forest, as far as its readings can be had by number."""

    @property
    def count(self) -> int: ...

    def __getitem__(self, index: int, /) -> _Tree: ...


def listed(
    forest: _Listable[_Tree],
    most: int | None,
    seconds: float,
    option: str,
    order: Iterator[_Tree] | None = None,
) -> Iterator[_Tree]:
    """The first `most` readings, or all, by number or in `order`. `option` asks for fewer.

    What the caller does with a reading counts towards `seconds`. Waiting for a pager does not.
    """
    wanted = forest.count if most is None else min(most, forest.count)
    started = time.thread_time()
    for done in range(wanted):
        spent = time.thread_time() - started
        if done == 1:  # the first reading pays for imports
            first = spent
        is_hopeless = (
            done > _SAMPLE
            and spent > first
            and wanted > _MARGIN * seconds * (done - 1) / (spent - first)
        )
        if is_hopeless or spent > seconds:
            raise LimitError(
                f"listing {readings_text(wanted)} would take over {seconds:g} seconds",
                hint=f"Ask for fewer with {option}, or raise the limit with --max-seconds.",
            )
        yield forest[done] if order is None else next(order)
