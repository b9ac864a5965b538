"""Smith's rule: one machine is solved by running its work by falling weight per unit of size.

W. E. Smith, "Various optimizers for single-stage production", Naval Research Logistics
Quarterly 3 (1956). Any other order would overstate a bound, so ratios are compared exactly.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumcolor.model.arrays import Ints, ints, offsets_of


def urgencies(weights: NDArray[Any], sizes: NDArray[Any]) -> Ints:
    """The rank of each weight / size, from 0 for the lowest. Equal ratios get equal ranks."""
    largest = int(sizes.max(initial=1))
    if int(weights.max(initial=0)) * largest < 2**50:  # then floats keep all ratios apart
        ratios = weights.astype(float) / sizes.astype(float)
    else:  # unequal ratios differ by at least 1 / size²
        ratios = (weights.astype(object) << 2 * largest.bit_length()) // sizes.astype(object)
    return ints(np.unique(ratios, return_inverse=True)[1])


def smith_order(weights: NDArray[Any], sizes: NDArray[Any], machines: Ints | None = None) -> Ints:
    """The entries machine by machine, the most urgent first, and ties as they are given."""
    ranks = urgencies(weights, sizes)
    keys = -ranks if machines is None else machines * len(ranks) - ranks
    return ints(np.argsort(keys, kind="stable"))


def work_before(sizes: Ints, machines: Ints, order: Ints) -> Ints:
    """The work ahead of each entry on its machine. `order` lists them machine by machine."""
    totals = offsets_of(sizes[order])[:-1]
    opens = np.diff(machines[order], prepend=-1) != 0
    before = np.empty(len(order), dtype=np.int64)
    before[order] = totals - totals[opens][np.cumsum(opens) - 1]
    return before


def doubled_color_sum(units: NDArray[Any], capacities: NDArray[Any]) -> Any:
    """Twice the least sum of the colors of this many units of work."""
    full = units // capacities
    return (full + 1) * (2 * units - full * capacities)
