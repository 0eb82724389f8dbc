"""The progress bar. A short run never starts it, and so never imports its library."""

import sys
import time
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TypeVar

_Item = TypeVar("_Item")
_QUIET_SECONDS = 1.0


def tracked(items: Iterable[_Item], total: int | None) -> Iterator[_Item]:
    """The items, under a progress bar from the moment that they have taken a second."""
    started = time.monotonic()
    remaining = iter(items)
    for done, item in enumerate(remaining):
        if time.monotonic() - started > _QUIET_SECONDS:
            yield from _with_bar(chain([item], remaining), done, total)
            return
        yield item


def _with_bar(items: Iterator[_Item], done: int, total: int | None) -> Iterator[_Item]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    # Results pass through the bar's console only if they share its terminal.
    with Progress(
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    ) as progress:
        task = progress.add_task("", total=total, completed=done)
        for item in items:
            yield item
            progress.advance(task)
