"""The setting that the five algorithms share: one color per vertex, and weighted bundles.

With unit demands every objective is a sum over bundles (`Problem.terms`): without bundles and
under color-sum each job is its own, and the makespan is one bundle of all jobs. Bundles of
weight 0 cost nothing, so they count towards no condition.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.structure.forest import RootedForest, rooted_forest
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.problem import Problem


def why_not_sum_coloring(problem: Problem) -> str | None:
    if problem.color != "vertices":
        return "it colors vertices, and this instance colors edges"
    if not problem.unit_demands:
        return "it needs every demand to be 1"
    if len(problem.limited_bundles):
        return "it does not take a limit on concurrency"
    return None


def why_not_forest(problem: Problem) -> str | None:
    if reason := why_not_sum_coloring(problem):
        return reason
    return "the graph is not a forest" if rooted_forest(problem) is None else None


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
    pairs = ints([pair for clique in problem.cliques for pair in combinations(clique, 2)])
    if len(pairs) == 0:
        return problem.edges
    return Problem.of(problem.vertex_count, np.vstack([problem.edges, pairs])).edges


def batches(work: Ints, most: int, budget: Budget) -> Iterator[tuple[int, int]]:
    """Consecutive ranges of items with about `most` work each, checking the budget between."""
    cuts = np.flatnonzero(np.diff(np.cumsum(work) // most)) + 1
    for start, stop in pairwise([0, *cuts.tolist(), len(work)]):
        budget.check()
        yield start, stop
