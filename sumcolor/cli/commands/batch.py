"""`sumcolor batch`."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sumcolor import api
from sumcolor.cli import many_runs, options
from sumcolor.cli.output import ExitCode, note, print_json, print_table
from sumcolor.cli.rescue import report, rescue
from sumcolor.formats.choices import Choices
from sumcolor.formats.files import (
    STANDARD_STREAM,
    WriteError,
    check_outputs,
    is_stream,
    suffix_of,
    write_atomically,
)
from sumcolor.formats.reading import read_each
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.result import Result
from sumcolor.system.resources import available_cores
from sumcolor.system.signals import deferred_stop

if TYPE_CHECKING:
    from sumcolor.batch.runs import Row

_UNSOLVED_SHOWN = 10


@options.with_reading()
def command(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[PATH]...", help="Files and folders; else standard input."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="The table: .csv, .tsv, .json or .tex."
        ),
    ] = None,
    solutions: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Also write each solution here.")
    ] = None,
    method: options.MethodName = "auto",
    time_limit: options.TimeLimit = api.DEFAULT_TIME_LIMIT,
    epsilon: options.Epsilon = None,
    seed: options.Seed = 0,
    option: options.MethodOptions = None,
    workers: options.Workers = None,
    scheduler: many_runs.Scheduler = None,
    journal: many_runs.JournalFile = None,
    *,
    reading: Choices,
    json: options.Json = False,
) -> None:
    """Solve many instances, each on one core and within the time limit, into one table.

    Example: sumcolor batch examples --time-limit 5 -o table.csv
    """
    from sumcolor.batch.journal import Journal
    from sumcolor.batch.pool import open_pool
    from sumcolor.batch.runs import Row, files_under, solve_all

    if not paths and sys.stdin.isatty():
        raise InputError("give files or folders, or pipe graphs to standard input")
    if json and str(output) == STANDARD_STREAM:
        raise InputError("--json and -o - cannot share standard output")
    settings: dict[str, Any] = {"method": method, "time_limit": time_limit, "epsilon": epsilon}
    settings |= {"seed": seed, "options": options.parse_options(option)}
    solve: Callable[..., Result] = partial(api.solve, workers=1, **settings)
    solve(Instance.from_dict({}))  # Bad settings are one error, not one in each row.
    keeps_own_journal = output and not journal and not is_stream(output)
    temporary = Path(f"{output}.journal") if keeps_own_journal else None
    ours = [path for path in (output, journal, temporary, solutions) if path]
    files = files_under(paths or [Path(STANDARD_STREAM)], ours)
    if not files:
        raise InputError("holds no files", file=", ".join(map(str, paths or ())))
    check_outputs([output, journal], files)
    instances = (named for file in files for named in read_each(file, reading))
    log = Journal(journal or temporary, settings, Row)
    finished: dict[int, Row] = {}
    try:
        with (
            open_pool(workers or available_cores(), scheduler) as pool,
            many_runs.progress_bar(len(files) if len(files) > 1 else None) as advance,
        ):

            def record(number: int, row: Row) -> None:
                finished[number] = row
                advance(row.status)

            solve_all(instances, solve, pool, log, record, solutions)
    except (KeyboardInterrupt, Exception) as error:
        interrupted = isinstance(error, KeyboardInterrupt)
        if finished or interrupted:
            _put_out(finished, output, json)
            resumes = "; the same command resumes" if journal or temporary else ""
            note(f"{'interrupted: ' * interrupted}the table has the rows so far{resumes}")
        raise
    if not _put_out(finished, output, json):
        raise typer.Exit(ExitCode.BAD_INPUT)
    if temporary:
        temporary.unlink(missing_ok=True)
    raise typer.Exit(_exit_code(finished.values()))


def _put_out(finished: dict[int, Row], output: Path | None, json: bool) -> bool:
    """Write and print the table. Says whether it is where it was asked for."""
    from sumcolor.batch.table import table_cells, table_document, table_file

    rows, written = [finished[number] for number in sorted(finished)], True
    with deferred_stop():
        try:
            if output:
                write_atomically(output, table_file(rows, suffix_of(output)))
        except WriteError as error:
            note(f"error: {report(error, rescue(error))}")
            written = False
        if json:
            print_json(table_document(rows))
        elif not output:
            print_table(table_cells(rows))
    unsolved = [row for row in rows if row.cost is None]
    for row in unsolved[:_UNSOLVED_SHOWN] if output else ():
        note(f"{row.status}: {row.name}: {row.message}".removesuffix(": "))
    note(f"instances: {len(rows):,} ({many_runs.tally(Counter(row.status for row in rows))})")
    return written


def _exit_code(rows: Collection[Row]) -> ExitCode:
    statuses = {row.status for row in rows}
    if "failed" in statuses:
        return ExitCode.CHECK_FAILED
    if "error" in statuses:
        return ExitCode.BAD_INPUT
    if "unknown" in statuses or any(row.epsilon_missed for row in rows):
        return ExitCode.NOT_REACHED
    return ExitCode.INFEASIBLE if "infeasible" in statuses else ExitCode.DONE
