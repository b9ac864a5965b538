"""The heuristics over orders, for every variant. Each returns the cost that it reached."""

from __future__ import annotations

import math

import numpy as np

from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import Heat, random_heat
from sumcolor.engine.search.dispatching import dispatch, is_crowded
from sumcolor.engine.search.first_fit import is_on_time, quick_fit
from sumcolor.engine.search.memory import BRIEF, first_coloring, random_of, remembered
from sumcolor.engine.search.orders.annealing import OrderAnnealer
from sumcolor.engine.search.orders.bundle_order import BundleOrder, can_order_bundles
from sumcolor.engine.search.orders.schedule import JOB_MASK, table_size
from sumcolor.engine.search.priorities import greedy_order
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

_MOST_JOBS, _MOST_INTEGERS = min(200_000, JOB_MASK), 20_000_000
_REHEAT, _REHEAT_BUNDLES = (0.03, 0.7), (0.02, 0.3)


def why_not_anneal(problem: Problem) -> str | None:
    fits = problem.job_count <= _MOST_JOBS and table_size(problem) <= _MOST_INTEGERS
    return None if fits else "its tables would not fit"


def why_not_order_bundles(problem: Problem) -> str | None:
    return None if can_order_bundles(problem) else "it needs bundles, and a table of their loads"


def order_annealing(
    task: Task, work: float = BRIEF, heat: Heat | None = None, start: Ints | None = None,
    afresh: bool = False,
) -> float:  # fmt: skip
    """From the order `start`, or else from that of the best coloring; `afresh`, of the first."""
    best, annealer = remembered(task, _BestOrder), remembered(task, _annealer)
    if start is None:
        start = _order_of(task.problem, first_coloring(task)) if afresh else best.order(task)
    order = annealer.anneal(task, start, heat or random_heat(task, _REHEAT), work)
    colorings = annealer.decoded(task, order), quick_fit(task.problem, order, task.budget)
    return min(best.offer(task, order, coloring, "order annealing") for coloring in colorings)


def bundle_order(task: Task, work: float = BRIEF, heat: Heat | None = None) -> float:
    """With a `heat`, a run from the first coloring. Without, the best one is reheated."""
    problem, bundles = task.problem, remembered(task, _bundle_order)
    coloring = task.incumbent.known_coloring if heat is None else first_coloring(task)
    ends = problem.bundles.maxima(coloring.finish_times)
    start, heat = ints(np.argsort(ends, kind="stable")), heat or random_heat(task, _REHEAT_BUNDLES)
    # On a huge problem, the first-fit that follows needs its share of the time too.
    work = min(work, max(0.5 * task.budget.work_left, task.budget.work_left - _sorting(task) * 20))
    order = bundles.job_order(bundles.anneal(task, start, heat, work))
    coloring = quick_fit(problem, order, task.budget)
    return remembered(task, _BestOrder).offer(task, order, coloring, "bundle order")


def shaken_order(task: Task, work: float = BRIEF) -> float:
    """One pass in nearly the best order, for problems on which nothing else gets far."""
    problem, rng, best = task.problem, random_of(task), remembered(task, _BestOrder)
    if is_crowded(problem) and not problem.constraints and rng.random() < 0.5:
        order = greedy_order(problem)
        coloring = dispatch(problem, order, task.budget, stretch=2 ** rng.uniform(-1.5, 1.5))
    else:
        # Each job moves some way towards its place in the greedy order.
        places, pull = np.argsort(best.order(task)), rng.random() ** 2
        spread = rng.random() ** 3 * places * rng.standard_normal(len(places)) / 4
        order = ints(np.argsort(places + pull * np.argsort(greedy_order(problem)) + spread))
        coloring = quick_fit(problem, order, task.budget)
    return best.offer(task, order, coloring, "shaken order")


class _BestOrder:
    """A worker's best order: the least late, and then the cheapest."""

    def __init__(self, task: Task) -> None:
        self._order = ints(np.argsort(task.problem.deadlines, kind="stable"))
        self._score = math.inf, math.inf

    def order(self, task: Task) -> Ints:
        problem, best = task.problem, task.incumbent
        if best.coloring is None or (self._score <= (0, best.known_cost) and problem.preemptive):
            return self._order
        return _order_of(problem, best.coloring)

    def offer(self, task: Task, order: Ints, coloring: Coloring, tactic: str) -> float:
        problem, lateness = task.problem, 0.0
        task.budget.spend(_sorting(task))
        if is_on_time(problem, coloring):
            task.incumbent.offer(coloring, f"search ({tactic})")
        else:
            lateness = np.maximum(coloring.finish_times - problem.deadlines, 0).sum(dtype=float)
        if (score := (lateness, problem.cost(coloring))) <= self._score:
            self._order, self._score = order, score
        return math.inf if lateness else score[1]


def _order_of(problem: Problem, coloring: Coloring) -> Ints:
    """Without preemption, first-fit in the order of starts is no worse than the coloring."""
    times = coloring.finish_times if problem.preemptive else coloring.start_times
    return ints(np.argsort(times, kind="stable"))


def _sorting(task: Task) -> float:
    return 30 * ARRAY_STEP * task.problem.job_count


def _annealer(task: Task) -> OrderAnnealer:
    task.budget.spend(ARRAY_STEP * table_size(task.problem) / 2)
    return OrderAnnealer(task.problem)


def _bundle_order(task: Task) -> BundleOrder:
    return BundleOrder(task.problem)
