"""Subgradient ascent with momentum on integer prices, so that every bound on the way is exact."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sumcolor.engine.bounds.compiling import inner_kernel
from sumcolor.engine.bounds.prices.choices import Pieces
from sumcolor.engine.bounds.prices.market import Layout
from sumcolor.engine.bounds.prices.response import Scratch
from sumcolor.engine.core.task import Task
from sumcolor.model.arrays import Floats, Ints
from sumcolor.model.machines import Machines

# The newest excess has this share in the direction.
_BLEND = 0.1
# All capacity, times the most jobs in a term, is never worth more. Then no sum passes 2^62.
_MOST_WORTH = 2.0**59
CALLS = 200


class Tables(NamedTuple):
    """By machine and block. `value[0]` is the bound of the `best` prices."""

    value: Ints
    best: Ints
    prices: Ints
    excess: Floats
    direction: Floats
    lengths: Floats
    capacities: Floats
    most_worth: float


class Ascent:
    """Prices for these machines, in units of 1 / `layout.scale`, starting from `prices`."""

    def __init__(self, task: Task, layout: Layout, machines: Machines, prices: Floats) -> None:
        self.layout, self.machines, self.base = layout, machines, layout.base
        self.market = layout.market(machines, task.incumbent.known_coloring)
        width = len(layout.ends) + int(np.diff(self.market.window_offsets).max())
        pieces = Pieces(*np.zeros((len(Pieces._fields), width), dtype=np.int64))
        totals, slopes = np.zeros((2, len(layout.ends) - 1), dtype=np.int64)
        self.scratch = Scratch(pieces, totals, slopes, np.zeros(1, dtype=np.int64))
        lengths, capacities = layout.lengths.astype(float), np.maximum(machines.capacities, 1.0)
        most = _MOST_WORTH / int(layout.terms.sizes.max())
        start = (prices * min(1, most / (capacities @ prices @ lengths + 1))).astype(np.int64)
        excess, direction = np.zeros((2, *prices.shape))
        value = np.zeros(1, dtype=np.int64)
        self.tables = Tables(value, 0 * start, start, excess, direction, lengths, capacities, most)

    @property
    def bound(self) -> int:
        return self.base - (-int(self.tables.value[0]) // self.layout.scale)

    def climb(
        self,
        task: Task,
        advance: Callable[[int, float], bool],
        steps: tuple[float, float],
        source: str,
    ) -> None:
        """Call `advance(target, step)` with falling steps, for the budget or a number of calls.

        It counts its work, and returns whether to go on.
        """
        (first, last), budget = steps, task.budget
        alone = task.problem.cost(task.problem.earliest)
        began, work = budget.work_done, budget.work_left + 1e-9
        for call in range(CALLS):
            progress = max(call / CALLS, (budget.work_done - began) / work)
            if progress >= 1 or task.finished:
                return
            # A poor coloring would make every step too long, so the bound so far limits the aim.
            cost, bound = task.incumbent.known_cost, max(self.bound, alone)
            aim = min(cost, bound + max((bound - alone) // 5, (cost - alone) // 50, 1))
            target = (aim - self.base) * self.layout.scale
            going = advance(min(target, 2**60), first * (last / first) ** progress)
            task.incumbent.offer_bound(self.bound, source)
            if not going:
                return


@inner_kernel
def move(tables: Tables, reached: int, target: int, step: float) -> None:
    """Keep the prices if their bound, `reached`, is the best. Then move them by Polyak's rule."""
    value, best, prices, excess, direction, lengths, capacities, most_worth = tables
    norm, worth = 1.0, 0.0
    if reached > value[0]:
        value[0] = reached
        for machine in range(prices.shape[0]):
            for block in range(prices.shape[1]):
                best[machine, block] = prices[machine, block]
    for machine in range(prices.shape[0]):
        for block in range(prices.shape[1]):
            if prices[machine, block] or excess[machine, block] > 0:
                norm += excess[machine, block] ** 2 / lengths[block]
    length = step * (target - value[0]) / norm
    for machine in range(prices.shape[0]):
        for block in range(prices.shape[1]):
            turn = excess[machine, block] / lengths[block] - direction[machine, block]
            direction[machine, block] += _BLEND * turn
            price = min(
                max(prices[machine, block] + length * direction[machine, block], 0.0), 2.0**60
            )
            prices[machine, block] = int(price + 0.5)
            worth += price * lengths[block] * capacities[machine]
    if worth > most_worth:
        for machine in range(prices.shape[0]):
            for block in range(prices.shape[1]):
                prices[machine, block] = best[machine, block]
