"""The bound of the time-indexed LP for any demands and time windows, without an LP solver.

Give each machine any price on each block of colors. Let every job take its cheapest allowed
colors, ignoring the others, and give the price of all capacity back: no coloring costs less.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.bounds.prices.ascent import CALLS, Ascent, Tables, move
from sumcolor.engine.bounds.prices.market import Layout
from sumcolor.engine.bounds.prices.response import Market, Scratch, respond
from sumcolor.engine.bounds.weight_split import Shares
from sumcolor.engine.core.budget import KERNEL_STEP
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.arrays import Floats, Ints
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Loads, PriceRow
from sumcolor.model.proof_rule import Machine
from sumcolor.model.smith import work_before

SOURCE = "machine prices"
FEWEST_BLOCKS, MOST_BLOCKS = 24, 256
# Blocks are merged until the work allows about this many rounds, and below the second it ends.
_ROUNDS, _FEWEST_ROUNDS = 1_000, 60
_COLD_STEPS, _WARM_STEPS = (2.0, 0.01), (0.5, 0.01)


def why_not(problem: Problem) -> str | None:
    return None if problem.job_count and problem.term_weights.any() else "nothing has a cost"


def solve(task: Task, rounds: int = 40) -> Ascent:
    """`rounds` is the most for each length of step."""
    problem, budget, shares = task.problem, task.budget, task.findings.get(Shares)
    if shares is None or shares.loads.timed:
        machines, shares = Machines.of(problem, covering_cliques(problem, budget.share(0.3))), None
    else:
        machines = shares.loads.machines
    seen = _share_seen(task)
    steps = seen * (10 * problem.job_count + len(machines.jobs.members)) + 4 * len(machines)
    per_block = KERNEL_STEP * steps
    if _FEWEST_ROUNDS * FEWEST_BLOCKS * per_block > budget.work_left:
        raise TooLargeError("too few rounds would fit")
    blocks = np.clip(budget.work_left / _ROUNDS / per_block, FEWEST_BLOCKS, MOST_BLOCKS / seen)
    layout = Layout.of(task, int(blocks))
    start = np.zeros((len(machines), len(layout.lengths)))
    ascent = Ascent(task, layout, machines, start if shares is None else _prices_of(shares, layout))
    task.findings.keep(ascent)
    per_round = per_block * len(layout.lengths)
    kernel = _rounds.for_steps(min(CALLS * rounds * per_round, budget.work_left) / KERNEL_STEP)
    per_call = budget.work_left / CALLS

    def advance(target: int, step: float) -> bool:
        nonlocal per_round
        count = int(np.clip(per_call / per_round, 1, rounds))
        work = KERNEL_STEP * kernel(
            ascent.market, ascent.tables, ascent.scratch, target, step, count
        )
        budget.spend(3e-5 + work)
        per_round = work / count
        return True

    ascent.climb(task, advance, _COLD_STEPS if shares is None else _WARM_STEPS, SOURCE)
    if ascent.bound > task.incumbent.certified_bound:
        priced = np.flatnonzero(ascent.tables.best.any(axis=1)).tolist()
        rows = [price_row(machines.name(m), layout, ascent.tables.best[m]) for m in priced]
        task.incumbent.offer_bound(ascent.bound, SOURCE, layout.certificate(rows))
    return ascent


def _share_seen(task: Task) -> float:
    """About how much of the time a job looks at: with releases, only a stretch after its own."""
    problem, finishes = task.problem, task.incumbent.known_coloring.finish_times
    if not problem.releases.any() or problem.terms is problem.bundles:
        return 1.0
    stretch = (finishes - problem.releases).mean() / (finishes.max() - problem.releases.min())
    return float(np.clip(stretch, 0.005, 1))


def price_row(machine: Machine | Loads, layout: Layout, prices: Ints) -> PriceRow:
    blocks = np.flatnonzero(prices)
    colors, lengths = layout.origin + layout.ends[blocks] + 1, layout.lengths[blocks]
    return PriceRow(
        machine,
        colors.tolist(),
        prices[blocks].tolist(),
        [] if (lengths == 1).all() else lengths.tolist(),
    )


def _prices_of(shares: Shares, layout: Layout) -> Floats:
    """The prices that show what a weight split does: the urgency of all work still to come."""
    loads = shares.loads
    sizes, capacities = loads.sizes.astype(float), loads.capacities
    urgency = shares.weights / (1 if layout.problem.objective == "color-sum" else sizes)
    order = np.lexsort((-urgency, loads.rows))
    ends = (work_before(loads.sizes, loads.rows, order) + sizes) / capacities
    # The price falls at the rate of the running entry's urgency: a sum of ramps, one for each end.
    following = np.zeros(len(order))
    following[order[:-1]] = np.where(np.diff(loads.rows[order]) == 0, urgency[order[1:]], 0)
    middles = layout.ends[:-2] + layout.lengths / 2
    slopes, heights = np.zeros((2, len(loads.machines), len(middles) + 1))
    places = loads.rows, np.searchsorted(middles, ends)
    np.add.at(slopes, places, urgency - following)
    np.add.at(heights, places, (urgency - following) * ends)
    slopes, heights = (np.cumsum(table[:, :0:-1], axis=1)[:, ::-1] for table in (slopes, heights))
    prices: Floats = np.maximum(heights - slopes * middles, 0) * layout.scale
    return prices


@lean_kernel
def _rounds(
    market: Market, tables: Tables, scratch: Scratch, target: int, step: float, rounds: int
) -> int:
    scratch.steps[0] = 0
    for _ in range(rounds):
        move(tables, respond(market, tables.prices, scratch, tables.excess), target, step)
    return int(scratch.steps[0] + 4 * rounds * tables.prices.size)
