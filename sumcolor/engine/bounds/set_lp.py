"""The LP over independent sets, restricted to the sets found so far.

Sets cover the jobs. A set costs its weight times its color, so sets of equal weight are
pooled, and each pool is spread over the colors, one unit to a color. With unit weights there
are only α pools, and no set needs a copy per color.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.threads import stopping
from sumcolor.model.arrays import Floats, Ints, Ragged


class SetLp:
    """Solved by GLOP, each time from the last basis. Past `colors`, one color has no limit."""

    def __init__(self, weights: Ints, colors: int) -> None:
        self._weights: list[int] = weights.tolist()
        self._unit = max(self._weights)
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString("use_preprocessing: false")
        self._covers = [self._solver.Constraint(1, np.inf) for _ in self._weights]
        self._colors = [self._solver.Constraint(-np.inf, 1) for _ in range(colors)]
        self._pools: dict[int, pywraplp.Constraint] = {}
        self._columns: dict[tuple[int, ...], int] = {}
        self.sets = Ragged.of()

    def add(self, sets: Iterable[Iterable[int]]) -> int:
        """Takes sorted sets, and returns how many of them are new."""
        new = [jobs for jobs in dict.fromkeys(map(tuple, sets)) if jobs not in self._columns]
        for jobs in new:
            pool = self._pool(sum(self._weights[job] for job in jobs))
            used = self._solver.NumVar(0, np.inf, "")
            for row in (pool, *(self._covers[job] for job in jobs)):
                row.SetCoefficient(used, 1)
            self._columns[jobs] = used.index()
        self.sets += Ragged.of(new)
        return len(new)

    def require(self, row: int) -> None:
        """From now on, use all of this one of `sets`."""
        self._solver.variable(self._columns[tuple(self.sets[row].tolist())]).SetLb(1)

    def solve(self, budget: Budget) -> tuple[float, Floats, Floats]:
        """The optimum, each job's price, and how much of each set is used."""
        with stopping(self._solver.InterruptSolve, when=lambda: budget.expired):
            status = self._solver.Solve()
        if status != pywraplp.Solver.OPTIMAL:
            raise OutOfTimeError
        response = linear_solver_pb2.MPSolutionResponse()
        self._solver.FillSolutionResponseProto(response)
        prices = np.array(response.dual_value[: len(self._covers)]) * self._unit
        used = np.array(response.variable_value)[list(self._columns.values())]
        return response.objective_value * self._unit, prices, used

    def _pool(self, weight: int) -> pywraplp.Constraint:
        if weight not in self._pools:
            pool = self._pools[weight] = self._solver.Constraint(-np.inf, 0)
            for color, row in enumerate([*self._colors, None], start=1):
                placed = self._solver.NumVar(0, np.inf, "")
                self._solver.Objective().SetCoefficient(placed, color * weight / self._unit)
                pool.SetCoefficient(placed, -1)
                if row is not None:
                    row.SetCoefficient(placed, 1)
        return self._pools[weight]
