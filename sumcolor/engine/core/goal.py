"""When a task is done."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Goal:
    """The optimum, a cost within 1 + `epsilon` of it, or whether it is at most `threshold`.

    With `proof`, certificates are wanted even where they take work of their own.
    """

    epsilon: Fraction | None = None
    threshold: int | None = None
    proof: bool = False

    def met(self, cost: int | None, bound: int) -> bool:
        if self.threshold is not None:
            return self.answer(cost, bound) is not None
        return cost is not None and cost <= (1 + (self.epsilon or 0)) * bound

    def answer(self, cost: int | None, bound: int) -> bool | None:
        """Whether some coloring is within the threshold, or None while that is open."""
        assert self.threshold is not None
        if bound > self.threshold:
            return False
        return True if cost is not None and cost <= self.threshold else None

    def cutoff(self, cost: int) -> int:
        """The least bound that meets the goal beside this cost: a branch may end there."""
        if self.threshold is not None:
            return min(cost, self.threshold + 1)
        return math.ceil(cost / (1 + self.epsilon)) if self.epsilon else cost
