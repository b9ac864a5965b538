"""Random numbers inside kernels, from a counter that the caller seeds."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.model.arrays import Floats

# Quantiles of the exponential distribution. Metropolis accepts a rise below T times one of them.
NOISE_MASK = 4095
NOISE: Floats = -np.log((np.arange(NOISE_MASK + 1) + 0.5) / (NOISE_MASK + 1))


def new_counter(rng: np.random.Generator) -> int:
    return int(rng.integers(2**61))


@lean_kernel
def random_bits(counter: int) -> int:
    """62 random bits (SplitMix64). Only for compiled code, where products wrap around."""
    bits = np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(2))  # type: ignore[return-value]


@lean_kernel
def below(bits: int, count: int) -> int:
    """A number under `count`, from the high half of `random_bits`."""
    return ((bits >> 31) * count) >> 31
