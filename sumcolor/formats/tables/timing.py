"""From a table's durations and windows to demands and allowed colors."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, floor

from sumcolor.formats.choices import Choices
from sumcolor.formats.tables.clock import Span, colors_of, steps_to
from sumcolor.formats.tables.columns import WINDOW_ROLES, Columns
from sumcolor.formats.tables.durations import durations_in
from sumcolor.formats.tables.time_step import settle_counts, timescale_of
from sumcolor.formats.tables.times import Time, end_of
from sumcolor.formats.tables.windows import Windows
from sumcolor.model import limits, values
from sumcolor.model.arrays import Ragged, Row
from sumcolor.model.draft import Items, constraint_rows
from sumcolor.model.errors import InputError
from sumcolor.model.scalars import Number
from sumcolor.model.timescale import DAY, Timescale, length_text
from sumcolor.model.values import checked, shown, warn
from sumcolor.model.windows import read_allowed


def fill_in_times(jobs: Items, columns: Columns, choices: Choices) -> Timescale | None:
    """Give the jobs their demands and constraints. Without units, the numbers stay as they are."""
    durations = None
    if "duration" in columns:
        durations = durations_in(columns.all("duration"), columns.numbers)
    for column in (column for role in WINDOW_ROLES for column in columns.all(role)):
        column.jobs = jobs.ids or ()
    windows = Windows(columns, choices)
    settle_counts(windows, durations)
    scale = timescale_of(durations, windows, choices)
    rounding = _Rounding(scale)
    if durations:
        times = durations.times
        jobs.demands = durations.column.parsed(
            lambda cell: values.positive_integer(rounding(times[cell], ceil), "a duration")
        )
    limits_of = _limits(windows, jobs.demands, rounding)
    for key, times_given in limits_of.items():
        column = windows.columns.get(key) or windows.columns["lateststart"]
        jobs.constraints[key] = constraint_rows(key, times_given, column.place)
    if windows.spans:
        jobs.constraints["allowed"] = _allowed(windows, scale, limits_of.get("deadline"))
    if scale and rounding.happened:
        warn(f"times are rounded to steps of {length_text(scale.step)}, to the safe side")
    return scale


class _Rounding:
    """Turns times into numbers of colors, and notes whether any fell between two."""

    def __init__(self, scale: Timescale | None) -> None:
        self.scale, self.happened = scale, False

    def __call__(self, time: Time, way: Callable[[Fraction], int]) -> Number:
        if time.kind == "count":
            return time.value
        steps = steps_to(time, self.scale)
        self.happened |= steps.denominator > 1
        return max(way(steps), 0)


def _limits(
    windows: Windows, demands: Sequence[int] | None, rounding: _Rounding
) -> dict[str, list[Number | None]]:
    """Each job's release and deadline. A latest start is a deadline less the duration."""
    found: dict[str, list[Number | None]] = {}
    for role, times in windows.times.items():
        counts = {
            cell: time and rounding(end_of(time) if role == "deadline" else time, way)
            for cell, time in times.items()
            for way in [ceil if role == "release" else floor]
        }
        if role == "lateststart" and rounding.scale:
            # On its last day, a job may start at any time.
            days = {cell: time for cell, time in times.items() if time and time.kind == "date"}
            counts |= {cell: rounding(end_of(time), ceil) - 1 for cell, time in days.items()}
        found[role] = list(map(counts.__getitem__, windows.columns[role].cells))
    if starts := found.pop("lateststart", None):
        ends = found.get("deadline") or [None] * len(starts)
        found["deadline"] = [
            end if start is None else min(start + demand, start + demand if end is None else end)
            for start, demand, end in zip(starts, demands or [1] * len(starts), ends, strict=True)
        ]
    if "release" in found and "deadline" in found:
        _check_order(windows, found["release"], found["deadline"], rounding.scale)
    return found


def _check_order(
    windows: Windows,
    releases: list[Number | None],
    deadlines: list[Number | None],
    scale: Timescale | None,
) -> None:
    """A window that only the rounding reversed is merely too short."""
    role = "deadline" if "deadline" in windows.columns else "lateststart"
    for job, (release, deadline) in enumerate(zip(releases, deadlines, strict=True)):
        if release is None or deadline is None or release < deadline:
            continue
        cells = windows.columns["release"].cells[job], windows.columns[role].cells[job]
        start, end = windows.times["release"][cells[0]], windows.times[role][cells[1]]
        if start and end and steps_to(end_of(end), scale) < steps_to(start, scale):
            cause = (
                f"its window is reversed: {shown(cells[1])} is before the release {shown(cells[0])}"
            )
            hint = "; for the next day, add dates" if end.kind == "clock" else ""
            raise InputError(cause + hint, windows.columns[role].place(job))
        deadlines[job] = release


def _allowed(
    windows: Windows, scale: Timescale | None, deadlines: list[Number | None] | None
) -> Ragged:
    """In a plan of several days, times of day hold on each day up to the job's deadline."""
    column, dated = windows.columns["allowed"], scale and scale.style in ("dated", "days")
    listed = 0

    def on_each_day(span: Span, deadline: Number | None) -> list[Span]:
        nonlocal listed
        if not (scale and dated and span.start.kind == "clock" and span.end):
            return [span]
        if deadline is None:
            raise InputError("a time of day needs its date here, or the job a deadline")
        days = ceil(deadline * scale.step / DAY) + 1
        limits.check_size(listed := listed + days, limits.MAX_JOBS // 10, "daily windows")
        start, end = span.start, span.end
        return [
            Span(*(time._replace(value=time.value + day * DAY) for time in (start, end)))
            for day in range(days)
        ]

    def row(key: tuple[str, Number | None]) -> Row:
        if (spans := windows.spans[key[0]]) is None:
            return ()
        daily = (each for span in spans for each in on_each_day(span, key[1]))
        ranges = (colors_of(span, scale, touched=False) for span in daily)
        return read_allowed([(max(a, 1), b) for a, b in ranges if b is None or b >= max(a, 1)])

    ends = deadlines if deadlines and dated else [None] * len(column.cells)
    keys = list(zip(column.cells, ends, strict=True))
    distinct = list(dict.fromkeys(keys))
    rows = checked(distinct, row, lambda at: column.place(keys.index(distinct[at])))
    return Ragged.of(map(dict(zip(distinct, rows, strict=True)).__getitem__, keys))
