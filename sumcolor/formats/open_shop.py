"""Open shops: `jobs machines` above a matrix of times, or Taillard's layout.

An operation is an edge from its job to its machine, and is not preempted. Each of the shop's
jobs is a bundle, so `finish` is the total completion time. A time of 0 means no operation.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np

from sumcolor.formats.fields import whole_number
from sumcolor.formats.files import Source, at_line
from sumcolor.model import limits
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.draft import Bundles, Draft, Items, Variant, check_total_demand
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_draft

Rows = Iterator[tuple[int, list[str]]]
_END: tuple[int, list[str]] = (0, [])


def parse(source: Source, variant: Variant) -> Instance:
    rows = source.rows()
    jobs, machines = _size(rows)
    first = next(rows, _END)
    if _is_label(first[1]):
        times = _taillard_times(rows, jobs, machines)
    else:
        times = _matrix(chain([first], rows), jobs, machines, "a time")
    for number, _ in rows:
        raise InputError(f"there is more after the {jobs:,} jobs of the header", f"line {number}")
    return instance_from_draft(_draft(times), variant)


def _is_label(fields: list[str]) -> bool:
    return bool(fields) and fields[0][0].isalpha()


def _size(rows: Rows) -> tuple[int, int]:
    """The first two numbers. Taillard's files go on with seeds and bounds."""
    number, fields = next((row for row in rows if not _is_label(row[1])), (1, []))
    if len(fields) == 1:
        fields += next(rows, _END)[1]
    with at_line(number):
        if len(fields) not in (2, 6):
            raise InputError("an open shop starts with 'JOBS MACHINES'")
        jobs = whole_number(fields[0], "the number of jobs")
        machines = whole_number(fields[1], "the number of machines")
        if not jobs or not machines:
            raise InputError("an open shop needs at least one job and one machine")
        limits.check_size(jobs * machines, limits.MAX_JOBS, "operations")
    return jobs, machines


def _matrix(rows: Rows, jobs: int, machines: int, what: str) -> Ints:
    matrix = np.zeros((jobs, machines), dtype=np.int64)
    for job in range(jobs):
        number, fields = next(rows, _END)
        if not fields:
            counts = f"the header declares {jobs:,} jobs, but there are {job:,} rows"
            raise InputError(f"{counts}; is the file cut off?")
        with at_line(number):
            if len(fields) != machines:
                raise InputError(f"expected {machines:,} numbers, not {len(fields):,}")
            row = [whole_number(field, what) for field in fields]
            check_total_demand(sum(row))
        matrix[job] = row
    return matrix


def _taillard_times(rows: Rows, jobs: int, machines: int) -> Ints:
    """Times by operation, a label, each operation's machine, and perhaps a makespan."""
    by_operation = _matrix(rows, jobs, machines, "a time")
    if not _is_label(next(rows, _END)[1]):
        raise InputError("the line 'Machines' is missing after the times; is the file cut off?")
    order = _matrix(rows, jobs, machines, "a machine")
    for job in np.flatnonzero((np.sort(order) != np.arange(1, machines + 1)).any(axis=1))[:1]:
        raise InputError(f"job {job + 1} must list each machine from 1 to {machines} once")
    number, fields = next(rows, _END)
    if len(fields) > 1:
        raise InputError("there is more after the shop; a file holds one", f"line {number}")
    return np.take_along_axis(by_operation, np.argsort(order), axis=1)


def _draft(times: Ints) -> Draft:
    job_count, machine_count = times.shape
    jobs, machines = np.nonzero(times)
    names = [f"J{job}" for job in range(1, job_count + 1)]
    names += [f"M{machine}" for machine in range(1, machine_count + 1)]
    operations = Ragged.grouping(ints(jobs), ints(np.arange(len(jobs))), job_count)
    busy = np.flatnonzero(operations.sizes)
    return Draft(
        vertices=Items(names),
        ends=ints(np.column_stack([jobs, job_count + machines])),
        edges=Items(demands=times[jobs, machines].tolist()),
        bundles=Bundles([names[job] for job in busy.tolist()], operations.select(busy)),
        variant=Variant(color="edges", preemptive=False),
    )
