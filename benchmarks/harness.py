"""What the benchmarks share: isolated runs with time and peak memory, and Markdown tables."""

from __future__ import annotations

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any


@dataclass(frozen=True)
class Measurement:
    """`value` is what the function returned; it is None if `error` says why there is none."""

    value: Any
    seconds: float
    megabytes: float
    error: str | None = None


def isolated(function: Callable[..., Any], *arguments: Any, timeout: float = 600) -> Measurement:
    """Call a module-level function in a fresh process, so that memory and imports are its own."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_measure, args=(sender, function, arguments))
    process.start()
    sender.close()
    try:
        if receiver.poll(timeout):
            return receiver.recv()
        return Measurement(None, timeout, 0, "timed out")
    except EOFError:
        return Measurement(None, 0, 0, "the process died")
    finally:
        process.kill()
        process.join()


def _measure(sender: Connection, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    began, value, error = time.perf_counter(), None, None
    try:
        value = function(*arguments)
    except Exception as raised:
        error = f"{type(raised).__name__}: {raised}"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    sender.send(Measurement(value, time.perf_counter() - began, megabytes, error))


def print_header(*titles: str) -> None:
    print_row(titles)
    print_row("---" for _ in titles)


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
