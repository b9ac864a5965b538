"""Tables with one cost for each job and each set of colors that it may have.

A set is a bit mask, with bit c − 1 for color c. The sets of one size are listed in increasing
order, so those within a horizon come first and all jobs of one demand share one list.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.exact.trees.job_sum import IMPOSSIBLE, JobSum
from sumcolor.model.arrays import Floats, Ints, block_positions, ints, offsets_of
from sumcolor.model.coloring import Coloring

MAX_COLORS = 62
MEMO_ROWS = 8191

_BINOMIALS = np.array(
    [[math.comb(n, k) for k in range(MAX_COLORS + 1)] for n in range(MAX_COLORS + 1)], dtype=float
)


class SetTables(NamedTuple):
    """Job j's i-th set is `masks[first[j] + i]`, and costs `costs[offsets[j] + i]`."""

    masks: Ints
    first: Ints
    offsets: Ints
    costs: Ints
    memo: Ints


def why_too_many_colors(horizons: Ints, limit: int = MAX_COLORS) -> str | None:
    if horizons.max(initial=0) > limit:
        return f"a job may need color {horizons.max():,}, and it lists sets of the first {limit}"
    return None


def set_counts(colors: Ints, sizes: Ints) -> Floats:
    """The binomial coefficients, for at most MAX_COLORS colors."""
    return _BINOMIALS[colors, sizes]


def set_tables(summed: JobSum, horizons: Ints) -> SetTables:
    """Tables that hold what each job pays for its own colors."""
    counts = ints(set_counts(horizons, summed.demands))
    first = np.zeros_like(counts)
    masks, prices = ints([]), ints([])
    for demand in np.unique(summed.demands).tolist():
        jobs = summed.demands == demand
        first[jobs] = len(masks)
        new_masks, new_prices = _sets_of_size(demand, int(horizons[jobs].max()), summed.every_color)
        masks, prices = np.append(masks, new_masks), np.append(prices, new_prices)
    costs = prices[block_positions(first, counts)]
    costs *= np.repeat(summed.weights, counts)
    return SetTables(masks, first, offsets_of(counts), costs, np.full((MEMO_ROWS, 3), -1, np.int64))


def coloring_of_masks(masks: Ints) -> Coloring:
    colors = np.arange(1, int(masks.max(initial=1)).bit_length() + 1)
    holders = [np.flatnonzero(masks >> (color - 1) & 1) for color in colors]
    held = np.repeat(colors, [len(jobs) for jobs in holders])
    return Coloring.from_pieces(len(masks), np.concatenate(holders), held, held)


@kernel
def cheapest_avoiding(masks: Ints, costs: Ints, avoided: int) -> int:
    """The index of the cheapest set that has none of the avoided colors."""
    best, lowest = -1, IMPOSSIBLE
    for index in range(len(costs)):
        if masks[index] & avoided == 0 and costs[index] < lowest:
            best, lowest = index, costs[index]
    return best


@kernel
def add_cheapest_disjoint(tables: SetTables, job: int, masks: Ints, costs: Ints, key: int) -> None:
    """Add to the cost of each set of `job` the least of `costs` whose mask is disjoint from it.

    Only colors that really clash are avoided, so most sets ask the same few questions. The
    answers are remembered under `key`, which must differ from call to call.
    """
    memo, own_masks = tables.memo, tables.masks[tables.first[job] :]
    own_costs = tables.costs[tables.offsets[job] : tables.offsets[job + 1]]
    for index in range(len(own_costs)):
        avoided = 0
        while True:
            row = avoided % MEMO_ROWS
            if memo[row, 0] != key or memo[row, 1] != avoided:
                memo[row, 0], memo[row, 1] = key, avoided
                memo[row, 2] = cheapest_avoiding(masks, costs, avoided)
            clash = masks[memo[row, 2]] & own_masks[index]
            if clash == 0:
                break
            avoided |= clash
        own_costs[index] += costs[memo[row, 2]]


def _sets_of_size(size: int, horizon: int, every_color: bool) -> tuple[Ints, Ints]:
    """The masks in increasing order, and for each the sum of its colors or the highest one."""
    masks, prices = ints([0]), ints([0])
    for members in range(1, size + 1):
        tops = ints(np.arange(members, horizon - size + members + 1))
        counts = ints(_BINOMIALS[tops - 1, members - 1])
        rest, top = block_positions(np.zeros_like(counts), counts), np.repeat(tops, counts)
        masks = masks[rest] | 1 << (top - 1)
        prices = top + prices[rest] if every_color else top
    return masks, prices
