"""Checking a weight split: Smith's rule on each machine."""

from __future__ import annotations

import math
from collections.abc import Sequence

from sumcolor.certify.check.proof.facts import (
    Facts,
    ceiling,
    natural,
    paired,
    positive,
    within_room,
)
from sumcolor.model.proof import SplitRow, WeightSplit

# A weight in units of 1 / scale, and the jobs that it waits for.
Part = tuple[int, list[int]]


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
        unshared = zip(facts.unshared(shared, self.scale), facts.terms, strict=True)
        self.left_over = [(weight, jobs) for weight, jobs in unshared if weight]

    def bound(self, demands: Sequence[int]) -> int:
        least = _least_color_sum if self.facts.color_sum else _least_finish_sum
        total = sum(least(parts, capacity, demands) for parts, capacity in self.rows)
        for weight, jobs in self.left_over:
            longest = max((demands[job] for job in jobs), default=0)
            total += weight * (_lowest_colors(longest, 1) if self.facts.color_sum else longest)
        return ceiling(total, self.scale)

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


def _least_finish_sum(parts: list[Part], capacity: int, demands: Sequence[int]) -> int:
    """A lower bound on Σ weight × finish time. With capacity 1, Smith's optimum."""
    loaded = [
        (weight, load, len(jobs))
        for weight, jobs in parts
        if (load := sum(demands[job] for job in jobs))
    ]
    # Loads are below 2^64, so unequal ratios differ by more than 2^-128.
    loaded.sort(key=lambda part: (part[0] << 128) // part[1], reverse=True)
    total = before = 0
    for weight, load, job_count in loaded:
        # 2 × capacity × (the mean time of the work + half the least time that it takes).
        total += weight * (2 * before + load + (load * capacity if job_count == 1 else load))
        before += load
    # Finish times are whole, so the sum is a multiple of the weights' common divisor.
    unit = math.gcd(*(part[0] for part in loaded)) or 1
    return unit * ceiling(total, 2 * capacity * unit)


def _least_color_sum(parts: list[Part], capacity: int, demands: Sequence[int]) -> int:
    """The heaviest units of work on the lowest colors."""
    total = before = 0
    for weight, jobs in sorted(parts, reverse=True):
        after = before + sum(demands[job] for job in jobs)
        total += weight * (_lowest_colors(after, capacity) - _lowest_colors(before, capacity))
        before = after
    return total


def _lowest_colors(units: int, capacity: int) -> int:
    """The sum of the colors of this many units, `capacity` on each of 1, 2, 3, …"""
    full, rest = divmod(units, capacity)
    return capacity * full * (full + 1) // 2 + rest * (full + 1)
