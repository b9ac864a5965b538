"""The time-indexed LP over finish times, kept warm between the nodes of a tree.

A row limits one machine on one color, and is added only once it is violated. A job has columns
for its early finish times, and one `late` column that stands for all the others and uses no
machine. So the LP is a relaxation at any size, and it grows only where it must. A job that
costs nothing can go after all the others, so it has only its late column.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.core.threads import stopping
from sumcolor.engine.proofs.separation import MachinePool
from sumcolor.model.arrays import Floats, Ints, Ragged
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import Branch, ColorPrices, PriceRow

# For some jobs, the least and the greatest finish time.
Windows = Mapping[int, tuple[int, float]]

TOLERANCE = 1e-6
# With the scale below, prices stay under 2^44, and so their sums within int64.
MAX_PRICE = 2**44


@dataclass(frozen=True)
class Solution:
    """`finishes[j, f]` is the part of job j that ends at color f; `late[j]` is the rest."""

    value: float
    finishes: Floats
    late: Floats
    mean_starts: Floats
    duals: Floats


def table_size(problem: Problem, coloring: Coloring) -> int:
    """About how many numbers the LP's tables and columns hold."""
    longest = int(problem.demands.max())
    return problem.job_count * (int(coloring.highs.max()) + longest) * max(1, longest // 8)


class FinishLp:
    def __init__(self, task: Task) -> None:
        from ortools.linear_solver import pywraplp

        self.task, self.problem, self.pool = task, task.problem, MachinePool(task)
        self.demands: list[int] = self.problem.demands.tolist()
        self.scale = min(10**5, 2**36 // task.incumbent.known_cost)
        self.penalty = 100.0 * task.incumbent.known_cost
        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.solver.SetSolverSpecificParametersAsString(
            "use_preprocessing:false use_dual_simplex:true use_scaling:false"
        )
        jobs = range(len(self.demands))
        self.columns: list[dict[int, Any]] = [{} for _ in jobs]
        self.late = [self.solver.NumVar(0, math.inf, "") for _ in jobs]
        self.colored = [self.solver.Constraint(1, 1) for _ in jobs]
        self.places: list[tuple[int, int, int]] = []
        self.limits: dict[tuple[int, int], Any] = {}
        self.limits_on: defaultdict[tuple[int, int], list[Any]] = defaultdict(list)
        self.last = [demand - 1 for demand in self.demands]
        self.windows: Windows = {}
        self._add_terms()
        self.paying = np.array([bool(self.weights[job] or self.waits[job]) for job in jobs])
        machines = Ragged.of(self.pool.jobs)
        loads = machines.sums(self.problem.demands) // np.array(self.pool.capacities, dtype=int)
        busiest = machines.transposed(len(jobs)).maxima(loads)
        for job, finish in enumerate(
            np.maximum(task.incumbent.known_coloring.finish_times, busiest).tolist()
        ):
            self.colored[job].SetCoefficient(self.late[job], 1)
            if self.paying[job]:
                self._extend(job, finish + 1)
        self._add_first_limits(loads)

    def tightening(self, windows: Windows) -> Iterator[Solution]:
        """Solutions of ever larger LPs, until no row or column is found missing."""
        while True:
            yield (solution := self.solve(windows))
            cramped = [
                job
                for job in np.flatnonzero(self.paying & (solution.late > TOLERANCE)).tolist()
                if job not in windows or windows[job][1] == math.inf
            ]
            violated = self.pool.violated(self._usage(solution))
            fresh = [row for row in violated if row not in self.limits]
            if not cramped and not fresh:
                return
            # GLOP keeps its basis for new rows, but starts again after new columns.
            for job in [] if fresh else cramped:
                self._extend(job, self.last[job] + self.demands[job] + self.last[job] // 4 + 1)
            for machine, color in fresh:
                self._add_limit(machine, color)

    def solve(self, windows: Windows) -> Solution:
        from ortools.linear_solver.linear_solver_pb2 import MPSolutionResponse

        self.task.budget.check()
        before, self.windows = self.windows, windows
        for job in before.keys() | windows.keys():
            if before.get(job) != windows.get(job):
                self._restrict(job)
        with stopping(self.solver.InterruptSolve, lambda: self.task.finished):
            status = self.solver.Solve()
        if status != self.solver.OPTIMAL:
            raise OutOfTimeError
        response = MPSolutionResponse()
        self.solver.FillSolutionResponseProto(response)
        values, count = np.array(response.variable_value), len(self.demands)
        indices, jobs, colors = np.array(self.places).T
        finishes = np.zeros((count, max(self.last) + 1))
        finishes[jobs, colors] = values[indices]
        means = finishes @ np.arange(finishes.shape[1]) + values[:count] * (np.array(self.last) + 1)
        starts = np.where(self.paying, means - self.demands, math.inf)
        duals = np.array(response.dual_value)
        return Solution(response.objective_value, finishes, values[:count], starts, duals)

    def even_splits(self, solution: Solution) -> list[Branch]:
        """For each undecided job its most even split; first the even, heavy and crowded ones."""
        done = np.cumsum(solution.finishes, axis=1)
        evenness = np.minimum(done, done[:, -1:] - done)
        colors, scores = evenness.argmax(axis=1), evenness.max(axis=1)
        order = np.argsort(-scores * self.pool.crowding(scores > TOLERANCE), kind="stable")
        return [Branch(job, int(colors[job])) for job in order.tolist() if scores[job] > TOLERANCE]

    def certified(self, solution: Solution, windows: Windows) -> tuple[int, ColorPrices]:
        """The duals rounded to integers, with the bound that they give in these windows."""
        demands, scale = self.problem.demands, self.scale
        tolls = np.zeros((len(demands), max(self.last) + demands.max() + 2), dtype=np.int64)
        rows: dict[int, PriceRow] = {}
        total = 0
        prices = np.rint(np.clip(-solution.duals * scale, 0, MAX_PRICE)).astype(np.int64).tolist()
        for (machine, color), index in self.limits.items():
            if price := prices[index]:
                row = rows.setdefault(machine, PriceRow(self.pool.names[machine], [], []))
                row.colors.append(color)
                row.prices.append(price)
                tolls[self.pool.jobs[machine], color] += price
                total -= price * self.pool.capacities[machine]
        rates, shares = self._rounded_shares(solution)
        paid, colors = np.cumsum(tolls, axis=1), np.arange(tolls.shape[1])
        starts = colors - demands[:, None]
        payments = paid - np.take_along_axis(paid, np.maximum(starts, 0), axis=1)
        payments += rates[:, None] * self._units(demands[:, None], colors)
        allowed = starts >= 0
        for job, (low, high) in windows.items():
            allowed[job] &= (low <= colors) & (colors <= high)
        total += sum(payments.min(axis=1, where=allowed, initial=2**62).tolist())
        return -(-total // scale), ColorPrices(scale, list(rows.values()), shares)

    def _units(self, demand: Any, finish: Any) -> Any:
        """What a job with this finish time costs per unit of weight."""
        if self.problem.objective == "color-sum":
            return demand * finish - demand * (demand - 1) // 2
        return finish

    def _add_terms(self) -> None:
        """A term of one job adds to that job's weight; a larger one waits for each member."""
        self.weights = [0] * len(self.demands)
        self.waits: list[list[Any]] = [[] for _ in self.demands]
        self.shared_terms: list[tuple[int, int, list[int], list[int]]] = []
        weights = self.problem.term_weights.tolist()
        for term, (jobs, weight) in enumerate(zip(self.problem.terms, weights, strict=True)):
            if len(jobs) == 1:
                self.weights[jobs[0]] += weight
            elif weight:
                finish = self.solver.NumVar(0, math.inf, "")
                self.solver.Objective().SetCoefficient(finish, weight)
                rows = [self.solver.Constraint(0, math.inf) for _ in jobs]
                for job, row in zip(jobs, rows, strict=True):
                    row.SetCoefficient(finish, 1)
                    self.waits[job].append(row)
                self.shared_terms.append((term, weight, jobs, [row.index() for row in rows]))

    def _rounded_shares(self, solution: Solution) -> tuple[Any, list[tuple[int, int, int]]]:
        rates, shares = np.array(self.weights) * self.scale, []
        for term, weight, jobs, rows in self.shared_terms:
            duals = np.maximum(solution.duals[rows], 0) + 1e-12
            parts = (duals / duals.sum() * self.scale).astype(np.int64)
            parts[parts.argmax()] += self.scale - parts.sum()
            rates[jobs] += parts * weight
            shares += [
                (term, j, part) for j, part in zip(jobs, parts.tolist(), strict=True) if part
            ]
        return rates, shares

    def _extend(self, job: int, last: int) -> None:
        self.task.budget.check()
        demand = self.demands[job]
        for finish in range(self.last[job] + 1, last + 1):
            column = self.columns[job][finish] = self.solver.NumVar(0, 1, "")
            self.places.append((column.index(), job, finish))
            self.colored[job].SetCoefficient(column, 1)
            self._charge(job, column, finish)
            for color in range(finish - demand + 1, finish + 1):
                for row in self.limits_on.get((job, color), ()):
                    row.SetCoefficient(column, 1)
        self.last[job] = last
        self._restrict(job)

    def _restrict(self, job: int) -> None:
        """Apply the job's window. A late column outside it serves only to keep the LP feasible."""
        low, high = self.windows.get(job, (1, math.inf))
        for finish, column in self.columns[job].items():
            column.SetUb(1 if low <= finish <= high else 0)
        self._charge(job, self.late[job], self.last[job] + 1)
        if high < math.inf:
            self.solver.Objective().SetCoefficient(self.late[job], self.penalty)

    def _charge(self, job: int, column: Any, finish: int) -> None:
        cost = self.weights[job] * self._units(self.demands[job], finish)
        self.solver.Objective().SetCoefficient(column, cost)
        for row in self.waits[job]:
            row.SetCoefficient(column, -finish)

    def _add_first_limits(self, loads: Ints) -> None:
        """Rows for large machines that overlap little, which would take a round per color."""
        seen: set[int] = set()
        for machine in np.argsort(-loads, kind="stable").tolist():
            jobs = self.pool.jobs[machine]
            if 3 * len(unseen := set(jobs) - seen) >= len(jobs):
                self.task.budget.check()
                seen |= unseen
                for color in range(1, loads[machine] + 1):
                    self._add_limit(machine, color)

    def _add_limit(self, machine: int, color: int) -> None:
        row = self.solver.Constraint(-math.inf, self.pool.capacities[machine])
        self.limits[machine, color] = row.index()
        for job in self.pool.jobs[machine]:
            self.limits_on[job, color].append(row)
            for finish in range(color, color + self.demands[job]):
                if finish in self.columns[job]:
                    row.SetCoefficient(self.columns[job][finish], 1)

    def _usage(self, solution: Solution) -> Floats:
        """How much each job uses each color."""
        done = np.cumsum(solution.finishes, axis=1)
        colors = np.arange(done.shape[1])
        ends = np.minimum(colors + self.problem.demands[:, None] - 1, colors[-1])
        usage = np.take_along_axis(done, ends, axis=1) - done + solution.finishes
        usage[:, 0] = 0
        return usage
