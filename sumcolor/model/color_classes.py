"""Which jobs may share a color, over bit masks. The proof checker trusts this file."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from sumcolor.model.problem import Problem
from sumcolor.model.proof_rule import ProofLimitError

MAX_JOBS = 5_000


def bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def renumbered(mask: int, jobs: list[int]) -> int:
    return sum(1 << index for index, job in enumerate(jobs) if mask >> job & 1)


class ColorClasses:
    """Two exhaustive searches. `spend` is told their steps, and may raise to end one early."""

    def __init__(self, problem: Problem, spend: Callable[[int], None] = lambda _: None) -> None:
        if problem.job_count > MAX_JOBS:
            raise ProofLimitError(f"this kind of proof is for at most {MAX_JOBS:,} jobs")
        self._spend = spend
        self._last: tuple[Mapping[int, int], int] = {}, 0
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

    def heaviest(self, weights: Mapping[int, int]) -> int:
        """The greatest weight of a class, by branch and bound: it has one job of each clique."""
        if weights == self._last[0]:
            return self._last[1]
        jobs = sorted((job for job in weights if weights[job] > 0), key=lambda job: -weights[job])
        self._spend(10 + len(jobs) ** 2 // 2)
        values = [weights[job] for job in jobs]
        conflicts = [renumbered(self.conflicts[job], jobs) for job in jobs]
        limits = [[(renumbered(own, jobs), k) for own, k in self.limits[job]] for job in jobs]
        best, stack = 0, [(sum(values), 0, 0, (1 << len(jobs)) - 1)]
        while stack:
            ceiling, weight, chosen, left = stack.pop()
            best = max(best, weight)
            if ceiling <= best:
                continue
            self._spend(3 + 2 * left.bit_count())
            ceiling, covered = weight, 0
            while clique := left ^ covered:
                ceiling += values[(clique & -clique).bit_length() - 1]
                while clique:
                    lowest = clique & -clique
                    i = lowest.bit_length() - 1
                    if ceiling > best:
                        free = covered & ~(conflicts[i] | _full(limits[i], chosen | lowest))
                        stack.append((ceiling, weight + values[i], chosen | lowest, free))
                    covered |= lowest
                    clique &= conflicts[i] ^ lowest
        self._last = dict(weights), best
        return best

    def _blocked(self, chosen: int, job: int) -> int:
        """The jobs that cannot join `chosen` because of a resource of its member `job`."""
        return self.conflicts[job] | _full(self.limits[job], chosen)


def _full(limits: list[tuple[int, int]], chosen: int) -> int:
    blocked = 0
    for mask, capacity in limits:
        if (chosen & mask).bit_count() >= capacity:
            blocked |= mask
    return blocked
