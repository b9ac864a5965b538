"""The heuristics that work on every variant. Each returns the cost that it reached."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.search.memory import BRIEF, random_of, remembered
from sumcolor.engine.search.orders.annealing import OrderAnnealer
from sumcolor.engine.search.orders.bundle_order import BundleOrder, can_order_bundles
from sumcolor.engine.structure.neighbors import neighbors_fit
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.problem import Problem

_REHEAT = (0.02, 0.4)


def why_not_anneal(problem: Problem) -> str | None:
    return None if neighbors_fit(problem) else "its conflicts are too many to list"


def why_not_order_bundles(problem: Problem) -> str | None:
    return None if can_order_bundles(problem) else "it needs bundles, and a table of their loads"


def order_annealing(
    task: Task, work: float = BRIEF, heat: tuple[float, float] | None = None
) -> float:
    if heat is None:
        mild = float(np.exp(random_of(task).uniform(*np.log(_REHEAT))))
        heat = mild, mild / 5
    start = ints(np.argsort(_times(task), kind="stable"))
    order = remembered(task, OrderAnnealer).anneal(task, start, heat, work)
    return _offer(task, order, "search (order annealing)")


def bundle_order(task: Task, work: float = BRIEF) -> float:
    bundles = BundleOrder(task.problem, task.incumbent.known_coloring.finish_times)
    order = bundles.anneal(task, min(work, 0.6 * task.budget.work_left), random_of(task))
    return _offer(task, order, "search (bundle order)")


def shaken_order(task: Task, work: float = BRIEF) -> float:
    """One pass of first-fit in nearly the order of the best coloring."""
    rng = random_of(task)
    noise = np.exp(0.3 * rng.random() ** 2 * rng.standard_normal(task.problem.job_count))
    return _offer(task, ints(np.argsort(_times(task) * noise)), "search (shaken order)")


def _times(task: Task) -> Ints:
    """Without preemption, first-fit in the order of starts is no worse than the coloring."""
    best = task.incumbent.known_coloring
    return best.finish_times if task.problem.preemptive else best.start_times


def _offer(task: Task, order: Ints, source: str) -> float:
    coloring = first_fit(task.problem, order)
    task.budget.spend(3e-6 * len(order) + 3e-7 * len(task.problem.resources.members))
    task.incumbent.offer(coloring, source)
    return task.problem.cost(coloring)
