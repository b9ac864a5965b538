"""First-fit: each job in turn takes the lowest colors that its resources leave it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from sumcolor.encodings.horizons import horizons
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import GaveUpError
from sumcolor.engine.search.interval_fit import interval_fit
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.windows import NEVER

# Within these sizes Python's integers, used as bit sets, are done before numba has loaded.
_MOST_MEMBERSHIPS = 500_000
_MOST_COLORS = 100_000
_MOST_BITS = 2_000_000_000
# `quick_fit` looks at about this many gaps in all, or this many for each job.
_PROBES, _LEAST_PROBES_PER_JOB = 40_000_000, 60


class NoFitError(GaveUpError):
    """A heuristic found no place for a job within its window. There may still be one."""


def first_fit(problem: Problem, order: ArrayLike) -> Coloring:
    """A proper coloring. `order` lists every job once. Only deadlines can cause `NoFitError`."""
    if (coloring := try_first_fit(problem, order)) is None:
        raise NoFitError("first-fit missed a deadline")
    return coloring


def try_first_fit(problem: Problem, order: ArrayLike) -> Coloring | None:
    coloring = _fit(problem, ints(order), NEVER)[0]
    return coloring if is_on_time(problem, coloring) else None


def quick_fit(problem: Problem, order: ArrayLike, budget: Budget) -> Coloring:
    """First-fit in near-linear time: on a huge problem a job may pass over early gaps.

    A job that misses its deadline runs on after it, so ask `is_on_time`. Counts its work.
    """
    probes = max(_PROBES // max(problem.job_count, 1), _LEAST_PROBES_PER_JOB)
    coloring, work = _fit(problem, ints(order), probes)
    budget.spend(1e-4 + work)
    return coloring


def is_on_time(problem: Problem, coloring: Coloring) -> bool:
    return not problem.constraints or bool((coloring.finish_times <= problem.deadlines).all())


@once_per_problem
def open_windows(problem: Problem) -> Coloring:
    """Each job's allowed colors, and all colors after its deadline."""
    if "allowed" not in problem.constraints:
        offsets = ints(np.arange(problem.job_count + 1))
        return Coloring(offsets, problem.releases + 1, np.full(problem.job_count, NEVER))
    allowed, due = problem.allowed, np.flatnonzero(problem.deadlines < NEVER)
    after = due, problem.deadlines[due] + 1, np.full(len(due), NEVER)
    pieces = np.hstack([(allowed.owners, allowed.lows, allowed.highs), after])
    return Coloring.from_pieces(problem.job_count, *pieces)


def _fit(problem: Problem, order: Ints, probes: int) -> tuple[Coloring, float]:
    """The coloring, and its work."""
    memberships = len(problem.resources.members)
    if memberships + problem.job_count <= _MOST_MEMBERSHIPS and not problem.constraints:
        colors = _most_colors(problem)
        if colors <= _MOST_COLORS and (memberships + problem.job_count) * colors <= _MOST_BITS:
            work = (3e-6 * problem.job_count + 2e-7 * memberships) * (1 + colors / 10_000)
            return bitset_fit(problem, order.tolist()), work
    coloring, looked_at = interval_fit(problem, order, open_windows(problem), probes)
    per_job = memberships / max(problem.job_count, 1)
    return coloring, 5e-7 * memberships + 6e-9 * (1 + per_job) * looked_at


@once_per_problem
def _most_colors(problem: Problem) -> int:
    return int(horizons(problem).max(initial=0))


def bitset_fit(problem: Problem, order: list[int]) -> Coloring:
    """First-fit with bit `c` of an integer standing for color `c + 1`."""
    demands, capacities = problem.demands.tolist(), problem.capacities.tolist()
    resources_of = list(problem.job_resources)
    full = [0] * len(capacities)
    # For a shared resource, level k holds the colors that more than k of its jobs use.
    levels: dict[int, list[int]] = {r: [] for r, most in enumerate(capacities) if most > 1}
    lowest_free = _lowest_colors if problem.preemptive else _lowest_gap
    pieces = []
    for job in order:
        blocked = taken = 0
        for resource in resources_of[job]:
            blocked |= full[resource]
        for start, length in lowest_free(blocked, demands[job]):
            pieces.append((job, start + 1, start + length))
            taken |= ((1 << length) - 1) << start
        for resource in resources_of[job]:
            if resource in levels:
                full[resource] = _stack(levels[resource], taken, capacities[resource])
            else:
                full[resource] |= taken
    return Coloring.from_pieces(problem.job_count, *ints(pieces).reshape(-1, 3).T)


def _lowest_colors(blocked: int, demand: int) -> list[tuple[int, int]]:
    runs, start = [], 0
    while demand:
        skipped = _lowest_bit(~blocked)
        blocked >>= skipped
        length = min(demand, _lowest_bit(blocked)) if blocked else demand
        runs.append((start + skipped, length))
        blocked >>= length
        start += skipped + length
        demand -= length
    return runs


def _lowest_gap(blocked: int, demand: int) -> list[tuple[int, int]]:
    width = 1
    while width < demand:
        step = min(width, demand - width)
        blocked |= blocked >> step
        width += step
    return [(_lowest_bit(~blocked), demand)]


def _lowest_bit(bits: int) -> int:
    return (bits & -bits).bit_length() - 1


def _stack(levels: list[int], colors: int, capacity: int) -> int:
    """Add one user of these colors, and return the colors that are now full."""
    for index, level in enumerate(levels):
        levels[index], colors = level | colors, level & colors
    if colors:
        levels.append(colors)
    return levels[-1] if len(levels) == capacity else 0
