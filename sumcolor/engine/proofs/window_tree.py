"""Proofs that time windows leave no coloring, by branching until some machine is overloaded.

A job's *core* is the colors that it has wherever it goes. Where cores fill a machine, no other
job of that machine fits: a price on those colors proves it, since the cores alone pay for all
the capacity. That narrows windows, as time-tabling does, and each such step is a branch with
one dead side. Otherwise the job with the fewest places for its past failures is split.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import Any

import numpy as np

from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.feasibility.overload import overload
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.arrays import Ragged
from sumcolor.model.coloring import ColorSet, Interval
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.proof import (
    Branch,
    ColorPrices,
    FinishTree,
    Node,
    PriceRow,
    TermBranch,
    UseBranch,
    WeightSplit,
)
from sumcolor.model.windows import NEVER, allowed_row, time_rows

SOURCE = "window tree"
# Keeps the file near 30 MB.
MAX_NODES = 300_000
# Counting the work on every machine takes about as long as this many nodes.
COUNTING = 20

Runs = list[Interval]


@dataclass(frozen=True)
class _Window:
    """`length` is that of the job's one interval, or 0 if it may be interrupted."""

    allowed: Runs
    length: int
    used: tuple[int, ...] = ()

    @property
    def core(self) -> Runs:
        if not self.length:
            return [(color, color) for color in self.used]
        first, last = self.allowed[-1][1] - self.length + 1, self.allowed[0][0] + self.length - 1
        return [(first, last)] * (first <= last)

    def without(self, gaps: Iterable[Interval]) -> _Window:
        runs = self.allowed
        for first, last in gaps:
            pieces = ((low, min(high, first - 1), max(low, last + 1), high) for low, high in runs)
            runs = [run for a, b, c, d in pieces for run in ((a, b), (c, d)) if run[0] <= run[1]]
        return replace(self, allowed=[run for run in runs if run[1] - run[0] + 1 >= self.length])


def why_not(problem: Problem) -> str | None:
    ends = problem.objective == "makespan" or (problem.deadlines < NEVER).any()
    return None if ends else "it needs deadlines or the makespan"


def search(task: Task) -> None:
    """Refute the instance. Beside a coloring, refute a lower makespan."""
    problem, best = task.problem, task.incumbent
    if best.cost is None:
        if (nodes := _Search(problem, task.budget).refutation()) is not None:
            best.refute(SOURCE, certificate=FinishTree(nodes))
    elif problem.objective == "makespan" and (last := task.goal.cutoff(best.cost) - 1) > 0:
        shorter = problem.constrained(
            "deadline", time_rows(np.minimum(problem.deadlines, last), NEVER)
        )
        if (nodes := _Search(shorter, task.budget).refutation()) is not None:
            tree = FinishTree([TermBranch(0, last), *nodes, WeightSplit(1, [])])
            best.offer_bound(last + 1, SOURCE, tree)


class _Search:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self.demands: list[int] = self.problem.demands.tolist()
        self.machines = Machines.of(self.problem, covering_cliques(self.problem, self.budget))
        self.members, self.failures = list(self.machines), Counter[int]()
        self.machines_of = list(self.machines.jobs.transposed(len(self.demands)))
        self.nodes: list[Node] = []
        self.credit = 20 * COUNTING

    def refutation(self) -> list[Node] | None:
        """None if the jobs whose windows end can be colored."""
        root = {
            job: _Window(runs, demand if demand == 1 or not self.problem.preemptive else 0)
            for job, (runs, demand) in enumerate(
                zip(self.problem.allowed, self.demands, strict=True)
            )
            if not runs or runs[-1][1] < NEVER
        }
        if len(self.problem.misfits):
            return [ColorPrices(0, [])]
        pending: list[Node | tuple[dict[int, _Window], set[int]]] = [
            ({job: window.without(()) for job, window in root.items()}, set(root))
        ]
        while pending:
            if len(self.nodes) > MAX_NODES:
                raise TooLargeError(f"its tree has more than {MAX_NODES:,} nodes")
            if not isinstance(case := pending.pop(), tuple):
                self.nodes.append(case)
                continue
            windows, stale = case
            if leaf := self._narrow(windows, stale, pending) or self._overloaded(windows):
                self.nodes.append(leaf)
            elif not (places := dict(self._undecided(windows))):
                return None
            else:
                job = min(places, key=lambda job: places[job][0] / (1 + self.failures[job]))
                branch, sides = self._split(job, windows[job], places[job][1])
                self.nodes.append(branch)
                pending += [(windows | {job: side}, self._near(job)) for side in reversed(sides)]
        return self.nodes

    def _narrow(
        self, windows: dict[int, _Window], stale: set[int], pending: list[Any]
    ) -> ColorPrices | None:
        """Cut the ends of windows that cores block. Gives a leaf if a job has no place left."""
        while stale:
            if (job := stale.pop()) not in windows:
                continue
            window, (free, prices) = windows[job], self._free(job, windows)
            taken = any(color not in ColorSet.from_intervals(free.allowed) for color in window.used)
            if taken or _size(free.allowed) < self.demands[job]:
                self.failures[job] += 1
                return prices
            if not window.length:
                continue
            first, last = free.allowed[0][0], free.allowed[-1][1]
            if first > window.allowed[0][0]:
                self.nodes += [Branch(job, first + window.length - 2), prices]
            if last < window.allowed[-1][1]:
                self.nodes.append(Branch(job, last))
                pending.append(prices)
            windows[job] = window.without([(1, first - 1), (last + 1, NEVER)])
            if windows[job].core != window.core:
                stale |= self._near(job) - {job}
        return None

    def _free(self, job: int, windows: dict[int, _Window]) -> tuple[_Window, ColorPrices]:
        """The job's window without what the others' cores fill, and the prices that show it."""
        free, rows = windows[job], []
        for machine in self.machines_of[job]:
            jobs, capacity = self.members[machine]
            self.budget.check(PYTHON_STEP * (30 + 6 * len(jobs)))
            cores = (windows[other].core for other in jobs if other != job and other in windows)
            full = _crowded(chain(*cores), capacity)
            if full and (narrower := free.without(full)) != free:
                free = narrower
                rows.append(_row(self.machines.name(machine), full))
        return free, ColorPrices(0, rows)

    def _overloaded(self, windows: dict[int, _Window]) -> ColorPrices | None:
        """Counting is dear, so it is done at every node only while it ends enough of them."""
        self.credit += 1
        if self.credit < COUNTING:
            return None
        self.credit -= COUNTING
        runs = [
            windows[j].allowed if j in windows else [(1, NEVER)] for j in range(len(self.demands))
        ]
        narrowed = replace(self.problem, constraints={"allowed": Ragged.of(map(allowed_row, runs))})
        self.budget.check(1e-3 + 30 * PYTHON_STEP * len(runs))
        if (found := overload(narrowed, self.budget)) is None:
            return None
        self.failures.update(found.jobs.tolist())
        self.credit += 8 * COUNTING
        return found.certificate

    def _undecided(
        self, windows: dict[int, _Window]
    ) -> Iterator[tuple[int, tuple[float, _Window]]]:
        for job, window in windows.items():
            if _size(window.core) < self.demands[job]:
                free = self._free(job, windows)[0]
                yield job, (_size(free.allowed) / self.demands[job], free)

    def _split(self, job: int, window: _Window, free: _Window) -> tuple[Node, list[_Window]]:
        if not window.length:
            color = free.without(window.core).allowed[0][0]
            sides = window.without([(color, color)]), replace(window, used=(*window.used, color))
            return UseBranch(job, color), list(sides)
        middle = (free.allowed[0][0] + window.length - 1 + free.allowed[-1][1]) // 2
        early, late = (middle + 1, NEVER), (1, middle - window.length + 1)
        return Branch(job, middle), [window.without([early]), window.without([late])]

    def _near(self, job: int) -> set[int]:
        return {job, *(other for own in self.machines_of[job] for other in self.members[own][0])}


def _crowded(runs: Iterable[Interval], least: int) -> Runs:
    """The colors that are in at least this many of the runs."""
    changes = Counter[int]()
    for low, high in runs:
        changes[low] += 1
        changes[high + 1] -= 1
    crowded, count = [], 0
    for low, after in pairwise(sorted(changes)):
        if (count := count + changes[low]) >= least:
            crowded.append((low, after - 1))
    return crowded


def _row(machine: list[int] | int, runs: Runs) -> PriceRow:
    return PriceRow(machine, [a for a, _ in runs], [1] * len(runs), [b - a + 1 for a, b in runs])


def _size(runs: Runs) -> int:
    return sum(high - low + 1 for low, high in runs)
