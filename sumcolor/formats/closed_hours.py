"""Closed hours and replanning, as the flags `--closed`, `--replan`, `--keep` and `--now` say."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise
from math import ceil, lcm
from typing import NamedTuple

import numpy as np

from sumcolor.formats.choices import Choices
from sumcolor.formats.tables.clock import Span, TimeReader, colors_of, steps_to
from sumcolor.formats.tables.times import Time
from sumcolor.model import limits
from sumcolor.model.coloring import ColorSet, Interval
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.model.replanning import with_closed, with_kept
from sumcolor.model.timescale import DAY, Timescale, length_text
from sumcolor.model.values import shown
from sumcolor.model.windows import NEVER

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY_NAME = rf"({'|'.join(_DAYS)})[a-z]*"
_WEEKLY = re.compile(rf"{_DAY_NAME}(?: ?[-–] ?{_DAY_NAME})?(?: +([\d: –-]+))?", re.IGNORECASE)
_MOST_REPEATS = 100_000


class _Closure(NamedTuple):
    """The colors from `first` to `last`, and again after each `period` if that is not 0."""

    resource: str | None
    first: int
    last: int | None
    period: int


def with_calendar(instance: Instance, choices: Choices) -> Instance:
    """The instance with its kept jobs fixed and its closed hours taken out."""
    reader = TimeReader(order=choices.date_order)
    if choices.replan is not None:
        instance = _replanned(instance, choices, reader)
    closures: list[_Closure] = []
    for setting in [choices.closed] if isinstance(choices.closed, str) else choices.closed:
        with _named(f"--closed {shown(setting)}"):
            closures += _closures(str(setting), instance.timescale, reader)
    with _named("--closed"):
        for resource, first, last, period in closures:
            if not period and (last is None or last >= 1):
                instance = with_closed(instance, [(max(first, 1), last)], resource)
        return _with_repeating(instance, [closure for closure in closures if closure.period])


@contextmanager
def _named(flag: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, flag) from None


def _replanned(instance: Instance, choices: Choices, reader: TimeReader) -> Instance:
    from sumcolor.formats.solution import read_solution

    assert choices.replan is not None
    claim = read_solution(choices.replan, instance, choices.encoding, earlier=True)
    scale, now = instance.timescale, None
    jobs: list[str] = []
    for given in map(str, [choices.keep] if isinstance(choices.keep, str) else choices.keep):
        jobs += [given] if given in instance.job_numbers else map(str.strip, given.split(","))
    if choices.now is not None:
        with _named("--now"):
            unit = scale.unit if scale and scale.style == "number" else None
            time = reader.time(str(choices.now), unit)
            _check_unit(time, scale)
            if time.kind == "clock" and scale and scale.style in ("dated", "days"):
                last = max(_last_change(instance.problem), int(claim.coloring.highs.max(initial=0)))
                if scale.seconds(last - 1) // DAY > scale.seconds(0) // DAY:
                    raise InputError("the plan has several days, so this needs its date")
            now = max(ceil(steps_to(time, scale)), 0)
    return with_kept(instance, claim, dict.fromkeys(jobs), now=now)


def _check_unit(time: Time, scale: Timescale | None) -> None:
    if time.kind == "count" and scale and not scale.counts_colors:
        step = length_text(scale.step)
        raise InputError(f"a color is {step} here, so write times as 12:00, or with a unit")


def _closures(setting: str, scale: Timescale | None, reader: TimeReader) -> Iterator[_Closure]:
    resource, equals, times = setting.rpartition("=")
    times, _, every = times.partition(" every ")
    for span, period in _spans(times, scale, reader):
        _check_unit(span.start, scale)
        if span.start.kind == "clock" and span.end and span.end.kind == "clock":
            if not (scale and scale.origin):
                raise InputError("the plan has no clock; give the time of its start with --origin")
            end = span.end._replace(
                value=span.end.value + DAY * (span.end.value < span.start.value)
            )
            span, period = Span(span.start, end), period or Time("length", DAY)
        if every:
            _check_unit(period := reader.time(every), scale)
        colors = steps_to(period, scale) if period else Fraction(0)
        if period and (colors.denominator > 1 or colors < 1 or span.end is None):
            raise InputError(
                "only a range with an end can repeat, and after a whole number of colors"
            )
        first, last = colors_of(span, scale, touched=True)
        if last is not None and last < first:
            raise InputError("a range is empty")
        if last is not None and period and not every:
            # It also holds on the days before the one on which it was placed.
            back = last // int(colors) * int(colors)
            first, last = first - back, last - back
        yield _Closure(resource.strip() if equals else None, first, last, int(colors))


def _spans(
    times: str, scale: Timescale | None, reader: TimeReader
) -> Iterator[tuple[Span, Time | None]]:
    """Each range, with its period if it names days of the week."""
    if not times.strip():
        raise InputError("expected a range such as 12:00-13:00 or 9-16")
    pieces = [piece.strip() for piece in re.split("[,;]", times)]
    if not any(map(_WEEKLY.fullmatch, pieces)):
        pieces = [times]
    for piece in pieces:
        if not (weekly := _WEEKLY.fullmatch(piece)):
            yield from ((span, None) for span in reader.spans(piece))
            continue
        if not (scale and scale.origin and scale.style != "clock"):
            raise InputError("the plan has no date; give the one of its start with --origin")
        first, last = (_DAYS.index(name.lower()) for name in (weekly[1], weekly[2] or weekly[1]))
        monday = scale.seconds(0) // (7 * DAY) * 7 * DAY
        for day in range(first, first + (last - first) % 7 + 1):
            for start, end in reader.spans(weekly[3] or "0:00-24:00"):
                if not end or start.kind != "clock":
                    raise InputError("expected a day and a range such as 'Fri 13:00-17:00'")
                ends = start.value, end.value + DAY * (end.value < start.value)
                span = Span(*(Time("moment", monday + day * DAY + seconds) for seconds in ends))
                yield span, Time("length", 7 * DAY)


def _with_repeating(instance: Instance, closures: Sequence[_Closure]) -> Instance:
    """A list of colors has to end, so all is closed after the last color that an optimum needs."""
    if not closures or not instance.jobs:
        return instance
    problem = instance.problem
    end = int(problem.deadlines.max())
    if end >= NEVER:
        end = _horizon(problem, closures)
        instance = with_closed(instance, [(end + 1, None)])
    for resource in dict.fromkeys(closure.resource for closure in closures):
        own = [closure for closure in closures if closure.resource == resource]
        instance = with_closed(instance, _closed_colors(own, 1, end), resource)
    return instance


def _closed_colors(closures: Sequence[_Closure], low: int, high: int) -> tuple[Interval, ...]:
    intervals = []
    for _, first, last, period in closures:
        assert last is not None
        repeats = range(max((low - last) // period, 0), (high - first) // period + 1)
        limits.check_size(repeats.stop - repeats.start, _MOST_REPEATS, "repeats of a closed time")
        intervals += [(max(first + k * period, low), min(last + k * period, high)) for k in repeats]
    return ColorSet.from_intervals((a, b) for a, b in intervals if a <= b).intervals


def _horizon(problem: Problem, closures: Sequence[_Closure]) -> int:
    """If there is a coloring, some optimum ends by this color.

    After `settled`, the allowed colors repeat. Take an optimum in which no job can move down. If
    a stretch that is open to all can hold all the work, it ends within that stretch. Else its last
    job is blocked by others in each earlier period: without preemption by one that starts, ends
    or runs throughout there, and with preemption in every color that is open to all.
    """
    settled = max(_last_change(problem), *(closure.first for closure in closures))
    period, work = lcm(*(closure.period for closure in closures)), int(problem.demands.sum())
    closed = _closed_colors(closures, settled + 1, settled + 2 * period)
    edges = [(settled, settled), *closed, (settled + 2 * period + 1, NEVER)]
    gaps = [(before[1], after[0] - before[1] - 1) for before, after in pairwise(edges)]
    for start, size in gaps:
        if size >= work:
            return start + work
    if not problem.preemptive:
        return settled + work + period * (2 * problem.job_count + 2)
    open_to_all = max(sum(size for _, size in gaps) // 2, 1)
    return settled + period * (work // open_to_all + 2)


def _last_change(problem: Problem) -> int:
    ends = np.concatenate([problem.allowed.lows - 1, problem.allowed.highs])
    return int(ends[ends < NEVER].max(initial=0))
