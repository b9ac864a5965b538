"""Inequalities on the finish times that every coloring obeys.

Put a price on each job. Each color earns at most the heaviest class of the jobs that are still
running, and all colors together must earn Σ price × demand. As terms finish, the heaviest class
falls level by level. So, for any order of finishing,

    Σ over the levels of drop × (the last finish among its terms) ≥ Σ price × demand.

By LP duality, finish times that obey all such cuts can be met by running classes for fractions
of a color.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.exact.finish_order.compatibility import mask_of
from sumcolor.engine.exact.finish_order.shop import Shop
from sumcolor.model.arrays import Floats, Ragged

# The prices of an LP's vertex are small fractions of the largest one. Any others are rounded.
_LARGEST_PRICE = 10**6


@dataclass(frozen=True)
class Cut:
    """`prices` pairs jobs with prices. A level is its drop and its terms."""

    prices: tuple[tuple[int, int], ...]
    levels: tuple[tuple[int, tuple[int, ...]], ...]
    earnings: int

    def violation(self, finish: Floats) -> float:
        """In colors."""
        reached = sum(drop * float(finish[list(terms)].max()) for drop, terms in self.levels)
        return (self.earnings - reached) / sum(drop for drop, _ in self.levels)


def cut_from(shop: Shop, duals: Mapping[int, float], finish: Floats, budget: Budget) -> Cut:
    """The cut of these prices that is tightest where the terms finish in this order."""
    prices = _whole_prices(duals)
    heaviest, priced = shop.classes.heaviest(prices, budget), mask_of(prices)
    first_terms = {min(shop.terms_of[job], key=finish.__getitem__) for job in prices}
    order = sorted(first_terms, key=lambda term: (finish[term], term))
    jobs_of = {term: mask_of(shop.terms[term]) for term in order}

    def heaviest_after(terms: list[int]) -> int:
        running = priced
        for term in terms:
            running &= ~jobs_of[term]
        return heaviest(running)

    levels, height = [], heaviest(priced)
    for count in range(1, len(order) + 1):
        if (lower := heaviest_after(order[:count])) < height:
            # The fewer terms a level waits for, the more orders the cut rules out.
            needed = order[:count]
            for term in order[: count - 1]:
                fewer = [other for other in needed if other != term]
                if heaviest_after(fewer) == lower:
                    needed = fewer
            levels.append((height - lower, tuple(sorted(needed))))
            height = lower
    earnings = sum(price * shop.demands[job] for job, price in prices.items())
    return Cut(tuple(sorted(prices.items())), tuple(levels), earnings)


def _whole_prices(duals: Mapping[int, float]) -> dict[int, int]:
    top = max(duals.values())
    shares = {job: Fraction(dual / top).limit_denominator(10**4) for job, dual in duals.items()}
    scale = math.lcm(*(share.denominator for share in shares.values()))
    if scale > _LARGEST_PRICE:
        prices = {job: round(dual / top * _LARGEST_PRICE) for job, dual in duals.items()}
    else:
        prices = {job: int(share * scale) for job, share in shares.items()}
    return {job: price for job, price in prices.items() if price > 0}


class CutPool:
    """The cuts found so far, in arrays, so that one pass tests them all."""

    def __init__(self) -> None:
        self.cuts: list[Cut] = []

    def add(self, cut: Cut) -> None:
        self.cuts.append(cut)
        levels = [level for known in self.cuts for level in known.levels]
        self._terms = Ragged.of(terms for _, terms in levels)
        self._drops = np.array([float(drop) for drop, _ in levels])
        self._cut_of = np.repeat(np.arange(len(self.cuts)), [len(c.levels) for c in self.cuts])
        self._earnings = np.array([float(known.earnings) for known in self.cuts])
        self._heights = np.bincount(self._cut_of, self._drops)
        self._choices = 1 + np.bincount(self._cut_of, self._terms.sizes - 1)

    def most_violated(self, finish: Floats, tolerance: float) -> int | None:
        """The number of the cut with the most violation for each pair that it may branch on."""
        if not self.cuts:
            return None
        last = np.maximum.reduceat(finish[self._terms.members], self._terms.offsets[:-1])
        lacking = self._earnings - np.bincount(self._cut_of, self._drops * last)
        scores = np.where(lacking > tolerance * self._heights, lacking / self._choices, 0)
        best = int(scores.argmax())
        return best if scores[best] else None
