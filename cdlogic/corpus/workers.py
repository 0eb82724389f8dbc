"""What a run asks of its workers, wherever they are."""

import pickle
import time
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from cdlogic.api.grammar import Grammar
from cdlogic.errors import CdlogicError
from cdlogic.suites.handles import result_or_error

Task = Callable[[Grammar, Any], Any]
InputBatch = list[tuple[int, Any]]
"""Inputs, each after its position in the run."""


class Finished(NamedTuple):
    """A worker's answer to the input at `position` in the run, and how long it took."""

    position: int
    value: Any
    """What the task returned, or the exception that it raised."""
    seconds: float = 0.0


class Workers(Protocol):
    """A pool that runs one task on batches of inputs: local processes, or a Dask cluster."""

    @property
    def size(self) -> int:
        """How many inputs can be worked on at once."""

    def has_room(self) -> bool: ...

    def submit(self, batch: InputBatch) -> None: ...

    def wait(self, seconds: float) -> None:
        """Until there is news. It changes nothing, so it is safe to interrupt."""

    def collect(self) -> tuple[list[Finished], InputBatch]:
        """What has finished, and what must be submitted again since its worker died."""

    def stop(self) -> list[Finished]:
        """Ends all the work, and gives what had finished. It may be called again."""


def attempt(task: Task, grammar: Grammar, position: int, given: Any) -> Finished:
    """Runs the task in a worker. Any exception becomes its value, to be dealt with by the run."""
    started = time.perf_counter()
    try:
        value = result_or_error(task, grammar, given)
    except Exception as error:
        error.add_note(f"In a worker:\n{traceback.format_exc()}")
        value = error
    return Finished(position, value, time.perf_counter() - started)


def sealed(finished: Finished, dumps: Callable[[Any], bytes]) -> Finished:
    """The answer with its value pickled apart, so that one that cannot travel fails no other."""
    try:
        return finished._replace(value=dumps(finished.value))
    except Exception as error:
        return finished._replace(value=dumps(_unsent(finished.value, error)))


def opened(finished: Finished) -> Finished:
    """Undoes `sealed`. A value that cannot be unpickled becomes a `TypeError`."""
    try:
        return finished._replace(value=pickle.loads(finished.value))
    except Exception as error:
        return finished._replace(value=_unsent(None, error))


def _unsent(value: object, reason: Exception) -> TypeError:
    what = f"its error {value!r}" if isinstance(value, Exception) else "its result"
    return TypeError(f"a worker cannot send {what} back: {reason}")


def died(position: int, how: str) -> Finished:
    """The answer for an input whose worker died on it."""
    hint = "If it ran out of memory, lower --max-megabytes or run fewer jobs."
    return Finished(position, CdlogicError(f"its worker died ({how})", hint=hint))
