"""`greedy`: first-fit in an order that suits the objective."""

from __future__ import annotations

import numpy as np

from sumcolor.engine import gate
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem


class _Colored:
    """Marks a task that has had its greedy coloring, so that no method computes it again."""


def solve(task: Task) -> None:
    gate.always("basic-bound", task)
    if task.findings.get(_Colored) is None:
        task.incumbent.offer(greedy_coloring(task.problem), "greedy")
        task.findings.keep(_Colored())


def greedy_coloring(problem: Problem) -> Coloring:
    return first_fit(problem, greedy_order(problem))


def greedy_order(problem: Problem) -> Ints:
    """Smith's rule on the terms for a sum; the most crowded jobs first for the makespan."""
    demands = problem.demands
    loads = problem.resources.sums(demands) // problem.capacities
    if problem.objective == "makespan":
        busiest = problem.job_resources.maxima(loads)
        return ints(np.lexsort((-demands, -problem.job_resources.sizes, -busiest)))
    neighbors = problem.job_resources.sums(problem.resources.sizes - 1)
    terms, weights = problem.terms, problem.term_weights
    if problem.objective == "color-sum":
        return ints(np.lexsort((neighbors, demands, -weights)))
    if not problem.has_bundles:
        return ints(np.lexsort((neighbors, -weights / (demands * (neighbors + 1.0) ** 0.5))))
    term_rank = np.argsort(np.argsort(-weights / bottlenecks(problem), kind="stable"))
    rank = np.full(problem.job_count, len(terms))
    np.minimum.at(rank, terms.members, term_rank[terms.owners])
    return ints(np.lexsort((-neighbors, -demands, rank)))


def bottlenecks(problem: Problem) -> Ints:
    """For each term, the most colors that it needs on any one job or resource."""
    terms, demands, count = problem.terms, problem.demands, max(len(problem.resources), 1)
    uses = problem.job_resources.select(terms.members)
    pairs, pair = np.unique(terms.owners[uses.owners] * count + uses.members, return_inverse=True)
    loads = np.bincount(pair, demands[terms.members[uses.owners]])
    needed = terms.maxima(demands)
    np.maximum.at(needed, pairs // count, ints(loads / problem.capacities[pairs % count]))
    return needed
