"""Which clusters to solve. Larger ones show more, and take more work with every pass."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sumcolor.engine.bounds.weight_split import Shares
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.machines import Machines

# The most states of a star, and the most members of a queue: from the dearest plan down.
_LIMITS = ((7_000, 12), (2_500, 11), (600, 10), (100, 8), (0, 6))
# A machine on which the weight split puts less than this, in terms, is left out.
_LEAST_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Cluster:
    """Some chains on one machine, up to the color `horizon`. It tells `sizes` states of each apart.

    A *star* follows each member's work, and has no `loads`. A *queue* only sees who has finished:
    their loads must fit into the colors so far.
    """

    machine: int
    members: Ints
    sizes: Ints
    horizon: int
    loads: Ints | None = None
    capacity: int = 1

    @cached_property
    def width(self) -> int:
        return int(math.prod(self.sizes.tolist()))

    @cached_property
    def earliest(self) -> Ints:
        """For each state, the color before which it cannot be."""
        if self.loads is None:
            return np.zeros(self.width, dtype=np.int64)
        finished = np.arange(self.width)[:, None] >> np.arange(len(self.loads)) & 1
        return ints(-(-(finished @ self.loads) // self.capacity))

    def work(self, lengths: Ints) -> float:
        """Of one pass."""
        count, states = len(self.members), int(lengths[self.members].sum())
        per_state = 6e-10 * (count + 1) * (1 if self.loads is None else 1.3)
        return 1e-5 + self.horizon * (2e-7 * count + 2.5e-8 * states + per_state * self.width)


def clusters_of_jobs(machines: Machines, lengths: Ints, ends: Ints, work: float) -> list[Cluster]:
    """For each machine a star, or a queue of its first jobs. `ends` are the jobs' horizons."""
    for most_states, most_members in _LIMITS:
        clusters = []
        for machine, (listed, capacity) in enumerate(machines):
            jobs = ints(listed)
            jobs = jobs[np.argsort(ends[jobs], kind="stable")]
            if capacity == 1 and math.prod(lengths[jobs[:20]].tolist()) <= most_states:
                clusters.append(Cluster(machine, jobs, lengths[jobs], int(ends[jobs[-1]])))
                continue
            jobs = jobs[:most_members]
            loads, horizon = lengths[jobs] - 1, int(ends[jobs[-1]])
            clusters.append(Cluster(machine, jobs, 0 * jobs + 2, horizon, loads, capacity))
        if sum(cluster.work(lengths) for cluster in clusters) <= work:
            return clusters
    loads = machines.jobs.sums(lengths)
    return _within(sorted(clusters, key=lambda cluster: -loads[cluster.machine]), lengths, work)


def clusters_of_terms(
    shares: Shares, weights: Ints, ends: Ints, tick: int, work: float
) -> list[Cluster]:
    """A queue for each machine that the weight split uses, with the terms that it uses first."""
    loads, lengths = shares.loads, 0 * weights + 2
    fractions = shares.weights / weights[loads.terms]
    totals = np.bincount(loads.rows, fractions, len(loads.machines))
    for _, most_members in ((0, 14), *_LIMITS):
        clusters = []
        for machine in np.argsort(-totals, kind="stable").tolist():
            entries = np.arange(*loads.offsets[machine : machine + 2])
            if len(entries) == 1 or totals[machine] >= _LEAST_SHARE:
                order = np.lexsort((ends[loads.terms[entries]], fractions[entries] < 0.02))
                entries = np.sort(entries[order[:most_members]])
                terms, capacity = loads.terms[entries], int(loads.machines.capacities[machine])
                horizon, sizes = int(ends[terms].max()), loads.sizes[entries]
                clusters.append(
                    Cluster(machine, terms, 0 * terms + 2, horizon, sizes, capacity * tick)
                )
        if sum(cluster.work(lengths) for cluster in clusters) <= work:
            break
    return _within(clusters, lengths, work)


def _within(clusters: list[Cluster], lengths: Ints, work: float) -> list[Cluster]:
    totals = np.cumsum([cluster.work(lengths) for cluster in clusters])
    return clusters[: np.searchsorted(totals, work, "right")]
