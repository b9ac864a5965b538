"""Checking a weight split: Smith's rule on each machine."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence

from sumcolor.certify.check.proof.facts import (
    Facts,
    ceiling,
    natural,
    paired,
    positive,
    within_room,
)
from sumcolor.model.proof import SplitRow, WeightSplit

_END = 1 << 200

# A weight in units of 1 / scale, and the jobs that it waits for.
Part = tuple[int, list[int]]
# A part's weight, total demand, number of jobs, and the slots of its machine before its release.
Work = tuple[int, int, int, int]


def bound(facts: Facts, split: WeightSplit) -> int:
    checked = CheckedSplit(facts, split)
    alone = sum(weight * facts.least(term) for term, weight in checked.left_over)
    releases = [allowed[0][0] - 1 for allowed in facts.allowed]
    return ceiling(alone + checked.on_machines(facts.demands, releases), checked.scale)


class CheckedSplit:
    """A split whose machines and shares hold. It gives a bound for any demands."""

    def __init__(self, facts: Facts, split: WeightSplit) -> None:
        self.facts = facts
        self.scale = positive(split.scale, "the scale")
        shared = [0] * len(facts.terms)
        self.rows: list[tuple[list[Part], int]] = []
        entries = 0
        for row in split.rows:
            parts, capacity = self._checked(row, shared)
            entries = within_room(entries + sum(len(jobs) for _, jobs in parts))
            self.rows.append((parts, capacity))
        self.left_over = [pair for pair in enumerate(facts.unshared(shared, self.scale)) if pair[1]]
        self.steps = len(self.left_over) + 5 * entries

    def remainder(self, demands: Sequence[int]) -> int:
        """The bound for these demands, with no time windows."""
        total = self.on_machines(demands, ())
        for term, weight in self.left_over:
            longest = max(demands[job] for job in self.facts.terms[term])
            total += weight * (_lowest_colors(longest, 1) if self.facts.color_sum else longest)
        return ceiling(total, self.scale)

    def on_machines(self, demands: Sequence[int], releases: Sequence[int]) -> int:
        least = _least_color_sum if self.facts.color_sum else _least_finish_sum
        self.facts.spend(self.steps)
        total, timed = 0, any(releases)
        for parts, capacity in self.rows:
            work = [
                (weight, load, len(jobs), timed and capacity * min(releases[job] for job in jobs))
                for weight, jobs in parts
                if (load := sum(map(demands.__getitem__, jobs)))
            ]
            total += least(work, capacity)
        return total

    def _checked(self, row: SplitRow, shared: list[int]) -> tuple[list[Part], int]:
        jobs, capacity = self.facts.machine(row.machine)
        parts: list[Part] = []
        counted: set[int] = set()
        for listed, given in paired(row.terms, row.shares, "terms and shares"):
            term, share = natural(listed, "a term's number", len(shared)), natural(given, "a share")
            shared[term] += share
            held = (jobs & self.facts.terms[term]) - counted
            counted |= held
            if weight := share * self.facts.weights[term]:
                parts.append((weight, list(held)))
        return parts, capacity


def _least_finish_sum(work: list[Work], capacity: int) -> int:
    """A lower bound on Σ weight × finish time. With capacity 1 and no releases, Smith's optimum."""
    # Loads are below 2^64, so unequal ratios differ by more than 2^-128.
    work.sort(key=lambda part: (part[0] << 128) // part[1], reverse=True)
    squares = [0] * len(work)
    for index, start, end in _runs(work):
        squares[index] += end * end - start * start
    # 2 × capacity × (the mean time of the work + half the least time that it takes).
    total = sum(
        weight * square // load + weight * load * (capacity if job_count == 1 else 1)
        for square, (weight, load, job_count, _) in zip(squares, work, strict=True)
    )
    # Finish times are whole, so the sum is a multiple of the weights' common divisor.
    unit = math.gcd(*(part[0] for part in work)) or 1
    return unit * ceiling(total, 2 * capacity * unit)


def _least_color_sum(work: list[Work], capacity: int) -> int:
    """The heaviest units of work on the lowest colors."""
    work.sort(reverse=True)
    return sum(
        work[index][0] * (_lowest_colors(end, capacity) - _lowest_colors(start, capacity))
        for index, start, end in _runs(work)
    )


def _runs(work: list[Work]) -> Iterator[tuple[int, int, int]]:
    """The slots of each part, if every slot goes to the first part that is released."""
    now, left, ready = 0, [part[1] for part in work], list[int]()
    for release, arriving in [*sorted((part[3], i) for i, part in enumerate(work)), (_END, 0)]:
        while ready and now < release:
            end = min(now + left[index := ready[0]], release)
            yield index, now, end
            now, left[index] = end, left[index] - (end - now)
            if not left[index]:
                heapq.heappop(ready)
        now = release
        heapq.heappush(ready, arriving)


def _lowest_colors(units: int, capacity: int) -> int:
    """The sum of the colors of this many units, `capacity` on each of 1, 2, 3, …"""
    full, rest = divmod(units, capacity)
    return capacity * full * (full + 1) // 2 + rest * (full + 1)
