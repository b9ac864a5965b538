"""The bound of the LP over independent sets, for any demands.

Give each job any price for each color, and let it take its cheapest colors. The jobs on one
color are an independent set, so the dearest such set is the most that the color can earn. The
payments less those earnings are a lower bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sumcolor.engine.bounds.prices.ascent import CALLS, Ascent, Tables, move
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
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.machines import CLIQUE, Machines
from sumcolor.model.problem import Problem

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


def applies(problem: Problem) -> bool:
    plain = len(problem.limited_bundles) == 0 and (problem.terms.sizes == 1).all()
    return bool(problem.job_count <= MOST_JOBS[problem.color] and plain)


def solve(task: Task, rounds: int = 50) -> None:
    """Go on from prices on machines. Gives up if the searches for sets are too slow."""
    run, count, start = task, task.problem.job_count, task.findings.get(Ascent)
    if start is None or not applies(task.problem):
        return
    # Each job is a machine without capacity, so that it has prices of its own.
    jobs = ints(np.arange(count))
    machines = Machines(Ragged.of_rows(jobs.reshape(-1, 1)), 0 * jobs + CLIQUE, 0 * jobs)
    prices = np.zeros((count, start.tables.best.shape[1]), dtype=np.int64)
    np.add.at(prices, start.machines.jobs.members, start.tables.best[start.machines.jobs.owners])
    ascent = Ascent(
        run, machines, np.minimum(prices, run.incumbent.known_cost * start.scale), start.scale
    )
    adjacent = adjacency_matrix(run.problem)
    jobs = ints(np.argsort(adjacent.sum(axis=1), kind="stable"))
    taken = np.zeros(prices.shape[::-1], dtype=np.int64)
    classes = _Classes(jobs, taken, 0 * jobs, workspace(adjacent[jobs][:, jobs]))
    effort = int(min(run.budget.work_left, 20) / STEP / _FEWEST_ROUNDS)
    work = _rounds.for_steps(CALLS * rounds * prices.size * count)

    def advance(target: int, step: float) -> bool:
        tables, scratch = ascent.tables, ascent.scratch
        steps = work(ascent.market, tables, scratch, classes, target, step, rounds, effort)
        task.budget.spend(STEP * abs(steps))
        return steps > 0

    ascent.climb(advance, _STEPS, SOURCE)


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
            reached, left = reached - earned, left - steps
            if left <= 0:
                return -spent - effort
            for vertex in range(len(classes.jobs)):
                tables.excess[classes.jobs[vertex], color] -= classes.taken[color, vertex]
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
