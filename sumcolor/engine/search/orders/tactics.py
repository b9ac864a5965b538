"""The tactics that work on every variant."""

from __future__ import annotations

from functools import partial

import numpy as np

from sumcolor.engine.core.run import Run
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
    def __init__(self, run: Run, rng: np.random.Generator) -> None:
        self._run, self._rng, problem = run, rng, run.problem
        self.starts: list[Tactic] = []
        self.refiners: list[Tactic] = []
        if problem.job_count >= _MANY_JOBS and can_order_bundles(problem):
            self.starts.append(self._order_bundles)
        self._annealer = OrderAnnealer(problem, int(run.best_coloring.finish_times.max()))
        if neighbors_fit(problem) and self._annealer.fits:
            heats = _HEATS if problem.job_count < _MANY_JOBS else _HEATS[2:]
            self.starts += [partial(self._anneal, heat) for heat in heats]
            self.refiners.append(self._reheat)
        else:
            self.refiners.append(self._shake)

    def _order_bundles(self, seconds: float) -> float:
        bundles = BundleOrder(self._run.problem, self._run.best_coloring.finish_times)
        order = bundles.anneal(
            self._run, min(seconds, 0.6 * self._run.budget.seconds_left), self._rng
        )
        return self._offer(order, "search (bundle order)")

    def _anneal(self, heat: tuple[float, float], seconds: float) -> float:
        order = self._annealer.anneal(self._run, self._best_order(), heat, seconds, self._rng)
        return self._offer(order, "search (order annealing)")

    def _reheat(self, seconds: float) -> float:
        heat = float(np.exp(self._rng.uniform(*np.log(_REHEAT))))
        return self._anneal((heat, heat / 5), seconds)

    def _shake(self, seconds: float) -> float:
        """One pass of first-fit in nearly the order of the best coloring."""
        spread = 0.3 * self._rng.random() ** 2
        noise = np.exp(spread * self._rng.standard_normal(self._run.problem.job_count))
        return self._offer(ints(np.argsort(self._times() * noise)), "search (shaken order)")

    def _best_order(self) -> Ints:
        return ints(np.argsort(self._times(), kind="stable"))

    def _times(self) -> Ints:
        """Without preemption, first-fit in the order of starts is no worse than the coloring."""
        best = self._run.best_coloring
        return best.finish_times if self._run.problem.preemptive else best.start_times

    def _offer(self, order: Ints, source: str) -> float:
        coloring = first_fit(self._run.problem, order)
        self._run.offer(coloring, source)
        return self._run.problem.cost(coloring)
