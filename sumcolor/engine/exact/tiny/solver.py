"""`tiny`: exact answers on a few jobs, with no model, no thread and no compiler.

The searches give up after a number of steps, each of about a microsecond.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul

from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.tiny import classes, forests, states
from sumcolor.engine.exact.tiny.masks import conflict_masks
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

MOST_JOBS = classes.MOST_JOBS
# More jobs than this have too many states, unless they form a plain weighted graph.
MOST_JOBS_WITH_STATES = 14
# A failed try costs about as much as one small CP-SAT model, or this share of a short run.
STEPS, _SHARE = 30_000, 0.1
# A plain graph of up to this many jobs mostly ends within these steps, long before CP-SAT would.
_MOST_JOBS_WITH_MORE_STEPS, _MORE_STEPS = 32, 300_000
_WORK_PER_STEP = 1e-6


class _TooHard:
    """A finding: it has given up on this problem before."""


def why_not(problem: Problem) -> str | None:
    jobs = problem.job_count
    if not 0 < jobs <= MOST_JOBS:
        return f"it takes from 1 to {MOST_JOBS} jobs"
    if jobs > MOST_JOBS_WITH_STATES and _job_weights(problem) is None:
        return f"with demands or bundles it takes at most {MOST_JOBS_WITH_STATES} jobs"
    return None


def solve(
    task: Task, steps: int | None = None, fewest_colors: bool = False, may_compile: bool = False
) -> None:
    """With `fewest_colors`, the optimum that it offers shows the strength."""
    if task.findings.get(_TooHard):
        raise TooLargeError
    problem, coloring = task.problem, None
    conflicts, weights = conflict_masks(problem), _job_weights(problem)
    is_promising = weights is not None and problem.job_count <= _MOST_JOBS_WITH_MORE_STEPS
    most = _MORE_STEPS if is_promising else STEPS
    steps = steps or int(min(most, _SHARE * task.budget.work_left / _WORK_PER_STEP))
    if weights is None:
        coloring = states.best_coloring(problem, conflicts, steps)
    elif colors := graph_colors(conflicts, weights, steps, fewest_colors, may_compile):
        coloring = Coloring.from_starts(colors)
    if coloring is None:
        task.budget.spend(steps * _WORK_PER_STEP)
        task.findings.keep(_TooHard())
        raise TooLargeError(f"it needs more than {steps:,} steps")
    task.incumbent.settle(coloring, problem.cost(coloring), "tiny")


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
