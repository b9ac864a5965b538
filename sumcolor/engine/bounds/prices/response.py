"""What the jobs do when each machine has a price on each block of colors, and no capacity.

Times are counted from the first release: color c is the time from c − 1 to c. The work does not
depend on the demands, as a job's colors are handled in *pieces*: stretches with one toll.
"""

from __future__ import annotations

from typing import NamedTuple

from sumcolor.engine.bounds.compiling import inner_kernel
from sumcolor.engine.bounds.prices.choices import (
    NEVER,
    Pieces,
    cheapest_colors,
    cheapest_run,
    cheapest_units,
)
from sumcolor.model.arrays import Floats, Ints

_JOB_STEPS, _PIECE_STEPS = 60, 7


class Market(NamedTuple):
    """A problem in arrays. Block b lasts from `ends[b]` to `ends[b + 1]`; the last is free.

    A job pays its `color_rate` times each color, and a term its `finish_rate` times its last
    one, which is its floor or later. No job is in two terms. From the block of its `reach` on,
    a job pays no tolls: that only lowers the bound, and the reach grows once it is used.
    """

    preemptive: bool
    ends: Ints
    demands: Ints
    color_rates: Ints
    window_offsets: Ints
    window_lows: Ints
    window_highs: Ints
    first_blocks: Ints
    reach: Ints
    machine_offsets: Ints
    machines: Ints
    capacities: Ints
    term_offsets: Ints
    term_jobs: Ints
    finish_rates: Ints
    floors: Ints


class Scratch(NamedTuple):
    """For a term: by block, its jobs' least tolls up to the end, and their fall with each color."""

    pieces: Pieces
    totals: Ints
    slopes: Ints
    steps: Ints


@inner_kernel
def respond(market: Market, prices: Ints, scratch: Scratch, excess: Floats) -> int:
    """Each term finishes when that is cheapest. Returns the payments less the capacity's price.

    `excess[machine, block]` becomes the work there less the room for it.
    """
    value, ends, pieces = 0, market.ends, scratch.pieces
    for machine in range(prices.shape[0]):
        for block in range(prices.shape[1]):
            room = market.capacities[machine] * (ends[block + 1] - ends[block])
            value -= room * prices[machine, block]
            excess[machine, block] = -room
    for term in range(len(market.floors)):
        first, end = market.term_offsets[term], market.term_offsets[term + 1]
        rate, limit = market.finish_rates[term], ends[-1]
        alone = end == first + 1
        if not alone:
            paid, limit = _cheapest_finish(market, term, prices, scratch)
            value, rate = value + paid, 0 * rate
        for entry in range(first, end):
            job = market.term_jobs[entry]
            count = _cut_pieces(market, job, prices, scratch)
            paid, finish = _choose(market, job, count, rate, limit, pieces)
            if market.preemptive and rate:
                cheapest_units(pieces, count, market.demands[job], 0 * rate, finish)
            value += paid if alone else 0
            _occupy(market, job, count, pieces, excess)
    return value


@inner_kernel
def _choose(
    market: Market, job: int, count: int, rate: int, limit: int, pieces: Pieces
) -> tuple[int, int]:
    if market.color_rates[job]:
        return cheapest_colors(pieces, count, market.demands[job], market.color_rates[job]), limit
    if market.preemptive:
        return cheapest_units(pieces, count, market.demands[job], rate, limit)
    return cheapest_run(pieces, count, market.demands[job], rate, limit)


@inner_kernel
def _cheapest_finish(market: Market, term: int, prices: Ints, scratch: Scratch) -> tuple[int, int]:
    """For a term of several jobs: a bound on its payment, and the time by which they then end.

    Within a block their least tolls are convex in that time, so a tangent bounds them.
    """
    (pieces, totals, slopes, _), ends = scratch, market.ends
    for block in range(len(totals)):
        totals[block] = slopes[block] = 0
    for entry in range(market.term_offsets[term], market.term_offsets[term + 1]):
        job = market.term_jobs[entry]
        count, piece, least = _cut_pieces(market, job, prices, scratch), 0, NEVER
        _choose(market, job, count, 0 * count, ends[-1], pieces)
        for block in range(len(totals)):
            while piece < count and pieces.blocks[piece] == block:
                least = min(least, pieces.least[piece])
                if pieces.highs[piece] - pieces.lows[piece] == ends[block + 1] - ends[block]:
                    slopes[block] += pieces.slopes[piece]
                piece += 1
            totals[block] = min(totals[block] + least, NEVER)
    rate, best, limit = market.finish_rates[term], NEVER, NEVER
    for block in range(len(totals)):
        low, high = max(ends[block] + 1, market.floors[term]), ends[block + 1]
        if low <= high:
            paid = totals[block] + rate * low + min(rate, slopes[block]) * (high - low)
            if paid < best:
                best, limit = paid, low if 0 < slopes[block] < rate else high
    return best, limit


@inner_kernel
def _cut_pieces(market: Market, job: int, prices: Ints, scratch: Scratch) -> int:
    """Cut the job's windows at the ends of blocks, and add up their tolls. Returns how many."""
    pieces, ends, reach = scratch.pieces, market.ends, market.reach[job]
    count, block = 0, market.first_blocks[job]
    first, end = market.machine_offsets[job], market.machine_offsets[job + 1]
    for window in range(market.window_offsets[job], market.window_offsets[job + 1]):
        low, high = market.window_lows[window], market.window_highs[window]
        while low < high:
            while ends[block + 1] <= low:
                block += 1
            toll, stop, own = 0, high, prices.shape[1]
            if block < reach:
                stop, own = min(high, ends[block + 1]), block
                for entry in range(first, end):
                    toll += prices[market.machines[entry], block]
            pieces.lows[count], pieces.highs[count] = low, stop
            pieces.tolls[count], pieces.blocks[count] = toll, own
            count, low = count + 1, stop
    scratch.steps[0] += _JOB_STEPS + count * (_PIECE_STEPS * (1 + market.preemptive) + end - first)
    return count


@inner_kernel
def _occupy(market: Market, job: int, count: int, pieces: Pieces, excess: Floats) -> None:
    for piece in range(count):
        if pieces.taken[piece] == 0:
            continue
        if pieces.blocks[piece] == excess.shape[1]:
            market.reach[job] = min(market.reach[job] + 1, excess.shape[1])
            continue
        for entry in range(market.machine_offsets[job], market.machine_offsets[job + 1]):
            excess[market.machines[entry], pieces.blocks[piece]] += pieces.taken[piece]
