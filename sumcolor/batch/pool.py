"""Runs many small tasks: in this process, on local processes, or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from functools import partial
from itertools import islice
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, TypeVar

from sumcolor.model.errors import InputError, SumcolorError

Worker = TypeVar("Worker")
Done = TypeVar("Done")

# Enough waiting tasks that no worker idles, and few enough that a stream stays a stream.
TASKS_PER_WORKER = 4
CONNECT_SECONDS = 10


class Pool:
    """Runs tasks in this process, one by one. The subclasses use other processes."""

    def results(
        self, work: Callable[[Worker], Done], tasks: Iterable[Worker]
    ) -> Iterator[tuple[Worker, Done | None]]:
        """Each task with its result, as they finish; None if the task keeps killing workers."""
        return ((task, work(task)) for task in tasks)

    def close(self) -> None:
        """Stop at once, dropping unfinished tasks."""


def open_pool(
    workers: int, scheduler: str | None = None, module: Path | None = None
) -> closing[Pool]:
    """The cluster at `scheduler`, which is sent the file `module`; or else local processes."""
    if scheduler is not None:
        return closing(_Cluster(scheduler, module))
    return closing(Pool() if workers == 1 else _Processes(workers))


class _Processes(Pool):
    def __init__(self, count: int) -> None:
        self._count = count
        self._start()

    def _start(self) -> None:
        # Forking is unsafe once a solver has started threads.
        context = multiprocessing.get_context("spawn")
        workers_end, self._lifeline = context.Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(self._count, context, _become_worker, (workers_end,))

    def results(
        self, work: Callable[[Worker], Done], tasks: Iterable[Worker]
    ) -> Iterator[tuple[Worker, Done | None]]:
        waiting, running = iter(tasks), dict[Future[Done], Worker]()
        while True:
            for task in islice(waiting, TASKS_PER_WORKER * self._count - len(running)):
                running[self._submit(work, task)] = task
            if not running:
                return
            done = wait(running, return_when=FIRST_COMPLETED).done
            if any(map(_lost, done)):
                done = wait(running).done
            suspects = [running.pop(future) for future in done if _lost(future)]
            yield from ((running.pop(f), f.result()) for f in done if not _lost(f))
            # One death fails every running task. Alone, only the guilty one fails again.
            for task in suspects:
                future = self._submit(work, task)
                yield task, None if _lost(future) else future.result()

    def _submit(self, work: Callable[[Worker], Done], task: Worker) -> Future[Done]:
        try:
            return self._executor.submit(work, task)
        except BrokenProcessPool:
            self.close()
            self._start()
            return self._executor.submit(work, task)

    def close(self) -> None:
        self._lifeline.close()
        self._executor.shutdown()


def _lost(future: Future[Any]) -> bool:
    return isinstance(future.exception(), BrokenProcessPool)


def _become_worker(lifeline: Connection) -> None:
    """Leave Ctrl-C and standard output to the parent, and end when it lets go or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)

    def follow_parent() -> None:
        multiprocessing.connection.wait([lifeline])
        os._exit(0)

    threading.Thread(target=follow_parent, daemon=True).start()


class _Cluster(Pool):
    """Dask itself runs a dead worker's tasks again elsewhere, a few times."""

    def __init__(self, address: str, module: Path | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise SumcolorError("a cluster needs Dask: pip install 'sumcolor[cluster]'") from None
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
            self._client.wait_for_workers(1, timeout=6 * CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask cluster with a worker is at {address}: {error}") from None
        # A module of a package cannot be sent alone: the workers must have it installed.
        if module is not None and not module.with_name("__init__.py").exists():
            self._client.upload_file(str(module))

    def results(
        self, work: Callable[[Worker], Done], tasks: Iterable[Worker]
    ) -> Iterator[tuple[Worker, Done | None]]:
        from distributed import KilledWorker, as_completed

        waiting, running = iter(tasks), dict[Any, Worker]()
        room = TASKS_PER_WORKER * max(2, sum(self._client.nthreads().values()))
        finished = as_completed(loop=self._client.loop)
        while True:
            for task in islice(waiting, room - len(running)):
                # A partial hides the task from Dask, which would look inside it for futures.
                future = self._client.submit(partial(work, task), pure=False)
                running[future] = task
                finished.add(future)
            if not running:
                return
            future = next(finished)
            try:
                result = future.result()
            except KilledWorker:
                result = None
            except (CancelledError, OSError) as error:
                raise SumcolorError(f"lost the Dask cluster: {error}") from None
            yield running.pop(future), result

    def close(self) -> None:
        self._client.close()
