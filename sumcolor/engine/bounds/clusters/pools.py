"""For each color, the dearest independent sets known. They stand in for all between bounds."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.bounds.clusters.soft import Singles
from sumcolor.engine.bounds.graphs.set_walk import walk_from
from sumcolor.engine.core.budget import KERNEL_STEP, Budget
from sumcolor.engine.structure.cliques import adjacency_matrix
from sumcolor.engine.structure.independent_sets import Bools, IndependentSets
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.problem import Problem

_SETS, _FIRST_WALKS = 128, 8


class Pools:
    """`inside[color, job, i]` is 1 if the job is in that color's set i, whose price is `worth`."""

    def __init__(self, problem: Problem, colors: int, seed: int, budget: Budget) -> None:
        self.search, self.rng = (
            IndependentSets(adjacency_matrix(problem)),
            np.random.default_rng(seed),
        )
        self.moves, shape = max(10, problem.job_count // 2), (colors, problem.job_count)
        found = np.zeros((_FIRST_WALKS * colors, problem.job_count), dtype=bool)
        walk_from(
            self.search.adjacent, found, self.rng.integers(50, 100, found.shape), self.moves, budget
        )
        picked = found[self.rng.integers(len(found), size=(colors, _SETS))]
        self.inside = np.ascontiguousarray(picked.swapaxes(1, 2), dtype=np.float32)
        self.worth = np.zeros((shape[0], _SETS), dtype=np.float32)

    @property
    def work(self) -> float:
        """Of one pass over the pools, and of renewing them."""
        walks = 2 * KERNEL_STEP * self.moves * self.inside.size / _SETS
        return 2e-4 + 0.7 * KERNEL_STEP * self.inside.size + walks

    def renew(self, prices: Singles) -> None:
        """Walk from a dear set at each color. What is found is tried at the next colors too."""
        colors = np.arange(len(self.inside))
        worth = np.matmul(prices.T[:, None], self.inside)[:, 0]
        found = (
            self.inside[colors, :, (worth + 2 * self.rng.gumbel(size=worth.shape)).argmax(axis=1)]
            > 0
        )
        # Every job gains a little, so that the sets are maximal and differ.
        gains = ints(prices.T * 64) + self.rng.integers(1, 32, found.shape)
        walk_from(self.search.adjacent, found, gains, self.moves, Budget())
        for shift in 0, 1, -1:
            self._admit(np.roll(found, shift, axis=0), prices, worth)

    def dearest(self, prices: Ints, budget: Budget) -> int:
        """The sum over the colors of the price of the dearest of all independent sets."""
        worth = np.matmul(prices.T[:, None], self.inside.astype(np.int64))[:, 0]
        total = 0
        for color in np.flatnonzero(prices.any(axis=0)).tolist():
            most, own = int(worth[color].max()), ints(prices[:, color])
            for jobs in self.search.improving(own, most, budget):
                most, slot = int(own[jobs].sum()), worth[color].argmin()
                self.inside[color, :, slot], worth[color, slot] = 0, most
                self.inside[color, jobs, slot] = 1
            total += most
        return total

    def _admit(self, sets: Bools, prices: Singles, worth: Singles) -> None:
        """Each set replaces the cheapest of its color, if it is dearer and seems new."""
        values, slots = (sets * prices.T).sum(axis=1), worth.argmin(axis=1)
        is_new = np.abs(worth - values[:, None]).min(axis=1) > 1e-4 + 1e-6 * values
        colors = np.flatnonzero(is_new & (values >= worth.min(axis=1)) | ~prices.any(axis=0))
        self.inside[colors, :, slots[colors]] = sets[colors]
        worth[colors, slots[colors]] = values[colors]
