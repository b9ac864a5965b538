"""The terms as chains: what each state costs after each color, counted from the first release."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.bounds.clusters.exact import NEVER
from sumcolor.model.arrays import Ints, exact_dot, ints
from sumcolor.model.problem import Problem


def lengths_of(problem: Problem) -> Ints:
    """A job's states are its units of work done. A bundle only has finished or not."""
    return 0 * problem.term_weights + 2 if problem.terms is problem.bundles else problem.demands + 1


@dataclass(frozen=True, eq=False)
class Chains:
    """`costs[chain, color, state]` add up to the cost less `base`. Work needs an open color.

    At its horizon a chain pays for doing the rest at once, unless that would be `too_late`.
    Long bundles are followed in steps of `tick` colors, and pay for the first color of their last.
    """

    lengths: Ints
    horizons: Ints
    rigid: bool
    costs: Ints
    closed: NDArray[np.bool_]
    too_late: NDArray[np.bool_]
    base: int
    tick: int

    @classmethod
    def of(cls, problem: Problem, horizons: Ints, tick: int) -> Chains:
        lengths, origin = lengths_of(problem), int(problem.releases.min())
        chains, colors = np.arange(len(lengths)), np.arange(horizons.max() + 1)
        left = np.maximum(lengths[:, None] - 1 - np.arange(lengths.max()), 0)
        rates = problem.term_weights[:, None] * (
            left if problem.objective == "color-sum" else left > 0
        )
        base, rates = exact_dot(rates[:, 0], 0 * chains + 1) * (origin + 1 - tick), rates * tick
        costs = np.repeat(rates[:, None], len(colors), axis=1)
        costs[chains, horizons] = np.cumsum(rates[:, ::-1], axis=1)[:, ::-1]
        too_late = np.zeros(costs.shape, dtype=bool)
        if problem.terms is problem.bundles:
            closed = (
                colors * tick + origin
                < problem.terms.maxima(problem.earliest.finish_times)[:, None]
            )
        else:
            allowed = problem.allowed.between(0 * chains, 0 * chains + origin + colors[-1])
            changes = np.zeros((len(chains), len(colors) + 1), dtype=np.int64)
            np.add.at(changes, (allowed.owners, allowed.lows - origin), 1)
            np.add.at(changes, (allowed.owners, allowed.highs - origin + 1), -1)
            closed = changes.cumsum(axis=1)[:, :-1] == 0
            too_late[chains, horizons] = (
                left > np.maximum(problem.deadlines - origin - horizons, 0)[:, None]
            )
        return cls(
            lengths, horizons, not problem.preemptive, ints(costs), closed, too_late, base, tick
        )

    def least(self, costs: Ints, tolls: Ints) -> int:
        """The sum of the chains' least payments, at these costs of states and tolls on colors."""
        costs, tolls = np.where(self.too_late, NEVER, costs), np.where(self.closed, NEVER, tolls)
        states = np.arange(costs.shape[2])
        least, total = np.where(states == 0, costs[:, 0], NEVER), 0
        may_rest = (states == 0) | (states == self.lengths[:, None] - 1) | (not self.rigid)
        for color in range(1, costs.shape[1]):
            runs = least[:, :-1] + tolls[:, color, None]
            least = np.where(may_rest, least, NEVER)
            least[:, 1:] = np.minimum(least[:, 1:], runs)
            least = np.where(states < self.lengths[:, None], least + costs[:, color], NEVER)
            least = np.minimum(least, NEVER)
            total += sum(least[self.horizons == color].min(axis=1).tolist())
        return total
