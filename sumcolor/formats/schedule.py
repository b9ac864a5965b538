"""A schedule as text, and what one claims after a planner may have edited it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain

from sumcolor.formats.cells import column_cells, safe_cell, safe_text
from sumcolor.formats.columns import columns_bytes
from sumcolor.formats.schedule_columns import needs_columns, schedule_columns
from sumcolor.formats.tables.clock import TimeReader, steps_to
from sumcolor.formats.tables.delimited import sheet_of
from sumcolor.formats.tables.headings import Meaning, plain_heading, unit_of
from sumcolor.formats.tables.numbers import Numbers
from sumcolor.formats.tables.sheet import Column, Sheet
from sumcolor.formats.tables.times import date_order, end_of
from sumcolor.model import values
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.claim import ClaimedSolution, claim_from_intervals
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.timescale import Timescale, length_text
from sumcolor.model.values import shown

# The first colors of the rows, and their last.
Runs = list[list[int]]
# Rows, each with what is wrong with its job.
Faults = Iterator[tuple[int, str]]
# For each column, its headings from the most to the least telling.
_HEADINGS = {
    "job": ("job", "id", "task", "name"),
    "start": ("start",),
    "finish": ("finish", "end"),
    "starttime": ("starttime",),
    "endtime": ("endtime",),
    **{name: (name,) for name in ("duration", "source", "target", "resources")},
}


def schedule_bytes(instance: Instance, coloring: Coloring, separator: str) -> bytes:
    scale = instance.timescale
    time = (lambda time, is_end: scale.text(time, is_end=is_end)) if scale else None
    columns = schedule_columns(instance, coloring, partial(column_cells, separator=separator), time)
    return columns_bytes(columns, separator)


def parse_schedule(text: str, instance: Instance, *, earlier: bool = False) -> ClaimedSolution:
    return claim_from_sheet(sheet_of(text, lacking_columns), instance, earlier=earlier)


def lacking_columns(header: Sequence[str]) -> tuple[int, str | None]:
    found = _positions(header)
    layouts = ("job", "start", "finish"), ("job", "starttime", "endtime")
    missing = min(([name for name in layout if name not in found] for layout in layouts), key=len)
    if not found:
        return 0, "found no header with the columns 'job,start,finish'"
    cause = missing and f"the header has no column {missing[0]!r}; it needs 'job,start,finish'"
    return len(found), cause or None


def _positions(header: Sequence[str]) -> dict[str, int]:
    plain = list(map(plain_heading, header))
    return {
        name: plain.index(heading)
        for name, headings in _HEADINGS.items()
        for heading in reversed(headings)
        if heading in plain
    }


def claim_from_sheet(sheet: Sheet, instance: Instance, *, earlier: bool) -> ClaimedSolution:
    """Colors and times must agree. In an `earlier` plan, time 0 may differ, so times count."""
    columns = {
        name: sheet.column(at, Meaning(name)) for name, at in _positions(sheet.header).items()
    }
    numbers = Numbers((), sheet.separator, None, sheet.exact)
    by_color = by_time = None
    if "start" in columns and "finish" in columns:
        by_color = [_colors(columns[name], numbers) for name in ("start", "finish")]
    if "starttime" in columns and "endtime" in columns:
        scale = instance.timescale
        if scale or not sheet.separator or not by_color:
            starts, ends = (
                _times(columns[name], numbers, scale) for name in ("starttime", "endtime")
            )
            by_time = [[start + 1 for start in starts], ends]
    runs = (by_time or by_color) if earlier else (by_color or by_time)
    assert runs is not None
    # A spreadsheet may have dropped the quote that kept a name from being a formula.
    jobs = {job: job for job in instance.job_numbers}
    written = safe_cell if sheet.separator else safe_text
    jobs |= {written(job): job for job in instance.job_numbers}
    cells = columns["job"].cells if "" in jobs else columns["job"].filled()
    intervals: dict[str, list[tuple[int, int]]] = {}
    for cell, start, finish in zip(cells, *runs, strict=True):
        intervals.setdefault(jobs.get(cell, cell), []).append((start, finish))
    claim = claim_from_intervals(instance, intervals.items())
    if earlier or claim.defect:
        return claim
    owners = ints([instance.job_numbers[jobs[cell]] for cell in cells])
    faults = chain(
        _stale_times(runs, by_time),
        _stale_durations(runs, columns.get("duration"), numbers),
        _other_names(instance, owners, columns, written),
    )
    for row, fault in faults:
        return replace(claim, defect=f"on line {sheet.lines[row]}, job {shown(cells[row])} {fault}")
    return claim


def _stale_times(runs: Runs, by_time: Runs | None) -> Faults:
    if by_time and by_time != runs:
        pairs = zip(zip(*runs, strict=True), zip(*by_time, strict=True), strict=True)
        row = next(row for row, (colors, times) in enumerate(pairs) if colors != times)
        yield row, "has times that are not its colors; after editing one pair, delete the other"


def _stale_durations(runs: Runs, column: Column | None, numbers: Numbers) -> Faults:
    stated = column.parsed(numbers.value) if column else []
    for row, (duration, start, finish) in enumerate(zip(stated, *runs, strict=False)):
        if duration not in ("", finish - start + 1):
            yield row, f"has the duration {shown(duration)}, but {finish - start + 1} colors there"


def _other_names(
    instance: Instance, jobs: Ints, columns: dict[str, Column], written: Callable[[object], str]
) -> Faults:
    """The hosts and resources that a schedule repeats must be those of the instance."""
    if columns.keys().isdisjoint(("source", "target", "resources")):
        return
    for heading, (names, chosen) in needs_columns(instance, jobs).items():
        own = map(names.__getitem__, chosen.tolist())
        cells = columns[heading].cells if heading in columns else []
        for row, (cell, name) in enumerate(zip(cells, own, strict=False)):
            if cell not in ("", str(name).strip()) and cell != written(name):
                yield row, f"has the {heading} {shown(cell)}, but the instance says {shown(name)}"


def _colors(column: Column, numbers: Numbers) -> list[int]:
    column.filled()
    return column.parsed(lambda cell: values.color(numbers.value(cell)))


def _times(column: Column, numbers: Numbers, scale: Timescale | None) -> list[int]:
    reader = TimeReader(replace(numbers, columns=[column.cells]), date_order(column.filled()))
    unit = scale.unit if scale and scale.style == "number" else None
    is_end = column.meaning.role == "endtime" and scale and scale.style == "days"

    def steps(cell: str) -> int:
        time = reader.time(cell, unit_of(column.heading) or unit)
        exact = steps_to(end_of(time) if is_end else time, scale)
        # The time was written with nine decimals.
        if abs(exact - round(exact)) > Fraction(1, 1000):
            step = length_text(scale.step) if scale else "1"
            raise InputError(f"{shown(cell)} falls between two time steps, which are {step} apart")
        return round(exact)

    return column.parsed(steps)
