"""What `certify` and `batch` share: where tasks run, their journal, and a progress bar."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
JournalFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Append results here as they come; a rerun resumes from it."),
]


@contextmanager
def progress_bar(total: int | None) -> Iterator[Callable[..., None]]:
    """Gives a function to call with a status, perhaps a count and a remark. Only in a terminal."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich import progress
    from rich.console import Console

    counts = Counter[str]()
    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}"),
        console=Console(stderr=True),
        transient=True,
    )
    task = bar.add_task("", total=total)

    def advance(status: str, count: int = 1, remark: str = "") -> None:
        counts[status] += count
        bar.update(task, advance=count, description=tally(counts) + remark)

    with bar:
        yield advance


def tally(counts: Counter[str]) -> str:
    return ", ".join(f"{status}: {count:,}" for status, count in counts.most_common())
