"""Rules that some optimal coloring obeys all at once. A coloring that does is *normal*.

In a normal coloring no job can move down, twins are in order, and for the makespan one clique
has the first colors if colors can be permuted. docs/methods/general.md has the arguments.
These rules cut off colorings, so proofs and exported models do not use them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.problem import Problem

# A hub's pairs of jobs are never listed beyond this.
_MOST_PAIRS = 1_000_000
_HORIZON_STEPS = 300_000


@dataclass(frozen=True)
class Rules:
    """Each job of a chain of `twins` ends before the next begins; so do the `pinned` jobs,
    from color 1 and without a gap. `rivals[j]` is job `j` and all that share a resource with
    it, or there are no lists because they would be too long.
    """

    rivals: Ragged
    twins: list[list[int]]
    pinned: list[int]

    @classmethod
    def of(cls, problem: Problem, cliques: Ragged) -> Rules:
        pinned: list[int] = []
        if problem.objective == "makespan" and permutable(problem) and len(cliques):
            pinned = cliques[int(cliques.sums(problem.demands).argmax())].tolist()
        rivals, twins = Ragged.of(), []
        if int((problem.resources.sizes**2).sum()) <= _MOST_PAIRS:
            rivals = _mates(problem.resources, problem.job_count)
            twins = _twin_chains(problem, set(pinned))
        return cls(rivals, twins, pinned)


def normal_horizons(problem: Problem, rules: Rules, last: Ints, poll: Callable[[], None]) -> Ints:
    """Tighten horizons that a normal coloring obeys: a rival blocks no color above its own."""
    demands, ends = problem.demands.tolist(), last.tolist()
    rivals = [[other for other in row if other != job] for job, row in enumerate(rules.rivals)]
    filled = 0
    for job in rules.pinned:
        ends[job] = filled = filled + demands[job]
    for _ in range(_HORIZON_STEPS // (len(rules.rivals.members) + 1) + 1):
        before = list(ends)
        for job in sorted(range(len(rivals)), key=ends.__getitem__):
            poll()
            gap, blocked = 0 if problem.preemptive else demands[job] - 1, 0
            for other in sorted(rivals[job], key=ends.__getitem__):
                blocked = min(blocked + demands[other] + gap, ends[other])
            ends[job] = min(ends[job], blocked + demands[job])
        for chain in rules.twins:
            for earlier, later in zip(chain[-2::-1], chain[::-1], strict=False):
                ends[earlier] = min(ends[earlier], ends[later] - demands[later])
        if ends == before:
            break
    return ints(ends)


def permutable(problem: Problem) -> bool:
    """Whether a coloring stays proper when its colors are permuted."""
    return problem.preemptive or problem.unit_demands


def pays_per_color(problem: Problem) -> bool:
    """Whether each job pays its weight for each of its colors, wherever the others lie."""
    return pays_per_job(problem) and (
        problem.unit_demands or (problem.objective == "color-sum" and problem.preemptive)
    )


def pays_per_job(problem: Problem) -> bool:
    if problem.objective == "finish":
        return not problem.has_bundles
    return problem.objective == "color-sum"


def _mates(sets: Ragged, count: int) -> Ragged:
    """For each job, itself and the jobs that share a set with it, in increasing order."""
    pairs = sets.select(sets.owners)
    keys = sets.members[pairs.owners] * count + pairs.members
    keys = np.unique(np.append(keys, np.arange(count) * (count + 1)))
    return Ragged.grouping(keys // count, keys % count, count)


def _twin_chains(problem: Problem, pinned: set[int]) -> list[list[int]]:
    """Twins conflict with each other and with the same jobs, and are in the same bundles."""
    count, demands = problem.job_count, problem.demands.tolist()
    weights = problem.weights.tolist() if pays_per_job(problem) else [0] * count
    bundles = problem.bundles
    if problem.objective != "finish":
        bundles = bundles.select(problem.limited_bundles)
    alike = defaultdict(list)
    rows = zip(_mates(problem.groups, count), bundles.transposed(count), strict=True)
    for job, (mates, held_by) in enumerate(rows):
        if job not in pinned:
            alike[tuple(mates), tuple(held_by), problem.preemptive or demands[job]].append(job)
    chains: list[list[int]] = []
    # Between a heavy long job and a light short one, either may have to finish first.
    shorter_first = problem.objective == "finish"
    for jobs in alike.values():
        jobs.sort(key=lambda job: (-weights[job], demands[job]))
        chains.append(jobs[:1])
        for job in jobs[1:]:
            if shorter_first and demands[job] < demands[chains[-1][-1]]:
                chains.append([])
            chains[-1].append(job)
    return [chain for chain in chains if len(chain) > 1]
