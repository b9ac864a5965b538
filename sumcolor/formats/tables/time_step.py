"""What a table's bare numbers mean, and how long a color is."""

from __future__ import annotations

from fractions import Fraction

from sumcolor.formats.choices import Choices
from sumcolor.formats.tables.clock import steps_to
from sumcolor.formats.tables.durations import Durations, step_of
from sumcolor.formats.tables.sheet import Column
from sumcolor.formats.tables.times import Time
from sumcolor.formats.tables.windows import Windows
from sumcolor.model.errors import InputError
from sumcolor.model.timescale import DAY, UNITS, Timescale, length_text
from sumcolor.model.values import shown

_DATES_AS_NUMBERS = ((40_000, 55_000), (20_000_101, 21_000_101))


def settle_counts(windows: Windows, durations: Durations | None) -> None:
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


def timescale_of(
    durations: Durations | None, windows: Windows, choices: Choices
) -> Timescale | None:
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
