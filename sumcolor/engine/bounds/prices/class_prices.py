"""The bound of the LP over independent sets, for any demands.

Give each job any price for each color, and let it take its cheapest colors. The jobs on one
color are an independent set, so the dearest such set is the most that the color can earn. The
payments less those earnings are a lower bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sumcolor.engine.bounds.prices import machine_prices
from sumcolor.engine.bounds.prices.ascent import CALLS, Ascent, Tables, move
from sumcolor.engine.bounds.prices.market import Layout
from sumcolor.engine.bounds.prices.response import Market, Scratch, respond
from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.cliques import adjacency_matrix
from sumcolor.engine.structure.independent_sets import (
    STEP,
    Workspace,
    heavier_set,
    workspace,
)
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.proof import ColorPrices, Loads

SOURCE = "class prices"
# Among many edges, cliques show nearly all that independent sets do.
MOST_JOBS = {"vertices": 300, "edges": 60}
_STEPS = (2.0, 0.03)
# With fewer rounds than this, the prices get nowhere.
_FEWEST_ROUNDS = 40


class _Classes(NamedTuple):
    """Vertex i of `space` is job `jobs[i]`. `taken[c, i]` marks the dearest set at color c + 1."""

    jobs: Ints
    taken: Ints
    weights: Ints
    space: Workspace


def why_not(problem: Problem) -> str | None:
    if problem.job_count > MOST_JOBS[problem.color] or (problem.terms.sizes > 1).any():
        return f"it takes at most {MOST_JOBS[problem.color]} jobs, each paying for itself"
    return machine_prices.why_not(problem)


def solve(task: Task, rounds: int = 50) -> None:
    """Go on from prices on machines. Gives up if the searches for sets are too slow."""
    start = task.findings.get(Ascent) or machine_prices.solve(task.within(task.budget.share(0.2)))
    count, layout, budget = task.problem.job_count, start.layout, task.budget
    # Each job is a machine without capacity, so that it has prices of its own.
    machines = Machines.of_single_jobs(np.arange(count))
    machines.capacities[:] = 0
    prices = np.zeros((count, len(layout.lengths)))
    np.add.at(prices, start.machines.jobs.members, start.tables.best[start.machines.jobs.owners])
    ascent, adjacent = Ascent(task, layout, machines, prices), adjacency_matrix(task.problem)
    jobs = ints(np.argsort(adjacent.sum(axis=1), kind="stable"))
    taken = np.zeros(prices.shape[::-1], dtype=np.int64)
    classes = _Classes(jobs, taken, 0 * jobs, workspace(adjacent[jobs][:, jobs]))
    effort = int(min(budget.work_left, 20) / STEP / _FEWEST_ROUNDS)
    work = _rounds.for_steps(CALLS * rounds * prices.size * count)

    def advance(target: int, step: float) -> bool:
        tables, scratch = ascent.tables, ascent.scratch
        steps = work(ascent.market, tables, scratch, classes, target, step, rounds, effort)
        budget.spend(STEP * abs(steps))
        return steps > 0

    ascent.climb(task, advance, _STEPS, SOURCE)
    if ascent.bound > task.incumbent.certified_bound:
        task.incumbent.offer_bound(ascent.bound, SOURCE, _certificate(layout, ascent.tables.best))


def _certificate(layout: Layout, prices: Ints) -> ColorPrices | None:
    """A row for each block, in which the jobs' prices are their loads."""
    rows = []
    for block, unit in enumerate(np.eye(prices.shape[1], dtype=np.int64)):
        if len(jobs := np.flatnonzero(prices[:, block])):
            loads = Loads(jobs.tolist(), prices[jobs, block].tolist())
            rows.append(machine_prices.price_row(loads, layout, unit))
    return layout.certificate(rows)


@kernel
def _rounds(
    market: Market,
    tables: Tables,
    scratch: Scratch,
    classes: _Classes,
    target: int,
    step: float,
    rounds: int,
    effort: int,
) -> int:
    """The steps of some rounds, negated if one alone takes more than `effort` steps."""
    spent = 0
    for _ in range(rounds):
        reached, left = respond(market, tables.prices, scratch, tables.excess), effort
        for color in range(len(classes.taken)):
            earned = _dearest_known(tables.prices, classes, color)
            earned, steps = heavier_set(
                classes.space, classes.weights, earned, left, classes.taken[color]
            )
            length = market.ends[color + 1] - market.ends[color]
            reached, left = reached - earned * length, left - steps
            if left <= 0:
                return -spent - effort
            for vertex in range(len(classes.jobs)):
                tables.excess[classes.jobs[vertex], color] -= classes.taken[color, vertex] * length
        move(tables, reached, target, step)
        spent += effort - left + tables.prices.size
        if spent > effort // 8:
            break
    return spent


@kernel
def _dearest_known(prices: Ints, classes: _Classes, color: int) -> int:
    """Load the color's prices as weights, and take the dearest of the sets at nearby colors."""
    jobs, taken, weights, _ = classes
    for vertex in range(len(jobs)):
        weights[vertex] = prices[jobs[vertex], color]
    dearest, most = color, -1
    for other in range(max(0, color - 3), min(len(taken), color + 4)):
        total = 0
        for vertex in range(len(jobs)):
            total += weights[vertex] * taken[other, vertex]
        if total > most:
            dearest, most = other, total
    for vertex in range(len(jobs)):
        taken[color, vertex] = taken[dearest, vertex] if weights[vertex] else 0
    return most
