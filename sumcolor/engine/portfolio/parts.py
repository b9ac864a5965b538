"""Tasks on the independent parts of a problem, which report to the task on the whole."""

from __future__ import annotations

import threading
from functools import partial

from sumcolor.engine import gate
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.goal import Goal
from sumcolor.engine.core.incumbent import Incumbent
from sumcolor.engine.core.task import Task
from sumcolor.engine.portfolio import tuning
from sumcolor.engine.presolve.steps import Split
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring


class Parts:
    def __init__(self, whole: Task, split: Split) -> None:
        self._whole, self._split = whole, split
        self._by_maximum = whole.problem.objective == "makespan"
        self._lock = threading.Lock()
        self._changes_unreported = 0
        self._coloring_from, self._bound_from = "greedy", "basic bound"
        self.tasks = [self._task_on(jobs) for jobs in split.parts]

    def unsolved(self) -> list[Task]:
        return [part for part in self.tasks if not self.is_solved(part)]

    def is_solved(self, part: Task) -> bool:
        """Under the makespan, a part is also done once another is proved to be no shorter."""
        if self._by_maximum and (cost := part.incumbent.cost) is not None:
            return part.goal_met or cost <= max(other.incumbent.bound for other in self.tasks)
        return part.goal_met

    def within(self, part: Task, budget: Budget) -> Task:
        return part.within(budget.until(lambda: self._whole.goal_met or self.is_solved(part)))

    def report(self) -> None:
        with self._lock:
            self._changes_unreported = 0
            whole, bests = self._whole.incumbent, [part.incumbent for part in self.tasks]
            for index, best in enumerate(bests):
                if best.infeasible:
                    proof = self._split.refutation_up(index, best.certificate)
                    jobs = self._split.parts[index]
                    jobs = jobs if best.conflict is None else jobs[best.conflict]
                    whole.refute(best.bound_from or "", jobs, proof)
                    return
            combine = max if self._by_maximum else sum
            if all(best.cost is not None for best in bests):
                cost = combine(best.known_cost for best in bests)
                if whole.cost is None or cost < whole.cost:
                    colorings = (best.known_coloring for best in bests)
                    pieces = zip(self._split.parts, colorings, strict=True)
                    joined = Coloring.joined(whole.problem.job_count, pieces)
                    whole.offer(joined, self._coloring_from)
            whole.offer_bound(combine(best.bound for best in bests), self._bound_from)
            proofs = [(best.certified_bound, best.certificate) for best in bests]
            if (certified := combine(bound for bound, _ in proofs)) > whole.certified_bound:
                joined_proof = self._split.certificate_up([proof for _, proof in proofs])
                if joined_proof is not None:
                    whole.offer_bound(certified, self._bound_from, joined_proof)

    def _task_on(self, jobs: Ints) -> Task:
        whole = self._whole
        part = whole.subtask(whole.problem.restricted_to(jobs), goal=Goal(whole.goal.epsilon))
        if (coloring := whole.incumbent.coloring) is not None:
            part.incumbent.offer(coloring.select(jobs), "greedy")
        gate.always("basic-bound", part)
        part.incumbent.listener = partial(self._changed, part.incumbent)
        return part

    def _changed(self, best: Incumbent, source: str) -> None:
        if best.coloring_from == source:
            self._coloring_from = source
        if best.bound_from == source:
            self._bound_from = source
        # A join takes time in proportion to the whole, so large ones wait for several changes.
        self._changes_unreported += 1
        join = tuning.JOIN_PER_JOB * self._whole.problem.job_count
        if best.infeasible or self._changes_unreported * tuning.JOIN_PER_CHANGE >= join:
            self.report()
