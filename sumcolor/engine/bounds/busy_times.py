"""One machine with releases: Smith's rule with interruptions.

At every moment the most urgent released work runs. That minimizes the weighted sum of the mean
times at which the entries are worked on (M. X. Goemans, M. Queyranne, A. S. Schulz, M. Skutella
and Y. Wang, "Single machine scheduling with release dates", SIAM J. Discrete Math. 15, 2002).
"""

from __future__ import annotations

import heapq
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.bounds.weight_split_loads import Loads
from sumcolor.engine.core.kernel import kernel
from sumcolor.model.arrays import Ints


def doubled_delays(loads: Loads, sequence: Ints, number: type) -> NDArray[Any]:
    """For each entry, twice the sum over its units of work of their mean time after its release.

    Time is counted in units of work: `capacity` of them make a color. `sequence` lists the
    entries machine by machine, the most urgent first. The result is in the type `number`.
    """
    arrivals, runs = loads.releases * loads.capacities, np.empty((3, 2 * len(loads)), np.int64)
    ranks = np.empty_like(sequence)
    ranks[sequence] = np.arange(len(sequence))
    count = _run.for_steps(300 * len(loads))(
        loads.offsets, loads.by_release, arrivals, ranks, sequence, loads.sizes.copy(), runs
    )
    entries = runs[0, :count]
    starts: NDArray[Any] = (runs[1, :count] - arrivals[entries]).astype(number)
    lengths = runs[2, :count]
    delays: NDArray[Any] = np.zeros(len(loads), dtype=number)
    np.add.at(delays, entries, (2 * starts + lengths) * lengths)
    return delays


@kernel
def _run(
    offsets: Ints,
    by_release: Ints,
    arrivals: Ints,
    ranks: Ints,
    sequence: Ints,
    left: Ints,
    runs: Ints,
) -> int:
    """Fill `runs` with the entry, start and length of each stretch of work. Returns how many."""
    ready, count = [ranks[0]], 0
    ready.pop()
    for machine in range(len(offsets) - 1):
        coming, end, now = offsets[machine], offsets[machine + 1], 0
        while coming < end or ready:
            if not ready:
                now = max(now, arrivals[by_release[coming]])
            while coming < end and arrivals[by_release[coming]] <= now:
                heapq.heappush(ready, ranks[by_release[coming]])
                coming += 1
            entry = sequence[ready[0]]
            length = left[entry]
            if coming < end:
                length = min(length, arrivals[by_release[coming]] - now)
            runs[0, count], runs[1, count], runs[2, count] = entry, now, length
            count, now = count + 1, now + length
            left[entry] -= length
            if left[entry] == 0:
                heapq.heappop(ready)
    return count
