"""The durations of a job table, in whatever units its headings and cells have."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from fractions import Fraction

from sumcolor.formats.tables.numbers import Numbers
from sumcolor.formats.tables.sheet import Column
from sumcolor.formats.tables.times import Time, length
from sumcolor.model import values
from sumcolor.model.errors import InputError
from sumcolor.model.timescale import DAY, UNITS
from sumcolor.model.values import shown, warn


@dataclass
class Durations:
    """The time in each distinct cell of `column`. Either all are counts, or all are lengths."""

    column: Column
    times: dict[str, Time]

    @property
    def have_unit(self) -> bool:
        counts = (time.kind == "count" for time in self.times.values())
        return not next(counts, not self.column.meaning.unit)

    @property
    def units(self) -> set[str]:
        """1:30 has hours and minutes."""
        stated = {time.units for time in self.times.values()} or {(self.column.meaning.unit or "",)}
        return {unit for units in stated for unit in units or ("h", "min")}

    @property
    def only_unit(self) -> str | None:
        return min(self.units) if self.have_unit and len(self.units) == 1 else None

    def no_unit(self, why: str, cell: str) -> InputError:
        flags = f"{self.column.flag('minutes')} or {self.column.flag('hours')}"
        return InputError(f"{why}; give its unit, as with {flags}", self.column.place_of(cell))


def durations_in(columns: Sequence[Column], numbers: Numbers) -> Durations:
    column = columns[0] if len(columns) == 1 else _combined(columns, numbers)
    column.filled()
    unit = column.meaning.unit

    def duration(cell: str) -> Time:
        time = length(cell, numbers, unit)
        if time is None:
            raise InputError(
                f"a duration must be a positive integer, or a time such as 1:30 or 1.5 h, not "
                f"{shown(cell)}; if this is no duration, give {column.flag('ignore')}"
            )
        if time.value <= 0:
            values.positive_integer(numbers.value(cell), "a duration")
        return time

    found = Durations(column, column.distinct(duration))
    counts = [cell for cell, time in found.times.items() if time.kind == "count"]
    if 0 < len(counts) < len(found.times):
        raise found.no_unit(f"{shown(counts[0])} has no unit, though other durations do", counts[0])
    for cell in (cell for cell in counts if found.times[cell].value.denominator > 1):
        raise found.no_unit(f"a duration must be a positive integer, not {cell}", cell)
    _check_colons(found)
    sizes = {UNITS[unit] for unit in found.units} if found.have_unit else set()
    if sizes and min(sizes) < DAY <= max(sizes):
        warn("a day is read as 24 hours, and not as a working day")
    return found


def _check_colons(found: Durations) -> None:
    """Beside 1:02:03, the cell 45:10 is more likely minutes and seconds."""
    short = [cell for cell in found.times if cell.count(":") == 1]
    has_seconds = any(t.value % 60 for cell, t in found.times.items() if cell.count(":") == 2)
    if short and has_seconds and not found.column.meaning.unit:
        raise found.no_unit(f"{shown(short[0])} may start with hours or with minutes", short[0])


def _combined(columns: Sequence[Column], numbers: Numbers) -> Column:
    """Hours beside minutes are either the parts of one duration, or the same one twice."""

    def seconds_in(column: Column) -> list[Fraction]:
        def seconds(cell: str) -> Fraction:
            time = length(cell or "0", numbers, column.meaning.unit)
            if time is None or time.value < 0:
                raise InputError(f"a duration must be a positive number, not {shown(cell)}")
            return Fraction(time.value)

        return column.parsed(seconds)

    parts = sorted(columns, key=lambda column: -UNITS[str(column.meaning.unit)])
    sizes = [UNITS[str(column.meaning.unit)] for column in parts]
    rows = list(zip(*map(seconds_in, parts), strict=True))
    # The larger unit may be rounded to two decimals.
    if all(min(row) and max(row) - min(row) <= sizes[0] / 200 for row in rows):
        return parts[-1]
    for number, row in enumerate(rows if not parts[0].meaning.told else ()):
        stated = sum(map(bool, row))
        carries = any(part >= size for part, size in zip(row[1:], sizes, strict=False))
        if stated > 1 and (carries or row[0] % sizes[0]):
            raise InputError(
                f"{shown(parts[0].heading)} and {shown(parts[1].heading)} may be parts of one "
                f"duration or two different things; give {parts[0].flag('ignore')}, or "
                f"{parts[0].flag('duration')} {parts[1].flag('duration')} to add them",
                f"line {parts[0].lines[number]}",
            )
    totals = [sum(row, Fraction(0)) / sizes[-1] for row in rows]
    cells = [str(total) if total.denominator == 1 else f"{float(total):.9f}" for total in totals]
    return replace(parts[-1], cells=cells)


def step_of(told: str | timedelta | None) -> Fraction | None:
    """The seconds of `--time-step`."""
    if told is None:
        return None
    time = length(str(told), Numbers())
    if time is None or time.kind == "count" or time.value <= 0:
        raise InputError(f"expected a length such as 15min, not {shown(told)}", "--time-step")
    return Fraction(time.value)
