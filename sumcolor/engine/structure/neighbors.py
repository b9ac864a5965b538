"""Each job's neighbours as lists, for searches that look at one job at a time."""

from __future__ import annotations

from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Ragged
from sumcolor.model.problem import Problem

_MOST_PAIRS = 20_000_000


def neighbors_fit(problem: Problem) -> bool:
    """Whether the pairs of jobs that share a resource are few enough to list."""
    sizes = problem.resources.sizes
    return int(sizes @ (sizes - 1)) <= _MOST_PAIRS


@once_per_problem
def rivals_of(problem: Problem) -> Ragged:
    """For each job, the jobs that conflict with it."""
    return problem.groups.sharing(problem.job_count)


@once_per_problem
def neighbors_of(problem: Problem) -> Ragged:
    """For each job, its rivals and the jobs with which it shares a concurrency limit."""
    if len(problem.limited_bundles) == 0:
        return rivals_of(problem)
    return problem.resources.sharing(problem.job_count)
