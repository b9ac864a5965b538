"""What the colors stand for, where a file gave its times in units or by the clock."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Literal

DAY = 86_400
# In seconds, from the longest down.
UNITS = {
    "weeks": Fraction(7 * DAY),
    "days": Fraction(DAY),
    "h": Fraction(3_600),
    "min": Fraction(60),
    "s": Fraction(1),
    "ms": Fraction(1, 1_000),
    "µs": Fraction(1, 1_000_000),
}
# Stands in for the date where a table has only times of day.
SOME_DAY = date(1, 1, 1)


@dataclass(frozen=True)
class Timescale:
    """Color c lasts `step` seconds, and ends c steps after time 0. It changes no cost.

    A time is written by the clock if there is an `origin`, and else as a number of `unit`s,
    or like 1:30 if there is no unit either.
    """

    step: Fraction
    unit: str | None = None
    origin: datetime | None = None

    @property
    def style(self) -> Literal["number", "elapsed", "clock", "dated", "days"]:
        if self.origin is None:
            return "number" if self.unit else "elapsed"
        if self.origin.date() == SOME_DAY:
            return "clock"
        return "dated" if self.step % DAY or seconds_of(self.origin) % DAY else "days"

    @property
    def counts_colors(self) -> bool:
        """Whether the user's own numbers are numbers of colors."""
        return self.origin is None and UNITS.get(self.unit or "") == self.step

    def seconds(self, time: int) -> Fraction:
        """From time 0, or with an origin from the midnight that starts `SOME_DAY`."""
        return time * self.step + (seconds_of(self.origin) if self.origin else 0)

    def text(self, time: int, *, is_end: bool = False) -> str:
        """In a plan of whole days, an end is written as the last day of work.

        >>> Timescale(Fraction(900), origin=datetime(2026, 3, 2, 9)).text(3)
        '2026-03-02 09:45'
        >>> Timescale(Fraction(60), "h").text(45), Timescale(Fraction(60)).text(90)
        ('0.75', '1:30')
        """
        seconds = self.seconds(time) - DAY * (is_end and self.style == "days")
        return self.text_at(seconds, precise=bool(self.step % 60 or self.seconds(0) % 60))

    def text_at(self, seconds: Fraction, *, precise: bool) -> str:
        """The time that `seconds` gave. If `precise`, a clock always shows its seconds."""
        style = self.style
        if self.unit and style == "number":
            return decimal_text(seconds / UNITS[self.unit])
        if style in ("elapsed", "clock"):
            return clock_text(seconds, precise, padded=style == "clock")
        days, rest = divmod(seconds, DAY)
        if not 0 <= days < date.max.toordinal():
            return "after 9999"
        day = date.fromordinal(days + 1).isoformat()
        return day if style == "days" else f"{day} {clock_text(rest, precise, padded=True)}"

    def spans_text(self, intervals: Iterable[tuple[int, int]]) -> str:
        """The times of these closed intervals of colors."""
        unit = f" {self.unit}" if self.style == "number" else ""
        spans = (
            f"{self.text(low - 1)} to {self.text(high, is_end=True)}" for low, high in intervals
        )
        return ", ".join(spans) + unit


def seconds_of(moment: datetime) -> Fraction:
    """On the moment's own clock, from the midnight that starts `SOME_DAY`."""
    elapsed = moment.replace(tzinfo=None) - datetime.min
    return Fraction(elapsed // timedelta(microseconds=1), 10**6)


def length_text(seconds: Fraction) -> str:
    """In the longest unit that it is a whole number of, such as "15 min"."""
    unit = next((name for name, size in UNITS.items() if not seconds % size), "s")
    count = seconds / UNITS[unit]
    return f"{decimal_text(count)} {unit.removesuffix('s') if count == 1 and unit[2:] else unit}"


def clock_text(seconds: Fraction, precise: bool, *, padded: bool = False) -> str:
    minutes, rest = divmod(seconds, 60)
    text = f"{minutes // 60:0{1 + padded}}:{minutes % 60:02}"
    return f"{text}:{'0' * (rest < 10)}{decimal_text(rest)}" if precise or rest else text


def decimal_text(value: Fraction) -> str:
    """To nine places, without the zeros at the end."""
    whole, part = divmod(round(value * 10**9), 10**9)
    return f"{whole}.{part:09}".rstrip("0").removesuffix(".")
