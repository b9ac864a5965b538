"""How many colors an exact model needs. Too few would give a wrong optimum and no error.

Call a coloring *settled* if no job can move down to colors that are free and allowed. Moving a
job down never raises the cost, so if there is a coloring, some optimal one is settled. In it,
each *place* below a job is blocked by its neighbors: a place is an allowed color or, without
preemption, an allowed start. So the most places that can be blocked give the job's *horizon*,
its last color. The number of places up to there does not depend on the size of a release.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.windows import NEVER


def horizons(problem: Problem) -> Ints:
    """A last color for each job, which every settled coloring obeys. 0 if it has no place.

    The other jobs of a resource block at most their demand divided by its capacity. Without
    preemption, each of them can also leave a useless gap of demand − 1 colors.
    """
    resources, memberships, demands = problem.resources, problem.job_resources, problem.demands
    total = int(demands.sum())
    resource, demand = memberships.members, demands[memberships.owners]
    exact = np.int64 if total * (len(resource) + 1) * (problem.job_count + 1) < 2**63 else object
    others = (resources.sums(demands)[resource] - demand).astype(exact)
    blocked = others // problem.capacities[resource]
    if not problem.preemptive:
        blocked += (demand - 1).astype(exact) * (resources.sizes[resource] - 1)
    last = demands.astype(exact)
    np.add.at(last, memberships.owners, blocked)
    if not problem.constraints:
        return ints(np.minimum(last, total))
    # Once the last window has opened, no color is skipped.
    latest = int(problem.allowed.lows.max(initial=1)) - 1 + total
    lengths = block_lengths(problem)
    places = block_starts(problem, latest).lowest(ints(np.minimum(last, NEVER)) - lengths + 1)
    ends = np.zeros_like(demands)
    np.maximum.at(ends, places.owners, places.highs + lengths[places.owners] - 1)
    return ends


def horizons_within(problem: Problem, cost: int | None) -> Ints:
    """`horizons`, tightened by what any coloring of at most this cost must obey."""
    last, weights = horizons(problem), problem.term_weights
    if cost is None or len(problem.misfits):
        return last
    # A term that ends k colors after its earliest finish costs at least k × weight more.
    paid = np.flatnonzero(weights)
    terms, spare = problem.terms.select(paid), max(cost - problem.cost(problem.earliest), 0)
    earliest = terms.maxima(problem.earliest.finish_times)
    delay = np.minimum(spare // weights[paid].astype(object), NEVER - earliest)
    np.minimum.at(last, terms.members, (earliest + ints(delay))[terms.owners])
    return last


def tightened(problem: Problem, neighbors: Ragged, last: Ints, poll: Callable[[], None]) -> Ints:
    """A neighbor blocks no place above its own horizon, and none before its release."""
    demands, releases, ends = problem.demands.tolist(), problem.releases.tolist(), last.tolist()
    rows, places = list(neighbors), list(block_starts(problem, last))
    for job in sorted(range(len(rows)), key=ends.__getitem__):
        poll()
        gap, release = 0 if problem.preemptive else demands[job] - 1, releases[job]
        needed, blocked = demands[job] - gap, 0
        others = [other for other in rows[job] if ends[other] > release]
        if problem.constraints:  # the job is done before those that arrive after a lull
            others.sort(key=releases.__getitem__)
            for count, other in enumerate(others):
                if releases[other] >= _place(places[job], needed + blocked) + gap:
                    del others[count:]
                    break
                blocked += demands[other] + gap
        blocked = 0
        for other in sorted(others, key=ends.__getitem__):
            blocked = min(blocked + demands[other] + gap, ends[other] - release)
        ends[job] = min(ends[job], _place(places[job], needed + blocked) + gap)
    return ints(ends)


def block_lengths(problem: Problem) -> Ints:
    """A preemptive job is as many *blocks* of length 1 as its demand; any other is one block."""
    return np.ones_like(problem.demands) if problem.preemptive else problem.demands


def block_starts(problem: Problem, last: Ints | int) -> Coloring:
    """Each job's places up to its horizon: the colors at which a block of it may begin."""
    return problem.allowed.between(1, last).starts(block_lengths(problem))


def usable_colors(problem: Problem, last: Ints) -> Coloring:
    """The colors that each job may have, up to its horizon."""
    return block_starts(problem, last).runs(block_lengths(problem))


def term_floors(problem: Problem) -> list[int]:
    """The unweighted cost of each term if each of its jobs were alone. Every job must fit."""
    if problem.objective != "color-sum":
        floors: list[int] = problem.terms.maxima(problem.earliest.finish_times).tolist()
        return floors
    return [sum((a + b) * (b - a + 1) // 2 for a, b in runs) for runs in problem.earliest]


def _place(places: list[tuple[int, int]], rank: int) -> int:
    """The place with this rank, from 1; NEVER if there are too few."""
    for low, high in places:
        if rank <= high - low + 1:
            return low + rank - 1
        rank -= high - low + 1
    return NEVER
