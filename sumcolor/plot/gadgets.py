"""The picture of a reduction's target, with its gadgets marked."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from sumcolor.model.arrays import Floats, Ints, ints
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.plot.canvas import DISTINCT, FAINT, WIDTH, add_legend, label, render, rgb
from sumcolor.plot.graph import draw_graph

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_JOBS = 10_000
_MOST_EDGES = 40_000
_MOST_NAMES = 30


def gadget_picture(
    instance: Instance, gadget_of_job: Sequence[str], title: str, format: str
) -> bytes:
    """The graph with a color per gadget, or per kind of gadget if there are many."""
    problem = instance.problem

    def draw(figure: Figure) -> None:
        figure.set_size_inches(WIDTH, 8 if problem.job_count > _MOST_NAMES else 5)
        axes = figure.add_subplot()
        sizes = Counter(gadget_of_job)
        color_of, legend = _colors(sizes)
        jobs = _core(problem)
        colors = np.reshape([color_of[gadget_of_job[job]] for job in jobs.tolist()], (-1, 3))
        named = problem.color == "vertices" and problem.job_count <= _MOST_NAMES
        names = [label(instance.jobs[job]) for job in jobs.tolist()] if named else []
        draw_graph(axes, problem.restricted_to(jobs), colors, 1.2, names)
        add_legend(axes, np.array(list(legend.values())), list(legend), "gadget: jobs")
        part = f"{len(jobs):,} of " if len(jobs) < problem.job_count else ""
        axes.set_title(f"{part}{problem.job_count:,} {problem.color} in {len(sizes):,} gadgets")

    return render(draw, title, format)


def _colors(sizes: Counter[str]) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The color of each gadget, and of each line of the legend.

    A kind is a name without its number. Gadgets of one kind take three tints of its color in turn.
    """
    kinds = defaultdict(list)
    for gadget in sizes:
        kind = (
            gadget if len(sizes) <= len(DISTINCT) else re.sub(r"[\W_]*\d.*", "", gadget, flags=re.S)
        )
        kinds[kind or "gadget"].append(gadget)
    groups = list(kinds.items())
    if len(groups) > len(DISTINCT):
        others = [gadget for _, gadgets in groups[len(DISTINCT) :] for gadget in gadgets]
        groups[len(DISTINCT) :] = [("others", others)]
    color_of: dict[str, Floats] = {}
    legend = {}
    for (kind, gadgets), color in zip(groups, rgb([*DISTINCT, FAINT]), strict=False):
        tints = color, 0.55 * color + 0.45, 0.6 * color
        color_of |= {gadget: tints[index % 3] for index, gadget in enumerate(gadgets)}
        name = label(gadgets[0]) if len(gadgets) == 1 else f"{label(kind)} × {len(gadgets):,}"
        legend[f"{name}: {sum(sizes[gadget] for gadget in gadgets):,}"] = color
    return color_of, legend


def _core(problem: Problem) -> Ints:
    """The jobs to draw: all, or those that a search from the first job reaches first."""
    most = min(_MOST_JOBS, problem.job_count * _MOST_EDGES // max(len(problem.edges), 1))
    if problem.job_count <= most:
        return ints(np.arange(problem.job_count))
    reached: list[int] = []
    unseen = np.ones(problem.job_count, dtype=bool)
    while len(reached) < most:
        layer = ints([unseen.argmax()])
        while len(layer) and len(reached) < most:
            unseen[layer] = False
            # Of a layer too large to fit, take an even sample.
            reached += layer[:: -(-len(layer) // (most - len(reached)))].tolist()
            groups = np.unique(problem.job_groups.select(layer).members)
            mates = np.unique(problem.groups.select(groups).members)
            layer = mates[unseen[mates]]
    return ints(sorted(reached))
