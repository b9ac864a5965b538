"""Color sets as closed intervals, so that their size does not follow the demands."""

from __future__ import annotations

import operator
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
from numpy.typing import ArrayLike

from sumcolor.model.arrays import Ints, Ragged, ints, offsets_of

Interval = tuple[int, int]


class ColorSet(Set[int]):
    """The colors of one job: an immutable set of integers, stored as `intervals`.

    >>> ColorSet([4, 1, 2]).intervals
    ((1, 2), (4, 4))
    """

    __slots__ = ("intervals",)

    def __init__(self, colors: Iterable[int] = ()) -> None:
        runs: Iterable[Interval]
        if isinstance(colors, ColorSet):
            runs = colors.intervals
        elif isinstance(colors, range) and colors and colors.step == 1:
            runs = [(colors[0], colors[-1])]
        else:
            runs = ((color, color) for color in map(operator.index, colors))
        self.intervals: tuple[Interval, ...] = _merged(runs)

    @classmethod
    def from_intervals(cls, intervals: Iterable[Sequence[int]]) -> ColorSet:
        """The union of closed intervals `(low, high)`."""
        result = cls()
        result.intervals = _merged((low, high) for low, high in intervals if low <= high)
        return result

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(range(low, high + 1) for low, high in self.intervals)

    def __len__(self) -> int:
        return sum(high - low + 1 for low, high in self.intervals)

    def __contains__(self, color: object) -> bool:
        if not isinstance(color, int | np.integer):
            return False
        after = bisect_right(self.intervals, int(color), key=operator.itemgetter(0))
        return after > 0 and int(color) <= self.intervals[after - 1][1]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, ColorSet):
            return self.intervals == other.intervals
        return super().__eq__(other)

    def __repr__(self) -> str:
        return f"ColorSet.from_intervals({list(self.intervals)})"

    def __str__(self) -> str:
        return ", ".join(f"{a}" if a == b else f"{a}-{b}" for a, b in self.intervals)


def _merged(intervals: Iterable[Interval]) -> tuple[Interval, ...]:
    merged: list[Interval] = []
    for low, high in sorted(intervals):
        if merged and low <= merged[-1][1] + 1:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return tuple(merged)


@dataclass(frozen=True, eq=False)
class Coloring:
    """Every job's colors. Job `j` has `[lows[i], highs[i]]` for `offsets[j] <= i < offsets[j+1]`.

    A job's intervals are in increasing order, and do not touch.
    """

    offsets: Ints
    lows: Ints
    highs: Ints

    @classmethod
    def from_starts(cls, starts: ArrayLike, demands: ArrayLike = 1) -> Coloring:
        """One interval per job, from its first color."""
        lows = ints(starts)
        return cls(ints(np.arange(len(lows) + 1)), lows, lows + ints(demands) - 1)

    @classmethod
    def from_pieces(
        cls, count: int, jobs: ArrayLike, lows: ArrayLike, highs: ArrayLike
    ) -> Coloring:
        """`count` jobs from intervals in any order. Joins touching ones and drops empty ones."""
        job, low, high = ints(jobs), ints(lows), ints(highs)
        order = np.lexsort((low, job))
        order = order[low[order] <= high[order]]
        job, low, high = job[order], low[order], high[order]
        opens = np.ones(len(job) + 1, dtype=bool)
        opens[1:-1] = (job[1:] != job[:-1]) | (low[1:] != high[:-1] + 1)
        offsets = offsets_of(np.bincount(job[opens[:-1]], minlength=count))
        return cls(offsets, low[opens[:-1]], high[opens[1:]])

    @classmethod
    def from_intervals(cls, per_job: Iterable[Iterable[Sequence[int]]]) -> Coloring:
        rows = list(per_job)
        pieces = [(job, low, high) for job, row in enumerate(rows) for low, high in row]
        return cls.from_pieces(len(rows), *ints(pieces).reshape(-1, 3).T)

    @classmethod
    def from_colors(cls, per_job: Iterable[Iterable[int]]) -> Coloring:
        return cls.from_intervals([(color, color) for color in colors] for colors in per_job)

    @classmethod
    def joined(cls, count: int, parts: Iterable[tuple[Ints, Coloring]]) -> Coloring:
        """One coloring from parts `(jobs, coloring of problem.restricted_to(jobs))`."""
        pieces = [np.stack([jobs[part.owners], part.lows, part.highs]) for jobs, part in parts]
        return cls.from_pieces(count, *np.hstack([ints([[], [], []]), *pieces]))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, job: int) -> list[Interval]:
        span = slice(self.offsets[job], self.offsets[job + 1])
        return list(zip(self.lows[span].tolist(), self.highs[span].tolist(), strict=True))

    def __iter__(self) -> Iterator[list[Interval]]:
        intervals = list(zip(self.lows.tolist(), self.highs.tolist(), strict=True))
        return (intervals[start:end] for start, end in pairwise(self.offsets.tolist()))

    @cached_property
    def owners(self) -> Ints:
        """For each interval, its job."""
        return ints(np.repeat(np.arange(len(self)), np.diff(self.offsets)))

    @cached_property
    def start_times(self) -> Ints:
        """Each job's lowest color. Every job must have one."""
        return self.lows[self.offsets[:-1]]

    @cached_property
    def finish_times(self) -> Ints:
        """Each job's highest color. Every job must have one."""
        return self.highs[self.offsets[1:] - 1]

    @cached_property
    def sizes(self) -> Ints:
        """How many colors each job has."""
        return np.diff(offsets_of(self.highs - self.lows + 1)[self.offsets])

    def select(self, jobs: ArrayLike) -> Coloring:
        """The coloring in which job `i` has the colors of `jobs[i]`."""
        chosen = Ragged(self.offsets, ints(np.arange(len(self.lows)))).select(jobs)
        return Coloring(chosen.offsets, self.lows[chosen.members], self.highs[chosen.members])

    def lowest(self, counts: Ints) -> Coloring:
        """Each job's lowest `counts[j]` colors, or all if it has fewer."""
        lengths = self.highs - self.lows + 1
        below = offsets_of(lengths)  # may wrap around; its differences are still exact
        wanted = counts[self.owners] - (below[:-1] - below[self.offsets[self.owners]])
        highs = self.lows + np.minimum(lengths, wanted) - 1
        return Coloring.from_pieces(len(self), self.owners, self.lows, highs)

    def between(self, lows: ArrayLike, highs: ArrayLike) -> Coloring:
        """Each job's colors from `lows[j]` to `highs[j]`."""
        low, high = (np.broadcast_to(ends, len(self))[self.owners] for ends in (lows, highs))
        clipped = np.maximum(self.lows, low), np.minimum(self.highs, high)
        return Coloring.from_pieces(len(self), self.owners, *clipped)

    def starts(self, lengths: Ints) -> Coloring:
        """For each job, the colors at which a run of `lengths[j]` of its colors begins."""
        highs = self.highs - lengths[self.owners] + 1
        return Coloring.from_pieces(len(self), self.owners, self.lows, highs)

    def runs(self, lengths: Ints) -> Coloring:
        """The reverse of `starts`: the colors of the runs that begin at these colors."""
        highs = self.highs + lengths[self.owners] - 1
        return Coloring.from_pieces(len(self), self.owners, self.lows, highs)

    def stretched(self, factor: int) -> Coloring:
        """Every color replaced by a block of `factor` colors."""
        return Coloring(self.offsets, (self.lows - 1) * factor + 1, self.highs * factor)
