"""Runs on the independent parts of a problem, which report to the run on the whole."""

from __future__ import annotations

import threading
import time

from sumcolor.engine.bounds.basic import basic_bound
from sumcolor.engine.core.run import Run
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring

# Joining the parts takes at most about one part in this many of the time.
_PAUSE = 10


class Parts:
    def __init__(self, whole: Run, jobs: list[Ints]) -> None:
        self._whole, self._jobs = whole, jobs
        self._by_maximum = whole.problem.objective == "makespan"
        self._lock = threading.Lock()
        self._quiet_until = 0.0
        self._sources = {"coloring_from": "greedy", "bound_from": "basic bound"}
        self.runs = [self._run_on(part) for part in jobs]

    def unsolved(self) -> list[Run]:
        return [part for part in self.runs if not self.is_solved(part)]

    def is_solved(self, part: Run) -> bool:
        """Under the makespan, a part is also done once another is proved to be no shorter."""
        if self._by_maximum and part.best_cost <= max(other.bound for other in self.runs):
            return True
        return part.goal_met

    def report(self) -> None:
        with self._lock:
            began, combine = time.monotonic(), max if self._by_maximum else sum
            whole, runs = self._whole, self.runs
            if combine(part.best_cost for part in runs) < whole.best_cost:
                pieces = zip(self._jobs, (part.best_coloring for part in runs), strict=True)
                coloring = Coloring.joined(whole.problem.job_count, pieces)
                whole.offer(coloring, self._sources["coloring_from"])
                self._quiet_until = time.monotonic() + _PAUSE * (time.monotonic() - began)
            whole.raise_bound(combine(part.bound for part in runs), self._sources["bound_from"])

    def _run_on(self, jobs: Ints) -> Run:
        part = self._whole.child(self._whole.problem.restricted_to(jobs))
        part.epsilon = self._whole.epsilon
        part.offer(self._whole.best_coloring.select(jobs), "greedy")
        part.raise_bound(basic_bound(part.problem), "basic bound")
        part.on_improvement = self._improved
        return part

    def _improved(self, part: Run, source: str) -> None:
        self._sources |= {key: source for key in self._sources if part.details.get(key) == source}
        if time.monotonic() >= self._quiet_until:
            self.report()
        if self._whole.goal_met or self.is_solved(part):
            part.budget.cancel()
