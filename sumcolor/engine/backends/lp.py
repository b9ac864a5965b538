"""The one way to the LP solvers: GLOP's simplex method, and HiGHS's interior-point method.

Solutions are in floating point. They may guide a claim, but never decide one.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError, SolverFailedError
from sumcolor.engine.core.threads import stopping
from sumcolor.model.arrays import Floats, Ints, ints

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# For an LP that is solved again and again: both steps would lose the basis.
WARM = "use_preprocessing:false"
WARM_DUAL = "use_preprocessing:false use_dual_simplex:true use_scaling:false"

_WORK_TO_START, _WORK_TO_LOAD, _WORK_TO_CHANGE = 6e-4, 2e-7, 2e-6
# A pivot solves with a basis that is dense up to some size, and looks at some of the entries:
# at few of them where GLOP's presolve has run.
_PIVOT_PER_ROW, _DENSE_ROWS, _PIVOT_PER_ENTRY, _PRESOLVED = 2.5e-7, 250, 3e-9, 0.2


class InfeasibleLpError(SolverFailedError):
    """The solver found no point that meets all rows. That is only its word."""


@dataclass(frozen=True, eq=False)
class Optimum:
    """A row's dual is the value's rate of change with its limit: at most 0 for an upper one."""

    value: float
    columns: Floats
    duals: Floats


class LinearProgram:
    """Minimize `costs` · x, with `lows` ≤ x ≤ `highs` and `row_lows` ≤ A x ≤ `row_highs`.

    It may grow between solves, and those five arrays may be changed in place.
    """

    def __init__(self, glop_parameters: str = "") -> None:
        self.costs, self.lows, self.highs, self.row_lows, self.row_highs = np.zeros((5, 0))
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._entry_count, self._parameters = 0, glop_parameters
        self._glop: _Glop | None = None

    def add_columns(
        self, costs: ArrayLike, lows: ArrayLike = 0, highs: ArrayLike = math.inf
    ) -> Ints:
        """Returns their numbers."""
        first, new = len(self.costs), np.broadcast_arrays(costs, lows, highs)
        self.costs, self.lows, self.highs = _joined((self.costs, self.lows, self.highs), new)
        return ints(np.arange(first, len(self.costs)))

    def add_rows(self, lows: ArrayLike = -math.inf, highs: ArrayLike = math.inf) -> Ints:
        """One of the limits must be an array. Returns the rows' numbers."""
        first, new = len(self.row_lows), np.broadcast_arrays(lows, highs)
        self.row_lows, self.row_highs = _joined((self.row_lows, self.row_highs), new)
        return ints(np.arange(first, len(self.row_lows)))

    def add_entries(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1) -> None:
        """Entries of A, each at a place that has none yet."""
        at_row, at_column, value = (a.ravel() for a in np.broadcast_arrays(rows, columns, values))
        self._entries.append((ints(at_row), ints(at_column), value.astype(float)))
        self._entry_count += len(value)

    def matrix(self) -> csr_array[np.float64]:
        from scipy.sparse import csr_array

        rows, columns, values = _together(self._entries)
        return csr_array((values, (rows, columns)), shape=(len(self.row_lows), len(self.costs)))

    def solve(self, budget: Budget) -> Optimum:
        """An optimal vertex, from the last basis if there is one. Raises a `GaveUpError`."""
        budget.check(_WORK_TO_START + _WORK_TO_LOAD * (self._entry_count / 4 + len(self.costs)))
        if self._glop is None:
            self._glop = _Glop()
        self._glop.catch_up(self, self._entries, budget)
        pivot = _PIVOT_PER_ROW * min(len(self.row_lows) + 8, _DENSE_ROWS)
        pivot += _PIVOT_PER_ENTRY * self._entry_count
        return self._glop.solve(
            self._parameters, pivot * (1 if self._parameters else _PRESOLVED), budget
        )

    def solve_centrally(self, budget: Budget) -> Optimum:
        """An optimum in the middle of the optimal face. Far quicker on large, degenerate LPs."""
        from sumcolor.engine.backends.lp_interior import solve_by_interior_point

        limits = self.lows, self.highs, self.row_lows, self.row_highs
        return Optimum(*solve_by_interior_point(self.costs, self.matrix(), *limits, budget))


class _Glop:
    """GLOP's copy of a program. It is told only what has changed, and so keeps its basis."""

    def __init__(self) -> None:
        import ortools.linear_solver.pywraplp as pywraplp

        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.columns: list[Any] = []
        self.rows: list[Any] = []
        self.column_data, self.row_data, self.batches = np.zeros((3, 0)), np.zeros((2, 0)), 0

    def catch_up(
        self, lp: LinearProgram, entries: list[tuple[Ints, Ints, Floats]], budget: Budget
    ) -> None:
        column_data = np.stack([lp.costs, lp.lows, lp.highs])
        row_data = np.stack([lp.row_lows, lp.row_highs])
        if self.column_data.size:
            self._change(column_data, row_data, entries[self.batches :], budget)
        else:
            budget.check(_WORK_TO_LOAD * sum(len(batch[0]) for batch in entries))
            self._load(lp)
        self.column_data, self.row_data, self.batches = column_data, row_data, len(entries)

    def solve(self, parameters: str, pivot_work: float, budget: Budget) -> Optimum:
        from ortools.linear_solver.linear_solver_pb2 import MPSolutionResponse

        solver, most = self.solver, int(min(budget.work_allowed / pivot_work + 1, 2**31))
        solver.SetSolverSpecificParametersAsString(f"{parameters} max_number_of_iterations:{most}")
        with stopping(solver.InterruptSolve, when=lambda: budget.seconds_left == 0):
            status = solver.Solve()
        budget.spend(pivot_work * max(solver.iterations(), 0))
        if status != solver.OPTIMAL:
            budget.check()
            if solver.iterations() >= most - 1:
                raise OutOfTimeError
            error = InfeasibleLpError if status == solver.INFEASIBLE else SolverFailedError
            raise error(f"GLOP ended with the status {status}")
        found = MPSolutionResponse()
        solver.FillSolutionResponseProto(found)
        return Optimum(
            found.objective_value, *map(np.array, (found.variable_value, found.dual_value))
        )

    def _load(self, lp: LinearProgram) -> None:
        from ortools.linear_solver.python import model_builder_helper as builder

        model: Any = builder.ModelBuilderHelper()  # its stubs have the array types wrong
        matrix, limits = lp.matrix(), (lp.row_lows, lp.row_highs)
        model.fill_model_from_sparse_data(lp.lows, lp.highs, lp.costs, *limits, matrix)
        if error := self.solver.LoadModelFromProto(builder.to_mpmodel_proto(model)):
            raise SolverFailedError(f"GLOP refused its model: {error}")

    def _change(
        self,
        column_data: Floats,
        row_data: Floats,
        entries: list[tuple[Ints, Ints, Floats]],
        budget: Budget,
    ) -> None:
        solver, objective = self.solver, self.solver.Objective()
        if not self.columns:
            self.columns, self.rows = list(solver.variables()), list(solver.constraints())
        self.columns += [solver.NumVar(0, 0, "") for _ in column_data.T[len(self.columns) :]]
        self.rows += [solver.Constraint(0, 0) for _ in row_data.T[len(self.rows) :]]
        columns, rows = _changed(self.column_data, column_data), _changed(self.row_data, row_data)
        for column, (cost, low, high) in columns:
            objective.SetCoefficient(self.columns[column], cost)
            self.columns[column].SetBounds(low, high)
        for row, (low, high) in rows:
            self.rows[row].SetBounds(low, high)
        new = list(zip(*(part.tolist() for part in _together(entries)), strict=True))
        for row, column, value in new:
            self.rows[row].SetCoefficient(self.columns[column], value)
        budget.spend(_WORK_TO_CHANGE * (2 * len(columns) + 2 * len(rows) + len(new)))


def _changed(old: Floats, new: Floats) -> list[tuple[int, list[float]]]:
    """The columns of `new` that differ from `old` or are beyond it, with their places."""
    differs = np.ones(new.shape[1], dtype=bool)
    differs[: old.shape[1]] = (old != new[:, : old.shape[1]]).any(axis=0)
    return list(zip(np.flatnonzero(differs).tolist(), new[:, differs].T.tolist(), strict=True))


def _joined(old: tuple[Floats, ...], new: tuple[Any, ...]) -> list[Floats]:
    return [np.append(a, b.astype(float)) for a, b in zip(old, new, strict=True)]


def _together(entries: list[tuple[Ints, Ints, Floats]]) -> tuple[Ints, Ints, Floats]:
    parts = zip((ints([]), ints([]), np.zeros(0)), *entries, strict=True)
    rows, columns, values = map(np.concatenate, parts)
    return rows, columns, values
