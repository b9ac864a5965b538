"""Colorings of one instance side by side, such as an algorithm's and an optimal one."""

from __future__ import annotations

import os
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING

from sumcolor.model.arrays import Floats, Ints, ints
from sumcolor.model.coloring import Coloring, ColorSet
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.model.scalars import Number
from sumcolor.plot import require_matplotlib
from sumcolor.plot.canvas import DISTINCT, FAINT, WIDTH, amount, label, render, rgb
from sumcolor.plot.graph import draw_graph

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = {".svg": "svg", ".png": "png", ".pdf": "pdf", ".tex": "tikz", ".tikz": "tikz"}
MOST_JOBS = 150
ASPECT = 1.2

# A caption, and the coloring under it. Without one, the instance is drawn in gray.
Panel = tuple[str, Coloring | None]


def counterexample_format(path: str | os.PathLike[str]) -> str:
    """The format that a file's name asks for. Cheap, so call it before a long run."""
    if (format := FORMATS.get(Path(path).suffix.lower())) is None:
        cause = "a picture's name must end in .svg, .png, .pdf, or for TikZ .tex"
        raise InputError(cause, file=os.fspath(path))
    if format != "tikz":
        require_matplotlib()
    return format


def counterexample_picture(
    instance: Instance, panels: Sequence[Panel], title: str, format: str
) -> bytes:
    names = [label(name, 12) for name in instance.vertex_ids]

    def draw(figure: Figure) -> None:
        figure.set_size_inches(WIDTH, 5.2)
        for axes, (caption, coloring) in zip(
            figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True
        ):
            fills, notes = job_marks(instance, coloring)
            draw_graph(axes, instance.problem, rgb(fills), ASPECT, names, notes)
            axes.set_title(label(caption, 70))
        if remark := bundles_in_words(instance):
            figure.supxlabel(label(remark, 160), fontsize=8)

    return render(draw, title, format)


def job_marks(instance: Instance, coloring: Coloring | None) -> tuple[list[str], list[str]]:
    """For each job, a fill that follows its last color, and its colors and weight in words."""
    # An edge has no other place for the id by which the bundles name it.
    is_named = instance.color == "edges" and instance.problem.has_bundles
    sets = [ColorSet.from_intervals(own) for own in coloring or [[]] * len(instance.jobs)]
    fills = [DISTINCT[(s.intervals[-1][1] - 1) % len(DISTINCT)] if s else FAINT for s in sets]
    notes = [
        f"{label(job, 12)}: " * is_named + label(colors, 30) + _times(instance.weight(job))
        for job, colors in zip(instance.jobs, sets, strict=True)
    ]
    return fills, [note or " " for note in notes]


def bundles_in_words(instance: Instance) -> str:
    problem = instance.problem
    words = (
        "{"
        + ", ".join(str(instance.jobs[job]) for job in jobs)
        + "}"
        + _times(Fraction(weight, instance.weight_scale))
        for jobs, weight in zip(problem.bundles, problem.bundle_weights.tolist(), strict=True)
    )
    return "Bundles: " * problem.has_bundles + ", ".join(words)


def _times(weight: Number) -> str:
    return "" if weight == 1 else f" ×{amount(weight)}"


def laid_out(problem: Problem) -> tuple[Floats, Ints]:
    """Places for the vertices, and the edges to draw: those of the cliques too."""
    from sumcolor.plot.layout import places

    edges = problem.edges
    if len(problem.cliques):
        pairs = [pair for clique in problem.cliques for pair in combinations(clique, 2)]
        edges = Problem.of(problem.vertex_count, ints([*edges.tolist(), *pairs])).edges
    return places(problem.vertex_count, edges, ASPECT), edges
