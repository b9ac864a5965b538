"""List scheduling: whenever a resource falls idle, it starts its first job that can run.

First-fit on crowded resources leaves many gaps that are too short for any later job. This
leaves none while there is a choice. A resource looks only at its first `reach` waiting jobs,
which keeps the time near-linear and the schedule near the given order. No job is interrupted.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# A resource of n jobs looks at n^0.7 of them: fewer leave it idle, and more upset the order.
_REACH_EXPONENT, _MOST_REACH = 0.7, 400
_LEAST_JOBS, _LEAST_CROWD = 1000, 50


def is_crowded(problem: Problem) -> bool:
    """Whether many jobs that each pay for themselves queue for few resources."""
    sizes = problem.resources.sizes
    if problem.job_count < _LEAST_JOBS or (problem.objective == "finish" and problem.has_bundles):
        return False
    return int(sizes @ sizes) > _LEAST_CROWD * int(sizes.sum())


def dispatch(problem: Problem, order: Ints, budget: Budget, stretch: float = 1.0) -> Coloring:
    """A proper coloring of a problem without time windows. `stretch` scales each reach."""
    reach = np.minimum(problem.resources.sizes**_REACH_EXPONENT, _MOST_REACH)
    reach = ints(np.ceil(stretch * reach))
    uses = problem.job_resources.select(order)
    queues = Ragged.grouping(uses.members, uses.owners, len(problem.resources))
    # Beside each waiting job stands another of its resources, so that most need no look-up.
    partners = uses.members[np.roll(np.arange(len(uses.members)), -1)]
    partners[uses.offsets[1:][uses.sizes > 0] - 1] = uses.members[uses.offsets[:-1][uses.sizes > 0]]
    partners = Ragged.grouping(uses.members, partners, len(problem.resources)).members
    starts = ints(uses.sizes == 0)
    steps = _dispatch.for_steps(5 * int(reach @ queues.sizes))(
        problem.demands[order], uses.offsets, uses.members, queues.offsets, queues.members,
        partners, queues.offsets[:-1].copy(), problem.capacities.copy(), reach, starts,
        np.empty((len(order) + 1, 2), dtype=np.int64), np.empty(len(uses.members), dtype=np.int64),
    )  # fmt: skip
    budget.spend(5e-7 * len(uses.members) + 1e-9 * steps)
    by_job = np.empty_like(starts)
    by_job[order] = starts
    return Coloring.from_starts(by_job, problem.demands)


@lean_kernel
def _dispatch(
    demands: Ints, offsets: Ints, resources: Ints, queue_offsets: Ints, queues: Ints,
    partners: Ints, heads: Ints, room: Ints, reach: Ints, starts: Ints, running: Ints, idle: Ints,
) -> int:  # fmt: skip
    """Jobs are numbered by priority. `running` is a heap of (first color after, job)."""
    now, busy, freed, steps = 1, 0, 0, 0
    for resource in range(len(heads)):
        if heads[resource] < queue_offsets[resource + 1]:
            idle[freed], freed = resource, freed + 1
    while freed:
        for index in range(freed):
            resource = idle[index]
            at, stop = heads[resource], queue_offsets[resource + 1]
            while room[resource] and at < min(stop, heads[resource] + reach[resource]):
                job, at, steps = queues[at], at + 1, steps + 1
                if starts[job] == 0:
                    if room[partners[at - 1]] == 0:
                        continue
                    fits = True
                    for position in range(offsets[job], offsets[job + 1]):
                        fits = fits and room[resources[position]] > 0
                    if not fits:
                        continue
                    for position in range(offsets[job], offsets[job + 1]):
                        room[resources[position]] -= 1
                    starts[job], busy = now, busy + 1
                    _rise(running, busy - 1, now + demands[job], job)
                for place in range(at - 1, heads[resource], -1):
                    queues[place], partners[place] = queues[place - 1], partners[place - 1]
                heads[resource] += 1
                steps += at - heads[resource]
        now, freed = running[0, 0], 0
        while busy and running[0, 0] == now:
            job, busy = running[0, 1], busy - 1
            for position in range(offsets[job], offsets[job + 1]):
                room[resources[position]] += 1
                idle[freed], freed = resources[position], freed + 1
            _sink(running, busy)
    return steps


@lean_kernel
def _rise(heap: Ints, place: int, time: int, job: int) -> None:
    while place and heap[(place - 1) >> 1, 0] > time:
        above = (place - 1) >> 1
        heap[place, 0], heap[place, 1], place = heap[above, 0], heap[above, 1], above
    heap[place, 0], heap[place, 1] = time, job


@lean_kernel
def _sink(heap: Ints, size: int) -> None:
    """Drop the top, and put the entry at `size` in."""
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and heap[child + 1, 0] < heap[child, 0]:
            child += 1
        heap[place, 0], heap[place, 1], place = heap[child, 0], heap[child, 1], child
    _rise(heap, place, heap[size, 0], heap[size, 1])
