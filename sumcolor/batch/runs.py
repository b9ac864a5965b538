"""Many instances solved into one table."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from sumcolor.batch.journal import Journal, instance_key
from sumcolor.batch.pool import Pool
from sumcolor.batch.saving import file_in
from sumcolor.formats.files import WriteError, write_atomically
from sumcolor.formats.solution import solution_bytes
from sumcolor.model.errors import InputError, InputWarning, NotApplicableError
from sumcolor.model.instance import Instance
from sumcolor.model.result import Result
from sumcolor.system.signals import deferred_stop

Named = tuple[str, Instance | InputError]


class Row(Struct, frozen=True, omit_defaults=True):
    """`error` is bad input or a refusal; `failed` is a fault of the solver."""

    name: str
    status: Literal["optimal", "feasible", "infeasible", "unknown", "error", "failed"]
    jobs: int | None = None
    cost: Fraction | None = None
    lower_bound: Fraction | None = None
    guarantee: float | None = None
    seconds: float | None = None
    solution: str = ""
    message: str = ""
    epsilon_missed: bool = False


@dataclass(frozen=True)
class _Task:
    number: int
    row: Row
    instance: Instance
    key: str


def files_under(paths: Iterable[Path], skipped: Collection[Path] = ()) -> list[Path]:
    """The files given, and all in the folders given, but for hidden and `skipped` ones."""
    left_out = {path.resolve() for path in skipped}
    found: list[Path] = []

    def wanted(folder: str, names: list[str]) -> list[Path]:
        shown = (Path(folder, name) for name in sorted(names) if not name.startswith("."))
        return [path for path in shown if path.resolve() not in left_out]

    for path in paths:
        # What cannot be listed is kept: it is a file, or its reader will say what is wrong.
        for folder, inner, files in os.walk(path, onerror=lambda e: found.append(Path(e.filename))):
            inner[:] = [subfolder.name for subfolder in wanted(folder, inner)]
            found.extend(file for file in wanted(folder, files) if not file.is_fifo())
    return found


def solve_all(
    instances: Iterable[Named],
    solve: Callable[[Instance], Result],
    pool: Pool,
    journal: Journal[Row],
    on_row: Callable[[int, Row], None],
    solutions: Path | None = None,
) -> None:
    """Call `on_row` with each instance's position and row, as they finish."""

    def unfinished() -> Iterator[_Task]:
        for number, (name, instance, ignored) in enumerate(_with_warnings(instances)):
            name = name.encode(errors="backslashreplace").decode()  # a file name may be no text
            if isinstance(instance, InputError):
                cause = InputError(instance.cause, instance.place)
                on_row(number, Row(name, "error", message=str(cause)))
                continue
            file = str(file_in(solutions, name, ".json")) if solutions else ""
            key, blank = instance_key(name, instance), Row(name, "failed", len(instance.jobs))
            earlier = journal.earlier.get(key)
            if earlier and earlier.solution == file and (not file or Path(file).exists()):
                on_row(number, earlier)
            else:
                yield _Task(number, replace(blank, solution=file, message=ignored), instance, key)

    def finish(task: _Task, row: Row) -> None:
        on_row(task.number, row)
        if row.status in ("optimal", "feasible", "infeasible"):
            journal.append(task.key, row)

    for task, result in pool.results(partial(_solved, solve), unfinished()):
        died = replace(task.row, solution="", message="its process died, perhaps out of memory")
        row, solution = result or (died, None)
        if solution is None:
            finish(task, row)
            continue
        with deferred_stop() as stop:  # so that a saved solution has its row
            try:
                write_atomically(row.solution, solution)
            except WriteError as error:
                on_row(task.number, replace(row, solution="", message=str(error)))
                raise
            finish(task, row)
        if stop:
            raise KeyboardInterrupt


def _with_warnings(instances: Iterable[Named]) -> Iterator[tuple[str, Instance | InputError, str]]:
    """Each instance with what its reader ignored, which belongs in its row."""
    remaining = iter(instances)
    while True:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            named = next(remaining, None)
        if named is None:
            return
        yield *named, "; ".join(str(w.message) for w in caught if w.category is InputWarning)


def _solved(solve: Callable[[Instance], Result], task: _Task) -> tuple[Row, bytes | None]:
    try:
        result = solve(task.instance)
    except (InputError, NotApplicableError) as error:
        return replace(task.row, status="error", solution="", message=str(error)), None
    except Exception as error:  # One instance's fault must not cost the others their results.
        return replace(task.row, solution="", message=f"{type(error).__name__}: {error}"), None
    infeasible = result.status == "infeasible"
    missed = result.cost is not None and result.details.get("epsilon_met") is False
    notes = [
        task.row.message,
        result.explanation,
        result.details.get("cut_short"),
        missed and "epsilon was not reached",
    ]
    row = replace(
        task.row,
        status=result.status,
        cost=None if result.cost is None else Fraction(result.cost),
        lower_bound=None if infeasible else Fraction(result.lower_bound),
        guarantee=result.guarantee,
        seconds=round(result.seconds, 3),
        message="; ".join(str(note) for note in notes if note),
        epsilon_missed=missed,
    )
    return row, solution_bytes(row.solution, task.instance, result) if row.solution else None
