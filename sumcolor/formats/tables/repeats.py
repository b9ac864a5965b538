"""Tables that name a job more than once: a row per enrolment, or a row per operation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sumcolor.formats.choices import Rows
from sumcolor.formats.tables.columns import Columns
from sumcolor.formats.tables.headings import plain_heading
from sumcolor.formats.tables.names import Mentions
from sumcolor.formats.tables.spellings import folded
from sumcolor.formats.tables.vocabulary import ENROLLED
from sumcolor.model.arrays import Ints
from sumcolor.model.errors import InputError
from sumcolor.model.values import first_repeat, shown

_ORDER_HEADINGS = ("order", "position", "pos", "stage", "rank", "index")


def kind_of_rows(columns: Columns, resources: Sequence[Mentions]) -> Rows:
    """What the rows are. They are the jobs, unless some job is repeated."""
    ids = columns["job"].cells
    if any(found.column.meaning.word in ENROLLED for found in resources):
        ids = list(map(folded, ids))
    if len(set(ids)) == len(ids):
        return "jobs"
    single = [found for found in resources if np.diff(found.rows).all()]
    durations = list(zip(ids, *(column.cells for column in columns.all("duration")), strict=True))
    one_duration = len({row for row in durations if all(row[1:])}) <= len(set(ids))
    for found in single:
        meaning = found.column.meaning
        # Two rows of one name and two teachers are more likely two lessons.
        enrolled = meaning.word in ENROLLED or (meaning.word == "students" and found is single[0])
        if one_duration and (enrolled or meaning.word == "resource") and "operation" not in columns:
            return "enrolments"
    mostly_repeated = 2 * sum(count > 1 for count in Counter(ids).values()) >= len(set(ids))
    for found in single:
        on_machines = found.column.meaning.kind == "machine" and "duration" in columns
        if "operation" in columns or (on_machines and mostly_repeated and not one_duration):
            return "operations"
    (first, second), job = first_repeat(ids), columns["job"]
    raise InputError(
        f"the id {shown(job.cells[second])} is repeated (first at line {job.lines[first]}); "
        "give --rows enrolments if its rows are one job, --rows operations if they are its steps, "
        "or --rows jobs if they only share a name",
        f"line {job.lines[second]}",
    )


def merge_rows(columns: Columns, job_of_row: Ints) -> None:
    """Leave a row for each job. Its rows must agree, or leave the cell empty."""
    jobs, names = job_of_row.tolist(), columns["job"].cells
    value = columns.numbers.value
    first_rows = np.unique(job_of_row, return_index=True)[1].tolist()
    for role, found in columns.by_role.items():
        for at, column in enumerate(found if role not in ("resources", "conflicts") else ()):
            rows = list(first_rows)
            for row, (job, cell) in enumerate(zip(jobs, column.cells, strict=True)):
                if not (stated := column.cells[rows[job]]):
                    rows[job] = row if cell else rows[job]
                elif cell and role != "job" and value(cell) != value(stated):
                    raise InputError(
                        f"the job {shown(names[row])} has {shown(stated)} on line "
                        f"{column.lines[rows[job]]}; its rows must agree, or leave the cell empty",
                        column.place(row),
                    )
            cells, lines = [column.cells[row] for row in rows], [column.lines[row] for row in rows]
            found[at] = replace(column, cells=cells, lines=lines)


def operation_names(columns: Columns) -> list[str]:
    """Such as "J1-M2": the job, and then the operation's own name or its first resource."""
    for column in columns.ignored:
        if plain_heading(column.heading) in _ORDER_HEADINGS and not column.meaning.told:
            raise InputError(
                f"the column {shown(column.heading)} seems to state the order of the operations, "
                f"which sumcolor cannot honour; to solve without it, give {column.flag('ignore')}"
            )
    steps = [*columns.all("operation"), *columns.all("resources"), columns["job"]][0]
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
