"""`threshold-lp`: a bound for preemptive jobs on small machines, at any demand.

A variable says whether a job's finish time reaches a threshold. Each machine picks an order, a
path through its subsets, and a job reaches whatever it reaches on any machine. So neighbouring
machines must agree on when a job ends, where the weight split only has them agree on the mean.

The cuts of `finish-order` are then added as clauses on the thresholds.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from itertools import accumulate

import numpy as np

from sumcolor.engine.backends.lp import LinearProgram
from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order.clauses import Clause, ClauseFinder, Spread
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.arrays import Floats, Ints, ints
from sumcolor.model.problem import Problem

SOURCE = "threshold-lp"
_LARGEST_MACHINE, _MOST_ARCS = 7, 40_000
_SCALE = 2**30
# The rounds end once so many of them close less than this share of the gap.
_PATIENCE, _LEAST_GAIN = 4, 0.01


def why_not(problem: Problem) -> str | None:
    sizes = problem.groups.sizes
    if sizes.max(initial=0) > _LARGEST_MACHINE or (sizes * 2.0**sizes).sum() > 2 * _MOST_ARCS:
        return "its machines have too many orders"
    return None


def solve(task: Task) -> None:
    problem, best = task.problem, task.incumbent
    machines = [jobs[:_LARGEST_MACHINE] for jobs in covering_cliques(problem, task.budget)]
    if sum(len(jobs) << len(jobs) for jobs in machines) > 2 * _MOST_ARCS:
        raise TooLargeError("the machines have too many orders")
    finder, clauses, bounds = ClauseFinder(task, machines), list[Clause](), [0] * _PATIENCE
    while not task.finished:
        program = _Program(problem, machines, clauses, task.budget)
        optimum = program.lp.solve(task.budget)
        bounds.append(program.bound(optimum.duals))
        best.offer_bound(bounds[-1], SOURCE)
        chances = [optimum.columns[columns] for columns in program.columns]
        means = [c @ np.diff(own, prepend=0) for c, own in zip(chances, program.times, strict=True)]
        best.offer(first_fit(problem, np.argsort(means, kind="stable")), SOURCE)
        fresh = finder.violated(list(map(Spread.of, program.times, chances)))
        gain = bounds[-1] - bounds[-1 - _PATIENCE]
        if not fresh or gain < _LEAST_GAIN * (best.known_cost - bounds[-1]):
            return
        clauses += fresh


class _Program:
    """`columns[j][i]` says whether job j ends at `times[j][i]` or later."""

    def __init__(
        self, problem: Problem, machines: list[list[int]], clauses: list[Clause], budget: Budget
    ) -> None:
        self.problem, self.machines, self.lp = problem, machines, LinearProgram()
        self._loads = [_subsets(len(jobs)) @ problem.demands[jobs] for jobs in machines]
        times = [{demand} for demand in problem.demands.tolist()]
        for jobs, loads in zip(machines, self._loads, strict=True):
            for job, holds in zip(jobs, _subsets(len(jobs)).T, strict=True):
                times[job].update(loads[holds > 0].tolist())
        for clause in clauses:
            for job, time in clause:
                times[job].add(time)
        self.times = [sorted(own) for own in times]
        budget.check((2_000 * len(times) + 30 * sum(map(len, times))) * PYTHON_STEP)
        self._unit = max(1.0, float(problem.weights.max()) * float(problem.demands.max()) / 1e3)
        self.columns = list(map(self._add_job, problem.weights.tolist(), self.times))
        # For each row that asks for some of a job's thresholds: the row, the job and the time.
        self._links = [
            self._add_machine(*machine) for machine in zip(machines, self._loads, strict=True)
        ]
        self._clauses = list(
            zip(self.lp.add_rows(np.ones(len(clauses))).tolist(), clauses, strict=True)
        )
        for row, clause in self._clauses:
            self.lp.add_entries(row, [self._column(job, time) for job, time in clause])

    def bound(self, duals: Floats) -> int:
        """With the duals as prices, each job and each machine takes its cheapest choice."""
        prices = [max(0, round(dual * self._unit * _SCALE)) for dual in duals.tolist()]
        earned, total = [Counter[int]() for _ in self.times], 0
        for row, clause in self._clauses:
            total += prices[row]
            for job, time in clause:
                earned[job][time] += prices[row]
        for jobs, loads, links in zip(self.machines, self._loads, self._links, strict=True):
            paid = []
            for job, rows in zip(jobs, links, strict=True):
                earned[job].update({time: prices[row] for time, row in rows.items()})
                paid.append(
                    dict(zip(rows, accumulate(prices[r] for r in rows.values()), strict=True))
                )
            cheapest = [0]
            for subset, load in enumerate(loads.tolist()[1:], start=1):
                last = (place for place in range(len(jobs)) if subset >> place & 1)
                cheapest.append(min(cheapest[subset ^ 1 << p] + paid[p][load] for p in last))
            total += cheapest[-1]
        for weight, times, own in zip(
            self.problem.weights.tolist(), self.times, earned, strict=True
        ):
            income = accumulate(own[time] for time in times)
            total += min(
                _SCALE * weight * time - got for time, got in zip(times, income, strict=True)
            )
        return -(-total // _SCALE)

    def _add_job(self, weight: int, times: list[int]) -> Ints:
        steps = np.diff(times, prepend=0) * (weight / self._unit)
        columns = self.lp.add_columns(steps, np.arange(len(times)) == 0)
        falling = self.lp.add_rows(np.zeros(len(times) - 1))
        self.lp.add_entries(falling[:, None], np.c_[columns[:-1], columns[1:]], [1, -1])
        return columns

    def _add_machine(self, jobs: list[int], loads: Ints) -> list[dict[int, int]]:
        """An arc ends a subset with one of its jobs. Returns each job's row for each load."""
        subsets, last = np.nonzero(_subsets(len(jobs)))
        arcs, supply = self.lp.add_columns(np.zeros(len(last))), np.zeros(len(loads))
        supply[0], supply[-1] = -1, 1
        flow = self.lp.add_rows(supply, supply)
        self.lp.add_entries(flow[np.c_[subsets, subsets ^ 1 << last]], arcs[:, None], [1, -1])
        links = []
        for place, job in enumerate(jobs):
            ends = loads[subsets[last == place]]
            times = np.unique(ends)
            rows = self.lp.add_rows(np.zeros(len(times)))
            self.lp.add_entries(rows, [self._column(job, time) for time in times.tolist()])
            reached, by = np.nonzero(times[:, None] <= ends)
            self.lp.add_entries(rows[reached], arcs[last == place][by], -1)
            links.append(dict(zip(times.tolist(), rows.tolist(), strict=True)))
        return links

    def _column(self, job: int, time: int) -> int:
        return int(self.columns[job][bisect_left(self.times[job], time)])


def _subsets(size: int) -> Ints:
    return ints(np.arange(1 << size)[:, None] >> np.arange(size) & 1)
