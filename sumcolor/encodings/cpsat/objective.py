"""The objective, in stages where the weights have more digits than CP-SAT can hold.

With a unit q, the cost is q × H + L, where H has the weights divided by q and L the remainders.
A stage minimizes H alone, which bounds the cost. Once its optimum H* is proved, a better coloring
has H only slightly above H*. The next stage minimizes q × (H − H*) + L, whose weights are at most
q. The last stage has the unit 1, and its optimum is the problem's.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import LinearExpr

from sumcolor.encodings.cpsat.base import Encoding
from sumcolor.encodings.size import LARGEST_SUM, term_ranges
from sumcolor.model.arrays import ints

# Small weights are solved faster, and a stage leaves little to the next even with these.
_STAGE_BITS = 20


class Stage(NamedTuple):
    """A stage that is solved: no coloring has H below `optimum`."""

    unit: int
    optimum: int


class Objective:
    """Minimizes the stage after those `solved`, over colorings that cost at most `most`.

    A coloring whose value in the model is v costs at least `cost(v)`; exactly that if `unit` is 1.
    """

    def __init__(self, encoding: Encoding, solved: Sequence[Stage], most: int | None) -> None:
        self._model, self._base = encoding.model, encoding.base_cost
        excesses = list(encoding.excesses.values())
        weights = [encoding.weights[term] for term in encoding.excesses]
        of_terms = term_ranges(encoding.problem, ints(encoding.last), encoding.by_color)
        ranges = [of_terms[term] for term in encoding.excesses]
        for unit, optimum in solved:
            assert most is not None  # a solved stage has given a coloring
            self._base += unit * optimum
            ranges.append((most - self._base) // unit)
            slack = self._model.new_int_var(0, ranges[-1], "")
            coarse = LinearExpr.weighted_sum(excesses, [weight // unit for weight in weights])
            self._model.add(coarse == optimum + slack)
            excesses, weights = [*excesses, slack], [*(w % unit for w in weights), unit]
        self.unit = _unit(weights, ranges)
        self._model.minimize(LinearExpr.weighted_sum(excesses, [w // self.unit for w in weights]))
        self.offset = int(self._model.proto.objective.offset)

    def cost(self, value: int) -> int:
        return self._base + self.unit * value

    def limit(self, least: int, most: int) -> None:
        """Tell the solver what is known of the optimum."""
        low = max(least - self._base, 0) if self.unit == 1 else 0
        high = min((most - self._base) // self.unit, LARGEST_SUM)
        domain = self._model.proto.objective.domain
        domain.clear()
        domain.extend([low - self.offset, high - self.offset])


def _unit(weights: list[int], ranges: list[int]) -> int:
    largest = sum(weight * size for weight, size in zip(weights, ranges, strict=True))
    if max(largest, *weights, 0) < LARGEST_SUM:
        return 1
    return 1 << max((largest // LARGEST_SUM).bit_length(), max(weights).bit_length() - _STAGE_BITS)
