"""The time-indexed LP bound, and whether a coloring meets it.

This is for problems in which each color of each job has its own price: unit demands, or the
preemptive color sum. At any prices on the groups' colors, every coloring costs exactly

    bound + Σ over the jobs of what each pays above its cheapest choice
          + Σ of the prices of the colors that a group leaves unused.

So a coloring within a target pays no single term above target − bound. Where the bound is
tight, that fixes most choices, and a SAT solver settles the rest.
"""

from __future__ import annotations

import numpy as np

from sumcolor.encodings.horizons import horizons
from sumcolor.engine.backends.sat import limited_formula, satisfy
from sumcolor.engine.bounds.rounded_dual import SCALE, RoundedDual, rounded_dual
from sumcolor.engine.bounds.time_indexed_lp import TimeIndexedLp
from sumcolor.engine.core.budget import ARRAY_STEP, Budget
from sumcolor.engine.core.task import Task
from sumcolor.model.arrays import Ragged, block_positions, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem

SOURCE = "LP bound"
_MOST_ENTRIES = 3_000_000


def why_not(problem: Problem) -> str | None:
    by_job = problem.objective == "finish" and problem.unit_demands and not problem.has_bundles
    if not (by_job or problem.objective == "color-sum"):
        return "it needs a cost for each color of each job"
    last = horizons(problem)
    entries = last.sum(dtype=float) + last[problem.groups.members].sum(dtype=float)
    if not 0 < entries <= _MOST_ENTRIES or int(problem.weights.max()) * int(last.max()) >= 2**32:
        return "its LP would be empty or too large"
    return None


def solve(task: Task) -> None:
    """Offer the LP bound, then look for a coloring at it, or at the task's threshold."""
    lp, budget = _whole_lp(task.problem), task.budget
    budget.check(20 * ARRAY_STEP * lp.uses.size)
    dual = rounded_dual(lp, lp.solve(budget), budget)
    task.incumbent.offer_bound(dual.bound, SOURCE, dual.certificate)
    target = dual.bound if task.goal.threshold is None else task.goal.threshold
    if task.goal_met or task.incumbent.bound > target:
        return
    if (coloring := _within_slack(lp, dual, int((target - dual.value) * SCALE), budget)) is None:
        task.incumbent.offer_bound(target + 1, f"{SOURCE}, which cannot be met")
    else:
        task.incumbent.offer(coloring, SOURCE)


def _whole_lp(problem: Problem) -> TimeIndexedLp:
    """With every color up to the horizons, and a limit wherever two jobs of a group can meet."""
    lp, last = TimeIndexedLp(problem), horizons(problem)
    lp.extend(last)
    groups = Machines.of_cliques(problem.groups).binding()
    ends = last[groups.jobs.members]
    counts = ends[np.lexsort((ends, groups.jobs.owners))][groups.jobs.offsets[1:] - 2]
    rows = np.repeat(np.arange(len(groups)), counts)
    lp.limit(groups.select(rows), block_positions(0 * counts + 1, counts))
    return lp


def _within_slack(
    lp: TimeIndexedLp, dual: RoundedDual, slack: int, budget: Budget
) -> Coloring | None:
    """A coloring within the horizons that pays no term above `slack`, or None if there is none."""
    demands, paid, count = lp.problem.demands, dual.payments, len(lp.jobs)
    usable = ints(np.flatnonzero(~lp.late))
    usable = usable[np.argsort(paid[usable], kind="stable")]
    options = Ragged.grouping(lp.jobs[usable], usable, len(demands))
    # Swapping a color into or out of a job's cheapest choice costs at least this difference.
    first_unused = options.offsets[:-1] + demands
    dearest_used = paid[options.members[first_unused - 1]][lp.jobs]
    cheapest_unused = paid[options.members[np.minimum(first_unused, options.offsets[1:] - 1)]]
    literal = np.where(lp.late | (paid - dearest_used > slack), -1, np.arange(1, count + 1))
    formula = limited_formula(count)
    formula.clauses += literal[~lp.late & (cheapest_unused[lp.jobs] - paid > slack), None].tolist()
    for choices, demand in zip(options.renamed(literal), demands.tolist(), strict=True):
        budget.check()
        formula.at_least(choices, demand)
        formula.at_most(choices, demand)
    rows = Ragged.grouping(lp.uses[0], lp.uses[1], len(lp.machines))
    for rivals, price in zip(rows.renamed(literal), dual.prices.tolist(), strict=True):
        budget.check()
        formula.at_most(rivals, 1)
        if price > slack:
            formula.at_least(rivals, 1)
    if (true := satisfy(formula, budget)) is None:
        return None
    taken = np.isin(literal, list(true))
    return Coloring.from_pieces(len(demands), lp.jobs[taken], lp.slots[taken], lp.slots[taken])
