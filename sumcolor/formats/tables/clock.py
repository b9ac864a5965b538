"""Between times as a user writes them and an instance's colors."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from sumcolor.formats.choices import DateOrder
from sumcolor.formats.tables.numbers import Numbers
from sumcolor.formats.tables.times import Time, end_of, length, moment
from sumcolor.model.errors import InputError
from sumcolor.model.timescale import DAY, Timescale, seconds_of
from sumcolor.model.values import shown

_RANGE_MARK = re.compile(r" to |\.\.|[-–—]")
_LONGEST_SPAN = 100
_COLORS = re.compile(r"[\d\s]+")
_NESTED_LIST = re.compile(
    r"[\[({](?:[\d\s,.-]|null|None|[\[(](?:[\d\s,.-]|null|None)*+[\])])*+[\])}]"
)
_AS_JSON = str.maketrans("(){}", "[][]")


class Span(NamedTuple):
    """Counts are the first and the last color. Without an `end`, it goes on for ever."""

    start: Time
    end: Time | None


@dataclass
class TimeReader:
    numbers: Numbers = field(default_factory=Numbers)
    order: DateOrder | None = None

    def time(self, cell: str, unit: str | None = None) -> Time:
        """A point in time. `unit` is that of a bare number."""
        found = None if unit in ("min", "s") and "-" not in cell else moment(cell, self.order)
        found = found or length(cell, self.numbers, unit) or moment(cell, self.order)
        if found is None:
            examples = "a number, 90 min, 09:30 or 2026-03-02 09:30"
            raise InputError(f"expected a time such as {examples}, not {shown(cell)}")
        if found.value < 0:
            raise InputError(f"a time must not be negative, but is {shown(cell)}")
        return found

    def spans(self, cell: str, unit: str | None = None) -> list[Span]:
        """From a list such as "1; 4-6", "[1, [4, 6]]" or "09:00-12:00, 13:00-17:00"."""
        if _NESTED_LIST.fullmatch(cell) and not re.search(r"\d ?-|\d +\d", cell):
            pieces = _json_pieces(cell)
        else:
            cell = cell.strip("[]{}")
            marks = r"\s+" if _COLORS.fullmatch(cell) else r"[;|\n]|,(?! ?\d{4}\b(?<=, \d{4}) )"
            pieces = re.split(marks, cell)
        return [self._span(piece, unit) for piece in (p.strip(" '\"") for p in pieces) if piece]

    def _span(self, text: str, unit: str | None) -> Span:
        """A date has hyphens too, so each is tried as the one between the two ends."""
        for mark in _RANGE_MARK.finditer(text) if len(text) <= _LONGEST_SPAN else ():
            first, last = text[: mark.start()].strip(), text[mark.end() :].strip()
            try:
                start, end = self.time(first, unit), self.time(last, unit) if last else None
            except InputError as error:
                if "--" in error.cause:
                    raise
                continue
            if end and start.kind in ("date", "moment") and end.kind == "clock":
                end = Time("moment", start.value // DAY * DAY + end.value, zone=start.zone)
            if end is None or (start.kind == "count") == (end.kind == "count"):
                return Span(start, end and end_of(end))
        start = self.time(text, unit)
        if start.kind not in ("count", "date"):
            raise InputError(f"expected a range such as 09:00-12:00, not {shown(text)}")
        return Span(start, end_of(start))


def _json_pieces(cell: str) -> list[str]:
    try:
        entries = json.loads(
            re.sub(r",\s*\]", "]", cell.translate(_AS_JSON)).replace("None", "null")
        )
        pairs = [entry if isinstance(entry, list) else [entry, entry] for entry in entries]
        return [f"{low}..{'' if high is None else high}" for low, high in pairs]
    except ValueError:
        raise InputError(f"expected colors such as [1, [4, 6]], not {shown(cell)}") from None


def steps_to(time: Time, scale: Timescale | None) -> Fraction:
    """How many colors lie between time 0 and this time. A time of day is on the first day."""
    if time.kind == "count":
        return Fraction(time.value)
    if scale is None:
        raise InputError("the instance has no unit of time, so its times are plain numbers")
    if time.kind == "length" or (time.kind == "clock" and scale.origin is None):
        return time.value / scale.step
    if scale.origin is None or (time.kind != "clock" and scale.style == "clock"):
        raise InputError("the plan has no date; give the one of its start with --origin")
    origin, offset = seconds_of(scale.origin), scale.origin.utcoffset()
    seconds = time.value + (origin // DAY * DAY if time.kind == "clock" else 0)
    if time.zone is not None and offset is not None:
        seconds += int(offset.total_seconds()) - time.zone
    return (seconds - origin) / scale.step


def colors_of(span: Span, scale: Timescale | None, *, touched: bool) -> tuple[int, int | None]:
    """The first and last color that lie within the span, or that it has `touched`."""
    start = steps_to(span.start, scale)
    end = None if span.end is None else steps_to(span.end, scale)
    if end is not None and end < start:
        raise InputError("a range is reversed: it ends before it starts")
    if span.start.kind == "count":
        if start.denominator > 1 or (end or start).denominator > 1 or start < 1:
            raise InputError("colors are whole numbers that start at 1")
        return int(start), None if end is None else int(end)
    first, last = (floor, ceil) if touched else (ceil, floor)
    return first(start) + 1, None if end is None else last(end)
