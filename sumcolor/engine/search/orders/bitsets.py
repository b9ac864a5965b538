"""The lowest free colors in a bit set. Bit b of word w stands for color 62·w + b + 1."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.model.arrays import Ints

WORD = 62
_FULL = 2**WORD - 1
# The powers of two leave different remainders modulo 67, which names a word's lowest bit.
_EXPONENTS = np.zeros(67, dtype=np.int64)
_EXPONENTS[[2**exponent % 67 for exponent in range(WORD + 1)]] = np.arange(WORD + 1)


@lean_kernel
def lowest_colors(demand: int, blocked: Ints, taken: Ints) -> tuple[int, int, int]:
    """Write the lowest free colors to `taken`; return the first, the last and their sum."""
    first, last, total, word = 0, 0, 0, 0
    while demand:
        free, taken[word] = ~blocked[word] & _FULL, 0
        while free and demand:
            start, end = _lowest_run(free)
            length = min(demand, end - start)
            taken[word] |= (1 << length) - 1 << start
            free &= -1 << end
            demand -= length
            last = word * WORD + start + length
            first = first if first else last - length + 1
            total += length * (2 * last - length + 1) // 2
        word += 1
    return first, last, total


@lean_kernel
def lowest_gap(demand: int, blocked: Ints, taken: Ints) -> tuple[int, int, int]:
    """The same for consecutive colors."""
    gap_start = gap_end = word = 0
    while gap_end - gap_start < demand:
        free = ~blocked[word] & _FULL
        while free and gap_end - gap_start < demand:
            start, end = _lowest_run(free)
            if word * WORD + start != gap_end:
                gap_start = word * WORD + start
            gap_end = word * WORD + end
            free &= -1 << end
        word += 1
    last = gap_start + demand
    for word in range(gap_start // WORD, (last - 1) // WORD + 1):
        low, high = max(gap_start - word * WORD, 0), min(last - word * WORD, WORD)
        taken[word] = (1 << high) - (1 << low)
    return gap_start + 1, last, demand * (gap_start + 1 + last) // 2


@lean_kernel
def _lowest_run(bits: int) -> tuple[int, int]:
    """Where the lowest run of ones starts, and where it has ended."""
    lowest = bits & -bits
    return _EXPONENTS[lowest % 67], _EXPONENTS[((bits + lowest) & ~bits) % 67]
