"""The bounds for sum coloring of a graph with unit demands, from the cheapest to the dearest."""

from __future__ import annotations

import math
from contextlib import suppress
from itertools import islice

import numpy as np

from sumcolor.engine.bounds.class_branching import offer_branching_bound
from sumcolor.engine.bounds.clique_lp import clique_lp, relaxations
from sumcolor.engine.bounds.clique_partition import offer_partition_bound
from sumcolor.engine.bounds.column_generation import ColumnGeneration, fits_in_integers
from sumcolor.engine.bounds.independence import (
    capacity_bound,
    offer_independence_bound,
    offer_packing_bound,
)
from sumcolor.engine.bounds.set_search import SetSearch
from sumcolor.engine.bounds.weight_split import offer_split_bound
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.kernel import INTERPRETED_STEPS
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.greedy import greedy_coloring
from sumcolor.engine.structure.cliques import adjacency_matrix, covering_cliques
from sumcolor.engine.structure.independent_sets import STEPS_PER_SECOND, Bools
from sumcolor.model.arrays import Ints, Ragged
from sumcolor.model.problem import Problem

MOST_JOBS = 2_000
MOST_BRANCHING_JOBS = 110
MOST_CLIQUES = 30_000
PARTITION_ROUNDS = 2_000
# Up to this mean size of a class, diving in the LP rivals local search.
SMALL_CLASS = 6
# From this share of conflicting pairs on, independent sets are small enough to search.
DENSE = 0.25
# Where cliques show this share of the best cost, CP-SAT's clique model is the better tool.
NEARLY_TIGHT = 0.9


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


def offer_quick_bounds(task: Task) -> None:
    """A short search for a clique partition. Does nothing where the bounds do not apply."""
    if applies(task.problem) and not task.finished:
        budget = task.budget.part(0.3)
        rounds = max(1, min(20, INTERPRETED_STEPS // task.problem.job_count**2))
        cliques = covering_cliques(task.problem, budget)
        offer_partition_bound(task, adjacency_matrix(task.problem), cliques, rounds, budget)


def offer_graph_bounds(task: Task) -> None:
    """Each bound that promises progress, for a share of the time. Colorings are offered too."""
    problem = task.problem
    if not applies(problem) or task.finished:
        return
    if task.incumbent.coloring is None:
        task.incumbent.offer(greedy_coloring(problem), "greedy")
    adjacent, count = adjacency_matrix(problem), problem.job_count
    search, dense = SetSearch(task, adjacent), adjacent.mean() >= DENSE
    cliques = covering_cliques(problem, task.budget.part(0.5))
    rounds = PARTITION_ROUNDS if count**3 > INTERPRETED_STEPS else 20
    by_cliques, partition = offer_partition_bound(
        task, adjacent, cliques, rounds, task.budget.part(1)
    )
    largest = _largest_class(task, search, by_cliques, dense)
    if largest is not None and (by_size := _by_size(problem, largest)) >= by_cliques:
        # Two bounds that agree are likely the LP's too, so only the packing can add to them.
        if _packed(task, search, largest) or by_size > by_cliques:
            _raise_set_bounds(task, search, problem.weights * -(-count // largest), dense)
    elif largest is not None and dense:
        # Priced by the size of its clique, each job shows what the partition does.
        sizes = np.empty(count, dtype=np.int64)
        sizes[partition.members] = partition.sizes[partition.owners]
        _raise_set_bounds(task, search, problem.weights * sizes, dense)
    elif task.incumbent.bound < NEARLY_TIGHT * task.incumbent.known_cost:
        _raise_clique_bounds(task, search, adjacent, cliques)


def _share(task: Task, share: float, most_seconds: float = math.inf) -> Budget:
    """Part of the time left. It ends early once the run has met its goal."""
    return task.budget.share(share, most_seconds).until(lambda: task.goal_met)


def _by_size(problem: Problem, largest: int) -> int:
    weights = problem.weights
    return capacity_bound(weights, largest, problem.job_count, int(weights.sum()))


def _largest_class(task: Task, search: SetSearch, by_cliques: int, dense: bool) -> int | None:
    """The independence number, with its bound raised; None if it is too dear or of no use."""
    if not dense and _by_size(task.problem, max(map(len, search.best_classes()))) < by_cliques:
        return None
    search.sets.step_limit = STEPS_PER_SECOND * (10 if dense else 0.5)
    try:
        return offer_independence_bound(task, search, _share(task, 0.5))
    except OutOfTimeError:
        return None
    finally:
        search.sets.step_limit = math.inf


def _packed(task: Task, search: SetSearch, largest: int) -> bool:
    try:
        return offer_packing_bound(task, search, largest, _share(task, 0.4, 60))
    except OutOfTimeError:
        return False


def _raise_set_bounds(task: Task, search: SetSearch, prices: Ints, dense: bool) -> None:
    weights = task.problem.weights
    if not dense and len(weights) <= MOST_BRANCHING_JOBS and (weights == weights[0]).all():
        offer_branching_bound(task, search, _share(task, 0.25, 15))
    if task.finished:
        return
    generation = ColumnGeneration(task, search, prices)
    pricing = generation.raise_bound(_share(task, 0.6, 300))
    if len(weights) <= SMALL_CLASS * len(search.best_classes()):
        generation.dive(_share(task, 0.8, 120))
    if not task.finished:
        from sumcolor.engine.bounds.set_partition import offer_partitioning_bound

        with suppress(OutOfTimeError):
            offer_partitioning_bound(task, search, pricing, _share(task, 0.9, 600))


def _raise_clique_bounds(task: Task, search: SetSearch, adjacent: Bools, cover: Ragged) -> None:
    """For sparse graphs whose cliques overlap too much for a partition to tell."""
    import networkx as nx

    budget = _share(task, 0.3, 60)
    if budget.expired:
        return
    graph = nx.from_edgelist(np.argwhere(np.triu(adjacent)).tolist())
    maximal = Ragged.of(islice(nx.find_cliques(graph), MOST_CLIQUES))
    cliques = maximal if len(maximal) < MOST_CLIQUES else maximal + cover
    offer_split_bound(task, budget.work_left / 4, cliques=cliques)
    lp = clique_lp(task.problem, cover, len(search.best_classes()))
    for _ in relaxations(task, lp, adjacent, budget):
        pass
