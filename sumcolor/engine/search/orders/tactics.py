"""The tactics that work on every variant."""

from __future__ import annotations

from functools import partial

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.search.orders.annealing import OrderAnnealer
from sumcolor.engine.search.orders.bundle_order import BundleOrder, can_order_bundles
from sumcolor.engine.search.race import Tactic
from sumcolor.engine.structure.neighbors import neighbors_fit
from sumcolor.model.arrays import Ints, ints

_HEATS = ((1.5, 0.15), (0.6, 0.06), (0.2, 0.02), (0.05, 0.005))
_REHEAT = (0.02, 0.4)
# Below this many jobs, moving single jobs soon does better than ordering bundles.
_MANY_JOBS = 1000


class OrderTactics:
    def __init__(self, task: Task, rng: np.random.Generator) -> None:
        self._task, self._rng, problem = task, rng, task.problem
        self.starts: list[Tactic] = []
        self.refiners: list[Tactic] = []
        if problem.job_count >= _MANY_JOBS and can_order_bundles(problem):
            self.starts.append(self._order_bundles)
        self._annealer = OrderAnnealer(
            problem, int(task.incumbent.known_coloring.finish_times.max())
        )
        if neighbors_fit(problem) and self._annealer.fits:
            heats = _HEATS if problem.job_count < _MANY_JOBS else _HEATS[2:]
            self.starts += [partial(self._anneal, heat) for heat in heats]
            self.refiners.append(self._reheat)
        else:
            self.refiners.append(self._shake)

    def _order_bundles(self, seconds: float) -> float:
        bundles = BundleOrder(self._task.problem, self._task.incumbent.known_coloring.finish_times)
        order = bundles.anneal(
            self._task, min(seconds, 0.6 * self._task.budget.work_left), self._rng
        )
        return self._offer(order, "search (bundle order)")

    def _anneal(self, heat: tuple[float, float], seconds: float) -> float:
        order = self._annealer.anneal(self._task, self._best_order(), heat, seconds, self._rng)
        return self._offer(order, "search (order annealing)")

    def _reheat(self, seconds: float) -> float:
        heat = float(np.exp(self._rng.uniform(*np.log(_REHEAT))))
        return self._anneal((heat, heat / 5), seconds)

    def _shake(self, seconds: float) -> float:
        """One pass of first-fit in nearly the order of the best coloring."""
        spread = 0.3 * self._rng.random() ** 2
        noise = np.exp(spread * self._rng.standard_normal(self._task.problem.job_count))
        return self._offer(ints(np.argsort(self._times() * noise)), "search (shaken order)")

    def _best_order(self) -> Ints:
        return ints(np.argsort(self._times(), kind="stable"))

    def _times(self) -> Ints:
        """Without preemption, first-fit in the order of starts is no worse than the coloring."""
        best = self._task.incumbent.known_coloring
        return best.finish_times if self._task.problem.preemptive else best.start_times

    def _offer(self, order: Ints, source: str) -> float:
        coloring = first_fit(self._task.problem, order)
        self._task.incumbent.offer(coloring, source)
        return self._task.problem.cost(coloring)
