"""Workers on a Dask cluster. They get the grammar from us, and need none of our files."""

import threading
import time
import uuid
import warnings
from contextlib import suppress
from typing import Any

from cdlogic.api.grammar import Grammar
from cdlogic.corpus.parcel import Parcel, pack, unpack
from cdlogic.corpus.workers import Finished, InputBatch, Task, attempt, died, opened, sealed
from cdlogic.errors import CdlogicError, CdlogicWarning, InputError

try:
    import cloudpickle
    import distributed
except ImportError:
    raise InputError(
        "a run on a cluster needs Dask",
        hint="Install the extra `dask`: pip install '.[dask]' in cdlogic's folder.",
    ) from None

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 5


class _Shipment(distributed.WorkerPlugin):  # type: ignore[misc]
    """A Dask plugin that brings the grammar and the task to a worker, and runs batches there.

    The scheduler gives a plugin to every worker, also one that joins or restarts later.
    """

    def __init__(self, parcel: Parcel, task: Task) -> None:
        self._parcel = parcel
        self._task = task

    def setup(self, worker: Any) -> None:
        # Each thread has its own, so that a slow sentence holds up no other.
        self._grammars: dict[int, Grammar] = {}
        self._is_stopped = False
        self.unsent: dict[int, list[Finished]] = {}
        """By thread, what its latest batch has finished, for a run that is interrupted."""

    def teardown(self, worker: Any) -> None:
        self._is_stopped = True

    def work(self, batch: InputBatch) -> list[Finished]:
        thread = threading.get_ident()
        if thread not in self._grammars:
            self._grammars[thread] = unpack(self._parcel)
        finished = self.unsent[thread] = []
        for position, given in batch:
            if not self._is_stopped:
                done = attempt(self._task, self._grammars[thread], position, given)
                finished.append(sealed(done, cloudpickle.dumps))
        return finished


def _work(name: str, batch: InputBatch) -> list[Finished]:
    shipment: _Shipment = distributed.get_worker().plugins[name]
    return shipment.work(batch)


def _unsent(name: str, dask_worker: Any) -> list[Finished]:
    shipment: _Shipment = dask_worker.plugins[name]
    return [finished for batch in list(shipment.unsent.values()) for finished in batch]


class Cluster:
    """The `Workers` of a Dask cluster, for one run.

    Dask blames a death on all that the worker held, so each suspect is then tried alone.
    """

    def __init__(self, grammar: Grammar, task: Task, address: str) -> None:
        self._name = f"cdlogic-{uuid.uuid4().hex}"
        self._running: dict[Any, InputBatch] = {}
        self._suspects: InputBatch = []
        self._on_trial: int | None = None
        self._news = threading.Event()
        self._is_stopped = False
        shipment = _Shipment(pack(grammar), task)
        try:
            self._client = distributed.Client(
                address, timeout=_SECONDS_TO_CONNECT, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {address}: {error}",
                hint="Give the address that `dask scheduler` prints, such as tcp://HOST:8786.",
            ) from None
        try:
            self._client.register_plugin(shipment, name=self._name)
            self._count_threads()
        except BaseException as error:
            self.stop()
            if not isinstance(error, Exception):
                raise
            hint = "Every worker needs the same versions of Python and cdlogic as this run."
            raise InputError(f"the cluster cannot take the run: {error}", hint=hint) from error
        if not self._threads:
            message = f"the cluster at {address} has no workers, so the run waits for one"
            warnings.warn(CdlogicWarning(message), stacklevel=1)

    def _count_threads(self) -> None:
        self._threads: int = sum(self._client.nthreads().values())
        self._counted_at = time.monotonic()

    @property
    def size(self) -> int:
        return max(1, self._threads)

    def has_room(self) -> bool:
        # Two batches a thread hide the time that a message takes.
        is_calm = not self._suspects and self._on_trial is None
        return is_calm and len(self._running) < 2 * self.size

    def submit(self, batch: InputBatch) -> None:
        future = self._client.submit(_work, self._name, batch, pure=False)
        self._running[future] = batch
        future.add_done_callback(lambda _: self._news.set())

    def wait(self, seconds: float) -> None:
        if self._running:
            self._news.wait(seconds)

    def collect(self) -> tuple[list[Finished], InputBatch]:
        self._news.clear()
        finished: list[Finished] = []
        for future in [future for future in self._running if future.done()]:
            batch = self._running.pop(future)
            try:
                finished += self._result(future)
            except distributed.KilledWorker:
                if self._on_trial is None:
                    self._suspects += batch
                else:
                    finished.append(died(self._on_trial, "on the cluster"))
            self._on_trial = None
        if self._suspects and not self._running:
            self.submit([suspect := self._suspects.pop(0)])
            self._on_trial = suspect[0]
        if time.monotonic() > self._counted_at + _SECONDS_BETWEEN_COUNTS:
            with suppress(OSError):
                self._count_threads()
        return finished, []

    def _result(self, future: Any) -> list[Finished]:
        if future.cancelled():
            raise CdlogicError("the cluster dropped the run", hint="See the scheduler's log.")
        return list(map(opened, future.result()))

    def stop(self) -> list[Finished]:
        if self._is_stopped:
            return []
        self._is_stopped = True
        finished: list[Finished] = []
        # The cluster may be gone, and that must not hide why the run is stopping.
        with suppress(Exception):
            if self._running:
                for unsent in self._client.run(_unsent, self._name, on_error="ignore").values():
                    finished += unsent
            for future in self._running:
                if future.status == "finished":
                    finished += future.result(_SECONDS_TO_CONNECT)
        with suppress(Exception):
            self._client.cancel(list(self._running))
            self._client.unregister_worker_plugin(self._name)
        self._client.close()
        return list(map(opened, finished))
