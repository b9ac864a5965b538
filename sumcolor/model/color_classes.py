"""Which jobs may share a color, over bit masks. The proof checker trusts this file."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

from sumcolor.model.problem import Problem
from sumcolor.model.proof import ProofError

MAX_JOBS = 5_000
MAX_STEPS = 30_000_000


def bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class ColorClasses:
    """Two exhaustive searches. Both raise `ProofError` once they total `MAX_STEPS` steps.

    `poll` is called now and then, and may raise to end a search early.
    """

    def __init__(self, problem: Problem, poll: Callable[[], None] = lambda: None) -> None:
        if problem.job_count > MAX_JOBS:
            raise ProofError(f"this kind of proof is for at most {MAX_JOBS:,} jobs")
        self.poll, self.steps = poll, 0
        # Each job is among its own conflicts and rivals. Rivals share any resource with it.
        self.conflicts = [1 << job for job in range(problem.job_count)]
        self.rivals = list(self.conflicts)
        self.limits: list[list[tuple[int, int]]] = [[] for _ in self.conflicts]
        for jobs, capacity in zip(problem.resources, problem.capacities.tolist(), strict=True):
            mask = sum(1 << job for job in jobs)
            for job in jobs:
                self.rivals[job] |= mask
                if capacity == 1:
                    self.conflicts[job] |= mask
                else:
                    self.limits[job].append((mask, capacity))
        demands = enumerate(problem.demands.tolist())
        self.eager = sum(1 << job for job, size in demands if problem.preemptive or size == 1)

    def next_classes(self, unfinished: int, running: int) -> Iterator[int]:
        """Each non-empty class of unfinished jobs that holds the running ones, and to which no
        eager job can be added. An eager job never gains by waiting. (Bron–Kerbosch, with a pivot.)
        """
        fitting = unfinished
        for job in bits(running):
            fitting &= ~self._blocked(running, job)
        stack = [(running, fitting, 0)]
        while stack:
            chosen, untried, tried = stack.pop()
            self._spend(1 + (untried | tried).bit_count())
            if waiting := (untried | tried) & self.eager:
                options = min((untried & self.rivals[j] for j in bits(waiting)), key=int.bit_count)
            else:
                options = untried
                if chosen:
                    yield chosen
            for job in bits(options):
                free = ~self._blocked(chosen | 1 << job, job)
                stack.append((chosen | 1 << job, untried & free, tried & free))
                untried, tried = untried ^ 1 << job, tried | 1 << job

    def total_surplus(self, prices: Sequence[int], rates: Sequence[int]) -> int:
        """Σ over the colors c of the heaviest independent set, by price − c × rate."""
        total, color = 0, 1
        known: dict[tuple[int, ...], int] = {}
        while True:
            self._spend(10 + len(prices))
            gains = [
                max(0, price - color * rate) for price, rate in zip(prices, rates, strict=True)
            ]
            if not (unit := math.gcd(*gains)):
                return total
            weights = tuple(gain // unit for gain in gains)
            if weights not in known:
                known = {weights: self._heaviest(weights)}
            total, color = total + unit * known[weights], color + 1

    def _heaviest(self, weights: Sequence[int]) -> int:
        """Branch and bound. An independent set takes at most one job from each clique."""
        jobs = sorted((job for job, w in enumerate(weights) if w), key=lambda job: -weights[job])
        self._spend(len(jobs) ** 2 // 4)
        weights = [weights[job] for job in jobs]
        conflicts = [
            sum(1 << i for i, other in enumerate(jobs) if self.conflicts[job] >> other & 1)
            for job in jobs
        ]
        best, stack = 0, [(sum(weights), 0, (1 << len(jobs)) - 1)]
        while stack:
            ceiling, weight, left = stack.pop()
            best = max(best, weight)
            if ceiling <= best:
                continue
            self._spend(1 + left.bit_count())
            ceiling, covered = weight, 0
            while clique := left ^ covered:
                ceiling += weights[(clique & -clique).bit_length() - 1]
                while clique:
                    lowest = clique & -clique
                    i = lowest.bit_length() - 1
                    if ceiling > best:
                        stack.append((ceiling, weight + weights[i], covered & ~conflicts[i]))
                    covered |= lowest
                    clique &= conflicts[i] ^ lowest
        return best

    def _blocked(self, chosen: int, job: int) -> int:
        """The jobs that cannot join `chosen` because of a resource of its member `job`."""
        blocked = self.conflicts[job]
        for mask, capacity in self.limits[job]:
            if (chosen & mask).bit_count() >= capacity:
                blocked |= mask
        return blocked

    def _spend(self, steps: int) -> None:
        if (self.steps + steps) >> 14 != self.steps >> 14:
            self.poll()
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise ProofError(f"checking would take more than {MAX_STEPS:,} search steps")
