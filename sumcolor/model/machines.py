"""Machines: the sets of jobs with a limit per color, over a chosen family of cliques."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.problem import Problem

CLIQUE = -1


@dataclass(frozen=True, eq=False)
class Machines:
    """`bundles[m]` is the limited bundle that machine m stands for, or `CLIQUE`."""

    jobs: Ragged
    bundles: Ints
    capacities: Ints

    @classmethod
    def of(cls, problem: Problem, cliques: Ragged) -> Machines:
        """These cliques, then the limited bundles."""
        limited = problem.limited_bundles
        bundles = cls(problem.bundles.select(limited), limited, problem.concurrency[limited])
        return cls.of_cliques(cliques) + bundles

    @classmethod
    def of_cliques(cls, cliques: Ragged) -> Machines:
        ones = np.ones(len(cliques), dtype=np.int64)
        return cls(cliques, CLIQUE * ones, ones)

    @classmethod
    def of_single_jobs(cls, jobs: ArrayLike) -> Machines:
        return cls.of_cliques(Ragged.of_rows(ints(jobs).reshape(-1, 1)))

    def __len__(self) -> int:
        return len(self.jobs)

    def __iter__(self) -> Iterator[tuple[list[int], int]]:
        """Each machine's jobs and capacity."""
        return zip(self.jobs, self.capacities.tolist(), strict=True)

    def __add__(self, other: Machines) -> Machines:
        return Machines(
            self.jobs + other.jobs,
            np.concatenate([self.bundles, other.bundles]),
            np.concatenate([self.capacities, other.capacities]),
        )

    def select(self, rows: ArrayLike) -> Machines:
        chosen = ints(rows)
        return Machines(self.jobs.select(chosen), self.bundles[chosen], self.capacities[chosen])

    def binding(self) -> Machines:
        """Those with more jobs than capacity."""
        return self.select(np.flatnonzero(self.jobs.sizes > self.capacities))

    def name(self, machine: int) -> list[int] | int:
        """As a certificate states it: a clique's jobs, or a bundle's number."""
        bundle = int(self.bundles[machine])
        jobs: list[int] = self.jobs[machine].tolist()
        return jobs if bundle == CLIQUE else bundle
