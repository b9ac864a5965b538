"""A cluster's least payment at whole prices, exactly."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.model.arrays import Ints

NEVER = 2**60


@kernel
def least_in_cluster(prices: Ints, sizes: Ints, earliest: Ints, exclusive: bool) -> int:
    """The cheapest way from the state 0 through all the colors of `prices[member, color]`."""
    width = len(earliest)
    least, before, charges = (
        np.full(width, NEVER),
        np.empty(width, np.int64),
        np.empty(width, np.int64),
    )
    least[0] = 0
    for color in range(1, prices.shape[1]):
        for state in range(width):
            before[state] = least[state]
        source, stride, charges[0] = before if exclusive else least, 1, 0
        for member in range(len(sizes)):
            span = stride * sizes[member]
            for first in range(0, width, span):
                for state in range(first + span - 1, first + stride - 1, -1):
                    least[state] = min(least[state], source[state - stride])
            for digit in range(sizes[member] - 1, -1, -1):
                for state in range(stride):
                    charges[digit * stride + state] = charges[state] + prices[member, color, digit]
            stride = span
        for state in range(width):
            barred = least[state] == NEVER or earliest[state] > color
            least[state] = NEVER if barred else least[state] + charges[state]
    best = NEVER
    for state in range(width):
        best = min(best, least[state])
    return best
