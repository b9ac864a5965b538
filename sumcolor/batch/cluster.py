"""A pool on a Dask cluster. Dask itself runs a dead worker's tasks again, a few times."""

from __future__ import annotations

import logging
import queue
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from sumcolor.batch import pool
from sumcolor.batch.pool import Done, Pool, Task
from sumcolor.model.errors import InputError, SumcolorError

# How long the cluster may be without a worker: a nanny restarts one within seconds.
WORKER_SECONDS = 45.0
POLL_SECONDS = 1.0
# Dask logs a traceback for each failure that is reported here in one line.
_DASK_LOG = logging.getLogger("distributed")
_NOT_YET = object()


class Cluster(Pool):
    def __init__(self, address: str, modules: Iterable[Path]) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise SumcolorError("a cluster needs Dask: pip install 'sumcolor[cluster]'") from None
        self._address, self._log_level = address, _DASK_LOG.level
        self._fetch_seconds = 5 * POLL_SECONDS
        try:
            self._client = Client(address, timeout=pool.CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask cluster is at {address}: {error}") from None
        _DASK_LOG.setLevel(logging.CRITICAL + 1)
        try:
            self._wait_for_a_worker()
            # A module of a package cannot be sent alone: the workers must have it installed.
            for module in modules:
                if not module.with_name("__init__.py").exists():
                    self._client.upload_file(str(module))
        except BaseException:
            self.close()
            raise

    def results(
        self, work: Callable[[Task], Done], tasks: Iterable[Task], seconds: float | None = None
    ) -> Iterator[tuple[Task, Done | None]]:
        waiting, running = iter(tasks), dict[Any, Task]()
        finished = queue.SimpleQueue[Any]()
        while True:
            room = pool.TASKS_PER_WORKER * max(2, self.workers) - len(running)
            for task in islice(waiting, max(0, room)):
                with self._talking():
                    # A partial hides the task from Dask, which would look inside it for futures.
                    future = self._client.submit(partial(work, task), pure=False)
                    future.add_done_callback(finished.put)
                running[future] = task
            if not running:
                return
            try:
                future = finished.get(timeout=POLL_SECONDS)
            except queue.Empty:
                self._wait_for_a_worker()
                continue
            if (outcome := self._outcome(future)) is not _NOT_YET:
                yield running.pop(future), outcome
            else:  # its worker may have died with the result on it
                finished.put(future)
                self._wait_for_a_worker()

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=POLL_SECONDS)
        _DASK_LOG.setLevel(self._log_level)

    def _outcome(self, future: Any) -> Any:
        from distributed import KilledWorker

        with self._talking():
            try:
                error = future.exception(timeout=POLL_SECONDS)
            except TimeoutError:
                return _NOT_YET
            if error is None:
                with suppress(TimeoutError):
                    return future.result(timeout=self._fetch_seconds)
                self._fetch_seconds *= 2  # a large result on a slow line
                return _NOT_YET
        if isinstance(error, KilledWorker):
            return None
        raise error

    def _wait_for_a_worker(self) -> None:
        give_up = None
        while True:
            with self._talking():
                if self._client.status != "running":
                    raise ConnectionError
                self.workers = sum(self._client.nthreads().values())
            if self.workers:
                return
            if give_up is None:
                give_up = time.monotonic() + WORKER_SECONDS
                waiting = f"waiting up to {WORKER_SECONDS:g} s for one"
                warnings.warn(f"the Dask cluster has no worker; {waiting}", stacklevel=1)
            elif time.monotonic() > give_up:
                raise SumcolorError(f"the Dask cluster at {self._address} has no worker")
            time.sleep(POLL_SECONDS / 4)

    @contextmanager
    def _talking(self) -> Iterator[None]:
        """Dask has many errors for a scheduler that is gone, with no common base."""
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise SumcolorError(f"lost the Dask scheduler at {self._address}") from error
            raise
