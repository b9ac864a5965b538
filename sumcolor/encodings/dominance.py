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

from sumcolor.encodings.horizons import tightened
from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.problem import Problem

# A hub's pairs of jobs are never listed beyond this.
_MOST_PAIRS = 1_000_000
_HORIZON_STEPS = 300_000


@dataclass(frozen=True)
class Rules:
    """Each job of a chain of `twins` ends before the next begins; so do the `pinned` jobs,
    from color 1 and without a gap. `neighbors[j]` are the jobs that share a resource
    with job `j`, or there are no lists because they would be too long.
    """

    neighbors: Ragged
    twins: list[list[int]]
    pinned: list[int]


def neighbor_lists(problem: Problem) -> Ragged:
    return problem.resources.sharing(problem.job_count) if _few_pairs(problem) else Ragged.of()


def pinned_clique(problem: Problem, cliques: Ragged) -> list[int]:
    """For a makespan whose colors can be permuted: the clique with the most demand."""
    jobs: list[int] = []
    if len(cliques):
        jobs = cliques[int(cliques.sums(problem.demands).argmax())].tolist()
    return jobs


def normal_horizons(problem: Problem, rules: Rules, last: Ints, poll: Callable[[], None]) -> Ints:
    """Tighten horizons that a normal coloring obeys."""
    ends, demands = last.copy(), problem.demands
    ends[rules.pinned] = np.cumsum(demands[rules.pinned])
    for _ in range(_HORIZON_STEPS // (len(rules.neighbors.members) + 1) + 1):
        before, ends = ends, tightened(problem, rules.neighbors, ends, poll)
        for chain in rules.twins:
            for earlier, later in zip(chain[-2::-1], chain[::-1], strict=False):
                ends[earlier] = min(ends[earlier], ends[later] - demands[later])
        # Twins that cannot all fit would leave one of them no color at all.
        ends = np.maximum(ends, problem.earliest.finish_times)
        if (ends == before).all():
            break
    return ends


def permutable(problem: Problem) -> bool:
    """Whether each job may take any set of its allowed colors, in any number of pieces."""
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


def _few_pairs(problem: Problem) -> bool:
    return int((problem.resources.sizes**2).sum()) <= _MOST_PAIRS


def twin_chains(problem: Problem, pinned: list[int]) -> list[list[int]]:
    """Twins conflict with each other and with the same jobs, and are alike in their bundles
    and their constraints.
    """
    if not _few_pairs(problem):
        return []
    count, demands, fixed = problem.job_count, problem.demands.tolist(), set(pinned)
    weights = problem.weights.tolist() if pays_per_job(problem) else [0] * count
    bundles = problem.bundles
    if problem.objective != "finish":
        bundles = bundles.select(problem.limited_bundles)
    alike, labels = defaultdict(list), problem.constraint_labels.tolist()
    rows = zip(problem.groups.sharing(count), bundles.transposed(count), strict=True)
    for job, (rivals, held_by) in enumerate(rows):
        if job not in fixed:
            length = problem.preemptive or demands[job]
            alike[frozenset([job, *rivals]), tuple(held_by), length, labels[job]].append(job)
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
