"""What shows while a run lasts: time, cost, bound and gap in a terminal, or else a log."""

from __future__ import annotations

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sumcolor.cli.output import gap, note, number
from sumcolor.model.result import Progress


@contextmanager
def live_line() -> Iterator[Callable[[Progress], None] | None]:
    """Yields the callback for `solve`, or None in a pipe."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    began, latest = time.monotonic(), Progress(0, None, 0, "")

    def remember(progress: Progress) -> None:
        nonlocal latest
        latest = progress

    def line() -> Text:
        text = f"{time.monotonic() - began:5.1f} s"
        if (cost := latest.cost) is not None:
            bound = latest.lower_bound
            text += f"  cost {number(cost)}  bound {number(bound)}  gap {gap(cost, bound)}"
        return Text(text, no_wrap=True)

    with Live(console=Console(stderr=True), get_renderable=line, transient=True):
        yield remember


@contextmanager
def logged() -> Iterator[None]:
    """Show the engine's log on standard error, with the seconds since the start."""
    began, log = time.time(), logging.getLogger("sumcolor")

    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            note(f"{record.created - began:7.2f} s  {record.getMessage()}")

    level, notes = log.level, Notes()
    log.setLevel(logging.INFO)
    log.addHandler(notes)
    try:
        yield
    finally:
        log.removeHandler(notes)
        log.setLevel(level)
