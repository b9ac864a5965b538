"""Making one cluster and its members agree, color by color.

A cluster's state holds the states of its members, the first as the lowest digit. At each color
its soft least cost with a member in each state is compared with that member's own, and a part of
the difference moves from one to the other. That is coordinate ascent on the smoothed bound.
"""

from __future__ import annotations

from typing import Any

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

# States this much above the best are all alike out of the question.
_FAR, _ZERO = np.float32(30), np.float32(0)


@fast_kernel
def agree(
    costs: Singles,
    tolls: Singles,
    lengths: Ints,
    horizons: Ints,
    rigid: bool,
    members: Ints,
    sizes: Ints,
    exclusive: bool,
    earliest: Singles,
    prices: Singles,
    horizon: int,
    step: Any,
    table: Singles,
    rows: Singles,
    chains: Singles,
) -> None:
    """One pass over the colors. `table`, `rows` and `chains` are scratch space.

    A member's chain has `lengths[member]` states, of which the cluster tells apart the last
    `sizes`. In an `exclusive` cluster one member at most advances with a color. No state comes
    before its `earliest` color. The cluster pays `prices[index, color, state]`, and the members'
    `costs` have them taken off.
    """
    count, width = len(members), len(earliest)
    behind, reached, spare, own = rows[0, :width], rows[1, :width], rows[2, :width], rows[3, :width]
    behinds, margins, alone, stride = chains[-1], chains[-2], chains[-3, 0], 1
    for index in range(count):
        job, size = members[index], sizes[index]
        costs_ahead(costs[job], tolls[job], lengths[job], horizons[job], rigid, chains[index])
        for state in range(lengths[job]):
            behinds[index, state] = BARRED if state else _ZERO
        for state in range(width):
            rows[4 + index, state] = _ZERO if state // stride % size else BARRED
        stride *= size
    for state in range(width):
        reached[state], behind[state] = _ZERO, BARRED if state else _ZERO
    for color in range(horizon, 0, -1):
        ahead = table[color * width : (color + 1) * width]
        _charge(ahead, reached, prices, sizes, earliest, color)
        _spread(reached, ahead, spare, rows, sizes, exclusive, False)
    for color in range(1, horizon + 1):
        _spread(reached, behind, spare, rows, sizes, exclusive, True)
        ahead = table[color * width : (color + 1) * width]
        for state in range(width):
            own[state] = reached[state] + ahead[state]
        _margins(own, spare, sizes, margins)
        for index in range(count):
            job, size = members[index], sizes[index]
            advance(behinds[index], tolls[job, color], lengths[job], rigid)
            merged = lengths[job] - size
            for state in range(lengths[job]):
                value, digit = behinds[index, state] + chains[index, color, state], state - merged
                alone[max(digit, 0)] = softmin(alone[0], value) if state and digit <= 0 else value
            least, least_here = BARRED, BARRED
            for digit in range(size):
                least, least_here = min(least, alone[digit]), min(least_here, margins[index, digit])
            for digit in range(size):
                here = min(margins[index, digit] - least_here, _FAR)
                alone[digit] = step * (min(alone[digit] - least, _FAR) - here)
                prices[index, color, digit] += alone[digit]
            for state in range(lengths[job]):
                costs[job, color, state] -= alone[max(state - merged, 0)]
                behinds[index, state] += costs[job, color, state]
        _charge(behind, reached, prices, sizes, earliest, color)


@fast_inner_kernel
def _charge(
    result: Singles, values: Singles, prices: Singles, sizes: Ints, earliest: Singles, color: int
) -> None:
    """`values` plus each state's prices at this color."""
    result[0], stride, now = _ZERO, 1, np.float32(color)
    for index in range(len(sizes)):
        for digit in range(sizes[index] - 1, 0, -1):
            price = prices[index, color, digit] - prices[index, color, 0]
            block = result[digit * stride : (digit + 1) * stride]
            for state in range(stride):
                block[state] = result[state] + price
        stride *= sizes[index]
    for state in range(len(result)):
        total = result[state] + values[state]
        result[state] = BARRED if earliest[state] > now else total


@fast_inner_kernel
def _spread(
    result: Singles,
    values: Singles,
    spare: Singles,
    rows: Singles,
    sizes: Ints,
    exclusive: bool,
    forward: bool,
) -> None:
    """For each state, the soft least of `values` over the states one color before it, or after."""
    width, stride = len(result), 1
    for state in range(width):
        result[state] = values[state]
    for index in range(len(sizes)):
        if not exclusive:
            for state in range(width):
                spare[state] = result[state]
        source, wraps = values if exclusive else spare, rows[4 + index, stride:width]
        target = result[stride:] if forward else result[: width - stride]
        source = source[: width - stride] if forward else source[stride:]
        for state in range(width - stride):
            target[state] = softmin(target[state], source[state] + wraps[state])
        stride *= sizes[index]


@fast_inner_kernel
def _margins(values: Singles, spare: Singles, sizes: Ints, margins: Singles) -> None:
    """For each member and state of it, the soft least of `values`, which are used up."""
    stride = len(values)
    for index in range(len(sizes) - 1, -1, -1):
        stride //= sizes[index]
        for state in range(stride):
            spare[state] = BARRED
        for digit in range(sizes[index]):
            block, left = values[digit * stride : (digit + 1) * stride], stride
            for state in range(stride):
                spare[state] = softmin(spare[state], block[state])
            while left > 1:
                half = left // 2
                upper = block[left - half : left]
                for state in range(half):
                    block[state] = softmin(block[state], upper[state])
                left -= half
            margins[index, digit] = block[0]
        values, spare = spare, values
