"""The bound of the time-indexed LP for any demands, without an LP solver.

Give each color of each machine any price. Let every job take its cheapest colors, ignoring the
others, and give the price of all capacity back: no coloring costs less.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.bounds.prices.ascent import (
    CALLS,
    MOST_STEPS_PER_ROUND,
    Ascent,
    Tables,
    can_price,
    move,
    price_scale,
    table_width,
)
from sumcolor.engine.bounds.prices.response import Market, Scratch, respond
from sumcolor.engine.bounds.weight_split_loads import machines_for_all
from sumcolor.engine.core.budget import KERNEL_STEP
from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.machines import CLIQUE
from sumcolor.model.proof import ColorPrices, PriceRow

SOURCE = "machine prices"
_STEPS = (2.0, 0.01)
_STEPS_PER_CALL = 3_000_000


def solve(task: Task, rounds: int = 20) -> Ascent | None:
    """`rounds` is the most for each length of step. Returns None where it does not apply."""
    if task.finished or not can_price(task):
        return None
    problem = task.problem
    machines = machines_for_all(problem, covering_cliques(problem, task.budget))
    if (steps := len(machines.jobs.members) * table_width(task)) > MOST_STEPS_PER_ROUND:
        return None
    shape = len(machines.jobs), int(task.incumbent.known_coloring.finish_times.max())
    ascent = Ascent(task, machines, np.zeros(shape, dtype=np.int64), price_scale(task))
    rounds = min(rounds, _STEPS_PER_CALL // steps)
    kernel = _rounds.for_steps(CALLS * rounds * steps)

    def advance(target: int, step: float) -> bool:
        kernel(ascent.market, ascent.tables, ascent.scratch, target, step, rounds)
        task.budget.spend(3 * KERNEL_STEP * rounds * steps)
        return True

    ascent.climb(advance, _STEPS, SOURCE)
    if (problem.terms.sizes == 1).all():
        task.incumbent.offer_bound(ascent.bound, SOURCE, _certificate(ascent))
    return task.findings.keep(ascent)


@lean_kernel
def _rounds(
    market: Market, tables: Tables, scratch: Scratch, target: int, step: float, rounds: int
) -> None:
    for _ in range(rounds):
        move(tables, respond(market, tables.prices, scratch, tables.excess), target, step)


def _certificate(ascent: Ascent) -> ColorPrices:
    machines, rows = ascent.machines, []
    for jobs, bundle, prices in zip(
        machines.jobs, machines.bundles.tolist(), ascent.tables.best, strict=True
    ):
        if len(priced := np.flatnonzero(prices)):
            machine = jobs if bundle == CLIQUE else bundle
            rows.append(PriceRow(machine, (priced + 1).tolist(), prices[priced].tolist()))
    return ColorPrices(ascent.scale, rows)
