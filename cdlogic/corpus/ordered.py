"""Deals inputs out to workers, and gives their results back in the order of the inputs."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import partial
from operator import attrgetter
from typing import Any, TypeVar

from cdlogic.api.forest import Forest
from cdlogic.api.grammar import Grammar
from cdlogic.corpus.interrupts import interruptible
from cdlogic.corpus.workers import Finished, Task, Workers
from cdlogic.errors import CdlogicError, InputError
from cdlogic.suites.handles import result_or_error

_Input = TypeVar("_Input")

LOOK_AHEAD = 256
"""For each worker, how many inputs may be read beyond the first that has no result yet."""
_LARGEST_BATCH = 64
# Neighbours in a corpus are alike, so a worker that gets a long stretch repeats less work.
_BATCH_SECONDS = 1.0
_COUNT = attrgetter("count")


def parse_all(
    grammar: Grammar,
    sentences: Iterable[str],
    keep: Callable[[Forest], Any] = _COUNT,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Generator[tuple[str, Any], None, None]:
    """Parse many sentences, lazily and in order, in one process or several.

    Args:
        grammar: What each worker gets, once.
        sentences: They are read as they are needed.
        keep: What to take from each forest; by default, the count. A forest and its trees stay in
            their worker, so with several jobs this must return something that can be pickled, such
            as a residue, or a tree's structure, MRS or derivation. A TDL
            structure unpickles only in the process that holds its `Grammar`. If a residue's
            `groups` and `conflicts` are slow to find and `keep` has not read them, reading them
            later is a `LimitError`.
        jobs: How many processes to use.
        scheduler: In place of `jobs`, the address of a Dask scheduler.

    Returns:
        Each sentence with `keep(forest)`, or with the `CdlogicError` that stopped it.

    Raises:
        InputError: As for `run_each`.
        TypeError: If `sentences` is one string, or what `keep` returns cannot be pickled.

    >>> import cdlogic
    >>> list(parse_all(cdlogic.load("fr"), ["le pilote ferme la porte", "porte le"]))
    [('le pilote ferme la porte', 2), ('porte le', 0)]
    """
    if isinstance(sentences, str):
        raise TypeError("parse_all takes many sentences; for one, use Grammar.parse")
    return run_each(grammar, partial(_parse, keep), sentences, jobs=jobs, scheduler=scheduler)


def _parse(keep: Callable[[Forest], Any], grammar: Grammar, sentence: str) -> Any:
    return keep(grammar.parse(sentence))


def run_each(
    grammar: Grammar,
    task: Callable[[Grammar, _Input], Any],
    inputs: Iterable[_Input | None],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Generator[tuple[_Input, Any], None, None]:
    """Run a function of the grammar on many inputs, lazily and in order.

    After Ctrl-C, all that had finished is given before `KeyboardInterrupt` is raised. Closing the
    generator stops the workers.

    Args:
        grammar: What each worker gets, once.
        task: Called as `task(grammar, input)`. With several jobs, its results are pickled.
        inputs: They are read as they are needed. None among them says that the next has not come
            yet, so that results need not wait for it.
        jobs: How many processes to use.
        scheduler: In place of `jobs`, the address of a Dask scheduler.

    Returns:
        Each input with what `task` returned, or with the `CdlogicError` that it raised.

    Raises:
        InputError: If `jobs` is below 1 or comes with `scheduler`, or the cluster cannot be used.
        TypeError: If a worker's result cannot be pickled.
    """
    if jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    if jobs > 1 and scheduler is not None:
        raise InputError(
            "a run takes a number of jobs or a scheduler, not both",
            hint="A cluster runs as many jobs as it has workers.",
        )
    if jobs == 1 and scheduler is None:
        return _here(grammar, task, iter(inputs))
    return _elsewhere(grammar, task, iter(inputs), jobs, scheduler)


def _here(
    grammar: Grammar, task: Task, inputs: Iterator[_Input | None]
) -> Generator[tuple[_Input, Any], None, None]:
    while True:
        with interruptible():
            given = next((given for given in inputs if given is not None), None)
            if given is None:
                return
            value = result_or_error(task, grammar, given)
        yield given, value


def _elsewhere(
    grammar: Grammar,
    task: Task,
    inputs: Iterator[_Input | None],
    jobs: int,
    scheduler: str | None,
) -> Generator[tuple[_Input, Any], None, None]:
    workers: Workers
    if scheduler is None:
        from cdlogic.corpus.processes import Processes

        workers = Processes(grammar, task, jobs)
    else:
        from cdlogic.corpus.cluster import Cluster

        with interruptible():
            workers = Cluster(grammar, task, scheduler)
    dealer = _Dealer(workers, inputs)
    try:
        yield from dealer.in_order()
    except KeyboardInterrupt:
        dealer.record(workers.stop())
        yield from dealer.leftovers()
        raise
    finally:
        workers.stop()


class _Dealer:
    """Reads inputs a bounded way ahead, submits them in batches, and puts the results in order.

    A batch is sized to take about a second, by the pace of the results so far.
    """

    def __init__(self, workers: Workers, inputs: Iterator[Any]) -> None:
        self._workers = workers
        self._inputs: Iterator[Any] | None = inputs
        self._unreadable: Exception | None = None
        self._read = 0
        self._open: dict[int, Any] = {}  # by position, all that is read and not yet given back
        self._waiting: deque[tuple[int, Any]] = deque()
        self._values: dict[int, Any] = {}
        self._seconds_each = _BATCH_SECONDS

    def in_order(self) -> Iterator[tuple[Any, Any]]:
        while self._inputs or self._open:
            is_starved = self._read_ahead()
            self._deal()
            while (first := self._read - len(self._open)) in self._values:
                yield self._give(first)
            if self._open:
                with interruptible():
                    self._workers.wait(0 if is_starved else 1)
                finished, again = self._workers.collect()
                self.record(finished)
                self._waiting.extendleft(reversed(again))
        if self._unreadable:
            raise self._unreadable

    def record(self, finished: list[Finished]) -> None:
        for position, value, seconds in finished:
            if position in self._open:
                self._values[position] = value
                self._seconds_each += (seconds - self._seconds_each) / 8

    def leftovers(self) -> Iterator[tuple[Any, Any]]:
        """All that has finished, in order, though some inputs before it have not."""
        for position in sorted(self._values):
            yield self._give(position)

    def _give(self, position: int) -> tuple[Any, Any]:
        value = self._values.pop(position)
        if isinstance(value, Exception) and not isinstance(value, CdlogicError):
            raise value
        return self._open.pop(position), value

    def _read_ahead(self) -> bool:
        """Whether it stopped at an input that has not come yet."""
        size = self._workers.size
        while (
            self._inputs
            and len(self._open) < LOOK_AHEAD * size
            and len(self._waiting) < 2 * self._batch_size() * size
        ):
            try:
                with interruptible():
                    given = next(self._inputs)
            except StopIteration:
                self._inputs = None
            except Exception as error:  # what came before it is still answered, as with one job
                self._inputs, self._unreadable = None, error
            else:
                if given is None:
                    return True
                self._open[self._read] = given
                self._waiting.append((self._read, given))
                self._read += 1
        return False

    def _deal(self) -> None:
        while self._waiting and self._workers.has_room():
            # Batches shrink towards the end, so that the workers finish together.
            share = -(-len(self._waiting) // (2 * self._workers.size))
            count = min(share, self._batch_size())
            self._workers.submit([self._waiting.popleft() for _ in range(count)])

    def _batch_size(self) -> int:
        return max(
            1, int(_BATCH_SECONDS / max(self._seconds_each, _BATCH_SECONDS / _LARGEST_BATCH))
        )
