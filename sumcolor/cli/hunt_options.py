"""What `certify`, `conjecture` and `reduce --trials` share: options, progress and exit codes."""

from __future__ import annotations

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Protocol

import typer

from sumcolor.cli import many_runs
from sumcolor.cli.family_options import family_settings
from sumcolor.cli.options import READING_FLAGS
from sumcolor.cli.output import ExitCode, note
from sumcolor.model.errors import InputError

COUNTEREXAMPLES = Path("counterexamples")
# Outside a terminal, a timed hunt writes a line this often.
_SECONDS_PER_LINE = 5

Files = Annotated[
    list[Path] | None,
    typer.Argument(metavar="[FILE]...", help="Files, folders or -, in place of a search."),
]
Seconds = Annotated[
    float | None,
    typer.Option(metavar="S", help="Hunt for this long, with no cap on trials unless given."),
]
Family = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="From `sumcolor generate`, or your own module:function."),
]
Size = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="The most jobs in a trial; usually 8.")
]
FailFast = Annotated[bool, typer.Option("--fail-fast", help="Stop at a violation.")]
Save = Annotated[Path, typer.Option(metavar="FOLDER", help="Where a counterexample goes.")]
Picture = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Draw the counterexample as .svg, .png, .pdf or TikZ .tex."),
]


class Verdicts(Protocol):
    @property
    def violations(self) -> int: ...

    @property
    def undecided(self) -> int: ...

    @property
    def interrupted(self) -> bool: ...


def refuse(context: typer.Context, names: list[str], reason: str) -> None:
    for name in names:
        if context.params[name] not in (None, (), []):
            raise InputError(f"--{name.replace('_', '-')} {reason}")


def settings_for(context: typer.Context, has_files: bool) -> dict[str, Any]:
    """The family's settings. Refuses the options that are for the other kind of run."""
    settings, both = family_settings(context), {"objective", "preemptive"}
    if has_files:
        generating = [*sorted(settings.keys() - both), "family", "size", "trials", "seconds"]
        refuse(context, generating, "is for generated instances, not for files")
    else:
        refuse(context, [name for name in READING_FLAGS if name not in both], "is for files only")
    return settings


@contextmanager
def progress(total: int | None, timed: bool = False) -> Iterator[Callable[[str, int, str], None]]:
    """Gives a function to call with a verdict, how many trials had it, and the best so far."""
    began, counts, lines = time.monotonic(), Counter[str](), 0

    def write_line(verdict: str, count: int, remark: str) -> None:
        nonlocal lines
        counts[verdict] += count
        if (seconds := time.monotonic() - began) // _SECONDS_PER_LINE > lines:
            lines = int(seconds // _SECONDS_PER_LINE)
            note(f"{seconds:.0f} s: {many_runs.tally(counts)}{remark}")

    with many_runs.progress_bar(total) as advance:
        yield write_line if timed and not sys.stderr.isatty() else advance


def exit_with(report: Verdicts, tried: int, journal: Path | None = None) -> typer.Exit:
    """A run that tried nothing has shown nothing."""
    if report.interrupted:
        hint = "; the same command resumes" if journal else ""
        note(f"interrupted: these are the trials so far{hint}")
        return typer.Exit(ExitCode.INTERRUPTED)
    if report.violations:
        return typer.Exit(ExitCode.CHECK_FAILED)
    return typer.Exit(ExitCode.NOT_REACHED if report.undecided or not tried else ExitCode.DONE)
