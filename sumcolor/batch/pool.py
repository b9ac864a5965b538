"""Runs many small tasks: in this process, on local processes, or on a Dask cluster."""

from __future__ import annotations

import faulthandler
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager, suppress
from functools import partial
from itertools import islice
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, TypeVar

Task = TypeVar("Task")
Done = TypeVar("Done")

# Enough waiting tasks that no worker idles, and few enough that a stream stays a stream.
TASKS_PER_WORKER = 4
CONNECT_SECONDS = 10
# Windows cannot wait for more processes at once.
MOST_ON_WINDOWS = 61


class Pool:
    """Runs tasks in this process, one by one. The subclasses use other processes."""

    workers = 1

    def results(
        self, work: Callable[[Task], Done], tasks: Iterable[Task], seconds: float | None = None
    ) -> Iterator[tuple[Task, Done | None]]:
        """Each task with its result, as they finish; None if the task keeps killing workers.

        A local worker process also dies of a task that takes `seconds`, even inside native code.
        """
        return ((task, work(task)) for task in tasks)

    def close(self) -> None:
        """Stop at once, dropping unfinished tasks."""


def open_pool(workers: int, scheduler: str | None = None, *modules: Path | None) -> closing[Pool]:
    """The cluster at `scheduler`, which is sent the files `modules`; or else local processes."""
    if scheduler is not None:
        from sumcolor.batch.cluster import Cluster

        return closing(Cluster(scheduler, [module for module in modules if module]))
    if sys.platform == "win32":
        workers = min(workers, MOST_ON_WINDOWS)
    return closing(Pool() if workers == 1 else _Processes(workers))


class _Processes(Pool):
    def __init__(self, count: int) -> None:
        self.workers = count
        self._start()

    def _start(self) -> None:
        # Forking is unsafe once a solver has started threads.
        context = multiprocessing.get_context("spawn")
        workers_end, self._lifeline = context.Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(self.workers, context, _become_worker, (workers_end,))

    def results(
        self, work: Callable[[Task], Done], tasks: Iterable[Task], seconds: float | None = None
    ) -> Iterator[tuple[Task, Done | None]]:
        if seconds is not None and seconds < threading.TIMEOUT_MAX:
            work = partial(_or_die, seconds, work)
        waiting, running = iter(tasks), dict[Future[Done], Task]()
        while True:
            for task in islice(waiting, TASKS_PER_WORKER * self.workers - len(running)):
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

    def _submit(self, work: Callable[[Task], Done], task: Task) -> Future[Done]:
        with suppress(BrokenProcessPool), _children_deaf():
            return self._executor.submit(work, task)
        self.close()
        self._start()
        with _children_deaf():
            return self._executor.submit(work, task)

    def close(self) -> None:
        self._lifeline.close()
        # A worker that is starting, or is inside a solver, would take its time to notice.
        for process in list((getattr(self._executor, "_processes", None) or {}).values()):
            process.kill()
        self._executor.shutdown()


@contextmanager
def _children_deaf() -> Iterator[None]:
    """A process started inside does not hear Ctrl-C, not even while it imports."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _or_die(seconds: float, work: Callable[[Task], Done], task: Task) -> Done:
    """The watchdog of `faulthandler` is a native thread, which does not wait for the GIL."""
    with Path(os.devnull).open("w") as nowhere:
        faulthandler.dump_traceback_later(seconds, file=nowhere, exit=True)
        try:
            return work(task)
        finally:
            faulthandler.cancel_dump_traceback_later()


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
