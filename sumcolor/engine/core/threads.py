"""Work on background threads, so that the caller can keep the deadline and hear Ctrl-C."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sumcolor.engine.core.errors import GaveUpError

POLL_SECONDS = 0.02


class Worker(threading.Thread):
    """Starts `work` at once. Giving up is a normal end; other errors are kept."""

    def __init__(self, work: Callable[[], None]) -> None:
        super().__init__(name="sumcolor")
        self._work = work
        self._error: BaseException | None = None
        self.start()

    def run(self) -> None:
        try:
            self._work()
        except GaveUpError:
            pass
        except BaseException as error:
            self._error = error

    def raise_error(self) -> None:
        if self._error is not None:
            raise self._error


def any_still_running() -> bool:
    """Whether a worker outlived its run, inside a solver or compiler that cannot be stopped."""
    return any(isinstance(thread, Worker) for thread in threading.enumerate())


@contextmanager
def stopping(stop: Callable[[], object], when: Callable[[], bool]) -> Iterator[None]:
    """While the block runs a blocking solver, keep calling `stop` once `when()` holds."""
    left = threading.Event()

    def watch() -> None:
        while not left.wait(POLL_SECONDS):
            if when():
                stop()

    watcher = Worker(watch)
    try:
        yield
    finally:
        left.set()
        watcher.join()
