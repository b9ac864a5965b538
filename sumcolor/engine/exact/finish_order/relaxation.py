"""The linear program of a node, and its bound in exact arithmetic.

The variables are each term's finish time and, for two terms that share a machine, whether the
first precedes the second. On each machine, a term ends no earlier than its own work and that of
the terms before it. At the root this is the weight-split bound; branching adds the other rows.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.exact.finish_order.rows import Pair, Precedences, Row, limit_rows, order_row
from sumcolor.engine.exact.finish_order.shop import Shop
from sumcolor.engine.exact.finish_order.tableau import Tableau
from sumcolor.model.arrays import Floats, ints
from sumcolor.model.windows import NEVER

_MOST_CELLS = 2_000_000
# Each round of refinement adds about 40 correct bits to the duals.
_REFINEMENTS = 4


@dataclass(frozen=True)
class Dual:
    """Multipliers of rows, in units of 1 / `scale`, and the bound that they prove."""

    bound: int
    scale: int
    multipliers: list[tuple[Row, int]]


class Relaxation:
    """Variable `t` is term t's finish time. Those of the `pairs` follow."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.count, self.top_weight = shop, len(shop.terms), max(shop.weights)
        self.known: Precedences = np.eye(self.count, dtype=bool)
        self._variable: dict[Pair, int] = {}
        self._sizes: list[float] = [1.0] * self.count
        # For a term of weight 0, a row that keeps it from finishing late.
        self._ceilings: dict[int, Row] = {}
        self._rows = self._ceiling_rows()
        for number, queue in enumerate(shop.queues):
            self._rows += filter(None, (self._queue_row(number, term) for term in queue.terms))
            if len(self._sizes) * (len(self._sizes) + len(self._rows)) > _MOST_CELLS:
                raise TooLargeError("too many pairs of terms share a machine")
        self.pairs = ints(list(self._variable)).reshape(-1, 2)
        # In the tableau a pair's variable runs from 0 to its size, so that all are times.
        self.sizes = np.array(self._sizes)

    def start(self) -> Tableau:
        shop, padding = self.shop, (0, len(self.pairs))
        costs = np.pad([weight / self.top_weight for weight in shop.weights], padding)
        lowest = np.pad(np.array(shop.earliest, dtype=float), padding)
        return self.extended(
            Tableau.of(costs, lowest, shop.tolerance / 100), self._rows, self.known
        )

    def trivial_dual(self) -> Dual:
        return self._evaluated([], 1, self.known)[0]

    def extended(self, tableau: Tableau, rows: Sequence[Row], before: Precedences) -> Tableau:
        coefficients = np.zeros((len(rows), len(self.sizes)))
        for place, row in enumerate(rows):
            for variable, coefficient in row.entries:
                coefficients[place, variable] = coefficient / (row.unit * self._sizes[variable])
        child = tableau.with_rows(coefficients, np.array([r.least / r.unit for r in rows]))
        first, second = self.pairs.T
        of_pairs = slice(1 + self.count, 1 + len(self.sizes))
        child.lowest[of_pairs] = before[first, second] * self.sizes[self.count :]
        child.highest[of_pairs] = ~before[second, first] * self.sizes[self.count :]
        return child

    def dual(
        self, tableau: Tableau, path: Sequence[Row], before: Precedences, aim: int, budget: Budget
    ) -> Dual:
        """The tableau's duals in integers, refined if rounding leaves them short of `aim`."""
        rows, first_row = (*self._rows, *path), 1 + len(self.sizes)
        scale = 1 << ((aim + self.shop.discount).bit_length() + 12)
        columns = np.flatnonzero(tableau.tight >= first_row)
        tight = [rows[index - first_row] for index in tableau.tight[columns].tolist()]
        guesses = (tableau.cells[0, columns] * (float(scale) * self.top_weight)).tolist()
        if tableau.ray is not None and tableau.ray[0] >= first_row:
            tight.append(rows[tableau.ray[0] - first_row])
            guesses.append(tableau.ray[1] * scale * self.top_weight)
        multipliers = [0] * len(tight)
        value = tableau.value * self.top_weight * (1 + 1e-12)
        promised = min(aim, math.ceil(value - 0.01) - self.shop.discount)
        for _ in range(_REFINEMENTS):
            budget.spend((100 + 12 * len(tight) + 2 * len(self.sizes)) * PYTHON_STEP)
            multipliers = [
                max(0, old + round(guess / row.unit))
                for old, guess, row in zip(multipliers, guesses, tight, strict=True)
            ]
            used = [pair for pair in zip(tight, multipliers, strict=True) if pair[1]]
            dual, left = self._evaluated(used, scale, before)
            if dual.bound >= promised or tableau.ray is not None:
                break
            guesses = ((left / self.sizes) @ tableau.variables[:, columns]).tolist()
        return dual

    def _evaluated(
        self, used: list[tuple[Row, int]], scale: int, before: Precedences
    ) -> tuple[Dual, Floats]:
        """The bound of these multipliers, and what they leave of each variable's cost."""
        shop, total, taken = self.shop, 0, [0] * len(self.sizes)
        for row, multiplier in used:
            total += multiplier * row.least
            for variable, coefficient in row.entries:
                taken[variable] += multiplier * coefficient
        left = [weight * scale - part for weight, part in zip(shop.weights, taken, strict=False)]
        left += [-part for part in taken[self.count :]]
        # No finish time may be left with a negative cost, as it has no upper limit.
        for term, row in self._ceilings.items():
            if (excess := taken[term]) > 0:
                used.append((row, excess))
                total += excess * row.least
                for variable, coefficient in row.entries:
                    taken[variable] += excess * coefficient
        paying = [(w, part) for w, part in zip(shop.weights, taken, strict=False) if w]
        scale = max(scale, *(-(-part // weight) for weight, part in paying))
        for weight, part, earliest in zip(shop.weights, taken, shop.earliest, strict=False):
            total += (weight * scale - part) * earliest
        first, second = self.pairs.T
        fixed = zip(before[first, second].tolist(), before[second, first].tolist(), strict=True)
        for cost, (is_one, is_zero) in zip(left[self.count :], fixed, strict=True):
            if is_one or (cost < 0 and not is_zero):
                total += cost
        bound = -(-total // (scale * shop.cost_step)) * shop.cost_step - shop.discount
        return Dual(bound, scale, used), np.array(left, dtype=float)

    def _ceiling_rows(self) -> list[Row]:
        """A term ends by the end of each term that holds it, and a job by its deadline."""
        shop, rows, sets = self.shop, [], [set(jobs) for jobs in self.shop.terms]
        for term, jobs in enumerate(shop.terms):
            holders = [other for other in shop.terms_of[jobs[0]] if sets[term] < sets[other]]
            self.known[term, holders] = True
            above = [order_row(term, other) for other in holders]
            if len(jobs) == 1 and (deadline := int(shop.problem.deadlines[jobs[0]])) < NEVER:
                above.append(limit_rows(term, deadline)[0])
            if not shop.weights[term]:
                self._ceilings[term] = above[0]
            rows += above
        return rows

    def _queue_row(self, number: int, term: int) -> Row | None:
        """None if the row says nothing new."""
        shop, queue, loads = self.shop, self.shop.queues[number], Counter[int]()
        for job in queue.machine.jobs:
            if holders := [other for other in shop.terms_of[job] if other in queue.terms]:
                loads[term if term in holders else holders[0]] += shop.demands[job]
        own = least = loads.pop(term)
        entries = [(term, queue.machine.capacity)]
        for other, load in sorted(loads.items()):
            # Every variable starts at 0, which puts the shorter term first.
            longer, shorter = sorted((term, other), key=lambda t: (-shop.earliest[t], t))
            if (longer, shorter) not in self._variable:
                self._variable[longer, shorter] = len(self._sizes)
                self._sizes.append(math.sqrt(own * load))
            entries.append((self._variable[longer, shorter], -load if other == longer else load))
            least += load * (other == shorter)
        if not loads and least <= queue.machine.capacity * shop.earliest[term]:
            return None
        return Row("queue", (number, term), tuple(entries), least)
