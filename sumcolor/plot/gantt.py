"""A Gantt chart: a row per resource, time from left to right, and bundles in color."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from sumcolor.model.arrays import Floats, Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.instance import Instance
from sumcolor.plot.canvas import (
    DISTINCT,
    FAINT,
    add_legend,
    ink_on,
    label,
    ramp,
    rgb,
)
from sumcolor.plot.time_axis import TimeAxis
from sumcolor.plot.windows import draw_closed, draw_limits

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMED_ROWS = 50
_MOST_HIGH_ROWS = 12
_MOST_NAMED_BARS = 300
_MOST_SHAPES = 3_000
_RASTER_ROWS, _RASTER_COLUMNS = 300, 1_100
_RAMP_STEPS = 16
_CHARACTERS_ACROSS = 125  # of the names on bars


@dataclass(frozen=True)
class Rows:
    """The jobs on each row, from the top down."""

    jobs: Ragged
    kind: str
    name: Callable[[int], object]

    @property
    def inches(self) -> float:
        count = len(self.jobs)
        return 5.5 if count > _MOST_NAMED_ROWS else 1.0 + min(0.36 * max(count, 4), 3 + 0.1 * count)


@dataclass(frozen=True)
class Shades:
    """Job `j` has the color `palette[of_job[j]]`. The last one is for jobs in no bundle."""

    of_job: Ints
    palette: Floats
    finishes: Ints  # of each bundle, or of each job where there are no bundles
    distinct: bool


def rows_of(instance: Instance, coloring: Coloring, shades: Shades) -> Rows:
    """The resources are the vertices where edges are colored, and else those that a table lists.
    A graph's conflicts have no names, so there each job is a row."""
    problem, finish = instance.problem, coloring.finish_times
    if problem.color == "edges":
        return _resource_rows(instance.vertex_ids, problem.groups, finish, "vertices")
    if instance.listed_resources and len(instance.listed_resources[1]):
        names, users = instance.listed_resources
        free = ints(np.setdiff1d(np.arange(problem.job_count), users.members))
        users += Ragged.of_rows(free.reshape(-1, 1))
        return _resource_rows([*names, *["(none)"] * len(free)], users, finish, "resources")
    return job_rows(instance, coloring, shades)


def job_rows(instance: Instance, coloring: Coloring, shades: Shades) -> Rows:
    keys = [coloring.start_times, coloring.finish_times]
    if instance.problem.has_bundles:
        keys += [shades.of_job]
    jobs = ints(np.lexsort(keys))
    return Rows(Ragged.of_rows(jobs.reshape(-1, 1)), "jobs", lambda row: instance.jobs[jobs[row]])


def shades_of(instance: Instance, coloring: Coloring) -> Shades:
    """A color per bundle if there are few, else by the order in which they finish. A job in
    several bundles shows the one that finishes first."""
    problem = instance.problem
    each_job = Ragged.of_rows(ints(np.arange(problem.job_count)).reshape(-1, 1))
    bundles = problem.bundles if problem.has_bundles else each_job
    finishes, count = bundles.maxima(coloring.finish_times), len(bundles)
    by_finish = np.argsort(finishes, kind="stable")
    first_rank = np.full(problem.job_count, count)
    np.minimum.at(first_rank, bundles.members, np.repeat(np.argsort(by_finish), bundles.sizes))
    distinct = count <= len(DISTINCT)
    if distinct:
        palette, shade_of_rank = rgb(DISTINCT)[:count], by_finish
    else:
        # Bundles that finish together share a shade.
        earlier = np.searchsorted(finishes[by_finish], finishes[by_finish])
        palette, shade_of_rank = ramp(_RAMP_STEPS), earlier * _RAMP_STEPS // count
    of_job = ints(np.append(shade_of_rank, len(palette))[first_rank])
    return Shades(of_job, np.vstack([palette, rgb([FAINT])]), finishes, distinct)


def draw_gantt(
    axes: Axes,
    instance: Instance,
    coloring: Coloring,
    rows: Rows,
    shades: Shades,
    legend: bool = True,
) -> None:
    axis, problem = TimeAxis.of(instance, coloring), instance.problem
    pieces = coloring.select(rows.jobs.members)
    jobs = rows.jobs.members[pieces.owners]
    left, right = ((at - axis.begin).astype(np.float64) for at in (pieces.lows - 1, pieces.highs))
    bars = _Bars(rows.jobs.owners[pieces.owners], left, right, shades.of_job[jobs])
    count, end = max(len(rows.jobs), 1), float(axis.length)
    if len(jobs) <= _MOST_SHAPES and count <= _RASTER_ROWS:
        _draw_shapes(axes, bars, shades.palette, spaced=count <= _MOST_NAMED_ROWS)
    else:
        image = _raster(bars, shades.palette, count, end)
        axes.imshow(
            image,
            extent=(0, end, count - 0.5, -0.5),
            aspect="auto",
            interpolation="nearest",
            zorder=1,
        )
    if rows.kind != "jobs" and count <= _MOST_NAMED_ROWS and len(jobs) <= _MOST_NAMED_BARS:
        _name_bars(axes, bars, [instance.jobs[job] for job in jobs.tolist()], shades.palette, end)
    notes = []
    if rows.kind == "jobs" and draw_limits(axes, problem, rows.jobs.members, axis):
        notes.append("a line runs from a job's release to its deadline (red)")
    if draw_closed(axes, problem, rows.jobs, axis):
        notes.append("hatched times are closed")
    axes.set_title("; ".join(notes), loc="right", fontsize=8)
    axis.draw(axes)
    _draw_rows(axes, rows)
    if legend:
        _explain_shades(axes, instance, shades, axis)


@dataclass(frozen=True)
class _Bars:
    row: Ints
    left: Floats
    right: Floats
    shade: Ints


def _resource_rows(names: Sequence[object], users: Ragged, finish: Ints, kind: str) -> Rows:
    """The resources with jobs: as given while they can be named, else by when they are done."""
    used = ints(np.flatnonzero(users.sizes))
    if len(used) > _MOST_NAMED_ROWS:
        used = used[np.argsort(users.maxima(finish)[used], kind="stable")]
    return Rows(users.select(used), kind, lambda row: names[used[row]])


def _draw_shapes(axes: Axes, bars: _Bars, palette: Floats, spaced: bool) -> None:
    from matplotlib.collections import PolyCollection

    half = 0.39 if spaced else 0.5
    across = np.column_stack([bars.left, bars.right, bars.right, bars.left])
    down = bars.row[:, None] + half * np.array([-1, -1, 1, 1])
    # An outline would hide a narrow bar.
    wide = (bars.right - bars.left) > bars.right.max(initial=0) / 250
    outlines = np.where(wide, 0.8 if spaced else 0.15, 0)
    shapes = list(np.stack([across, down], axis=-1))
    colors = palette[bars.shade]
    axes.add_collection(
        PolyCollection(shapes, facecolors=colors, edgecolors="white", linewidths=outlines)
    )


def _raster(bars: _Bars, palette: Floats, count: int, end: float) -> Floats:
    """Each pixel has the shade that covers most of it, and is paler the more of it is idle."""
    height, stride = min(count, _RASTER_ROWS), _RASTER_COLUMNS + 2
    line = bars.row * height // count
    origin = (bars.shade * height + line) * stride
    changes = np.zeros(len(palette) * height * stride)
    for time, sign in (bars.left, 1), (bars.right, -1):
        part, pixel = np.modf(time / end * _RASTER_COLUMNS)
        np.add.at(changes, origin + ints(pixel), sign * (1 - part))
        np.add.at(changes, origin + ints(pixel) + 1, sign * part)
    covered = changes.reshape(len(palette), height, stride).cumsum(axis=2)[..., :_RASTER_COLUMNS]
    busy = covered.sum(axis=0) / np.bincount(np.arange(count) * height // count)[:, None]
    opacity = np.where(busy > 1e-9, 0.35 + 0.65 * busy.clip(0, 1), 0)
    return np.dstack([palette[covered.argmax(axis=0)], opacity])


def _name_bars(axes: Axes, bars: _Bars, names: list[object], palette: Floats, end: float) -> None:
    """A name too long for its bar takes two lines if the rows are high, or is shortened."""
    most_lines = 2 if bars.row.max(initial=0) < _MOST_HIGH_ROWS else 1
    rooms = ints(_CHARACTERS_ACROSS * (bars.right - bars.left) / end).tolist()
    for bar, (name, room) in enumerate(zip(names, rooms, strict=True)):
        if room < min(len(str(name)), 5) or room == 0:
            continue
        lines = textwrap.wrap(label(name, 3 * room), room, break_long_words=False)
        fits = len(lines) <= most_lines and all(len(line) <= room + 1 for line in lines)
        text = "\n".join(lines) if fits else label(name, room)
        middle, color = (bars.left[bar] + bars.right[bar]) / 2, ink_on(palette[bars.shade[bar]])
        axes.text(middle, bars.row[bar], text, ha="center", va="center", color=color, fontsize=7.5)


def _draw_rows(axes: Axes, rows: Rows) -> None:
    count = len(rows.jobs)
    axes.set_ylim(max(count, 1) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    if count <= _MOST_NAMED_ROWS:
        axes.set_yticks(range(count), [label(rows.name(row)) for row in range(count)])
    else:
        axes.set_yticks([])
        axes.set_ylabel(f"{count:,} {rows.kind}")


def _explain_shades(axes: Axes, instance: Instance, shades: Shades, axis: TimeAxis) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize

    bundled, count = instance.problem.has_bundles, len(shades.finishes)
    if not shades.distinct:
        scale = ScalarMappable(Normalize(0, 1), ListedColormap(shades.palette[:-1]))
        bar = axes.figure.colorbar(scale, cax=axes.inset_axes((1.015, 0, 0.014, 1)))
        bar.set_ticks([0, 1], labels=["first", "last"])
        bar.ax.invert_yaxis()
        bar.set_label(
            f"{count:,} {'bundles' if bundled else 'jobs'}, by when they finish", labelpad=-12
        )
    elif bundled:
        shown = np.argsort(shades.finishes, kind="stable").tolist()
        names = [f"{label(instance.bundle_ids[b])}: {axis.text(shades.finishes[b])}" for b in shown]
        for bundle in shown:
            color = shades.palette[bundle]
            axes.axvline(
                shades.finishes[bundle] - axis.begin,
                color=color,
                linestyle="--",
                linewidth=1,
                zorder=0.9,
            )
        if (shades.of_job == count).any():
            shown, names = [*shown, count], [*names, "in no bundle"]
        add_legend(axes, shades.palette[shown], names, "bundle: finish time")
