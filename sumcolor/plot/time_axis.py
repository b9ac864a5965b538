"""The time axis of a schedule: colors, the user's unit, or the clock."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor
from typing import TYPE_CHECKING

from sumcolor.model.arrays import ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Instance
from sumcolor.model.limits import MAX_COLOR
from sumcolor.model.timescale import DAY, UNITS, Timescale
from sumcolor.plot.canvas import amount

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Seconds between two ticks that a clock or a calendar would show. Days count from a Monday.
_SPACINGS = (
    *(1, 5, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)),
    *(DAY * days for days in (1, 2, 7, 14, 28, 91, 364)),
)
_MOST_TICKS = 12


@dataclass(frozen=True)
class TimeAxis:
    begin: int
    end: int
    scale: Timescale | None

    @classmethod
    def of(cls, instance: Instance, coloring: Coloring) -> TimeAxis:
        """It skips a long wait for the first job, and takes in the deadlines that are near."""
        end = int(coloring.highs.max(initial=1))
        first = int(coloring.lows.min(initial=end)) - 1
        begin = first if 2 * first > end else 0
        stated = instance.problem.constraints.get("deadline")
        deadlines = ints([]) if stated is None else stated.members
        near = deadlines[deadlines <= min(2 * end - begin, MAX_COLOR)]
        return cls(begin, max(end, int(near.max(initial=0))), instance.timescale)

    @property
    def length(self) -> int:
        return self.end - self.begin

    def text(self, time: int) -> str:
        """A finish time."""
        if self.scale is None:
            return amount(time)
        unit = f" {self.scale.unit}" if self.scale.style == "number" else ""
        return self.scale.text(int(time), is_end=True) + unit

    def draw(self, axes: Axes) -> None:
        """Places on the axis count from `begin`, so that a late start costs no precision."""
        from matplotlib.ticker import MaxNLocator

        axes.set_xlim(0, self.length * 1.005)
        axes.grid(axis="x")
        scale = self.scale
        if scale and scale.style != "number":
            self._draw_clock(axes, scale)
            return
        per_color = scale.step / UNITS[str(scale.unit)] if scale else Fraction(1)
        count = 10 if self.end * per_color < 1e7 else 5
        locator = MaxNLocator(count, integer=per_color >= 1, steps=[1, 2, 5, 10])
        low, high = self.begin * per_color, self.end * per_color
        values = map(float, locator.tick_values(float(low), float(high)))
        ticks = [value for value in values if float(low) <= value <= float(high) + 1e-9]
        places = [float((Fraction(value) - low) / per_color) for value in ticks]
        axes.set_xticks(places, [amount(round(value, 9)) for value in ticks])
        axes.set_xlabel(f"time ({scale.unit})" if scale else "time (color c runs from c − 1 to c)")

    def _draw_clock(self, axes: Axes, scale: Timescale) -> None:
        low, high = scale.seconds(self.begin), scale.seconds(self.end)
        least = max((high - low) / _MOST_TICKS, Fraction(DAY if scale.style == "days" else 0))
        spacing = next((s for s in _SPACINGS if s >= least), ceil(least / DAY) * DAY)
        ticks = [k * spacing for k in range(ceil(low / spacing), floor(high / spacing) + 1)]
        labels, last_day = [], None
        for seconds in ticks:
            day, _, clock = scale.text_at(Fraction(seconds), precise=spacing < 60).partition(" ")
            if clock and spacing < DAY:
                labels.append(clock if day == last_day else f"{clock}\n{day}")
            else:
                labels.append(day)
            last_day = day
        axes.set_xticks([float((seconds - low) / scale.step) for seconds in ticks], labels)
        if scale.style == "elapsed":
            axes.set_xlabel("time (h:mm:ss)" if spacing < 60 else "time (h:mm)")
