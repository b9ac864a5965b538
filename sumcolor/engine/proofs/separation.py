"""Finding the machines that a fractional coloring overloads."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.core.budget import ARRAY_STEP, PYTHON_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.cliques import covering_cliques, neighbor_masks
from sumcolor.model.arrays import Ragged
from sumcolor.model.color_classes import bits
from sumcolor.model.machines import Machines
from sumcolor.model.proof import Machine

VIOLATION = 1e-4
# A new clique must be overloaded by this much to be worth a row.
NEW_VIOLATION = 0.02


class MachinePool:
    """The limited bundles, cliques that cover the conflicts, and cliques found on the way."""

    def __init__(self, task: Task) -> None:
        problem, self.budget = task.problem, task.budget
        machines = Machines.of(problem, covering_cliques(problem, task.budget))
        self.names: list[Machine] = [machines.name(index) for index in range(len(machines))]
        self.jobs = list(machines.jobs)
        self.capacities: list[int] = machines.capacities.tolist()
        self.neighbors = neighbor_masks(problem)

    def violated(self, usage: NDArray[np.float64]) -> list[tuple[int, int]]:
        """Overloaded pairs (machine, color). New cliques are sought only if no known one is."""
        if rows := self._known_violations(usage):
            return rows
        for color in range(usage.shape[1]):
            self.budget.check(10 * PYTHON_STEP * len(usage))
            for clique in self._heavy_cliques(usage[:, color].tolist()):
                if clique not in self.jobs:
                    self.names.append(clique)
                    self.jobs.append(clique)
                    self.capacities.append(1)
        return self._known_violations(usage)

    def crowding(self, undecided: NDArray[np.bool_]) -> NDArray[np.float64]:
        """For each job, 1 + the number of undecided jobs that it conflicts with."""
        mask = sum(1 << job for job in np.flatnonzero(undecided).tolist())
        return np.array([1.0 + (others & mask).bit_count() for others in self.neighbors])

    def _known_violations(self, usage: NDArray[np.float64]) -> list[tuple[int, int]]:
        """On each color, the worst violations that each bring in a job of their own."""
        from scipy.sparse import csr_array

        machines = Ragged.of(self.jobs)
        entries = np.ones(len(machines.members)), machines.members, machines.offsets
        loads = csr_array(entries, shape=(len(machines), len(usage))) @ usage
        self.budget.spend(
            5e-4 + len(machines.members) * (PYTHON_STEP + ARRAY_STEP * usage.shape[1])
        )
        excess = loads - np.array(self.capacities)[:, None]
        rows = []
        for color in np.flatnonzero((excess > VIOLATION).any(axis=0)).tolist():
            unseen = set(np.flatnonzero(usage[:, color] > 0).tolist())
            overloaded = np.flatnonzero(excess[:, color] > VIOLATION)
            for machine in overloaded[np.argsort(-excess[overloaded, color])].tolist():
                if not unseen.isdisjoint(self.jobs[machine]):
                    unseen.difference_update(self.jobs[machine])
                    rows.append((machine, color))
        return rows

    def _heavy_cliques(self, use: list[float]) -> list[list[int]]:
        """From each partly colored job, a clique grown by the heaviest jobs, then made maximal."""
        used = sorted((job for job, part in enumerate(use) if part > 1e-6), key=lambda j: -use[j])
        found, covered = [], 0
        for seed in used:
            if use[seed] > 1 - 1e-6 or covered >> seed & 1:
                continue
            clique, candidates = [seed], self.neighbors[seed]
            for job in used:
                if candidates >> job & 1:
                    clique.append(job)
                    candidates &= self.neighbors[job]
            if sum(use[job] for job in clique) < 1 + NEW_VIOLATION:
                continue
            covered |= sum(1 << job for job in clique)
            while candidates:
                job = max(
                    bits(candidates), key=lambda j: (self.neighbors[j] & candidates).bit_count()
                )
                clique.append(job)
                candidates &= self.neighbors[job]
            found.append(sorted(clique))
        return found
