"""The bound of the LP over all independent sets, by column generation with exact pricing.

Give each job any price. A set's *surplus* at color c is its prices less c × its weight. A
coloring costs all prices less the surpluses of its classes, so all prices less the greatest
surplus at each color is a lower bound. The LP only suggests the prices; integers do the rest.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sumcolor.engine.bounds.set_lp import Jobs, SetLp
from sumcolor.engine.bounds.set_search import SetSearch
from sumcolor.engine.run import Budget, OutOfTimeError, Run
from sumcolor.model.arrays import Family, Ints, ints
from sumcolor.model.proof import JobPrices

SOURCE = "column generation"
SCALE = 2**20
# Prices are taken this far from the LP's toward the best so far, which damps their swings.
SMOOTHING = 0.8
_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Pricing:
    """`surpluses` holds the greatest surplus at some colors, from 1 to one where it is 0.

    The greatest surplus is convex in the color, so a chord bounds it at the colors between.
    All numbers are in units of 1 / SCALE.
    """

    prices: Ints
    surpluses: dict[int, int]

    @property
    def bound(self) -> int:
        chords = (
            high - (high - low) * step // (last - first)
            for (first, high), (last, low) in pairwise(self.surpluses.items())
            for step in range(last - first)
        )
        return int(self.prices.sum()) - sum(chords)


def fits_in_integers(weights: Ints) -> bool:
    """Whether every sum of prices, or of weights times a color, stays below 2^62."""
    return sum(weights.tolist()) * (len(weights) + 1) * SCALE < 2**61


def raise_column_bound(run: Run, search: SetSearch, budget: Budget) -> tuple[Pricing, list[Jobs]]:
    """Returns the best prices that the budget allowed, and the sets that the LP last used."""
    weights = run.problem.weights
    lp = SetLp(weights, min(len(weights), len(search.best_classes()) + 5))
    lp.add((job,) for job in range(len(weights)))
    lp.add(search.best_classes())
    best, support = Pricing(0 * weights, {1: 0}), list[Jobs]()
    with suppress(OutOfTimeError):
        while not run.finished:
            value, duals, used = lp.solve(budget)
            columns = list(lp.columns)
            support = [columns[index] for index in np.flatnonzero(used > _TOLERANCE).tolist()]
            if used[used > _TOLERANCE].min() > 0.5 and value < (run.cost or 0):
                search.offer(support, SOURCE)
            if best.bound >= (value - _TOLERANCE) * SCALE:
                break
            family, wanted = Family.of(columns), duals * SCALE
            for pull in (SMOOTHING if best.bound else 0, 0):
                prices = np.clip(pull * best.prices + (1 - pull) * wanted, 0, None)
                prices = np.minimum(ints(prices.round()), weights * len(weights) * SCALE)
                pricing, found = price(run, search, prices, family, budget)
                best = max(best, pricing, key=lambda pricing: pricing.bound)
                if added := lp.add(found):
                    break
            if not added + lp.add(search.best_classes()):
                break
    return best, support


def price(
    run: Run, search: SetSearch, prices: Ints, known: Family, budget: Budget
) -> tuple[Pricing, list[Jobs]]:
    """Raise the bound to what these prices show. Also returns sets that beat the `known` ones."""
    rates, steps = run.problem.weights * SCALE, search.sets.steps
    last = max(1, int((-(-prices // np.maximum(rates, 1))).max()))
    colors = np.arange(1, last + 1)
    floors = (known.sums(prices) - colors[:, None] * known.sums(rates)).max(axis=1, initial=0)
    # Along a straight stretch of the known surpluses, its two ends tell all.
    bends = colors[1:-1][np.diff(floors, 2) > 0]
    surpluses, found = {}, []
    for color in sorted({1, *bends.tolist(), last}):
        gains = prices - color * rates
        for jobs in search.sets.improving(gains, int(floors[color - 1]), budget):
            found.append(tuple(sorted(jobs.tolist())))
            floors = np.maximum(floors, prices[jobs].sum() - colors * rates[jobs].sum())
        surpluses[color] = int(floors[color - 1])
    pricing = Pricing(prices, surpluses)
    checkable = search.easy_to_check((search.sets.steps - steps) * last // len(surpluses))
    certificate = JobPrices(SCALE, prices.tolist()) if checkable else None
    run.raise_bound(-(-pricing.bound // SCALE), SOURCE, certificate)
    return pricing, found
