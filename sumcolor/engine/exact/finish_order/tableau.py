"""The dual simplex method on a dense tableau, which a node of the search copies from its parent.

A child differs from its parent by a row, and is solved in two or three pivots. A call of GLOP
costs more than that before it starts. Nothing here decides a claim: the duals are only a guess
at a certificate, which `relaxation.py` evaluates in integers.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sumcolor.engine.core.budget import ARRAY_STEP, PYTHON_STEP, Budget
from sumcolor.model.arrays import Floats, Ints, ints

_SMALLEST_PIVOT = 1e-9
# Breaks ties of the ratio test in favour of large pivots.
_NUDGE = 1e-11
_PIVOTS_PER_ROW = 20


@dataclass(eq=False)
class Tableau:
    """Each row of `cells` is a value, then its rate of change with each column's slack.

    Row 0 is the objective. The variables come next, and then the constraints. A row's value must
    lie from `lowest` to `highest`. Column c is the slack of row `tight[c]`, at one of its limits.
    If there is no solution, `ray` is a row that cannot be met, with its dual value.
    """

    cells: Floats
    lowest: Floats
    highest: Floats
    tight: Ints
    tolerance: float
    ray: tuple[int, float] | None = None

    @classmethod
    def of(cls, costs: Floats, lowest: Floats, tolerance: float) -> Tableau:
        """Every variable at its lower limit, which is optimal as no cost is negative."""
        cells = np.eye(len(costs) + 1)
        cells[1:, 0], cells[0, 1:], cells[0, 0] = lowest, costs, costs @ lowest
        limits = np.append(-np.inf, lowest), np.full(len(cells), np.inf)
        return cls(cells, *limits, ints(np.arange(len(cells))), tolerance)

    @property
    def value(self) -> float:
        return float(self.cells[0, 0])

    @property
    def variables(self) -> Floats:
        """The rows of the variables."""
        return self.cells[1 : self.cells.shape[1]]

    def with_rows(self, coefficients: Floats, least: Floats) -> Tableau:
        """A copy with the constraints `coefficients` × variables ≥ `least`."""
        used = np.flatnonzero(coefficients.any(axis=0))
        rows = np.einsum("ij,jk->ik", coefficients[:, used], self.variables[used])
        return Tableau(
            np.concatenate([self.cells, rows]),
            np.concatenate([self.lowest, least]),
            np.concatenate([self.highest, np.full(len(least), np.inf)]),
            self.tight.copy(),
            self.tolerance,
        )

    def solve(self, enough: float, budget: Budget) -> bool:
        """Pivot until the value passes `enough`, or is optimal. Only then is the result true."""
        cells = self.cells
        budget.spend(100 * PYTHON_STEP + cells.size * ARRAY_STEP / 10)
        for _ in range(_PIVOTS_PER_ROW * len(cells)):
            if cells[0, 0] > enough:
                break
            excess = np.maximum(self.lowest - cells[:, 0], cells[:, 0] - self.highest)
            violated = (excess > self.tolerance).nonzero()[0]
            if not len(violated):
                return True
            rates = cells[violated, 1:]
            steepness = excess[violated] ** 2 / (np.einsum("ij,ij->i", rates, rates) + 1e-30)
            touched = self._make_tight(int(violated[steepness.argmax()]), enough)
            budget.spend(
                300 * PYTHON_STEP + (touched + len(violated)) * len(rates[0]) * ARRAY_STEP / 3
            )
        return False

    def _make_tight(self, row: int, enough: float) -> int:
        """Returns the number of rows that changed."""
        cells = self.cells
        is_low = cells[row, 0] < self.lowest[row]
        sign, limit = (1.0, self.lowest[row]) if is_low else (-1.0, self.highest[row])
        slack = sign * cells[row]
        slack[0] -= sign * limit
        helping = (slack > _SMALLEST_PIVOT).nonzero()[0]
        if not len(helping):
            self._follow_ray(row, slack, enough)
            return 1
        column = helping[((np.maximum(cells[0, helping], 0) + _NUDGE) / slack[helping]).argmin()]
        step = slack / slack[column]
        step[column] -= 1 / slack[column]
        touched = cells[:, column].nonzero()[0]
        changed = cells[touched] - cells[touched, column, None] * step
        changed[np.abs(changed) < 1e-14] = 0
        cells[touched] = changed
        cells[row] = 0
        cells[row, 0], cells[row, column], self.tight[column] = limit, sign, row
        return len(touched)

    def _follow_ray(self, row: int, slack: Floats, enough: float) -> None:
        """The row cannot be met, so any multiple of it may be added to the bound."""
        multiple = (2 * enough + 1 - self.cells[0, 0]) / -slack[0]
        self.cells[0] -= multiple * slack
        self.ray = row, float(multiple)
