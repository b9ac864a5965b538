"""The bounds for sum coloring of a graph with unit demands, from the cheapest to the dearest."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from sumcolor.engine.bounds.clique_partition import raise_partition_bound
from sumcolor.engine.bounds.column_generation import fits_in_integers
from sumcolor.engine.bounds.independence import raise_independence_bound, raise_packing_bound
from sumcolor.engine.bounds.set_search import SetSearch
from sumcolor.engine.run import OutOfTimeError, Run
from sumcolor.engine.search.greedy import greedy_coloring
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.engine.structure.independent_sets import Bools
from sumcolor.model.problem import Problem

MOST_JOBS = 2_000


def applies(problem: Problem) -> bool:
    """Unit demands on vertices, each job paying its own color, and a graph of moderate size."""
    return (
        problem.color == "vertices"
        and problem.objective != "makespan"
        and not problem.has_bundles
        and problem.unit_demands
        and 0 < problem.job_count <= MOST_JOBS
        and bool(problem.weights.any())
        and fits_in_integers(problem.weights)
    )


def raise_quick_bounds(run: Run) -> None:
    """The bounds that take under a second. Does nothing where they do not apply."""
    if applies(run.problem) and not run.finished:
        budget = run.budget.part(0.5)
        cliques = covering_cliques(run.problem, budget)
        raise_partition_bound(run, _adjacency(run.problem), cliques, budget)


def raise_graph_bounds(run: Run) -> None:
    """All the bounds, for as long as they promise progress."""
    if not applies(run.problem) or run.finished:
        return
    raise_quick_bounds(run)
    if run.coloring is None:
        run.offer(greedy_coloring(run.problem), "greedy")
    search = SetSearch(run, _adjacency(run.problem))
    with suppress(OutOfTimeError):
        largest = raise_independence_bound(run, search, run.budget.part(3))
        raise_packing_bound(run, search, largest, run.budget.part(3))


def _adjacency(problem: Problem) -> Bools:
    adjacent = np.zeros((problem.job_count,) * 2, dtype=bool)
    adjacent[problem.edges[:, 0], problem.edges[:, 1]] = True
    for clique in problem.cliques:
        adjacent[np.ix_(clique, clique)] = True
    np.fill_diagonal(adjacent, False)
    return adjacent | adjacent.T
