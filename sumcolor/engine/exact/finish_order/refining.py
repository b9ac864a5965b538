"""With preemption: what a node does once its finish times fit each machine alone.

If they cannot be met on all machines at once, a cut says so, and the node orders just the pairs
that make this cut linear. Most pairs are never ordered.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sumcolor.engine.core.errors import SolverFailedError
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order.cuts import Cut, CutPool
from sumcolor.engine.exact.finish_order.inspector import Inspector, order_of
from sumcolor.engine.exact.finish_order.rows import Pair, Precedences, Row, both_orders, limit_rows
from sumcolor.engine.exact.finish_order.shop import Shop
from sumcolor.model.arrays import Floats

# Splitting at a fractional finish time may only move the fraction on, so a path does it so often.
_MOST_LIMITS = 12


class PreemptiveRefiner:
    def __init__(self, shop: Shop) -> None:
        self.shop, self.inspector, self.pool = shop, Inspector(shop), CutPool()

    def cases(
        self, task: Task, finish: Floats, before: Precedences, path: Sequence[Row]
    ) -> list[Row] | int:
        """The rows of the node's children, or else a bound that CP-SAT proved for the node."""
        tolerance = self.shop.tolerance
        if (number := self.pool.most_violated(finish, tolerance)) is None:
            for cut in self.inspector.inspect(task, finish):
                self.pool.add(cut)
            number = self.pool.most_violated(finish, tolerance)
        if number is not None:
            return self._along_cut(number, finish, before, path)
        if self.shop.is_reached(task.goal.cutoff(task.incumbent.known_cost), finish):
            return []
        return self._towards_whole_colors(task, finish, before, path)

    def _along_cut(
        self, number: int, finish: Floats, before: Precedences, path: Sequence[Row]
    ) -> list[Row]:
        cut = self.pool.cuts[number]
        last, doubt = _last_terms(cut, finish, before)
        if doubt is not None:
            return both_orders(self.shop, doubt, before)
        drops = Counter[int]()
        for (drop, _), term in zip(cut.levels, last, strict=True):
            drops[term] += drop
        row = Row("cut", (number, *last), tuple(drops.most_common()), cut.earnings)
        if any(old.rule == "cut" and old.arguments == row.arguments for old in path):
            raise SolverFailedError("rounding errors hide a cut from the simplex method")
        return [row]

    def _towards_whole_colors(
        self, task: Task, finish: Floats, before: Precedences, path: Sequence[Row]
    ) -> list[Row] | int:
        """The finish times can be met in fractions of colors, but no coloring was found."""
        fractions = np.abs(finish - np.round(finish))
        term, limits = int(fractions.argmax()), sum(row.rule == "limit" for row in path)
        if fractions[term] > 10 * self.shop.tolerance and limits < _MOST_LIMITS:
            return limit_rows(term, math.floor(finish[term]))
        unordered = ~(before | before.T)
        doubts = [pair for pair in pairwise(order_of(finish)) if unordered[pair]]
        if doubts := doubts or [(s, t) for s, t in np.argwhere(unordered).tolist()]:
            widest = max(doubts, key=lambda pair: finish[pair[1]] - finish[pair[0]])
            return both_orders(self.shop, widest, before)
        return self.inspector.solve_order(task, order_of(before.sum(axis=0)))


def _last_terms(cut: Cut, finish: Floats, before: Precedences) -> tuple[list[int], Pair | None]:
    """The term that ends each level, and a pair that must be ordered before that is certain.

    Pairs that lie far apart come first: their other order is the quickest to refute.
    """
    times, last, doubts = finish.tolist(), [], []
    for _, terms in cut.levels:
        latest = [t for t in terms if not any(before[t, other] for other in terms if other != t)]
        last.append(max(latest, key=times.__getitem__))
        doubts += [(times[last[-1]] - times[t], (t, last[-1])) for t in latest if t != last[-1]]
    return last, max(doubts)[1] if doubts else None
