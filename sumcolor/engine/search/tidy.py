"""Fewer interruptions at the same cost. A solver scatters the colors that cost nothing extra."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.arrays import block_positions, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

_MOST_JOBS = _MOST_COLORS = 400


def solve(task: Task) -> None:
    best = task.incumbent
    with best.lock:
        coloring = tidied(task.problem, best.known_coloring)
        if not best.offer(coloring, "closing needless gaps"):
            best.coloring = coloring


def tidied(problem: Problem, coloring: Coloring) -> Coloring:
    """A coloring that costs no more, in no more pieces. Only small ones are worked on."""
    small = problem.job_count <= _MOST_JOBS and coloring.highs.max() <= _MOST_COLORS
    if not small or len(coloring.lows) == problem.job_count:
        return coloring
    orders = (np.argsort(times) for times in (coloring.finish_times, coloring.start_times))
    choices = [coloring, _resorted(problem, coloring), *(first_fit(problem, o) for o in orders)]
    return min(choices, key=lambda choice: (problem.cost(choice), len(choice.lows)))


def _resorted(problem: Problem, coloring: Coloring) -> Coloring:
    """Between two finish times, colors may trade places: let each follow the one most like it."""
    lengths = coloring.highs - coloring.lows + 1
    users = np.zeros((int(coloring.highs.max()) + 1, problem.job_count), dtype=bool)
    users[block_positions(coloring.lows, lengths), np.repeat(coloring.owners, lengths)] = True
    ends = {0, len(users) - 1, *problem.terms.maxima(coloring.finish_times).tolist()}
    order = [0]
    for before, end in pairwise(sorted(ends)):
        left = list(range(before + 1, end + 1))
        while left:
            order.append(left.pop(int((users[left] != users[order[-1]]).sum(axis=1).argmin())))
    colors, jobs = np.nonzero(users[ints(order)])
    return Coloring.from_pieces(problem.job_count, jobs, colors, colors)
