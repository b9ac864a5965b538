"""What the theorems promise about a target's shape, each with a test of the instance alone."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sumcolor.engine.structure.conflicts import bipartite_sides
from sumcolor.engine.structure.forest import rooted_forest
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.geometry import all_meet, conflicts_of
from sumcolor.model.problem import Problem


class Promise(NamedTuple):
    text: str
    holds: Callable[[Problem], bool]


def _degrees(problem: Problem) -> Ints:
    return problem.job_groups.sizes


def _is_tree(problem: Problem) -> bool:
    forest = rooted_forest(problem)
    return forest is not None and len(forest.roots) <= 1


def _is_path(problem: Problem) -> bool:
    return _is_tree(problem) and bool((_degrees(problem) <= 2).all())


def _is_perfect_matching(problem: Problem) -> bool:
    return len(problem.cliques) == 0 and bool((_degrees(problem) == 1).all())


def _is_bipartite(problem: Problem) -> bool:
    sides = bipartite_sides(problem.vertex_count, problem.edges)
    return len(problem.cliques) == 0 and sides is not None


def _is_interval_graph(problem: Problem) -> bool:
    """The conflicts are just those of the jobs' own intervals."""
    geometry = problem.geometry
    if geometry is None or geometry.kind != "interval" or not all_meet(geometry, problem.groups):
        return False
    pairs, cliques = conflicts_of(geometry)
    listed = set(map(frozenset, problem.groups))
    return all(frozenset(group) in listed for group in (*pairs.tolist(), *cliques))


def _is_partition(problem: Problem) -> bool:
    once_each = np.array_equal(np.sort(problem.bundles.members), np.arange(problem.job_count))
    return once_each and bool(problem.bundles.sizes.all())


def _is_independent_partition(problem: Problem) -> bool:
    if not _is_partition(problem):
        return False
    bundle_of = ints(problem.bundles.owners[np.argsort(problem.bundles.members)])
    return all(len(set(group)) == len(group) for group in problem.groups.renamed(bundle_of))


TREE = Promise("a tree", _is_tree)
PATH = Promise("a path", _is_path)
PERFECT_MATCHING = Promise("a perfect matching", _is_perfect_matching)
BIPARTITE = Promise("a bipartite graph", _is_bipartite)
INTERVAL_GRAPH = Promise("an interval graph", _is_interval_graph)
PARTITION = Promise("bundles that are a partition", _is_partition)
INDEPENDENT_PARTITION = Promise("an independent partition", _is_independent_partition)
UNIT_DEMANDS = Promise("demands of 1", lambda problem: problem.unit_demands)
SMALL_DEMANDS = Promise("demands of 1 or 2", lambda problem: bool((problem.demands <= 2).all()))
UNWEIGHTED = Promise("weights of 1", lambda problem: bool((problem.term_weights == 1).all()))
SMALL_WEIGHTS = Promise(
    "weights of 1 or 2", lambda problem: set(problem.term_weights.tolist()) <= {1, 2}
)
THREE_BUNDLES = Promise("three bundles", lambda problem: len(problem.bundles) == 3)
FOUR_BUNDLES = Promise("four bundles", lambda problem: len(problem.bundles) == 4)
