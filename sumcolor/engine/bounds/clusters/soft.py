"""Soft minima over one job's colorings, in single precision. They only guide the prices.

A *chain* has the states 0 … size − 1, the units of work done, and goes up by at most one with
each color. Costs are in units of the temperature.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.bounds.compiling import fast_inner_kernel

Singles = NDArray[np.float32]

BARRED = np.float32(1e9)
_ZERO, _ONE, _LN_2, _FALL = map(np.float32, [0, 1, 0.6931, 0.1803])


@fast_inner_kernel
def softmin(first: Any, second: Any) -> Any:
    """Within 0.02 of −ln(exp(−first) + exp(−second)), in operations that vectorize."""
    near = max(_ZERO, _ONE - _FALL * abs(first - second))
    near *= near
    return min(first, second) - _LN_2 * near * near


@fast_inner_kernel
def costs_ahead(
    costs: Singles, tolls: Singles, size: int, horizon: int, rigid: bool, ahead: Singles
) -> None:
    """`ahead[t, state]` becomes the soft least cost from being in that state after color t on."""
    for state in range(size):
        ahead[horizon, state] = costs[horizon, state]
    for color in range(horizon, 0, -1):
        for state in range(size - 1):
            stay = BARRED if rigid and state else ahead[color, state]
            step = softmin(stay, ahead[color, state + 1] + tolls[color])
            ahead[color - 1, state] = costs[color - 1, state] + step
        ahead[color - 1, size - 1] = costs[color - 1, size - 1] + ahead[color, size - 1]


@fast_inner_kernel
def advance(behind: Singles, toll: Any, size: int, rigid: bool) -> None:
    """Take the soft least costs of reaching each state one color on. A rigid chain never pauses."""
    for state in range(size - 1, 0, -1):
        stay = BARRED if rigid and state < size - 1 else behind[state]
        behind[state] = softmin(stay, behind[state - 1] + toll)
