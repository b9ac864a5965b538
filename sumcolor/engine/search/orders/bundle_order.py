"""Annealing over the order of whole bundles, on a table of their loads.

If each resource works through the bundles in order and never waits, a bundle ends when the
busiest of its resources has got through it. Where each job is in one resource, that is exact,
and some such order is optimal. Elsewhere first-fit comes close to it on large instances.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import between, cooling, count_steps, fitting
from sumcolor.engine.search.priorities import rough_weights
from sumcolor.engine.search.randomness import NOISE, NOISE_MASK, below, new_counter, random_bits
from sumcolor.model.arrays import Floats, Ints, ints
from sumcolor.model.problem import Problem

Loads = np.typing.NDArray[np.int32]

_MOST_CELLS = 10_000_000
_MOST_LOADS = 20_000_000
# Loads are scaled to 30 bits, as the processor then takes more of them at a time.
_LONGEST = 2**30
_LANES = 8


def can_order_bundles(problem: Problem) -> bool:
    if problem.objective != "finish" or len(problem.bundles) < 2 or len(problem.resources) == 0:
        return False
    loads = int(problem.job_resources.sizes[problem.bundles.members].sum())
    return len(problem.bundles) * len(problem.resources) <= _MOST_CELLS and loads <= _MOST_LOADS


def is_concurrent_open_shop(problem: Problem) -> bool:
    """Whether some order of whole bundles is optimal, with the cost that the table gives it."""
    once = np.bincount(problem.bundles.members).max(initial=0) == 1
    alone = (problem.job_resources.sizes == 1).all() and (problem.capacities == 1).all()
    return bool(once and alone) and not problem.constraints and can_order_bundles(problem)


class BundleOrder:
    def __init__(self, problem: Problem) -> None:
        self._problem, bundles, count = problem, problem.bundles, len(problem.resources)
        uses = problem.job_resources.select(bundles.members)
        cells = bundles.owners[uses.owners] * count + uses.members
        demands = problem.demands[bundles.members[uses.owners]]
        totals = np.bincount(cells, demands, len(bundles) * count).reshape(-1, count)
        loads = totals / problem.capacities
        loads = np.ceil(loads * 2 ** np.floor(np.log2(_LONGEST / max(loads.sum(axis=0).max(), 1))))
        self._loads = np.pad(loads.astype(np.int32), ((0, 0), (0, -count % _LANES)))
        self._weights = rough_weights(problem)
        self._sizes = self._weights * loads.max(axis=1)

    def anneal(self, task: Task, start: Ints, heat: tuple[float, float], work: float) -> Ints:
        """The best order of the bundles met. A heat of 1 is a bundle's weight times its length."""
        order, best, gains = start.copy(), start.copy(), np.zeros(2)
        totals = np.zeros((2, len(order) + 1, self._loads.shape[1]), dtype=np.int32)
        totals[0, 1:] = np.cumsum(self._loads[order], axis=0)
        ends = np.zeros((2, len(order)), dtype=np.int64)
        ends[0, order] = (totals[0, 1:] * (self._loads[order] > 0)).max(axis=1)
        task.budget.spend(ARRAY_STEP * self._loads.size)
        for steps, progress in cooling(task, work):
            done = fitting(_try_moves, task)(
                self._loads, self._weights, self._sizes, order, np.empty_like(order), totals[0],
                totals[1], ends, best, gains, NOISE, between(*heat, progress), steps,
                new_counter(task),
            )  # fmt: skip
            count_steps(task, done)
        return best

    def job_order(self, order: Ints) -> Ints:
        """By first bundle; within one, first the jobs whose resources are the most behind."""
        problem, last = self._problem, len(order) - 1
        rank = np.full(problem.job_count, last + 1)
        np.minimum.at(rank, problem.bundles.members, np.argsort(order)[problem.bundles.owners])
        uses, totals = problem.job_resources, np.cumsum(self._loads[order], axis=0)
        behind = totals[np.minimum(rank, last)[uses.owners], uses.members]
        return ints(np.lexsort((-np.bincount(uses.owners, behind, problem.job_count), rank)))


@lean_kernel
def _try_moves(
    loads: Loads, weights: Floats, sizes: Floats, order: Ints, tried: Ints, totals: Loads,
    tried_totals: Loads, ends: Ints, best: Ints, gains: Floats, noise: Floats, heat: float,
    steps: int, counter: int,
) -> int:  # fmt: skip
    """Swap two bundles, or move one. Row i of `totals` holds the loads before place i.

    `ends[0]` has each bundle's finish. `gains` is what has been won so far, and the most.
    """
    count, width, done = len(order), loads.shape[1], 0
    while done < steps:
        counter, done = counter + 2, done + 40
        choice, chance = random_bits(counter), random_bits(counter + 1)
        span = 1 + below(chance, min(count - 1, 2 << (choice & 7) % 6))
        low = below(choice, count - span)
        high, kind = low + span, choice >> 3 & 3
        for place in range(low, high + 1):
            tried[place] = order[min(high, max(low, place + (kind == 0) - (kind == 1)))]
        if kind != 0:
            tried[low] = order[high]
        if kind != 1:
            tried[high] = order[low]
        rise = 0.0
        for place in range(low, high + 1):
            bundle, end = tried[place], np.int32(0)
            before = totals[low] if place == low else tried_totals[place]
            load, after = loads[bundle], tried_totals[place + 1]
            for resource in range(width):
                total = np.int32(before[resource] + load[resource])
                after[resource] = total
                end = max(end, total if load[resource] else np.int32(0))
            ends[1, bundle] = end
            rise += weights[bundle] * (end - ends[0, bundle])
        done += (span + 1) * (7 + width // 6)
        unit = (sizes[order[low]] + sizes[order[high]]) / 2
        if rise > heat * unit * noise[chance & NOISE_MASK]:
            continue
        for place in range(low, high + 1):
            order[place], ends[0, tried[place]] = tried[place], ends[1, tried[place]]
            for resource in range(width):
                totals[place + 1, resource] = tried_totals[place + 1, resource]
        gains[0], done = gains[0] - rise, done + (span + 1) * (4 + width // 6)
        if gains[0] > gains[1]:
            gains[1] = gains[0]
            for place in range(count):
                best[place] = order[place]
    return done
