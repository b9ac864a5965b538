"""First-fit: each job in turn takes the lowest colors that its resources leave it."""

from __future__ import annotations

from numpy.typing import ArrayLike

from sumcolor.encodings.horizons import horizons
from sumcolor.engine.search.interval_fit import interval_fit
from sumcolor.model.arrays import ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# Within these sizes Python's integers, used as bit sets, are done before numba has loaded.
_MOST_MEMBERSHIPS = 500_000
_MOST_COLORS = 100_000
_MOST_BITS = 2_000_000_000


def first_fit(problem: Problem, order: ArrayLike) -> Coloring:
    """A proper coloring of any problem. `order` lists every job once."""
    memberships = len(problem.resources.members) + problem.job_count
    if memberships <= _MOST_MEMBERSHIPS:
        colors = int(horizons(problem).max(initial=0))
        if colors <= _MOST_COLORS and memberships * colors <= _MOST_BITS:
            return bitset_fit(problem, ints(order).tolist())
    return interval_fit(problem, ints(order))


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
