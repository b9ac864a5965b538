"""Tables that name a job more than once: a row per enrolment, or a row per operation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sumcolor.formats.choices import Rows
from sumcolor.formats.tables.columns import Columns
from sumcolor.formats.tables.names import Mentions
from sumcolor.formats.tables.sheet import Column
from sumcolor.formats.tables.vocabulary import ENROLLED
from sumcolor.model.arrays import Ints
from sumcolor.model.errors import InputError
from sumcolor.model.values import first_repeat, shown

_STEP_WORDS = ("operation", "op", "task")


def kind_of_rows(columns: Columns, resources: Sequence[Mentions]) -> Rows:
    """What the rows are, in a table in which some job is repeated."""
    ids = columns["job"].cells
    single = [found for found in resources if np.diff(found.rows).all()]
    durations = list(zip(ids, *(column.cells for column in columns.all("duration")), strict=True))
    one_duration = len({row for row in durations if all(row[1:])}) <= len(set(ids))
    for found in single:
        meaning = found.column.meaning
        # Two rows of one name and two teachers are more likely two lessons.
        enrolled = meaning.word in ENROLLED or (meaning.word == "students" and found is single[0])
        any_kind = meaning.word == "resource" and "duration" not in columns
        if one_duration and (enrolled or any_kind):
            return "enrolments"
    mostly_repeated = 2 * sum(count > 1 for count in Counter(ids).values()) >= len(set(ids))
    for found in single:
        on_machines = found.column.meaning.kind == "machine" and "duration" in columns
        if on_machines and mostly_repeated and (not one_duration or _step_column(columns)):
            return "operations"
    first, second = first_repeat(ids)
    raise InputError(
        f"the id {shown(ids[second])} is repeated (first at line {columns['job'].lines[first]}); "
        "give --rows enrolments if its rows are one job, --rows operations if they are its steps, "
        "or --rows jobs if they only share a name",
        f"line {columns['job'].lines[second]}",
    )


def merge_rows(columns: Columns, job_of_row: Ints) -> None:
    """Leave a row for each job. Its rows must agree, or leave the cell empty."""
    jobs, names = job_of_row.tolist(), columns["job"].cells
    first_rows = np.unique(job_of_row, return_index=True)[1].tolist()
    for role, found in columns.by_role.items():
        for at, column in enumerate(found if role not in ("resources", "conflicts") else ()):
            rows = list(first_rows)
            for row, (job, cell) in enumerate(zip(jobs, column.cells, strict=True)):
                if not (stated := column.cells[rows[job]]):
                    rows[job] = row if cell else rows[job]
                elif cell and columns.numbers.value(cell) != columns.numbers.value(stated):
                    raise InputError(
                        f"the job {shown(names[row])} has {shown(stated)} on line "
                        f"{column.lines[rows[job]]}; its rows must agree, or leave the cell empty",
                        column.place(row),
                    )
            cells, lines = [column.cells[row] for row in rows], [column.lines[row] for row in rows]
            found[at] = replace(column, cells=cells, lines=lines)


def operation_names(columns: Columns) -> list[str]:
    """Such as "J1-M2": the job, and then the operation's own name or its first resource."""
    steps = _step_column(columns) or next(iter(columns.all("resources")), columns["job"])
    pairs = zip(columns["job"].cells, steps.cells, strict=True)
    return numbered_apart([f"{job}-{step}" for job, step in pairs])


def numbered_apart(names: Sequence[str]) -> list[str]:
    """The names, with "#2", "#3" and so on after those that come again."""
    taken, copies, result = set(names), Counter[str](), []
    for name in names:
        copies[name] += 1
        while copies[name] > 1 and f"{name}#{copies[name]}" in taken:
            copies[name] += 1
        result.append(f"{name}#{copies[name]}" if copies[name] > 1 else name)
    return result


def _step_column(columns: Columns) -> Column | None:
    return next((c for c in columns.ignored if c.meaning.word in _STEP_WORDS), None)
