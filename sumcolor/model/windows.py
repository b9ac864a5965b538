"""Time windows: the colors that each job may use.

A job uses only colors above its `release`, up to its `deadline`, and in `allowed`. Each of the
three is a row of integers per job, and an empty row sets no limit. A release or a deadline is one
number. Allowed colors are low, high, low, high, … in increasing order; (1, 0) allows none.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from sumcolor.model.arrays import Ints, Ragged, Row, ints, offsets_of
from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.entries import as_list
from sumcolor.model.errors import InputError
from sumcolor.model.limits import MAX_COLOR, MAX_TIME
from sumcolor.model.values import exact_number, shown

# The deadline of a job that has none, and the end of an interval that has none.
NEVER = MAX_COLOR
_NO_COLOR = (1, 0)


def read_release(value: object) -> Row:
    release = _start(_time(value, "a release"), "a release")
    return (release,) if release else ()


def read_deadline(value: object) -> Row:
    deadline = _time(value, "a deadline")
    return (deadline,) if deadline < NEVER else ()


def read_allowed(value: object) -> Row:
    """From a list of colors and closed intervals. An interval that ends at None has no end."""
    if isinstance(value, ColorSet) or (isinstance(value, range) and value.step == 1):
        value = ColorSet(value).intervals
    elif isinstance(value, set | frozenset):
        value = list(value)
    return allowed_row(map(_interval, as_list(value)))


def written_allowed(row: Row) -> list[object]:
    intervals = [] if row == _NO_COLOR else zip(row[::2], row[1::2], strict=True)
    return [a if a == b else [a, b if b < NEVER else None] for a, b in intervals]


def allowed_row(intervals: Iterable[Sequence[int]]) -> Row:
    row = tuple(chain.from_iterable(ColorSet.from_intervals(intervals).intervals))
    return () if row == (1, NEVER) else row or _NO_COLOR


def earlier_times(row: Row) -> Iterator[Row]:
    yield from ((time,) for time in sorted({row[0] // 2, row[0] - 1}) if time > 0)


def simpler_allowed(row: Row) -> Iterator[Row]:
    """Without one of the gaps, or without one of the intervals."""
    for gap in range(1, len(row) - 1, 2):
        yield allowed_row(zip(*[iter(row[:gap] + row[gap + 2 :])] * 2, strict=True))
    for interval in range(0, len(row), 2) if len(row) > 2 else ():
        yield row[:interval] + row[interval + 2 :]


def time_rows(times: ArrayLike, none: int) -> Ragged:
    """The rows of releases (`none` is 0) or of deadlines (`none` is NEVER)."""
    given = ints(times) != none
    return Ragged(offsets_of(given), ints(times)[given])


def times_of(rows: Ragged | None, count: int, none: int) -> Ints:
    times = np.full(count, none, dtype=np.int64)
    if rows is not None:
        times[rows.owners] = rows.members
    return times


def allowed_colors(constraints: Mapping[str, Ragged], count: int) -> Coloring:
    """What all three limits leave of each job's colors. That may be none."""
    rows = constraints.get("allowed") or Ragged(offsets_of(np.zeros(count)), ints([]))
    free = np.flatnonzero(rows.sizes == 0)
    jobs = np.concatenate([rows.owners[::2], free])
    lows = np.concatenate([rows.members[::2], np.ones_like(free)])
    highs = np.concatenate([rows.members[1::2], np.full_like(free, NEVER)])
    lows = np.maximum(lows, times_of(constraints.get("release"), count, 0)[jobs] + 1)
    highs = np.minimum(highs, times_of(constraints.get("deadline"), count, NEVER)[jobs])
    return Coloring.from_pieces(count, jobs, lows, highs)


def reversed_window(constraints: Mapping[str, Ragged], count: int) -> tuple[int, str] | None:
    """The first job whose deadline is before its release, with the cause in words."""
    if "release" not in constraints or "deadline" not in constraints:
        return None
    releases = times_of(constraints["release"], count, 0)
    deadlines = times_of(constraints["deadline"], count, NEVER)
    for job in np.flatnonzero(deadlines < releases)[:1].tolist():
        times = f"the deadline {deadlines[job]} is before the release {releases[job]}"
        return job, f"its window is reversed: {times}"
    return None


def _time(value: object, what: str) -> int:
    time = exact_number(value, what)
    if time < 0:
        raise InputError(f"{what} must not be negative, but is {shown(value)}")
    if not isinstance(time, int):
        raise InputError(f"{what} must be a whole number, not {shown(value)}; use a finer unit")
    return time


def _start(time: int, what: str) -> int:
    if time > MAX_TIME:
        raise InputError(f"{what} of {shown(time)} is too large: it must be below 2^61")
    return time


def _interval(entry: object) -> tuple[int, int]:
    what = "an allowed color"
    is_color = isinstance(entry, Real | Decimal)
    if not is_color and not (isinstance(entry, list | tuple | np.ndarray) and len(entry) == 2):
        raise InputError(f"expected a color, or an interval such as [4, 6], not {shown(entry)}")
    first, last = (entry, entry) if is_color else as_list(entry)
    low, high = _start(_time(first, what), what), NEVER if last is None else _time(last, what)
    if low > high:
        raise InputError(f"the interval from {low} to {high} is reversed")
    if low == 0:
        raise InputError("0 is not a color: colors start at 1")
    return low, min(high, NEVER)
