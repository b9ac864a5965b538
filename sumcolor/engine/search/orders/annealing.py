"""Annealing over priority orders. A job that misses its deadline pays a price."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import between, cooling, count_steps, fitting
from sumcolor.engine.search.orders.costs import QUEUED, Costs
from sumcolor.engine.search.orders.moves import try_moves
from sumcolor.engine.search.orders.schedule import coloring_of, new_schedule, reorder, spread_keys
from sumcolor.engine.search.priorities import rough_weights
from sumcolor.engine.search.randomness import NOISE, new_counter
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

_MAKESPAN_AIM = 0.97
# The price of a color of lateness, before and after a first coloring is known. Once a large
# schedule has become late somewhere, it is seldom on time everywhere again.
_SOFT_PRICE, _HARD_PRICE = 10.0, 1e6


class OrderAnnealer:
    def __init__(self, problem: Problem) -> None:
        self.schedule = new_schedule(problem)
        count, demands = problem.job_count, problem.demands.astype(float)
        self._terms, weights = problem.terms, rough_weights(problem)
        # The makespan alone is too flat to climb, so every job pays for passing an aim.
        if problem.objective == "makespan":
            self._terms, weights = Ragged.of_rows(ints(range(count))[:, None]), np.ones(count)
        self._job_terms = self._terms.transposed(count)
        self._weights = weights / max(weights.mean(), 1e-300)
        self._units = np.sqrt(demands * demands.mean())
        if problem.objective == "color-sum":
            self._weights /= demands.mean()

    def anneal(self, task: Task, order: Ints, heat: tuple[float, float], work: float) -> Ints:
        """The best order met. A heat of 1 is the cost of delaying a usual job by its length."""
        costs = self.start(task, order)
        for steps, progress in cooling(task, work):
            self.move(task, costs, between(*heat, progress), steps)
            spread_keys(self.schedule, np.argsort(self.schedule.keys[:-2]))
            task.budget.spend(3 * ARRAY_STEP * len(order))
        return ints(np.argsort(costs.best))

    def decoded(self, task: Task, order: Ints) -> Coloring:
        """Proper, but for the deadlines."""
        self.start(task, order)
        return coloring_of(self.schedule)

    def move(self, task: Task, costs: Costs, heat: float, steps: int) -> None:
        moves = fitting(try_moves, task)
        count_steps(task, moves(self.schedule, costs, NOISE, heat, steps, new_counter(task)))

    def start(self, task: Task, order: Ints) -> Costs:
        problem, best, terms, floor = task.problem, task.incumbent, self._terms, 0
        if problem.objective == "makespan":
            earliest = int(problem.releases.min())
            aim = earliest + int(_MAKESPAN_AIM * ((best.cost or 0) - earliest))
            floor = max(1, best.bound, aim)
        reorder(self.schedule, order)
        task.budget.spend(1e-4 + ARRAY_STEP * len(self.schedule.table) / 4)
        scratch = np.zeros((7, max(len(order) + 2, len(terms))), dtype=np.int64)
        scratch[QUEUED, len(order) + 1] = 1  # the end of a chain is never to be placed
        costs = Costs(
            terms.offsets, terms.members, self._job_terms.offsets, self._job_terms.members,
            self._weights, floor, problem.objective == "color-sum", problem.deadlines,
            _SOFT_PRICE if best.cost is None else _HARD_PRICE, self._units,
            np.zeros_like(order), np.zeros(len(terms)), np.zeros(len(terms)),
            np.array([0, 0, np.inf, np.inf, np.inf]), self.schedule.keys[:-2].copy(),
            scratch, np.empty_like(self.schedule.rows),
        )  # fmt: skip
        self.move(task, costs, np.inf, 1)
        return costs
