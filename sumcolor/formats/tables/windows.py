"""The time windows of a job table as its cells state them, and the time at which it starts."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from functools import partial

from sumcolor.formats.choices import Choices
from sumcolor.formats.tables.clock import Span, TimeReader
from sumcolor.formats.tables.columns import WINDOW_ROLES, Columns
from sumcolor.formats.tables.headings import plain_heading
from sumcolor.formats.tables.names import NOTHING
from sumcolor.formats.tables.sheet import Column
from sumcolor.formats.tables.times import Time, date_order, moment
from sumcolor.model.errors import InputError
from sumcolor.model.timescale import DAY, clock_text
from sumcolor.model.values import shown, warn

_NO_LIMIT = NOTHING | {"NA", "inf", "Inf", "any", "Any", "anytime", "Anytime"}
# A first release before this time of day is taken as time elapsed since 0:00.
_EARLY = 5 * 3_600
_ON_THE_CLOCK = ("clock", "date", "moment")


class Windows:
    """For each role, its column and what each distinct cell says; None is no limit."""

    def __init__(self, columns: Columns, choices: Choices) -> None:
        self.columns = {role: columns[role] for role in WINDOW_ROLES if role in columns}
        cells = (
            cell for role in (*self.columns, "date") for c in columns.all(role) for cell in c.cells
        )
        order = choices.date_order or date_order(cell for cell in cells if len(cell) > 5)
        self.reader = TimeReader(columns.numbers, order)
        if "date" in columns:
            self._add_dates(columns["date"])
        self.times: dict[str, dict[str, Time | None]] = {}
        self.spans: dict[str, list[Span] | None] = {}
        for role, column in self.columns.items():
            if role == "allowed":
                self.spans = column.distinct(partial(self._spans, column))
            else:
                self.times[role] = column.distinct(partial(self._time, column))

    def _time(self, column: Column, cell: str) -> Time | None:
        with _or_ignored(column):
            return None if cell in _NO_LIMIT else self.reader.time(cell, column.meaning.unit)

    def _spans(self, column: Column, cell: str) -> list[Span] | None:
        if cell in _NO_LIMIT:
            return None
        with _or_ignored(column):
            spans = self.reader.spans(cell, column.meaning.unit)
        are_colors = column.meaning.told or plain_heading(column.heading).startswith("allowed")
        if not are_colors and any(span.start.kind == "count" for span in spans):
            raise InputError(
                f"{shown(cell)} may be colors, counted from 1, or times; give "
                f"{column.flag('allowed')} for colors, or a unit as in {column.flag('allowed:h')}"
            )
        return spans

    def _add_dates(self, dates: Column) -> None:
        """A column of dates says on which day the times of day are."""

        def day(cell: str) -> str:
            found = moment(cell, self.reader.order) if cell else None
            if cell and (found is None or found.kind == "clock"):
                advice = f"if the times are not on this day, give {dates.flag('ignore')}"
                raise InputError(f"expected a date such as 2026-03-02, not {shown(cell)}; {advice}")
            return (
                datetime.fromordinal(min(int(found.value // DAY) + 1, datetime.max.toordinal()))
                .date()
                .isoformat()
                if found
                else ""
            )

        def is_clock(cell: str) -> bool:
            return ":" in cell[:3] or (cell.lower().endswith(("am", "pm")) and len(cell) < 9)

        if not any(is_clock(cell) for column in self.columns.values() for cell in column.cells):
            warn(f"ignored the column {shown(dates.heading)}")
            return
        days = dates.parsed(day)
        for role in ("release", "deadline"):
            self.columns.setdefault(role, replace(dates, cells=[""] * len(days)))
        for role, column in self.columns.items():
            cells = []
            for on, cell in zip(days, column.cells, strict=True):
                if on and is_clock(cell):
                    cell = ";".join(f"{on} {p.strip()}" for p in cell.replace(",", ";").split(";"))
                cells.append(on if cell in _NO_LIMIT and role in ("release", "deadline") else cell)
            self.columns[role] = replace(column, cells=cells)

    def stated(self) -> Iterator[tuple[Column, str, Time]]:
        """Every time in the cells, with where it stands."""
        for role, times in self.times.items():
            yield from ((self.columns[role], cell, time) for cell, time in times.items() if time)
        for cell, spans in self.spans.items():
            ends = (end for span in spans or () for end in span if end)
            yield from ((self.columns["allowed"], cell, end) for end in ends)

    def origin(self, told: object) -> datetime | None:
        """When color 1 begins: as told, or else at the first time at which a job may start."""
        stated = [entry for entry in self.stated() if entry[2].kind in _ON_THE_CLOCK]
        dated = [time for _, _, time in stated if time.kind != "clock"]
        zone = _common_zone(stated)
        if told is not None:
            start = moment(str(told), self.reader.order)
            if start is None or (start.kind == "clock" and start.value >= DAY):
                cause = f"expected a time such as 09:00 or 2026-03-02 09:00, not {shown(told)}"
                raise InputError(cause, "--origin")
        elif not stated:
            return None
        else:
            start = self._first_start(stated, dated)
        seconds = start.value
        if start.kind == "clock" and dated:
            seconds += min(time.value for time in dated) // DAY * DAY
        days = {time.value // DAY for time in dated} | {seconds // DAY}
        for column, cell, time in stated if len(days) > 1 else ():
            if time.kind == "clock" and column.meaning.role != "allowed":
                cause = f"{shown(cell)} has no date, and the plan has several days; add its date"
                raise InputError(cause, column.place_of(cell))
        ahead = zone if start.zone is None else start.zone
        if seconds >= datetime.max.toordinal() * DAY:
            raise InputError("the plan must start before the year 10000")
        local = datetime.min + timedelta(microseconds=int(seconds * 10**6))
        return local if ahead is None else local.replace(tzinfo=timezone(timedelta(seconds=ahead)))

    def _first_start(self, stated: list[tuple[Column, str, Time]], dated: list[Time]) -> Time:
        for column, cell, time in self.stated():
            if time.kind == "length" and time.value:
                cause = f"{shown(cell)} counts from the start of the plan; give that with --origin"
                raise InputError(cause, column.place_of(cell))
        releases = [time for time in self.times.get("release", {}).values() if time]
        starts = releases or [span.start for spans in self.spans.values() for span in spans or ()]
        starts = [time for time in starts if time.kind in _ON_THE_CLOCK]
        starts = [time for time in starts if time.kind != "clock"] or starts
        if not starts and dated:
            column, cell, _ = stated[0]
            cause = "nothing says when the plan starts; give a date with --origin"
            raise InputError(cause, column.place_of(cell))
        if dated and any(time.kind == "clock" for time in releases):
            day = min(time.value for time in dated) // DAY * DAY
            starts += [
                t._replace(kind="moment", value=t.value + day)
                for t in releases
                if t.kind == "clock"
            ]
            starts = [time for time in starts if time.kind != "clock"]
        midnight = Time("clock", 0)
        first = min(starts, key=lambda time: time.value - (time.zone or 0), default=midnight)
        if first.kind == "clock" and not _EARLY <= first.value < DAY:
            first = midnight
        free = (self.times["release"] if releases else self.spans).values()
        if not starts or (first is not midnight and None in free):
            when = clock_text(Fraction(first.value % DAY), False, padded=True)
            warn(f"jobs without a release may start from {when}; for another start, give --origin")
        return first


@contextmanager
def _or_ignored(column: Column) -> Iterator[None]:
    """An error that names no flag yet offers to ignore the column."""
    try:
        yield
    except InputError as error:
        advice = "" if "--" in error.cause else f"; to do without, give {column.flag('ignore')}"
        raise InputError(error.cause + advice) from None


def _common_zone(stated: list[tuple[Column, str, Time]]) -> int | None:
    zone = next((time.zone for _, _, time in stated if time.zone is not None), None)
    for column, cell, time in stated if zone is not None else ():
        if time.zone is None and time.kind == "moment":
            cause = f"{shown(cell)} has no time zone, though other times do; add it"
            raise InputError(cause, column.place_of(cell))
    return zone
