"""Splitting a problem into parts that no conflict, limit or paid bundle joins."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.presolve.steps import Split
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.problem import Problem

MOST_PARTS = 32


def split(problem: Problem) -> Split | None:
    parts = independent_parts(problem)
    return Split(parts) if len(parts) > 1 else None


def independent_parts(problem: Problem) -> list[Ints]:
    """The jobs of each component, smallest first.

    Many components are packed into at most `MOST_PARTS` parts, which can be split again:
    cutting out a part takes time in proportion to the whole.
    """
    labels = component_labels(problem)
    sizes = np.bincount(labels)
    by_size = np.argsort(sizes, kind="stable")
    part = np.empty(len(sizes), dtype=np.int64)
    if len(sizes) <= MOST_PARTS:
        part[by_size] = np.arange(len(sizes))
    else:
        part[by_size] = (np.cumsum(sizes[by_size]) - 1) * MOST_PARTS // problem.job_count
    parts = Ragged.grouping(part[labels], ints(np.arange(problem.job_count)), MOST_PARTS)
    return sorted((parts[index] for index in np.flatnonzero(parts.sizes).tolist()), key=len)


def component_labels(problem: Problem) -> Ints:
    """For each job, the number of its component."""
    ties = problem.resources
    if problem.objective == "finish" and problem.has_bundles:
        ties += problem.bundles.select(np.flatnonzero(problem.bundle_weights))
    firsts, others = ties.members[ties.offsets[ties.owners]], ties.members
    leader = ints(np.arange(problem.job_count))
    _unite.for_steps(2 * len(others))(firsts, others, leader)
    return ints(np.unique(leader, return_inverse=True)[1])


@kernel
def _unite(firsts: Ints, others: Ints, leader: Ints) -> None:
    for index in range(len(firsts)):
        one, other = firsts[index], others[index]
        while one != other:
            if leader[one] != one:
                leader[one] = leader[leader[one]]
                one = leader[one]
            elif leader[other] != other:
                leader[other] = leader[leader[other]]
                other = leader[other]
            else:
                leader[max(one, other)] = min(one, other)
                break
    for job in range(len(leader)):  # a leader is never above its job, so one pass flattens all
        leader[job] = leader[leader[job]]
