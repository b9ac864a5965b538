"""Ordering whole bundles, for problems too large to move jobs one at a time.

If each resource works through the bundles in order and never waits, a bundle ends when the
busiest of its resources has got through it. First-fit comes close to that on large instances,
and it takes only a table of loads to anneal.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import between, cooling
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.problem import Problem

_MOST_CELLS = 10_000_000
_MOST_LOADS = 20_000_000
_REACH = 40
_HEAT = (0.02, 0.001)


def can_order_bundles(problem: Problem) -> bool:
    if problem.objective != "finish" or len(problem.bundles) < 2 or len(problem.resources) == 0:
        return False
    loads = int(problem.job_resources.sizes[problem.bundles.members].sum())
    return len(problem.bundles) * len(problem.resources) <= _MOST_CELLS and loads <= _MOST_LOADS


class BundleOrder:
    """Row i of each table belongs to the bundle `order[i]`, and column r to resource r."""

    def __init__(self, problem: Problem, finish_times: Ints) -> None:
        self._problem, bundles, width = problem, problem.bundles, len(problem.resources)
        uses = problem.job_resources.select(bundles.members)
        cells = bundles.owners[uses.owners] * width + uses.members
        loads = np.bincount(
            cells, problem.demands[bundles.members[uses.owners]], len(bundles) * width
        )
        self._order = np.argsort(bundles.maxima(finish_times), kind="stable")
        self._loads = loads.reshape(-1, width)[self._order] / problem.capacities
        self._weights = problem.bundle_weights[self._order].astype(float)
        self._totals = np.cumsum(self._loads, axis=0)

    def anneal(self, task: Task, work: float, rng: np.random.Generator) -> Ints:
        """An order of the jobs."""
        count = len(self._order)
        for _, progress in cooling(task, work):
            moves = 4
            task.budget.spend(moves * (6e-5 + 4e-7 * self._loads.shape[1]))
            # Late bundles cost the most, so they get the most tries.
            for place in (count * rng.random(moves) ** 2).astype(int).tolist():
                self._reinsert(count - 1 - place, between(*_HEAT, progress), rng)
        return self._job_order()

    def _reinsert(self, place: int, heat: float, rng: np.random.Generator) -> None:
        """Move a bundle to a nearby place, the cheaper ones being the likelier."""
        low, high = max(0, place - _REACH), min(len(self._order), place + _REACH + 1)
        others, load = np.r_[low:place, place + 1 : high], self._loads[place]
        without = self._totals[others]
        without[place - low :] -= load
        used = np.where(self._loads[others] > 0, without, -np.inf)
        delays = (used + load).max(axis=1, initial=0) - used.max(axis=1, initial=0)
        before = np.vstack([self._totals[low] - self._loads[low], without])
        own = self._weights[place] * (before + load)[:, load > 0].max(axis=1, initial=0)
        costs = own + np.append(np.cumsum((delays * self._weights[others])[::-1])[::-1], 0)
        best = int((costs - heat * own[place - low] * rng.gumbel(size=len(costs))).argmin())
        if low + best != place:
            rows = np.insert(others, best, place)
            for table in (self._order, self._loads, self._weights):
                table[low:high] = table[rows]
            self._totals[low:high] = before[0] + np.cumsum(self._loads[low:high], axis=0)

    def _job_order(self) -> Ints:
        """By first bundle; within one, first the jobs whose resources are the most behind."""
        problem, last = self._problem, len(self._order) - 1
        rank = np.full(problem.job_count, last + 1)
        np.minimum.at(
            rank, problem.bundles.members, np.argsort(self._order)[problem.bundles.owners]
        )
        uses = problem.job_resources
        behind = self._totals[np.minimum(rank, last)[uses.owners], uses.members]
        return ints(np.lexsort((-np.bincount(uses.owners, behind, problem.job_count), rank)))
