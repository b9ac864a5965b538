"""Random numbers inside kernels, from a counter that the caller seeds."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.memory import random_of
from sumcolor.model.arrays import Floats

_BITS = 2**62 - 1
# Quantiles of the exponential distribution. Metropolis accepts a rise below T times one of them.
NOISE_MASK = 4095
NOISE: Floats = -np.log((np.arange(NOISE_MASK + 1) + 0.5) / (NOISE_MASK + 1))


def new_counter(task: Task) -> int:
    return int(random_of(task).integers(2**61))


@lean_kernel
def random_bits(counter: int) -> int:
    """SplitMix cut to 62 bits, on which Python's products agree with those that wrap around."""
    bits = int(counter) * 0x1E3779B97F4A7C15 & _BITS
    bits = (bits ^ bits >> 29) * 0x3F58476D1CE4E5B9 & _BITS
    bits = (bits ^ bits >> 26) * 0x14D049BB133111EB & _BITS
    return bits ^ bits >> 30


@lean_kernel
def below(bits: int, count: int) -> int:
    """A number under `count`, from the high half of `random_bits`."""
    return ((bits >> 31) * count) >> 31
