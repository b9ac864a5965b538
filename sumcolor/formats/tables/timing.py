"""From a table's durations and windows to demands and allowed colors, by choosing a time step."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, floor

from sumcolor.formats.choices import Choices
from sumcolor.formats.tables.clock import Span, colors_of, steps_to
from sumcolor.formats.tables.columns import WINDOW_ROLES, Columns
from sumcolor.formats.tables.durations import Durations, durations_in, step_of
from sumcolor.formats.tables.sheet import Column
from sumcolor.formats.tables.times import Time, end_of
from sumcolor.formats.tables.windows import Windows
from sumcolor.model import limits, values
from sumcolor.model.arrays import Ragged, Row
from sumcolor.model.draft import Items, constraint_rows
from sumcolor.model.errors import InputError
from sumcolor.model.scalars import Number
from sumcolor.model.timescale import DAY, UNITS, Timescale, length_text
from sumcolor.model.values import checked, shown, warn
from sumcolor.model.windows import read_allowed

_DATES_AS_NUMBERS = ((40_000, 55_000), (20_000_101, 21_000_101))


def fill_in_times(jobs: Items, columns: Columns, choices: Choices) -> Timescale | None:
    """Give the jobs their demands and constraints. Without units, the numbers stay as they are."""
    durations = None
    if "duration" in columns:
        durations = durations_in(columns.all("duration"), columns.numbers)
    for column in (column for role in WINDOW_ROLES for column in columns.all(role)):
        column.jobs = jobs.ids or ()
    windows = Windows(columns, choices)
    _settle_counts(windows, durations)
    scale = _timescale(durations, windows, choices)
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


def _settle_counts(windows: Windows, durations: Durations | None) -> None:
    """A bare release or deadline is in the unit of the durations, if they have just one."""
    on_the_clock = any(time.kind not in ("count", "length") for _, _, time in windows.stated())
    has_unit = bool(durations and durations.have_unit)
    unit = durations and (durations.only_unit or durations.column.meaning.unit)
    for role, times in windows.times.items():
        column = windows.columns[role]
        mixed = any(time and time.kind != "count" for time in times.values())
        if not (column.meaning.told or column.meaning.unit):
            _check_plain_numbers(column, times, has_unit)
        for cell, time in times.items() if on_the_clock or has_unit or mixed else ():
            if time is None or time.kind != "count" or (time.value == 0 and role == "release"):
                continue
            if on_the_clock or not unit:
                raise InputError(
                    f"{shown(cell)} has no unit, though other times do; write it like them, or "
                    f"give its unit, as with {column.flag(f'{role}:h')}",
                    column.place_of(cell),
                )
            times[cell] = windows.reader.time(cell, unit)


def _check_plain_numbers(column: Column, times: dict[str, Time | None], has_unit: bool) -> None:
    """A date that lost its format is a count of days, such as 46083.375, or reads 20260302."""
    numbers = {cell: t.value for cell, t in times.items() if t and t.kind == "count" and t.value}
    for cell in (cell for cell in numbers if len(cell) == 4 and cell.isdecimal() and cell < "1"):
        raise InputError(
            f"{shown(cell)} may be a time of day; write it with a colon, or "
            f"give {column.flag(column.meaning.role)} if it counts from time 0",
            column.place_of(cell),
        )
    for low, high in _DATES_AS_NUMBERS if numbers and has_unit else ():
        if all(low <= number < high for number in numbers.values()):
            cell = next(iter(numbers))
            raise InputError(
                f"{shown(cell)} may be a date that was saved as a number; save it as a date, or "
                f"give {column.flag(column.meaning.role)} if it counts from time 0",
                column.place_of(cell),
            )


def _timescale(durations: Durations | None, windows: Windows, choices: Choices) -> Timescale | None:
    step, origin = step_of(choices.time_step), windows.origin(choices.origin)
    stated = [time for _, _, time in windows.stated() if time.kind != "count"]
    if not (durations and durations.have_unit):
        if not (step or origin or stated):
            return None
        if durations and durations.times and not (step and _are_slots(durations)):
            cell = next(iter(durations.times))
            why = f"{shown(cell)} has no unit, though other times do"
            more = f" (for steps of time, give {durations.column.flag('slots')} and --time-step)"
            raise durations.no_unit(why + more, cell)
        if step is None:
            raise InputError("there are no durations; say how long a job takes with --time-step")
        return Timescale(step, None, origin)
    if step is None:
        units = durations.units.union(*(time.units for time in stated))
        units |= {
            "min" if time.kind in ("clock", "moment") else "days"
            for time in stated
            if not time.units
        }
        finest = min(UNITS[unit] for unit in units)
        if origin and origin.time() != origin.min.time():
            finest = min(finest, UNITS["min"])
        second = Timescale(Fraction(1), None, origin)
        seconds = {steps_to(time, second) for time in (*durations.times.values(), *stated)}
        fitting = (s for s in UNITS.values() if s <= finest and not any(t % s for t in seconds))
        if (step := next(fitting, None)) is None:
            raise InputError("the times have too many decimals; round them with --time-step")
    unit = durations.only_unit
    if unit is None and (step < 1 or step >= DAY):
        unit = min(durations.units, key=UNITS.__getitem__)
    scale = Timescale(step, unit, origin)
    for column, cell, time in windows.stated() if not scale.counts_colors else ():
        if time.kind == "count" and column.meaning.role == "allowed" and not column.meaning.told:
            raise InputError(
                f"{shown(cell)} may be colors of {length_text(step)}, or times; give "
                f"{column.flag('allowed')} for colors, or a unit as in {column.flag('allowed:h')}",
                column.place_of(cell),
            )
    return scale


def _are_slots(durations: Durations) -> bool:
    heading = durations.column.heading.lower()
    return durations.column.meaning.word in ("slots", "demand") or "slots" in heading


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
