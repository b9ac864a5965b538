"""The least that one job pays for its colors, in time that does not follow their number."""

from __future__ import annotations

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Mapping
from itertools import accumulate, islice, pairwise

from sumcolor.certify.check.proof.facts import Facts

# The first and the last color of a stretch of allowed colors, and the toll on each.
Stretch = tuple[int, int, int]


def corners(
    facts: Facts, job: int, changes: Mapping[int, int], cuts: Collection[int] = ()
) -> Iterator[tuple[int, int]]:
    """Pairs of a highest color and the least toll with it, where the toll `changes` at colors.

    They are in increasing order, and include the first finish and each possible one of `cuts`.
    Between two, and after the last, the toll is linear or no lower than at the corner before.
    """
    stretches, demand = _stretches(facts, job, changes, cuts), facts.demands[job]
    if facts.problem.preemptive or demand == 1:
        return _interrupted(stretches, demand, facts.earliest(job))
    lows = [low for low, _, _ in stretches]
    before = [0, *accumulate((high - low + 1) * toll for low, high, toll in stretches)]

    def paid(first: int, last: int) -> int:
        start, end = bisect_right(lows, first) - 1, bisect_right(lows, last) - 1
        skipped = before[start] + (first - lows[start]) * stretches[start][2]
        return before[end] + (last + 1 - lows[end]) * stretches[end][2] - skipped

    ends = sorted({end for low, high, _ in stretches for end in (low, low + demand - 1, high)})
    return (
        (end, paid(end - demand + 1, end))
        for low, high in facts.allowed[job]
        for end in ends[bisect_left(ends, low + demand - 1) : bisect_right(ends, high)]
        if end >= facts.earliest(job)
    )


def cheapest_colors(facts: Facts, job: int, changes: Mapping[int, int], rate: int) -> int:
    """With preemption, where color c costs its toll + c × `rate`, and the rate is positive."""
    facts.spend(3 * facts.demands[job])
    costs: tuple[list[range], list[range]] = [], []
    for low, high, toll in _stretches(facts, job, changes, ()):
        rising = range(toll + rate * low, toll + rate * high + 1, rate)
        costs[low >= facts.earliest(job)].append(rising)
    late = iter(heapq.merge(*costs[True]))
    return next(late) + sum(islice(heapq.merge(late, *costs[False]), facts.demands[job] - 1))


def _stretches(
    facts: Facts, job: int, changes: Mapping[int, int], cuts: Collection[int]
) -> list[Stretch]:
    """One begins at each change, at each cut, and at the job's earliest finish."""
    borders = [color for low, high in facts.allowed[job] for color in (low, high + 1)]
    colors = sorted({*borders, *changes, *cuts, facts.earliest(job)})
    facts.spend(20 + 6 * len(colors))
    stretches, toll = [], 0
    for low, after in pairwise(colors):
        toll += changes.get(low, 0)
        if bisect_right(borders, low) % 2:
            stretches.append((low, after - 1, toll))
    return stretches


def _interrupted(stretches: list[Stretch], demand: int, floor: int) -> Iterator[tuple[int, int]]:
    """The job takes its highest color, and the cheapest demand − 1 before it."""
    dearest: list[list[int]] = []  # a heap of [−toll, count] of those earlier colors
    missing, paid = demand - 1, 0
    for low, high, toll in stretches:
        color = low + (count := min(missing, high - low + 1))
        missing, paid = missing - count, paid + count * toll
        while color <= high:
            if color >= floor:
                yield color, paid + toll
            if not dearest or -dearest[0][0] <= toll:
                break
            count = min(dearest[0][1], high - color or 1)
            color, paid = color + count, paid + count * (toll + dearest[0][0])
            dearest[0][1] -= count
            if not dearest[0][1]:
                heapq.heappop(dearest)
        if color > low:
            heapq.heappush(dearest, [-toll, color - low])
