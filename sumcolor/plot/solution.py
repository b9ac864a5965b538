"""The picture of a result: its schedule, its colored graph if small, and its progress."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.instance import Instance
from sumcolor.model.result import Result
from sumcolor.model.timescale import length_text
from sumcolor.plot.canvas import BLUE, ORANGE, WIDTH, amount, label, render
from sumcolor.plot.gantt import Shades, draw_gantt, job_rows, rows_of, shades_of
from sumcolor.plot.graph import draw_graph

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_JOBS_IN_GRAPH = 60
_MOST_JOBS_WITH_WINDOWS = 50
_MOST_NAMES_IN_GRAPH = 30
_LONG_RUN_SECONDS = 5


def solution_picture(instance: Instance, result: Result, format: str) -> bytes:
    """The picture of a result that has a coloring, as "svg", "png" or "pdf"."""
    assert result.coloring is not None
    coloring, count = result.coloring.numbered, len(instance.jobs)

    def draw(figure: Figure) -> None:
        shades = shades_of(instance, coloring)
        charts = [rows_of(instance, coloring, shades)]
        windowed = bool(instance.problem.constraints)
        if windowed and charts[0].kind != "jobs" and count <= _MOST_JOBS_WITH_WINDOWS:
            charts.append(job_rows(instance, coloring, shades))
        # A planner has no use for the graph, whose labels are colors.
        with_graph = 0 < count <= _MOST_JOBS_IN_GRAPH and not (charts[1:] or instance.timescale)
        heights = [rows.inches for rows in charts]
        below = 3.4 if with_graph else 2.0
        figure.set_size_inches(WIDTH, sum(heights) + below + 0.3)
        grid = figure.add_gridspec(2, 1, height_ratios=(sum(heights), below))
        top, bottom = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
        panels = top.subplots(len(charts), squeeze=False, height_ratios=heights)[:, 0]
        for axes, rows in zip(panels, charts, strict=True):
            draw_gantt(axes, instance, coloring, rows, shades, legend=rows is charts[0])
        if with_graph:
            left, right = bottom.subplots(1, 2, width_ratios=(3, 2))
            _draw_colored_graph(left, instance, coloring, shades)
        _draw_progress(right if with_graph else bottom.add_subplot(), result)

    return render(draw, _headline(instance, result), format)


def _headline(instance: Instance, result: Result) -> str:
    count = len(instance.jobs)
    claim = "optimal" if result.status == "optimal" else f"lower bound {amount(result.lower_bound)}"
    unit = f", in steps of {length_text(instance.timescale.step)}" if instance.timescale else ""
    cost = f"cost {amount(result.cost)} ({instance.objective}{unit})"
    return f"{count:,} job{'s' * (count != 1)}: {cost}, {claim}"


def _draw_colored_graph(axes: Axes, instance: Instance, coloring: Coloring, shades: Shades) -> None:
    problem, names = instance.problem, instance.jobs
    if problem.color == "edges":
        names = [instance.vertex_ids[vertex] for vertex in np.unique(problem.edges).tolist()]
        problem = problem.restricted_to(np.arange(problem.job_count))  # drops idle vertices
    notes = [label(ColorSet.from_intervals(runs), 15) for runs in coloring]
    shown = [label(name, 16) for name in names] if len(names) <= _MOST_NAMES_IN_GRAPH else []
    draw_graph(axes, problem, shades.palette[shades.of_job], 2, shown, notes)
    axes.set_title("The graph, with each job's colors")


def _draw_progress(axes: Axes, result: Result) -> None:
    steps = [(step.seconds, step.cost, step.lower_bound) for step in result.history]
    steps.append((result.seconds, result.cost, result.lower_bound))
    # No cost yet, and the bound 0 that every run starts with, are left blank.
    seconds, costs, bounds = np.array(
        [(at, math.nan if cost is None else cost, bound or math.nan) for at, cost, bound in steps],
        dtype=float,
    ).T
    lines = (
        ("cost", costs, result.cost, BLUE, 7),
        ("lower bound", bounds, result.lower_bound, ORANGE, 4),
    )
    for name, values, final, color, dot in lines:
        name = f"{name} {amount(final)}"
        axes.step(
            seconds,
            values,
            "o-",
            where="post",
            color=color,
            label=name,
            markevery=[-1],
            markersize=dot,
        )
    axes.fill_between(seconds, bounds, costs, step="post", color=BLUE, alpha=0.08, linewidth=0)
    if result.seconds > _LONG_RUN_SECONDS > 5 * seconds[0]:  # most of it happens early
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
    else:
        axes.set_xlim(0, max(result.seconds, 1e-3) * 1.03)
    axes.yaxis.set_major_formatter(lambda value, _: amount(round(value, 6)))
    axes.set(xlabel="seconds", title=f"Cost and bound over time ({result.method})")
    axes.grid(axis="y")
    axes.legend()
