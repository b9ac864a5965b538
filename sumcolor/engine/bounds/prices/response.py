"""What the jobs do when each color of each machine has a price, and no capacity is enforced."""

from __future__ import annotations

from typing import NamedTuple

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.model.arrays import Ints

_NEVER = 2**62


class Market(NamedTuple):
    """A problem in arrays. No job is in two terms, and a term ends at its floor or later.

    A job pays its `color_rate` times each color, and a term its `finish_rate` times its last.
    """

    preemptive: bool
    demands: Ints
    color_rates: Ints
    machine_offsets: Ints
    machines: Ints
    capacities: Ints
    term_offsets: Ints
    term_jobs: Ints
    finish_rates: Ints
    floors: Ints


class Scratch(NamedTuple):
    """Rows by color, long enough for any job to run on colors without a price."""

    tolls: Ints
    totals: Ints
    cheapest: Ints


@lean_kernel
def respond(market: Market, prices: Ints, scratch: Scratch, excess: Ints) -> int:
    """Each term finishes when that is cheapest. Returns the payments less the capacity's price.

    `excess[machine, color − 1]` becomes the jobs there less the capacity.
    """
    value, totals = 0, scratch.totals
    for machine in range(prices.shape[0]):
        for color in range(prices.shape[1]):
            value -= market.capacities[machine] * prices[machine, color]
            excess[machine, color] = -market.capacities[machine]
    for term in range(len(market.floors)):
        first, end = market.term_offsets[term], market.term_offsets[term + 1]
        for color in range(len(totals)):
            totals[color] = market.finish_rates[term] * (color + 1)
        for entry in range(first, end):
            _fill_tolls(market, market.term_jobs[entry], prices, scratch.tolls)
            _choose(market, market.term_jobs[entry], len(totals), scratch, True)
        last = market.floors[term] - 1
        for color in range(last, len(totals)):
            if totals[color] < totals[last]:
                last = color
        value += totals[last]
        for entry in range(first, end):
            job = market.term_jobs[entry]
            if end > first + 1:
                _fill_tolls(market, job, prices, scratch.tolls)
            _choose(market, job, last + 1, scratch, False)
            _occupy(market, job, scratch.cheapest, excess)
    return value


@lean_kernel
def _fill_tolls(market: Market, job: int, prices: Ints, tolls: Ints) -> None:
    for color in range(len(tolls)):
        tolls[color] = market.color_rates[job] * (color + 1)
    for entry in range(market.machine_offsets[job], market.machine_offsets[job + 1]):
        machine = market.machines[entry]
        for color in range(prices.shape[1]):
            tolls[color] += prices[machine, color]


@lean_kernel
def _choose(market: Market, job: int, colors: int, scratch: Scratch, add_up: bool) -> None:
    """Put the job's cheapest choice among the first `colors` into `cheapest`.

    With `add_up`, `totals[c]` gains the least toll among the first c + 1 colors, for every c.
    """
    tolls, cheapest, demand = scratch.tolls, scratch.cheapest, market.demands[job]
    paid, least, end = 0, _NEVER, 0
    for color in range(colors):
        if not market.preemptive:
            paid += tolls[color] - (tolls[color - demand] if color >= demand else 0)
        elif color < demand or tolls[color] < tolls[cheapest[demand - 1]]:
            paid += tolls[color] - (tolls[cheapest[demand - 1]] if color >= demand else 0)
            place = min(color, demand - 1)
            while place and tolls[cheapest[place - 1]] > tolls[color]:
                cheapest[place], place = cheapest[place - 1], place - 1
            cheapest[place] = color
        if color + 1 >= demand:
            if paid < least:
                least, end = paid, color
            if add_up:
                scratch.totals[color] += least
    if not market.preemptive:
        for unit in range(demand):
            cheapest[unit] = end - unit


@lean_kernel
def _occupy(market: Market, job: int, colors: Ints, excess: Ints) -> None:
    for entry in range(market.machine_offsets[job], market.machine_offsets[job + 1]):
        for unit in range(market.demands[job]):
            if colors[unit] < excess.shape[1]:
                excess[market.machines[entry], colors[unit]] += 1
