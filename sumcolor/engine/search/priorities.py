"""Priority rules: orders of the jobs that need no search."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from sumcolor.model.arrays import Floats, Ints, ints
from sumcolor.model.problem import Problem


def greedy_order(problem: Problem) -> Ints:
    """Smith's rule on the terms for a sum; the most crowded jobs first for the makespan."""
    demands = problem.demands
    if problem.objective == "makespan":
        loads = problem.resources.sums(demands) // problem.capacities
        busiest = problem.job_resources.maxima(loads)
        return ints(np.lexsort((-demands, -problem.job_resources.sizes, -busiest)))
    neighbors = problem.job_resources.sums(problem.resources.sizes - 1)
    terms, weights = problem.terms, rough_weights(problem)
    if problem.objective == "color-sum":
        return ints(np.lexsort((neighbors, demands, -weights)))
    if not problem.has_bundles:
        return ints(np.lexsort((neighbors, -weights / (demands * (neighbors + 1.0) ** 0.5))))
    term_rank = np.argsort(np.argsort(-weights / bottlenecks(problem), kind="stable"))
    rank = np.full(problem.job_count, len(terms))
    np.minimum.at(rank, terms.members, term_rank[terms.owners])
    return ints(np.lexsort((-neighbors, -demands, rank)))


def window_orders(problem: Problem, order: Ints) -> Iterator[Ints]:
    """Orders by the time windows, with ties as in `order`: the more careful ones last."""
    keys = [problem.releases + problem.demands]
    if problem.constraints.keys() - {"release"}:
        keys += [problem.deadlines, problem.deadlines - problem.demands]
    if "allowed" in problem.constraints:
        keys.append(problem.allowed.sizes - problem.demands)
    return (order[np.argsort(key[order], kind="stable")] for key in keys)


def rough_weights(problem: Problem) -> Floats:
    """The terms' weights in proportion, as floats: for choosing, never for a cost."""
    weights = problem.term_weights
    return np.asarray(weights / weights.max() if weights.dtype == object else weights, dtype=float)


def bottlenecks(problem: Problem) -> Ints:
    """For each term, the most colors that it needs on any one job or resource."""
    terms, demands, count = problem.terms, problem.demands, max(len(problem.resources), 1)
    uses = problem.job_resources.select(terms.members)
    pairs, pair = np.unique(terms.owners[uses.owners] * count + uses.members, return_inverse=True)
    loads = np.bincount(pair, demands[terms.members[uses.owners]])
    needed = terms.maxima(demands)
    np.maximum.at(needed, pairs // count, ints(loads / problem.capacities[pairs % count]))
    return needed
