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

from sumcolor.engine.bounds.graphs.outlook import SCALE, Outlook, size_beats_cliques
from sumcolor.engine.bounds.graphs.outlook import why_not as why_not
from sumcolor.engine.bounds.graphs.set_lp import SetLp
from sumcolor.engine.bounds.graphs.set_search import SetSearch
from sumcolor.engine.bounds.graphs.set_walk import heavy_sets_near
from sumcolor.engine.core.budget import ARRAY_STEP, Budget
from sumcolor.engine.core.errors import GaveUpError, OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.independent_sets import STEP
from sumcolor.model.arrays import Floats, Ints, Ragged, ints
from sumcolor.model.proof import JobPrices

SOURCE = "column generation"
# Prices are taken this far from the LP's toward the best so far, which damps their swings.
SMOOTHING = 0.8
WALKS, DIVE_ROUNDS = 40, 3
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


def solve(task: Task) -> None:
    ColumnGeneration.of(task).raise_bound(task.budget)


def dive(task: Task) -> None:
    ColumnGeneration.of(task).dive(task.budget.until(lambda: task.goal_met))


def price(search: SetSearch, prices: Ints, known: Ragged, budget: Budget) -> tuple[Pricing, Ragged]:
    """Raise the bound to what these prices show. Also returns sets that beat the `known` ones."""
    rates, steps = search.problem.weights * SCALE, search.sets.steps
    floors = _known_surpluses(prices, rates, known)
    colors = np.arange(1, len(floors) + 1)
    # Along a straight stretch of the known surpluses, its two ends tell all.
    bends = colors[1:-1][np.diff(floors, 2) > 0]
    surpluses, found = {}, []
    for color in sorted({1, *bends.tolist(), len(floors)}, reverse=True):
        for jobs in search.sets.improving(prices - color * rates, int(floors[color - 1]), budget):
            found.append(np.sort(jobs))
            floors = np.maximum(floors, prices[jobs].sum() - colors * rates[jobs].sum())
        surpluses[color] = int(floors[color - 1])
    pricing = Pricing(prices, dict(reversed(surpluses.items())))
    checkable = search.easy_to_check((search.sets.steps - steps) * len(floors) // len(surpluses))
    certificate = JobPrices(SCALE, prices.tolist()) if checkable else None
    search.incumbent.offer_bound(-(-pricing.bound // SCALE), SOURCE, certificate)
    return pricing, Ragged.of(found)


class ColumnGeneration:
    """`center` holds the prices that look best by the sets known, `proved` the best checked."""

    @classmethod
    def of(cls, task: Task) -> ColumnGeneration:
        if (known := task.findings.get(cls)) is not None:
            return known
        outlook, colors = Outlook.of(task), ints(1)
        if outlook.largest and size_beats_cliques(task):
            colors = ints(-(-task.problem.job_count // outlook.largest))
        elif outlook.clique_sizes is not None:
            # Priced by the size of its clique, each job shows what the partition does.
            colors = outlook.clique_sizes
        return task.findings.keep(cls(SetSearch.of(task), task.problem.weights * colors, task.seed))

    def __init__(self, search: SetSearch, start: Ints, seed: int) -> None:
        """`start` guesses the prices, in units of 1."""
        self.incumbent, self.search, weights = search.incumbent, search, search.problem.weights
        self.rates, self.rng = weights * SCALE, np.random.default_rng(seed)
        self.lp = SetLp(weights, min(len(weights), len(search.best_classes()) + 5))
        self.lp.add((job,) for job in range(len(weights)))
        self.center = self._whole(start.astype(float) * SCALE)
        self.proved = Pricing(0 * weights, {1: 0})
        # Until one is counted, take a proof to cost a few searches for the independence number.
        self.proof_work = 6 * search.sets.steps * STEP
        self.last_proof, self.dived = 0.0, False

    def raise_bound(self, budget: Budget) -> None:
        self.last_proof = budget.work_done
        while not (self.dived or budget.expired) and self._advance(budget):
            pass

    def dive(self, budget: Budget) -> None:
        """Offer a coloring: settle on the sets that the LP uses most, a few at a time.

        The LP is of no use for bounds afterwards.
        """
        uncolored, classes, work = np.ones_like(self.rates), [], budget.work_left
        self.dived = True
        with suppress(GaveUpError):
            while uncolored.any() and not budget.expired:
                hurried = budget.work_left < 0.9 * uncolored.mean() * work
                used = self._resolve(uncolored, 1 if hurried else DIVE_ROUNDS, budget)
                sets = self.lp.sets.select(np.arange(len(used)))
                scores = used * (sets.sums(uncolored) == sets.sizes) * sets.sums(self.rates)
                if not scores.any():
                    break
                favorites = np.argsort(-scores)[: 3 if hurried else 1]
                for row in (*favorites.tolist(), *np.flatnonzero(used > 0.9).tolist()):
                    if uncolored[sets[row]].all():
                        self.lp.require(row)
                        classes.append(sets[row].tolist())
                        uncolored[sets[row]] = 0
                names = np.where(uncolored, np.arange(len(uncolored)), -1)
                rests = sets.select(np.flatnonzero(used > _TOLERANCE)).renamed(names)
                self.lp.add(filter(None, rests))
        self.search.offer(classes, "diving in the set LP")

    def _resolve(self, uncolored: Ints, rounds: int, budget: Budget) -> Floats:
        """A few rounds of new sets among the uncolored jobs. Returns how much each is used."""
        for _ in range(rounds):
            _, duals, used = self.lp.solve(budget)
            self.center = self._whole((self.center + duals * SCALE) / 2 * uncolored)
            if not self._walk(self.center, used, budget):
                break
        return used

    def _advance(self, budget: Budget) -> bool:
        """One solve of the LP, and new sets for it. Returns whether to go on."""
        self.lp.add(self.search.best_classes())
        value, duals, used = self.lp.solve(budget)
        if used[used > _TOLERANCE].min() > 0.5 and value < self.incumbent.known_cost:
            self.search.offer(self.lp.sets.select(np.flatnonzero(used > _TOLERANCE)), SOURCE)
        # No prices show more than the LP's value, which only falls.
        enough = (value - _TOLERANCE * max(1, value / 100)) * SCALE
        if self.proved.bound >= enough or value < self.incumbent.bound - 1:
            return False
        for pull in (SMOOTHING, SMOOTHING**4, 0):
            prices = self._whole(pull * self.center + (1 - pull) * duals * SCALE)
            added = self._walk(prices, used, budget)
            steps = (self.center + (prices - self.center) // part for part in (1, 2, 4, 10))
            self.center = max(*steps, self.center, key=self._estimate)
            if added:
                break
        if not added:
            return self._prove(prices, budget) > 0
        estimate = self._estimate(self.center)
        if estimate >= enough:
            self._prove(self.center, budget)
        elif estimate > self.incumbent.bound * SCALE and self._proof_is_due(budget):
            # Rough prices can be far harder to prove than the final ones.
            with suppress(OutOfTimeError):
                self._prove(self.center, budget.part(3 * self.proof_work + 0.1))
        return True

    def _whole(self, prices: Floats) -> Ints:
        return np.minimum(ints(prices.clip(0, 2.0**61).round()), self.rates * len(prices))

    def _estimate(self, prices: Ints) -> int:
        return int(prices.sum()) - int(_known_surpluses(prices, self.rates, self.lp.sets).sum())

    def _walk(self, prices: Ints, used: Floats, budget: Budget) -> int:
        """Walk from some of the LP's sets, each at its color. Returns how many sets that adds."""
        rows = np.flatnonzero(used > _TOLERANCE)
        support, used = self.lp.sets.select(rows), used[rows]
        order = np.argsort(-support.sums(self.rates), kind="stable")
        colors = ints(np.cumsum(used[order]) - used[order] * self.rng.random(len(order))) + 1
        priced = np.flatnonzero(support.sums(prices)[order] > 0)
        picked = self.rng.permutation(priced)[:WALKS]
        # Where the LP uses few sets, the other walks start from single jobs.
        extra = min(WALKS - len(picked), len(prices) // 4)
        singles = Ragged.of_rows(self.rng.integers(len(prices), size=(extra, 1)))
        colors = np.append(colors[picked], self.rng.choice(colors, extra))
        starts, gains = (
            support.select(order[picked]) + singles,
            prices - colors[:, None] * self.rates,
        )
        found = heavy_sets_near(self.search.sets.adjacent, starts, gains, budget)
        budget.spend(
            2e-3 + 3 * ARRAY_STEP * len(self.lp.sets.members) + 50 * ARRAY_STEP * len(self.lp.sets)
        )
        floors = _known_surpluses(prices, self.rates, self.lp.sets)
        surpluses = _surpluses(found.sums(prices), found.sums(self.rates), len(floors))
        better = (surpluses > floors[:, None] + _TOLERANCE * SCALE).any(axis=0)
        return self.lp.add(found.select(np.flatnonzero(better)))

    def _proof_is_due(self, budget: Budget) -> bool:
        """Proofs get a fifth of the work, and one comes just before the end."""
        waited, left = budget.work_done - self.last_proof, budget.work_left
        if left < 5 * self.proof_work + waited:
            return left < 2 * self.proof_work
        return waited > 4 * self.proof_work

    def _prove(self, prices: Ints, budget: Budget) -> int:
        began = budget.work_done
        try:
            pricing, found = price(self.search, prices, self.lp.sets, budget)
        finally:
            self.last_proof = budget.work_done
            self.proof_work = self.last_proof - began
        self.proved = max(self.proved, pricing, key=lambda pricing: pricing.bound)
        return self.lp.add(found)


def _known_surpluses(prices: Ints, rates: Ints, known: Ragged) -> Ints:
    """The greatest surplus of a known set at each color, up to one where no set has any."""
    last = max(1, int((-(-prices // np.maximum(rates, 1))).max()))
    set_rates, pools = np.unique(known.sums(rates), return_inverse=True)
    dearest = np.zeros_like(set_rates)
    np.maximum.at(dearest, pools, known.sums(prices))
    return ints(_surpluses(dearest, set_rates, last).max(axis=1, initial=0))


def _surpluses(set_prices: Ints, set_rates: Ints, last: int) -> Ints:
    return ints(set_prices - np.arange(1, last + 1)[:, None] * set_rates)
