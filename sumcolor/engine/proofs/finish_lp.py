"""The time-indexed LP over finish times, kept warm between the nodes of a tree.

A machine is limited on a color only once it is overloaded there, and a job gets later columns
only once it uses its late one. A job that costs nothing can go after all the others, so without
a deadline it has only its late column.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sumcolor.engine.backends.lp import WARM_DUAL
from sumcolor.engine.bounds import time_indexed_lp
from sumcolor.engine.bounds.rounded_dual import rounded_dual
from sumcolor.engine.bounds.time_indexed_lp import Path, TimeIndexedLp
from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.proofs.separation import MachinePool
from sumcolor.model.arrays import Floats, Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.machines import CLIQUE, Machines
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Branch, ColorPrices, UseBranch
from sumcolor.model.windows import NEVER

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Solution:
    """`finishes[j, f]` is how much of job j's pieces ends at color f; `late[j]` is the rest."""

    value: float
    finishes: Floats
    late: Floats
    mean_starts: Floats
    raw: time_indexed_lp.Solution


def table_size(problem: Problem, coloring: Coloring) -> int:
    """About how many numbers the LP's tables and columns hold."""
    longest = 1 if problem.preemptive else int(problem.demands.max())
    return problem.job_count * (int(coloring.highs.max()) + longest) * max(1, longest // 8)


class FinishLp:
    def __init__(self, task: Task) -> None:
        self.task, self.problem, self.pool = task, task.problem, MachinePool(task)
        self.lp = TimeIndexedLp(self.problem, glop_parameters=WARM_DUAL)
        self.limited: set[tuple[int, int]] = set()
        self.paying = (self.lp.own_weights > 0) | (self.problem.deadlines < NEVER)
        self.paying[self.lp.waiting.members] = True
        machines = Ragged.of(self.pool.jobs)
        loads = machines.sums(self.problem.demands) // ints(self.pool.capacities)
        busiest = machines.transposed(self.problem.job_count).maxima(loads)
        finishes = np.maximum(task.incumbent.known_coloring.finish_times, busiest)
        self.lp.extend((finishes + 1) * self.paying)
        self._limit(self._first_limits(loads))

    def tightening(self, path: Path) -> Iterator[Solution]:
        """Solutions of ever larger LPs, until no row or column is found missing."""
        while True:
            yield (solution := self.solve(path))
            cramped = self.paying & (solution.late > TOLERANCE)
            capped = [b.job for b, is_second in path if isinstance(b, Branch) and not is_second]
            cramped[capped] = False
            cramped &= self.lp.last < self.problem.deadlines
            violated = self.pool.violated(self._usage(solution))
            # GLOP keeps its basis for new rows, but starts again after new columns.
            if fresh := [row for row in violated if row not in self.limited]:
                self._limit(fresh)
            elif cramped.any():
                self.lp.extend((self.lp.last * 5 // 4 + self.problem.demands + 1) * cramped)
            else:
                return

    def solve(self, path: Path) -> Solution:
        penalty = 100.0 * self.task.incumbent.known_cost
        raw = self.lp.solve(self.task.budget, path=path, penalty=penalty)
        finishes, lates = (
            self.lp.table(raw.amounts),
            (np.arange(len(self.paying)), self.lp.last + 1),
        )
        self.task.budget.spend(4 * ARRAY_STEP * finishes.size)
        means, late = finishes @ np.arange(finishes.shape[1]), finishes[lates]
        finishes[lates] = 0
        starts = np.where(self.paying, means / self.lp.pieces - self.lp.spans, math.inf)
        return Solution(raw.value, finishes, late, starts, raw)

    def even_splits(self, solution: Solution) -> list[Branch | UseBranch]:
        """For each undecided job its most even split; first the even, heavy and crowded ones.

        A job in one piece is split by its finish time, and one in several by a color.
        """
        done, in_pieces = np.cumsum(solution.finishes, axis=1), self.lp.pieces > 1
        evenness = np.minimum(done, done[:, -1:] - done)
        evenness[in_pieces] = np.minimum(solution.finishes, 1 - solution.finishes)[in_pieces]
        colors, scores = evenness.argmax(axis=1), evenness.max(axis=1)
        order = np.argsort(-scores * self.pool.crowding(scores > TOLERANCE), kind="stable")
        return [
            (UseBranch if in_pieces[job] else Branch)(job, int(colors[job]))
            for job in order.tolist()
            if scores[job] > TOLERANCE
        ]

    def whole_coloring(self, solution: Solution) -> Coloring | None:
        """The last solution of `tightening`, if all its pieces are whole and none is late."""
        jobs, ends = np.nonzero(solution.finishes > 1 - TOLERANCE)
        if len(jobs) < self.lp.pieces.sum():
            return None
        starts = ends - self.lp.spans[jobs] + 1
        return Coloring.from_pieces(self.problem.job_count, ints(jobs), ints(starts), ints(ends))

    def certified(self, solution: Solution, path: Path) -> tuple[int, ColorPrices]:
        """The duals rounded to integers, with the bound that they give at this node."""
        dual = rounded_dual(self.lp, solution.raw, self.task.budget, path=path)
        assert dual.certificate is not None
        return dual.bound, dual.certificate

    def _first_limits(self, loads: Ints) -> list[tuple[int, int]]:
        """Rows for large machines that overlap little, which would take a round per color."""
        seen, rows = set[int](), list[tuple[int, int]]()
        for machine in np.argsort(-loads, kind="stable").tolist():
            jobs = self.pool.jobs[machine]
            if 3 * len(unseen := set(jobs) - seen) >= len(jobs):
                seen |= unseen
                rows += [(machine, color) for color in range(1, loads[machine] + 1)]
        return rows

    def _limit(self, rows: list[tuple[int, int]]) -> None:
        """Each row is one of the pool's machines and a color."""
        self.limited.update(rows)
        pool, chosen = self.pool, [machine for machine, _ in rows]
        bundles = [name if isinstance(name := pool.names[m], int) else CLIQUE for m in chosen]
        capacities = ints([pool.capacities[m] for m in chosen])
        machines = Machines(Ragged.of(pool.jobs[m] for m in chosen), ints(bundles), capacities)
        self.lp.limit(machines, ints([color for _, color in rows]))

    def _usage(self, solution: Solution) -> Floats:
        """How much each job uses each color."""
        done = np.cumsum(solution.finishes, axis=1)
        colors = np.arange(done.shape[1])
        ends = np.minimum(colors + self.lp.spans[:, None] - 1, colors[-1])
        usage = np.take_along_axis(done, ends, axis=1) - done + solution.finishes
        usage[:, 0] = 0
        return usage
