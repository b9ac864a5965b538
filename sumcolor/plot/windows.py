"""Time windows on a schedule's rows: closed times as hatching, and each job's window as a line."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.windows import NEVER, allowed_colors, times_of
from sumcolor.plot.canvas import FAINT, INK, RED
from sumcolor.plot.time_axis import TimeAxis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 300
_MOST_SHAPES = 5_000


def draw_closed(axes: Axes, problem: Problem, rows: Ragged, axis: TimeAxis) -> bool:
    """Hatch the times that no job of a row is allowed; with many rows, those that none is."""
    from matplotlib.collections import PolyCollection

    if "allowed" not in problem.constraints:
        return False
    listed = allowed_colors({"allowed": problem.constraints["allowed"]}, problem.job_count)
    bands = [(row - 0.5, row + 0.5, rows[row]) for row in range(min(len(rows), _MOST_ROWS))]
    if len(rows) > _MOST_ROWS:
        bands = [(-0.5, len(rows) - 0.5, ints(np.arange(problem.job_count)))]
    shapes = [
        [(left, top), (right, top), (right, bottom), (left, bottom)]
        for top, bottom, jobs in bands
        for left, right in _gaps(listed.select(jobs), axis)[:_MOST_SHAPES].tolist()
    ]
    if not 0 < len(shapes) < _MOST_SHAPES:
        return False
    hatching = PolyCollection(
        shapes, facecolors="#f1f2f4", edgecolors=FAINT, linewidths=0, hatch="////", zorder=0.4
    )
    axes.add_collection(hatching)
    return True


def _gaps(allowed: Coloring, axis: TimeAxis) -> Ints:
    """From and to, on the axis, of each stretch that none of the intervals covers."""
    order = np.argsort(allowed.lows)
    starts = np.append(allowed.lows[order] - 1, axis.end)
    reached = np.append(0, np.maximum.accumulate(allowed.highs[order]))
    gaps = np.column_stack([reached, starts]).clip(axis.begin, axis.end) - axis.begin
    return ints(gaps[gaps[:, 0] < gaps[:, 1]])


def draw_limits(axes: Axes, problem: Problem, jobs: Ints, axis: TimeAxis) -> bool:
    """On the row of each job, a line from its release to its deadline."""
    from matplotlib.markers import CARETLEFT, CARETRIGHT

    if problem.constraints.keys().isdisjoint(("release", "deadline")) or len(jobs) > _MOST_ROWS:
        return False
    rows, size = np.arange(len(jobs)), min(7, 250 / max(len(jobs), 1))
    releases, deadlines = (
        times_of(problem.constraints.get(key), problem.job_count, none)[jobs] - axis.begin
        for key, none in (("release", 0), ("deadline", NEVER))
    )
    ends = deadlines.clip(max=2 * axis.length)
    axes.hlines(rows, releases.clip(0), ends, INK, lw=0.7, zorder=0.8)
    # The tip of each caret is at its time, and the caret lies outside the window.
    for times, caret, color, shown in (
        (releases, CARETRIGHT, INK, releases >= (axis.begin == 0)),
        (deadlines, CARETLEFT, RED, deadlines <= axis.length),
    ):
        [marks] = axes.plot(times[shown], rows[shown], ls="", marker=caret, color=color, ms=size)
        marks.set(clip_on=False, in_layout=False)
    return True
