"""Ctrl-C, and the signals of a cluster's scheduler, as a request to wind up.

Python runs a handler on the main thread only, and between two of its own steps. So whoever
defers a stop keeps that thread in Python, and leaves long native calls to other threads.
"""

from __future__ import annotations

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from types import FrameType
from typing import Any

Handler = Callable[[int, FrameType | None], Any]

_POLL_SECONDS = 0.02

# A signal this many seconds after the first quits at once. An earlier one is an echo: `timeout`
# and a closing terminal signal both the process and its group.
_INSISTS_AFTER = {
    getattr(signal, name): seconds
    for name, seconds in {"SIGINT": 0.2, "SIGTERM": 3.0, "SIGHUP": 3.0, "SIGBREAK": 0.2}.items()
    if hasattr(signal, name)
}


@dataclass
class StopRequest:
    """True once a signal has come."""

    on_stop: Callable[[], object]
    heard_at: float | None = None

    def __bool__(self) -> bool:
        return self.heard_at is not None

    @property
    def seconds_ago(self) -> float:
        return 0.0 if self.heard_at is None else time.monotonic() - self.heard_at

    def hear(self, at: float) -> None:
        self.heard_at = at
        self.on_stop()


_listening: list[StopRequest] = []


@contextmanager
def deferred_stop(on_stop: Callable[[], object] = lambda: None) -> Iterator[StopRequest]:
    """Inside, a signal that would raise `KeyboardInterrupt` calls `on_stop`; the next one raises.

    `on_stop` runs inside a signal handler, so it must not wait for a lock. Blocks may nest, and
    all of them hear the signal. A program's own handler still runs, and decides by raising.
    """
    request = StopRequest(on_stop)
    if not _on_main_thread():
        yield request
        return
    current = {} if _listening else {number: signal.getsignal(number) for number in _INSISTS_AFTER}
    deferring = {number: partial(_defer, old) for number, old in current.items() if callable(old)}
    try:
        _listening.append(request)
        if (heard_at := _listening[0].heard_at) is not None:
            request.hear(heard_at)
        with _handlers(deferring):
            yield request
    finally:
        _listening.pop()


@contextmanager
def termination_as_ctrl_c() -> Iterator[None]:
    """For a command: SIGTERM and SIGHUP act as Ctrl-C, unless ignored, as under `nohup`."""
    first: list[float] = []

    def interrupt(number: int, _: FrameType | None) -> None:
        # An echo must not break off the saving that the first signal set going.
        if not first or time.monotonic() - first[0] >= _INSISTS_AFTER[number]:
            first.append(time.monotonic())
            raise KeyboardInterrupt

    usual = (signal.SIG_DFL, signal.default_int_handler)
    ours = [n for n in _INSISTS_AFTER if _on_main_thread() and signal.getsignal(n) in usual]
    with _handlers(dict.fromkeys(ours, interrupt)):
        yield


def finishes(work: Callable[[], object], give_up: Callable[[], bool]) -> bool:
    """Do `work` on a thread, so that signals are heard. Leaves it running once `give_up` holds."""
    errors: list[BaseException] = []

    def attempt() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=attempt, name="sumcolor", daemon=True)
    try:
        thread.start()
    except RuntimeError:  # no room for another thread
        attempt()
    while thread.is_alive():
        if give_up():
            return False
        thread.join(_POLL_SECONDS)
    if errors:
        raise errors[0]
    return True


def _defer(previous: Handler, number: int, frame: FrameType | None) -> None:
    if not _is_asyncio_runner(previous):
        try:
            previous(number, frame)
            return
        except KeyboardInterrupt:
            pass
    if not _listening[0]:
        now = time.monotonic()
        for request in _listening:
            request.hear(now)
    elif _listening[0].seconds_ago >= _INSISTS_AFTER[number]:
        raise KeyboardInterrupt


def _is_asyncio_runner(handler: Handler) -> bool:
    """`asyncio.run` only cancels its task, which a blocking call never notices."""
    owner = getattr(getattr(handler, "func", None), "__self__", None)
    return "asyncio" in sys.modules and isinstance(owner, sys.modules["asyncio"].Runner)


@contextmanager
def _handlers(handlers: Mapping[int, Handler]) -> Iterator[None]:
    before = {number: signal.signal(number, handler) for number, handler in handlers.items()}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
