"""`search`: local search from a greedy start. It proves nothing."""

from __future__ import annotations

import math

from sumcolor.engine import gate
from sumcolor.engine.core.task import Task
from sumcolor.engine.search import greedy
from sumcolor.engine.search.cooling import is_tiny
from sumcolor.engine.search.graph.tactics import COLD, HOT, WARM
from sumcolor.engine.search.orders.bundle_order import is_concurrent_open_shop
from sumcolor.engine.search.race import Tactic, race

_RESOLVING = Tactic("cpsat-neighborhood")
# Repair mostly does better, so it has three turns in four.
_FINDING = [*(Tactic("overlap-repair") for _ in range(3)), Tactic("order-annealing")]
_BUNDLE_HEATS = ((0.6, 0.03), (0.2, 0.01))
_ON_GRAPHS = (
    [
        *(Tactic("class-annealing", {"heat": heat}) for heat in (WARM, HOT, COLD)),
        Tactic("conflict-annealing"),
        Tactic("extraction"),
    ],
    [Tactic("class-annealing"), Tactic("crossover"), Tactic("partial-extraction"), _RESOLVING],
)
_ORDER_HEATS = ((1.5, 0.1), (0.6, 0.05), (0.25, 0.03))
# From this many jobs on there is no time to start afresh, and ordering whole bundles pays.
_MANY_JOBS = 1000


def solve(task: Task, tireless: bool = False) -> None:
    """Search from the best coloring until the task is finished, or the search is stuck.

    A `tireless` search is never stuck.
    """
    greedy.solve(task)
    problem, best = task.problem, task.incumbent
    if task.finished or (problem.constraints and len(problem.misfits)):
        return
    work = max(0.002, 1e-4 * (problem.job_count + len(problem.resources.members) / 50))
    patience = (problem.job_count / 50) ** 3
    if is_tiny(problem):
        work = patience = 0.002 * problem.job_count
    if best.coloring is None:
        uncolored = task.within(task.budget.until(lambda: best.coloring is not None))
        race(uncolored, [], _FINDING, work, patience)
    if best.coloring is not None:
        race(task, *_tactics(task), work, math.inf if tireless else patience)


def _tactics(task: Task) -> tuple[list[Tactic], list[Tactic]]:
    """The starts and the refiners."""
    problem = task.problem
    if gate.refusal("class-annealing", problem) is None:
        return _ON_GRAPHS
    bundles = [Tactic("bundle-order", {"heat": heat}) for heat in _BUNDLE_HEATS]
    if is_concurrent_open_shop(problem) and gate.admits("bundle-order", task):
        return bundles, [Tactic("bundle-order")]
    if not gate.admits("order-annealing", task):
        return bundles, [Tactic("bundle-order"), Tactic("shaken-order")]
    refiners = [Tactic("order-annealing"), Tactic("kempe-chains"), _RESOLVING]
    if problem.job_count >= _MANY_JOBS:
        cool = [Tactic("order-annealing", {"heat": (0.2, 0.02)})]
        return bundles[-1:] + cool, [*refiners, Tactic("shaken-order")]
    starts = [Tactic("order-annealing", {"heat": heat, "afresh": True}) for heat in _ORDER_HEATS]
    starts += [Tactic("kempe-chains", {"heat": (0.8, 0.08)})]
    if gate.admits("copy-annealing", task):
        starts += [Tactic("copy-annealing", {"heat": heat}) for heat in (WARM, HOT)]
        refiners += [Tactic("copy-annealing")]
    return starts, refiners
