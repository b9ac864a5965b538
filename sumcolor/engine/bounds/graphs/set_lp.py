"""The LP over independent sets, restricted to the sets found so far.

Sets cover the jobs. A set costs its weight times its color, so sets of equal weight are
pooled, and each pool is spread over the colors, one unit to a color. With unit weights there
are only α pools, and no set needs a copy per color.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from sumcolor.engine.backends.lp import WARM, LinearProgram
from sumcolor.engine.core.budget import Budget
from sumcolor.model.arrays import Floats, Ints, Ragged, ints


class SetLp:
    """Solved each time from the last basis. Past `colors`, one color has no limit."""

    def __init__(self, weights: Ints, colors: int) -> None:
        self._weights, self._unit, self._lp = weights, int(weights.max()), LinearProgram(WARM)
        self._lp.add_rows(lows=np.ones(len(weights)))
        self._colors = self._lp.add_rows(highs=np.ones(colors))
        self._pools: dict[int, int] = {}
        self._known: set[tuple[int, ...]] = set()
        self._columns, self.sets = ints([]), Ragged.of()

    def add(self, sets: Iterable[Iterable[int]]) -> int:
        """Takes sorted sets, and returns how many of them are new."""
        fresh = [jobs for jobs in dict.fromkeys(map(tuple, sets)) if jobs not in self._known]
        self._known.update(fresh)
        new = Ragged.of(fresh)
        pools = [self._pool(weight) for weight in new.sums(self._weights).tolist()]
        columns = self._lp.add_columns(np.zeros(len(new)))
        self._lp.add_entries(np.append(pools, new.members), np.append(columns, columns[new.owners]))
        self._columns, self.sets = np.append(self._columns, columns), self.sets + new
        return len(new)

    def require(self, row: int) -> None:
        """From now on, use all of this one of `sets`."""
        self._lp.lows[self._columns[row]] = 1

    def solve(self, budget: Budget) -> tuple[float, Floats, Floats]:
        """The optimum, each job's price, and how much of each set is used."""
        optimum = self._lp.solve(budget)
        prices = optimum.duals[: len(self._weights)] * self._unit
        return optimum.value * self._unit, prices, optimum.columns[self._columns]

    def _pool(self, weight: int) -> int:
        if weight not in self._pools:
            pool = self._pools[weight] = int(self._lp.add_rows(highs=[0])[0])
            placed = self._lp.add_columns(np.arange(1, len(self._colors) + 2) * weight / self._unit)
            self._lp.add_entries(pool, placed, -1)
            self._lp.add_entries(self._colors, placed[:-1])
        return self._pools[weight]
