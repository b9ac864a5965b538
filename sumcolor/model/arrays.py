"""The array types that every part shares."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Row = tuple[int, ...]


def ints(values: ArrayLike) -> Ints:
    """`values` as a contiguous int64 array, the one layout that kernels are compiled for."""
    return np.ascontiguousarray(values, dtype=np.int64)


def exact_ints(values: ArrayLike) -> Ints:
    """As `ints`, but an array of Python's own integers if any is beyond 64 bits."""
    try:
        return ints(values)
    except OverflowError:
        return np.array(values, dtype=object)


def offsets_of(sizes: ArrayLike) -> Ints:
    """Where consecutive blocks of these sizes start, then where the last one ends."""
    return np.concatenate([ints([0]), np.cumsum(ints(sizes))])


def block_positions(starts: Ints, sizes: Ints) -> Ints:
    """The ranges [start, start + size), one after another."""
    offsets = offsets_of(sizes)
    return ints(np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1]))


def exact_dot(left: Ints, right: Ints) -> int:
    """The dot product of non-negative arrays, without overflow."""
    if len(left) == 0:
        return 0
    if int(left.max()) * int(right.max()) * len(left) < 2**63:
        return int(left @ right)
    return sum(a * b for a, b in zip(left.tolist(), right.tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class Ragged:
    """A list of lists of integers: list `i` is `members[offsets[i]:offsets[i + 1]]`."""

    offsets: Ints
    members: Ints

    @classmethod
    def of(cls, lists: Iterable[Iterable[int]] = ()) -> Ragged:
        rows = [list(row) for row in lists]
        members = np.fromiter(chain.from_iterable(rows), dtype=np.int64)
        return cls(offsets_of([len(row) for row in rows]), members)

    @classmethod
    def of_rows(cls, matrix: Ints) -> Ragged:
        count, width = matrix.shape
        return cls(ints(np.arange(count + 1) * width), ints(matrix.ravel()))

    @classmethod
    def grouping(cls, keys: Ints, values: Ints, count: int) -> Ragged:
        """`count` lists; list `k` holds the values whose key is `k`, in their given order."""
        # NumPy sorts 16 bits by radix, several times as fast.
        order = np.argsort(keys.astype(np.uint16) if count <= 2**16 else keys, kind="stable")
        return cls(offsets_of(np.bincount(keys, minlength=count)), ints(values[order]))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int | np.integer) -> Ints:
        return self.members[self.offsets[index] : self.offsets[index + 1]]

    def __iter__(self) -> Iterator[list[int]]:
        if len(self.members) > 16 * len(self):  # long lists: convert one at a time, to save memory
            return (self[index].tolist() for index in range(len(self)))
        members = self.members.tolist()
        return (members[start:end] for start, end in pairwise(self.offsets.tolist()))

    def __add__(self, other: Ragged) -> Ragged:
        return Ragged(
            np.concatenate([self.offsets, other.offsets[1:] + self.offsets[-1]]),
            np.concatenate([self.members, other.members]),
        )

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    @cached_property
    def owners(self) -> Ints:
        """For each entry of `members`, the list that it is in."""
        return ints(np.repeat(np.arange(len(self)), self.sizes))

    def transposed(self, count: int) -> Ragged:
        """For each of the numbers below `count`, the lists that hold it."""
        return Ragged.grouping(self.members, self.owners, count)

    def sharing(self, count: int) -> Ragged:
        """For each of the numbers below `count`, the others that share a list with it, in order."""
        met = self.select(self.owners)
        pairs = np.sort(self.members[met.owners] * count + met.members)
        first, second = np.divmod(pairs[np.diff(pairs, prepend=-1) != 0], max(count, 1))
        return Ragged.grouping(first[first != second], second[first != second], count)

    def select(self, rows: ArrayLike) -> Ragged:
        """The lists with these indices."""
        chosen = ints(rows)
        sizes = self.sizes[chosen]
        return Ragged(offsets_of(sizes), self.members[block_positions(self.offsets[chosen], sizes)])

    def renamed(self, new_name: Ints) -> Ragged:
        """Every member `m` replaced by `new_name[m]`, or dropped where that is negative."""
        members = new_name[self.members]
        kept = members >= 0
        return Ragged(offsets_of(kept)[self.offsets], members[kept])

    def sums(self, values: Ints) -> Ints:
        """For each list, the sum of `values` over its members."""
        # Running totals may wrap around; their differences are still exact.
        return np.diff(offsets_of(values[self.members])[self.offsets])

    def maxima(self, values: Ints) -> Ints:
        """For each list, the largest of `values` over its members; 0 for an empty list."""
        result = np.zeros(len(self), dtype=np.int64)
        filled = self.sizes > 0
        result[filled] = np.maximum.reduceat(values[self.members], self.offsets[:-1][filled])
        return result
