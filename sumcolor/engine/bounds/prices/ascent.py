"""Subgradient ascent with momentum on integer prices, so that every bound on the way is exact."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sumcolor.engine.bounds.prices.response import Market, Scratch
from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.greedy import bottlenecks
from sumcolor.model.arrays import Floats, Ints, ints
from sumcolor.model.machines import Machines

# No price is above the best cost, which is scaled to about this. Then no sum passes 2^62.
_SCALED_COST, MOST_STEPS_PER_ROUND = 2**38, 3_000_000
_LARGEST_COST = 2**28
# Choosing a preemptive job's cheapest colors can take colors × demand steps.
_MOST_PREEMPTIVE_DEMAND = 200
# The newest excess has this share in the direction.
_BLEND = 0.1
CALLS = 200


class Tables(NamedTuple):
    """By machine and color. `value[0]` is the bound of the `best` prices."""

    value: Ints
    best: Ints
    prices: Ints
    excess: Ints
    direction: Floats


def can_price(task: Task) -> bool:
    """A sum of moderate size, in which no job is paid for twice."""
    problem = task.problem
    return (
        problem.objective != "makespan"
        and np.bincount(problem.terms.members).max(initial=0) == 1
        and 0 < task.incumbent.known_cost <= _LARGEST_COST
        and (not problem.preemptive or problem.demands.max() <= _MOST_PREEMPTIVE_DEMAND)
        and problem.job_count * table_width(task) <= MOST_STEPS_PER_ROUND
    )


def table_width(task: Task) -> int:
    """The colors of the best coloring have prices, and any job fits in after them."""
    return int(task.incumbent.known_coloring.finish_times.max()) + int(task.problem.demands.max())


def price_scale(task: Task) -> int:
    return _SCALED_COST // task.incumbent.known_cost


class Ascent:
    """Prices for these machines, in units of 1 / `scale`, starting from `prices`."""

    def __init__(self, task: Task, machines: Machines, prices: Ints, scale: int) -> None:
        self.task, self.machines, self.scale = task, machines, scale
        self.market = self._market()
        width = prices.shape[1] + int(task.problem.demands.max())
        self.scratch = Scratch(*np.zeros((3, width), dtype=np.int64))
        best, prices, value = prices.copy(), prices.copy(), np.zeros(1, dtype=np.int64)
        self.tables = Tables(value, best, prices, 0 * prices, np.zeros(prices.shape))

    @property
    def bound(self) -> int:
        return -(-int(self.tables.value[0]) // self.scale)

    def climb(
        self,
        advance: Callable[[int, float], bool],
        steps: tuple[float, float],
        source: str,
    ) -> None:
        """Call `advance(target, step)` with falling steps, for the budget or a number of calls.

        It returns whether to go on.
        """
        task, (first, last) = self.task, steps
        going = advance(task.incumbent.known_cost * self.scale, first)
        began, work = task.budget.work_done, task.budget.work_left + 1e-9
        for call in range(CALLS):
            task.incumbent.offer_bound(self.bound, source)
            progress = max(call / (CALLS - 1), (task.budget.work_done - began) / work)
            if progress >= 1 or task.finished or not going:
                return
            going = advance(
                task.incumbent.known_cost * self.scale, first * (last / first) ** progress
            )

    def _market(self) -> Market:
        problem = self.task.problem
        paid = np.flatnonzero(problem.term_weights)
        terms, rates = problem.terms.select(paid), problem.term_weights[paid] * self.scale
        color_rates = np.zeros(problem.job_count, dtype=np.int64)
        if problem.objective == "color-sum":
            color_rates[terms.members], rates = rates, 0 * rates
        of_jobs = self.machines.jobs.transposed(problem.job_count)
        return Market(
            preemptive=problem.preemptive,
            demands=ints(problem.demands),
            color_rates=color_rates,
            machine_offsets=ints(of_jobs.offsets),
            machines=ints(of_jobs.members),
            capacities=ints(self.machines.capacities),
            term_offsets=ints(terms.offsets),
            term_jobs=ints(terms.members),
            finish_rates=ints(rates),
            floors=ints(bottlenecks(problem)[paid]),
        )


@lean_kernel
def move(tables: Tables, reached: int, target: int, step: float) -> None:
    """Keep the prices if their bound, `reached`, is the best. Then move them by Polyak's rule."""
    value, best, prices, excess, direction = tables
    norm = 1.0
    for machine in range(prices.shape[0]):
        for color in range(prices.shape[1]):
            if reached > value[0]:
                best[machine, color] = prices[machine, color]
            if prices[machine, color] or excess[machine, color] > 0:
                norm += excess[machine, color] ** 2
    value[0] = max(value[0], reached)
    length = step * (target - value[0]) / norm
    for machine in range(prices.shape[0]):
        for color in range(prices.shape[1]):
            turn = excess[machine, color] - direction[machine, color]
            direction[machine, color] += _BLEND * turn
            price = prices[machine, color] + length * direction[machine, color]
            prices[machine, color] = int(min(max(price, 0.0), float(target)))
