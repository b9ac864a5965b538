"""Each job's neighbours as lists, for searches that look at one job at a time."""

from __future__ import annotations

import numpy as np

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
    return _sharing(problem.groups, problem.job_groups)


@once_per_problem
def neighbors_of(problem: Problem) -> Ragged:
    """For each job, its rivals and the jobs with which it shares a concurrency limit."""
    if len(problem.limited_bundles) == 0:
        return rivals_of(problem)
    return _sharing(problem.resources, problem.job_resources)


def _sharing(sets: Ragged, memberships: Ragged) -> Ragged:
    count, met = len(memberships), sets.select(memberships.members)
    pairs = np.sort(memberships.owners[met.owners] * count + met.members)
    first, second = np.divmod(pairs[np.diff(pairs, prepend=-1) != 0], count)
    return Ragged.grouping(first[first != second], second[first != second], count)
