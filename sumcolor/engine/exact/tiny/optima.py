"""Exact answers on tiny instances, in microseconds: no model, no thread and no compiler.

Each function gives up, with None, after `most_steps` steps of about a microsecond, and on a
problem with a feature that it was not written for.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from sumcolor.engine.exact.tiny import classes, forests, states
from sumcolor.engine.exact.tiny.masks import conflict_masks
from sumcolor.model.coloring import Coloring
from sumcolor.model.features import CLASSIC, unhandled
from sumcolor.model.problem import Problem

FEATURES = CLASSIC
MOST_JOBS = classes.MOST_JOBS
STEPS = 30_000
# More jobs than this have too many states, unless their demands are 1.
_MOST_JOBS_WITH_STATES = 14


class Optimum(NamedTuple):
    cost: int
    coloring: Coloring


def in_reach(problem: Problem) -> bool:
    """Whether a search is worth starting."""
    if not 0 < problem.job_count <= MOST_JOBS or unhandled(problem, FEATURES):
        return False
    return problem.job_count <= _MOST_JOBS_WITH_STATES or _job_weights(problem) is not None


def optimum(
    problem: Problem,
    most_steps: int = STEPS,
    *,
    fewest_colors: bool = False,
    may_compile: bool = False,
) -> Optimum | None:
    """The least cost and a coloring of it; with `fewest_colors`, one that shows the strength."""
    if not in_reach(problem):
        return None
    conflicts = conflict_masks(problem)
    if (weights := _job_weights(problem)) is None:
        coloring = states.best_coloring(problem, conflicts, most_steps)
        return None if coloring is None else Optimum(problem.cost(coloring), coloring)
    colors = graph_colors(conflicts, weights, most_steps, fewest_colors, may_compile)
    if colors is None:
        return None
    cost = max(colors) if problem.objective == "makespan" else sum(map(mul, weights, colors))
    return Optimum(cost, Coloring.from_starts(colors))


def graph_colors(
    conflicts: Sequence[int],
    weights: Sequence[int],
    most_steps: int = STEPS,
    fewest_colors: bool = True,
    may_compile: bool = False,
) -> list[int] | None:
    """An optimal coloring for demands of 1. With weights of 0, one with the fewest colors."""
    if (arcs := forests.rooted(conflicts)) is None:
        return classes.best_colors(conflicts, weights, most_steps, may_compile)
    colors = forests.best_colors(arcs, weights)
    while fewest_colors and max(colors) > 2:
        fewer = forests.best_colors(arcs, weights, max(colors) - 1)
        if sum(map(mul, weights, fewer)) > sum(map(mul, weights, colors)):
            break
        colors = fewer
    return colors


def _job_weights(problem: Problem) -> list[int] | None:
    """The weights, where this is a plain weighted graph: 0 for the makespan."""
    if problem.has_bundles or not problem.unit_demands:
        return None
    if problem.objective == "makespan":
        return [0] * problem.job_count
    weights: list[int] = problem.weights.tolist()
    return weights if max(weights) <= classes.MOST_WEIGHT else None
