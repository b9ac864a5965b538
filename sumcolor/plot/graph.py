"""A problem's graph, with each job in a given color."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from sumcolor.model.arrays import Floats, Ints, ints
from sumcolor.model.problem import Problem
from sumcolor.plot.canvas import FAINT, INK, ink_on, rgb
from sumcolor.plot.layout import places

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LARGEST_FULL_CLIQUE = 12
_MOST_SHAPES = 3_000


def draw_graph(
    axes: Axes,
    problem: Problem,
    job_colors: Floats,
    aspect: float,
    vertex_names: Sequence[str] = (),
    job_notes: Sequence[str] = (),
) -> None:
    """`aspect` is the width per height to fill. A note is written on its job."""
    from matplotlib.collections import LineCollection

    edges = _drawn_edges(problem)
    points = places(problem.vertex_count, edges, aspect)
    curves = _curves(points, edges, smooth=bool(job_notes))
    scale = min(1, 6 / np.sqrt(problem.vertex_count + 1))
    dense = len(points) + len(edges) > _MOST_SHAPES
    on_edges = problem.color == "edges"
    if on_edges:
        lines = LineCollection(list(curves), colors=job_colors, linewidths=max(0.5, 3 * scale))
        size, dots = 30 * scale**2, rgb([INK])
    else:
        lines = LineCollection(list(curves), colors=FAINT, linewidths=max(0.3, 1.3 * scale))
        size, dots = 0 if job_notes else max(3, 240 * scale**2), job_colors
    xs, ys = points.T
    axes.scatter(xs, ys, s=size, color=dots, linewidths=0, rasterized=dense, zorder=3)
    lines.set_rasterized(dense)
    axes.add_collection(lines)

    spots = _clear_spots(curves, points) if on_edges and job_notes else points
    shape = "round,pad=0.2" if on_edges else f"round,pad={0.2 + 0.4 * scale**2}"
    for note, (x, y), color in zip(job_notes, spots, job_colors, strict=False):
        box = {"boxstyle": shape, "facecolor": color, "linewidth": 0}
        axes.text(
            x,
            y,
            note,
            ha="center",
            va="center",
            fontsize=7,
            color=ink_on(color),
            bbox=box,
            zorder=4,
        )
    for name, (x, y) in zip(vertex_names, points, strict=False):
        box = {"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.8, "linewidth": 0}
        above = 0, 5 if on_edges else 10
        axes.annotate(
            name, (x, y), above, textcoords="offset points", ha="center", fontsize=7.5, bbox=box
        )
    axes.margins(0.1 if vertex_names else 0.03)
    axes.invert_yaxis()
    axes.set_axis_off()


def _drawn_edges(problem: Problem) -> Ints:
    """The edges, and those of the cliques. A large clique is drawn as a ring."""
    if not len(problem.cliques):
        return problem.edges
    pairs: list[Sequence[int]] = problem.edges.tolist()
    for clique in problem.cliques:
        ring = zip(clique, clique[1:] + clique[:1], strict=True)
        pairs += combinations(clique, 2) if len(clique) <= _LARGEST_FULL_CLIQUE else ring
    return Problem.of(problem.vertex_count, ints(pairs)).edges


def _curves(points: Floats, edges: Ints, smooth: bool) -> Floats:
    """Points along each edge. Parallel edges bend to alternate sides."""
    ends = np.sort(edges, axis=1)
    seen, bends = Counter[tuple[int, int]](), []
    for low, high in ends.tolist():
        copy = seen[low, high]
        bends.append((-1) ** copy * ((copy + 1) // 2))
        seen[low, high] += 1
    along = np.linspace(0, 1, 13 if smooth or any(bends) else 2)[None, :, None]
    start, step = points[ends[:, :1]], points[ends[:, 1:]] - points[ends[:, :1]]
    sideways = step[..., ::-1] * [1, -1] * np.reshape(bends, (-1, 1, 1))
    return np.asarray(start + along * step + 0.6 * along * (1 - along) * sideways)


def _clear_spots(curves: Floats, vertices: Floats) -> Floats:
    """A point near the middle of each curve, away from the vertices and the earlier points."""
    taken, extent = list(vertices), np.ptp(curves, axis=(0, 1)) + 1e-9
    for curve in curves:
        candidates = curve[[6, 5, 7, 4, 8, 3, 9]]
        room = np.linalg.norm((candidates[:, None] - taken) / extent, axis=2).min(axis=1)
        taken.append(candidates[np.minimum(room, 0.12).argmax()])
    return np.array(taken[len(vertices) :])
