"""The setting that the five algorithms share: one color per vertex, and weighted bundles.

With unit demands every objective is a sum over bundles (`Problem.terms`): without bundles and
under color-sum each job is its own, and the makespan is one bundle of all jobs. Bundles of
weight 0 cost nothing, so they count towards no condition.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from sumcolor.engine.core.budget import KERNEL_STEP, Budget
from sumcolor.engine.structure.forest import RootedForest, rooted_forest
from sumcolor.engine.structure.neighbors import rivals_of
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.problem import Problem

_PER_BATCH = 1e-4


def forest_of(problem: Problem) -> RootedForest:
    forest = rooted_forest(problem)
    assert forest is not None, "why_not_forest refuses other graphs"
    return forest


def paid_bundles(problem: Problem) -> Ints:
    """The terms of the objective that have a positive weight."""
    return ints(np.flatnonzero(problem.term_weights))


def larger_bundles(problem: Problem) -> Ints:
    """The paid bundles that are not singletons."""
    return ints(np.flatnonzero((problem.term_weights > 0) & (problem.terms.sizes > 1)))


def singleton_weights(problem: Problem) -> np.ndarray:
    """For each vertex, the total weight of the bundles that hold it alone, as Python integers."""
    terms, weights = problem.terms, np.zeros(problem.job_count, dtype=object)
    single = np.flatnonzero(terms.sizes == 1)
    np.add.at(
        weights, terms.members[terms.offsets[single]], problem.term_weights[single].astype(object)
    )
    return weights


def conflicts(problem: Problem) -> Ints:
    """Every pair of conflicting jobs, once. Only for problems whose cliques are small."""
    rivals = rivals_of(problem)
    return ints(np.column_stack([rivals.owners, rivals.members])[rivals.owners < rivals.members])


def batches(steps: Ints, most: int, budget: Budget) -> Iterator[tuple[int, int]]:
    """Consecutive ranges of items with about `most` steps each, which the budget pays for."""
    cuts = np.flatnonzero(np.diff(np.cumsum(steps) // most)) + 1
    for start, stop in pairwise([0, *cuts.tolist(), len(steps)]):
        budget.check(_PER_BATCH + KERNEL_STEP * int(steps[start:stop].sum()))
        yield start, stop
