"""Moving the tolls on colors toward those at which the jobs' soft choices fit, color by color."""

from __future__ import annotations

import math

import numpy as np

from sumcolor.engine.bounds.clusters.soft import (
    BARRED,
    Singles,
    advance,
    costs_ahead,
    softmin,
)
from sumcolor.engine.bounds.compiling import fast_inner_kernel, fast_kernel
from sumcolor.model.arrays import Ints

_LONGEST_STEP, _SURE, _TINY, _ONE = 2.0, 12.0, 1e-9, np.float32(1)


@fast_kernel
def fit_tolls(
    costs: Singles,
    tolls: Singles,
    sizes: Ints,
    horizons: Ints,
    rigid: bool,
    offsets: Ints,
    members: Ints,
    capacities: Ints,
    machine_prices: Singles,
    pools: Singles,
    class_prices: Singles,
    ahead: Singles,
    behind: Singles,
    odds: Singles,
    weights: Singles,
) -> None:
    """One pass over the colors. The last four arrays are scratch space.

    Machine m has the `members` from `offsets[m]` on. `pools[color, job, i]` is 1 if the job is in
    the i-th independent set known for that color, and `weights[color, i]` gets that set's price.
    """
    for job in range(len(sizes)):
        costs_ahead(costs[job], tolls[job], sizes[job], horizons[job], rigid, ahead[job])
        for state in range(sizes[job]):
            behind[job, state] = BARRED if state else 0
    for color in range(1, tolls.shape[1]):
        for job in range(len(sizes)):
            runs = rests = BARRED
            for state in range(sizes[job] if color <= horizons[job] else 0):
                if state:
                    runs = softmin(runs, behind[job, state - 1] + ahead[job, color, state])
                if not (rigid and 0 < state < sizes[job] - 1):
                    rests = softmin(rests, behind[job, state] + ahead[job, color, state])
            odds[job] = rests - runs if color <= horizons[job] else -BARRED
        for machine in range(len(capacities)):
            load = _TINY
            for entry in range(offsets[machine], offsets[machine + 1]):
                excess = tolls[members[entry], color] - odds[members[entry]]
                if excess < 20:
                    load += 1 / (1 + math.exp(excess))
            change = max(
                math.log(load / capacities[machine]),
                -_LONGEST_STEP,
                -machine_prices[machine, color],
            )
            machine_prices[machine, color] += change
            for entry in range(offsets[machine], offsets[machine + 1]):
                tolls[members[entry], color] += change
        if pools.shape[1]:
            _fit_class_prices(
                pools[color], class_prices, tolls, odds, weights[color], weights[0], color
            )
        for job in range(len(sizes)):
            if color <= horizons[job]:
                advance(behind[job], tolls[job, color], sizes[job], rigid)
                for state in range(sizes[job]):
                    behind[job, state] += costs[job, color, state]


@fast_inner_kernel
def _fit_class_prices(
    pool: Singles,
    prices: Singles,
    tolls: Singles,
    odds: Singles,
    worth: Singles,
    chances: Singles,
    color: int,
) -> None:
    """Bring each job's odds of using the color halfway to its odds of being in the dearest set."""
    count = len(worth)
    for index in range(count):
        worth[index] = 0
    for job in range(len(pool)):
        price = prices[job, color]
        if price > 0:
            for index in range(count):
                worth[index] += price * pool[job, index]
    dearest = worth[0]
    for index in range(count):
        dearest = max(dearest, worth[index])
    for index in range(count):
        chances[index] = math.exp(max(worth[index] - dearest, -40))
    for job in range(len(pool)):
        wish, price = odds[job] - tolls[job, color], prices[job, color]
        if price == 0 and wish < -_SURE:
            continue
        inside = outside = np.float32(1e-30)
        for index in range(count):
            part = chances[index] * pool[job, index]
            inside, outside = inside + part, outside + chances[index] * (_ONE - pool[job, index])
        offer = min(max(math.log(inside / outside), -_SURE), _SURE)
        change = min((min(wish, _SURE + 0.1) - offer) / 2, _LONGEST_STEP)
        change = max(change, -_LONGEST_STEP, -price)
        growth = np.float32(math.exp(change) - 1)
        unit = _ONE / (inside + outside)
        for index in range(count):
            chances[index] = max(
                chances[index] * unit * (_ONE + growth * pool[job, index]), np.float32(1e-18)
            )
        prices[job, color] += change
        tolls[job, color] += change
