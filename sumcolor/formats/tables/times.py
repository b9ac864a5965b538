"""One cell's time: a length such as "1.5 h" or "1:30", a time of day, or a date."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple
from unicodedata import normalize

from sumcolor.formats.choices import DateOrder
from sumcolor.formats.tables.numbers import Numbers
from sumcolor.formats.tables.vocabulary import UNIT_NAMES
from sumcolor.model.errors import InputError
from sumcolor.model.scalars import Number
from sumcolor.model.timescale import DAY, UNITS, seconds_of
from sumcolor.model.values import exact_number, shown

_LONGEST = 80
_TERM = re.compile(r"(\d[\d.,]*|[.,]\d+) ?([a-zµμ]+)\.?,? ?(?:and )?")
_COLONS = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?(h|hrs?|min))?")
_ISO_LENGTH = re.compile(r"p(\d+[wd])?t?((?<=t).+)?")
_TIME_OF_DAY = re.compile(
    r"(?:^|,? (?:at )?|(?<=\d)t)(?P<h>\d{1,4})"
    r"(?:(?::|\.(?=\d\d ?[ap]))(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:\.\d{1,9})?))?|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.?m\.?|h|uhr)? ?(?P<zone>z|utc|gmt|[+-](?:0\d|1[0-4]):?[0-5]\d)?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"([1-9]\d{3})[-/.](\d\d?)[-/.](\d\d?)")
_YEAR_LAST = re.compile(r"(?<![\d:])(\d\d?)([-/.]) ?(\d\d?)\2 ?([1-9]\d{3}|\d\d)\b")
_MONTH_NAMED = (
    re.compile(
        r"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?[ -](?P<m>[a-z]{3,9})\.?,?[ -](?P<y>[1-9]\d{3}|\d\d)"
    ),
    re.compile(r"(?P<m>[a-z]{3,9})\.? (?P<d>\d\d?)(?:st|nd|rd|th)?,? (?P<y>[1-9]\d{3})"),
)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"


class Time(NamedTuple):
    """A "count" has no unit. All else is in seconds: a "length" from time 0, a "clock" from
    midnight, a "date" or a "moment" from the start of year 1. `zone` is ahead of UTC."""

    kind: Literal["count", "length", "clock", "date", "moment"]
    value: Number
    units: tuple[str, ...] = ()
    zone: int | None = None


def length(cell: str, numbers: Numbers, unit: str | None = None) -> Time | None:
    """`unit` is that of a bare number, and if it is minutes, 1:30 is a minute and a half.

    >>> [int(length(cell, Numbers()).value) for cell in ("1.5 h", "1h30", "1:30", "PT90M")]
    [5400, 5400, 5400, 5400]
    """
    if not isinstance(number := numbers.value(cell), str):
        if unit is None:
            return Time("count", exact_number(number, "a time"))
        return Time("length", _seconds(number, unit), (unit,))
    text = _tidy(cell)
    if iso := _ISO_LENGTH.fullmatch(text):
        text = "".join(filter(None, iso.groups()))
    total, units, position = Fraction(0), [], 0
    while (term := _TERM.match(text, position)) and term[2] in UNIT_NAMES:
        if isinstance(number := numbers.value(term[1]), str):
            return None
        units.append(UNIT_NAMES[term[2]])
        total, position = total + _seconds(number, units[-1]), term.end()
    rest = text[position:]
    if colons := _COLONS.fullmatch(rest):
        large, small, last, suffix = colons.groups()
        in_minutes = last is None and UNIT_NAMES.get(suffix, unit) in ("min", "s")
        total += (60 * int(large) + int(small)) * (1 if in_minutes else 60)
        return Time("length", total + Fraction((last or "0").replace(",", ".")))
    if units == ["h"] and re.fullmatch(r"[0-5]\d", rest):
        return Time("length", total + 60 * int(rest), ("h", "min"))
    return Time("length", total, tuple(units)) if units and not rest else None


def is_length(cell: str) -> bool:
    try:
        return length(cell, Numbers()) is not None
    except InputError:  # too large, or with a doubtful decimal mark
        return True


def _seconds(number: int | Decimal, unit: str) -> Fraction:
    """0.3333 h is 20 minutes, written to four places."""
    seconds = exact_number(number, "a time") * UNITS[unit]
    places = -int(number.as_tuple().exponent) if isinstance(number, Decimal) else 0
    for grain in (60, 1) if places >= 4 and UNITS[unit] > 1 else ():
        nearest = grain * round(seconds / grain)
        if nearest and abs(nearest - seconds) <= UNITS[unit] / 10 ** min(places, 9) / 2:
            return Fraction(nearest)
    return seconds


def moment(cell: str, order: DateOrder | None) -> Time | None:
    """A time of day, a date, or both."""
    text = _tidy(cell)
    text = {"noon": "12:00"}.get(text, text)
    clock = _TIME_OF_DAY.search(text)
    day = _WEEKDAY.sub("", text[: clock.start()] if clock else text)
    start = _start_of_day(day, order) if day else None
    if clock is None or (day and start is None):
        return None if start is None else Time("date", start)
    hours, zone = int(clock["h"]), clock["zone"]
    if (clock["half"] and not 1 <= hours <= 12) or (day and hours > 24):
        return None
    if clock["half"]:
        hours = hours % 12 + 12 * (clock["half"] == "p")
    seconds = 3600 * hours + 60 * int(clock["m"] or 0) + Fraction(clock["s"] or 0)
    ahead = None if zone is None else 0
    if zone and not zone.isalpha():
        ahead = int(zone[0] + "1") * (3600 * int(zone[1:3]) + 60 * int(zone[-2:]))
    return Time("clock" if start is None else "moment", (start or 0) + seconds, zone=ahead)


def _start_of_day(text: str, order: DateOrder | None) -> int | None:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, match.groups())
    elif match := _YEAR_LAST.fullmatch(text):
        day, month, year = int(match[1]), int(match[3]), int(match[4])
        order = order or ("dmy" if match[2] == "." or day == month else None)
        if order is None:
            raise InputError(
                f"{shown(text)} may have the day or the month first; "
                "give --date-order dmy or --date-order mdy"
            )
        day, month = (day, month) if order == "dmy" else (month, day)
    elif match := _MONTH_NAMED[0].fullmatch(text) or _MONTH_NAMED[1].fullmatch(text):
        day, month, year = int(match["d"]), _MONTHS.find(match["m"][:3]) // 4 + 1, int(match["y"])
    else:
        return None
    try:
        return int(seconds_of(datetime(year + 2000 * (year < 100), month, day)))
    except ValueError:
        raise InputError(f"there is no date {shown(text)}") from None


def date_order(cells: Iterable[str]) -> DateOrder | None:
    """The order that some date shows by a day above 12."""
    for match in (match for cell in cells for match in _YEAR_LAST.finditer(cell)):
        if max(int(match[1]), int(match[3])) > 12:
            return "dmy" if int(match[1]) > 12 else "mdy"
    return None


def end_of(time: Time) -> Time:
    """As an end, a date includes its day."""
    return time._replace(value=time.value + DAY) if time.kind == "date" else time


def _tidy(cell: str) -> str:
    return " ".join(normalize("NFKC", cell).lower().split()) if len(cell) <= _LONGEST else ""
