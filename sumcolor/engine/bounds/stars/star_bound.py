"""The star bound on the edges of a forest, and whether a coloring meets it.

The stars around the vertices of one side of a tree share no edge, so their optima add up to a
lower bound (ℓ(A) in Marx, "Minimum sum multicoloring on the edges of trees", section 3). A
star is one machine, and its optimal schedules are those of Smith's rule: no gaps, urgent edges
first, ties in any order. So a coloring meets the bound ("is A-good") exactly when each edge
stays within the block of colors of its ties. That is a list coloring of the forest.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.bounds.stars.tree_lists import Lists, TreeLists
from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.forest import RootedForest, rooted_forest
from sumcolor.model.arrays import Ints, ints, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

SOURCE = "star bound"
_QUICK_STEPS = 3_000_000
_MOST_STEPS = 200_000_000


def solve(task: Task, quick: bool = False) -> None:
    """As a `quick` first try, the search is skipped where it is slow."""
    meet_star_bound(task, _QUICK_STEPS if quick else _MOST_STEPS)


def meet_star_bound(task: Task, most_steps: float = _MOST_STEPS, seconds: float = math.inf) -> None:
    """Raise the star bound, then offer a coloring that meets it, or raise it by one.

    Does nothing unless the jobs are the edges of a forest, and each pays for itself.
    """
    problem = task.problem
    if not _sums_over_edges(problem) or (forest := rooted_forest(problem)) is None:
        return
    urgency = _urgency(problem)
    centers, bound = _better_sides(problem, forest, urgency)
    task.incumbent.offer_bound(bound, SOURCE)
    beyond_threshold = task.goal.threshold is not None and bound > task.goal.threshold
    # An edge of weight 0 may go anywhere, so it has no list.
    if (
        beyond_threshold
        or task.goal_met
        or task.incumbent.bound > bound
        or not problem.weights.all()
    ):
        return
    tree_lists = TreeLists(forest, _blocks_of_ties(problem.demands, centers, urgency))
    if tree_lists.steps > most_steps:
        return
    task.report.details["distinct_subtrees"] = len(tree_lists.examples)
    if (starts := tree_lists.starts(task.budget.part(seconds))) is not None:
        task.incumbent.settle(Coloring.from_starts(starts, problem.demands), bound, SOURCE)
    elif not _ties_may_interleave(problem):
        task.incumbent.offer_bound(bound + 1, f"{SOURCE}, which cannot be met")


def _sums_over_edges(problem: Problem) -> bool:
    if problem.color != "edges" or problem.job_count == 0 or len(problem.limited_bundles):
        return False
    by_job = problem.objective == "finish" and not problem.has_bundles
    return by_job or problem.objective == "color-sum"


def _ties_may_interleave(problem: Problem) -> bool:
    """Whether an optimal star may interrupt an edge, so that intervals are not all there is."""
    return problem.objective == "color-sum" and problem.preemptive and not problem.unit_demands


def _urgency(problem: Problem) -> Ints:
    """Exact ranks for Smith's rule: by weight per color, which under color-sum is the weight."""
    weights, demands = problem.weights, problem.demands
    if problem.objective == "color-sum":
        return weights
    if int(weights.max()) * int(demands.max()) < 2**50:  # then floats keep all ratios apart
        ratios = weights / demands
    else:
        ratios = weights.astype(object) * 2**128 // demands.astype(object)
    return ints(np.unique(ratios, return_inverse=True)[1])


def _better_sides(problem: Problem, forest: RootedForest, urgency: Ints) -> tuple[Ints, int]:
    """Each edge's end on the side of its tree that gives the higher bound, and their total."""
    side, tree = np.zeros((2, problem.vertex_count), dtype=np.int64)
    _sides.for_steps(3 * problem.vertex_count)(forest.order, forest.parent, side, tree)
    first, second = problem.edges.T
    even, odd = np.where(side[first] == 0, (first, second), (second, first))
    totals = []
    for centers in even, odd:
        costs = _star_costs(problem, centers, urgency)
        totals.append(np.zeros(problem.vertex_count, dtype=costs.dtype))
        np.add.at(totals[-1], tree[centers], costs)
    use_odd = totals[1] > totals[0]
    return ints(np.where(use_odd[tree[first]], odd, even)), int(np.maximum(*totals).sum())


@kernel
def _sides(order: Ints, parent: Ints, side: Ints, tree: Ints) -> None:
    for vertex in order:
        if parent[vertex] < 0:
            tree[vertex] = vertex
        else:
            side[vertex], tree[vertex] = 1 - side[parent[vertex]], tree[parent[vertex]]


def _smith_schedule(demands: Ints, centers: Ints, urgency: Ints) -> tuple[Ints, Ints]:
    """The edges by star and urgency, and in that order their first colors."""
    order = ints(np.lexsort((-urgency, centers)))
    before = offsets_of(demands[order])[:-1]
    opens_star = np.diff(centers[order], prepend=-1) != 0
    return order, before - np.maximum.accumulate(before * opens_star) + 1


def _star_costs(problem: Problem, centers: Ints, urgency: Ints) -> NDArray[Any]:
    order, starts = _smith_schedule(problem.demands, centers, urgency)
    total = int(problem.demands.sum())
    exact = np.int64 if (int(problem.weights.max()) + 1) * total**2 < 2**62 else object
    first, demands = np.empty(len(order), dtype=exact), problem.demands.astype(exact)
    first[order] = starts
    last = first + demands - 1
    unweighted = (first + last) * demands // 2 if problem.objective == "color-sum" else last
    costs: NDArray[Any] = problem.weights.astype(exact) * unweighted
    return costs


def _blocks_of_ties(demands: Ints, centers: Ints, urgency: Ints) -> Lists:
    """Edges of one star and urgency fill a block, so they start at multiples of their gcd."""
    order, starts = _smith_schedule(demands, centers, urgency)
    opens = (np.diff(centers[order], prepend=-1) != 0) | (np.diff(urgency[order], prepend=-1) != 0)
    firsts, block = np.flatnonzero(opens), np.empty(len(order), dtype=np.int64)
    block[order] = np.cumsum(opens) - 1
    steps = np.gcd.reduceat(demands[order], firsts)[block]
    sizes = np.add.reduceat(demands[order], firsts)[block]
    return Lists(demands, starts[firsts][block], steps, (sizes - demands) // steps + 1)
