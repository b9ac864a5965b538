"""The one-machine problems behind the weight-split bound: each term's load on each machine."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sumcolor.model.arrays import Ints, Ragged, ints, offsets_of
from sumcolor.model.machines import Machines
from sumcolor.model.problem import Problem
from sumcolor.model.smith import work_before
from sumcolor.model.windows import NEVER

UNCOUNTED = -1
MAX_MEMBERSHIPS = 5_000_000


def machines_for_all(problem: Problem, cliques: Ragged) -> Machines:
    """The cliques of several jobs, the limited bundles, and each job that is in no clique."""
    cliques = cliques.select(np.flatnonzero(cliques.sizes > 1))
    free = np.flatnonzero(np.bincount(cliques.members, minlength=problem.job_count) == 0)
    return Machines.of(problem, cliques + Machines.of_single_jobs(free).jobs)


@dataclass(frozen=True)
class Loads:
    """One entry for each term that has work on a machine, machine by machine.

    `serial` marks the entries of a single job, which gets at most one unit of work per color.
    An entry's release is the first among its jobs.
    """

    machines: Machines
    rows: Ints
    terms: Ints
    sizes: Ints
    serial: NDArray[np.bool_]
    releases: Ints

    @classmethod
    def of(cls, problem: Problem, machines: Machines, counted_for: Ints, order: Ints) -> Loads:
        """`counted_for` gives a term to each of `machines.jobs.members`; rows follow `order`."""
        counted = np.flatnonzero(counted_for != UNCOUNTED)
        keys = machines.jobs.owners[counted] * len(order) + ranks_in(order)[counted_for[counted]]
        by_key = np.argsort(keys)
        keys, jobs = keys[by_key], machines.jobs.members[counted[by_key]]
        firsts = np.flatnonzero(np.diff(keys, prepend=-1))
        entries = Ragged(ints(np.append(firsts, len(keys))), jobs)
        rows, ranks = np.divmod(keys[firsts], max(1, len(order)))
        releases = NEVER - entries.maxima(NEVER - _releases(problem, machines))
        sizes = entries.sums(problem.demands)
        return cls(machines, rows, order[ranks], sizes, entries.sizes == 1, releases)

    @classmethod
    def of_jobs(cls, problem: Problem, machines: Machines) -> Loads:
        """Where every job is its own term."""
        rows, jobs = machines.jobs.owners, machines.jobs.members
        serial, releases = np.ones(len(jobs), dtype=bool), _releases(problem, machines)
        return cls(machines, rows, jobs, problem.demands[jobs], serial, releases[jobs])

    def __len__(self) -> int:
        return len(self.rows)

    def __add__(self, other: Loads) -> Loads:
        return Loads(
            self.machines + other.machines,
            np.concatenate([self.rows, other.rows + len(self.machines.jobs)]),
            np.concatenate([self.terms, other.terms]),
            np.concatenate([self.sizes, other.sizes]),
            np.concatenate([self.serial, other.serial]),
            np.concatenate([self.releases, other.releases]),
        )

    @cached_property
    def offsets(self) -> Ints:
        """Where each machine's entries start."""
        return offsets_of(np.bincount(self.rows, minlength=len(self.machines.jobs)))

    @cached_property
    def capacities(self) -> Ints:
        return self.machines.capacities[self.rows]

    @cached_property
    def timed(self) -> bool:
        return bool(self.releases.any())

    @cached_property
    def by_release(self) -> Ints:
        """The entries machine by machine, in the order in which they arrive."""
        return ints(np.lexsort((self.releases, self.rows)))

    @cached_property
    def alone(self) -> NDArray[np.bool_]:
        """The entries that have their machine to themselves."""
        return np.asarray(np.diff(self.offsets)[self.rows] == 1)

    def work_before(self, sequence: Ints) -> Ints:
        """The work ahead of each entry, when every machine runs its entries in this sequence."""
        return work_before(self.sizes, self.rows, sequence)


def _releases(problem: Problem, machines: Machines) -> Ints:
    """Lowered where needed, so that they still fit in 64 bits when counted in units of work."""
    return ints(np.minimum(problem.releases, NEVER // int(machines.capacities.max(initial=1))))


def ranks_in(order: Ints) -> Ints:
    ranks = np.empty(len(order), dtype=np.int64)
    ranks[order] = np.arange(len(order))
    return ranks


def paying_terms(problem: Problem) -> Ragged:
    """For each job, the terms of positive weight that hold it."""
    names = np.where(problem.term_weights > 0, np.arange(len(problem.terms)), -1)
    return problem.terms.transposed(problem.job_count).renamed(ints(names))


def first_terms(job_terms: Ragged, order: Ints) -> Ints:
    """For each job, its term that comes first in `order`, or `UNCOUNTED`."""
    first_ranks = len(order) - job_terms.maxima(len(order) - ranks_in(order))
    return ints(np.append(order, UNCOUNTED)[first_ranks])


def shared_loads(problem: Problem, machines: Machines, job_terms: Ragged, order: Ints) -> Loads:
    """Every machine, with each job counted toward the first of its terms in `order`."""
    counted_for = first_terms(job_terms, order)[machines.jobs.members]
    return Loads.of(problem, machines, counted_for, order)


def own_loads(problem: Problem, machines: Machines, job_terms: Ragged) -> Loads:
    """For each term, a private copy of the machine on which it takes longest alone.

    Shared machines can show less: overlapping terms lose jobs to each other there, and a
    load that does not fill its last color is not rounded up.
    """
    if job_terms.sizes[machines.jobs.members].sum() > MAX_MEMBERSHIPS:
        machines = Machines.of_single_jobs(np.arange(problem.job_count))
    held = job_terms.select(machines.jobs.members)
    keys = held.members * len(machines.jobs) + machines.jobs.owners[held.owners]
    pairs, pair_of = np.unique(keys, return_inverse=True)
    jobs = Ragged.grouping(pair_of, machines.jobs.members[held.owners], len(pairs))
    terms, rows = np.divmod(pairs, len(machines.jobs))
    starts = NEVER - jobs.maxima(NEVER - problem.releases)
    ends = starts + jobs.sums(problem.demands) / machines.capacities[rows]
    by_length = np.lexsort((ends, terms))
    longest = by_length[np.diff(terms[by_length], append=-1) != 0]
    rows, terms, jobs = rows[longest], terms[longest], jobs.select(longest)
    private = Machines(jobs, machines.bundles[rows], machines.capacities[rows])
    return Loads.of(problem, private, terms[jobs.owners], ints(np.arange(len(problem.terms))))
