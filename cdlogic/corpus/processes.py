"""Workers that are processes on this machine.

Each has its own pipe and answers input by input, so a death is laid at the right input's door.
The standard library's pools either hang or give up the whole run when a worker is killed.
"""

import gc
import multiprocessing
import signal
import sys
from collections import deque
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.reduction import ForkingPickler
from typing import TYPE_CHECKING, Any, NamedTuple

from cdlogic.api.grammar import Grammar
from cdlogic.corpus.workers import Finished, InputBatch, Task, attempt, died, opened, sealed

if TYPE_CHECKING:
    from cdlogic.corpus.parcel import Parcel

START_METHOD = "fork" if "fork" in multiprocessing.get_all_start_methods() else "spawn"


class _Worker(NamedTuple):
    """A child process, our end of its pipe, and the inputs that it has yet to answer, in order."""

    process: multiprocessing.Process
    pipe: Connection
    unanswered: deque[tuple[int, Any]]


class Processes:
    """The `Workers` of `--jobs`: up to `size` child processes, started as they are needed.

    They inherit the grammar by fork, or are sent it as a `Parcel` where there is no fork.
    """

    def __init__(self, grammar: Grammar, task: Task, size: int) -> None:
        self.size = size
        self._task = task
        self._lock = grammar._lock
        self._workers: list[_Worker] = []
        self._grammar: Grammar | Parcel = grammar
        if START_METHOD != "fork":
            from cdlogic.corpus.parcel import pack

            self._grammar = pack(grammar)

    def has_room(self) -> bool:
        return len(self._busy()) < self.size

    def submit(self, batch: InputBatch) -> None:
        """Only to an idle worker: with a busy one, both ends could block on a full pipe."""
        for worker in [worker for worker in self._workers if not worker.unanswered]:
            if worker.process.is_alive():
                break
            self._bury(worker)
        else:
            worker = self._start()
        worker.unanswered.extend(batch)
        with suppress(OSError):  # `collect` finds that it has died
            worker.pipe.send(batch)

    def wait(self, seconds: float) -> None:
        if busy := self._busy():
            wait([worker.pipe for worker in busy], seconds)

    def collect(self) -> tuple[list[Finished], InputBatch]:
        finished: list[Finished] = []
        again: InputBatch = []
        for worker in self._busy():
            if not _receive(worker, finished):
                code = self._bury(worker)
                how = f"signal {-code}" if code < 0 else f"exit status {code}"
                finished.append(died(worker.unanswered.popleft()[0], how))
                again += worker.unanswered
        return finished, again

    def stop(self) -> list[Finished]:
        finished: list[Finished] = []
        for worker in self._workers:
            worker.process.kill()
        for worker in list(self._workers):
            _receive(worker, finished)
            self._bury(worker)
        return finished

    def _busy(self) -> list[_Worker]:
        return [worker for worker in self._workers if worker.unanswered]

    def _start(self) -> _Worker:
        context: Any = multiprocessing.get_context(START_METHOD)
        ours, theirs = context.Pipe()
        inherited = [ours, *(w.pipe for w in self._workers)] if START_METHOD == "fork" else []
        arguments = (self._grammar, self._task, theirs, inherited)
        process = context.Process(target=_serve, args=arguments, daemon=True)
        with self._lock:  # or a fork could copy what another thread has half written
            process.start()
        theirs.close()
        self._workers.append(_Worker(process, ours, deque()))
        return self._workers[-1]

    def _bury(self, worker: _Worker) -> int:
        self._workers.remove(worker)
        worker.pipe.close()
        worker.process.join(1)  # its own exit status says more than ours would
        worker.process.kill()
        worker.process.join()
        return worker.process.exitcode or 0


def _receive(worker: _Worker, finished: list[Finished]) -> bool:
    """Takes what the worker has sent, and says whether its pipe is still open."""
    try:
        while worker.unanswered and worker.pipe.poll():
            finished.append(opened(worker.pipe.recv()))
            worker.unanswered.popleft()
    except (EOFError, OSError):
        return False
    return True


def _serve(
    grammar: "Grammar | Parcel", task: Task, pipe: Connection, inherited: list[Connection]
) -> None:
    # A terminal sends Ctrl-C to the workers too, but it is for the run to stop them.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for end in inherited:  # or a worker would not notice that the run has been killed
        end.close()
    if isinstance(grammar, Grammar):
        grammar._lock.release()  # which was held for the fork
    else:
        from cdlogic.corpus.parcel import unpack

        grammar = unpack(grammar)
    gc.freeze()  # a collection would write to the shared grammar's pages, and so copy them
    with suppress(EOFError, OSError):
        while True:
            for position, given in pipe.recv():
                finished = attempt(task, grammar, position, given)
                sys.stdout.flush()  # in case the task printed: a worker ends by being killed
                pipe.send(sealed(finished, lambda value: bytes(ForkingPickler.dumps(value))))
