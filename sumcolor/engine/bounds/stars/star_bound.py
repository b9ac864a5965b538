"""The star bound on the edges of a forest, and whether a coloring meets it.

The stars around the vertices of one side of a tree share no edge, so their optima add up to a
lower bound (ℓ(A) in Marx, "Minimum sum multicoloring on the edges of trees", section 3). A
star is one machine, and its optimal schedules are those of Smith's rule: no gaps, urgent edges
first, ties in any order. So a coloring meets the bound ("is A-good") exactly when each edge
stays within the block of colors of its ties. That is a list coloring of the forest.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumcolor.engine.bounds.stars.tree_lists import Lists, TreeLists
from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.forest import RootedForest, rooted_forest
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import SplitRow, WeightSplit
from sumcolor.model.smith import smith_order, urgencies, work_before

SOURCE = "star bound"
_QUICK_STEPS = 3_000_000
_MOST_STEPS = 200_000_000


def why_not(problem: Problem) -> str | None:
    if problem.objective == "finish" and problem.has_bundles:
        return "each edge must pay for itself"
    if problem.job_count == 0 or rooted_forest(problem) is None:
        return "the jobs must be the edges of a forest"
    return None


def solve(task: Task, quick: bool = False) -> None:
    """Offer the star bound, then a coloring that meets it, or the bound plus one.

    As a `quick` first try, the search is skipped where it is slow.
    """
    problem, forest = task.problem, rooted_forest(task.problem)
    assert forest is not None
    task.budget.spend(1e-3 + 200 * ARRAY_STEP * problem.job_count)
    urgency = _urgency(problem)
    centers, bound = _better_sides(problem, forest, urgency)
    task.incumbent.offer_bound(bound, SOURCE, _certificate(problem, centers))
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
    if tree_lists.steps > (_QUICK_STEPS if quick else _MOST_STEPS):
        return
    task.report.details["distinct_subtrees"] = len(tree_lists.examples)
    if (starts := tree_lists.starts(task.budget)) is not None:
        task.incumbent.settle(Coloring.from_starts(starts, problem.demands), bound, SOURCE)
    elif not _ties_may_interleave(problem):
        task.incumbent.offer_bound(bound + 1, f"{SOURCE}, which cannot be met")


def _certificate(problem: Problem, centers: Ints) -> WeightSplit:
    stars = Ragged.grouping(centers, ints(np.arange(len(centers))), problem.vertex_count)
    return WeightSplit(1, [SplitRow(jobs, jobs, [1] * len(jobs)) for jobs in stars if jobs])


def _ties_may_interleave(problem: Problem) -> bool:
    """Whether an optimal star may interrupt an edge, so that intervals are not all there is."""
    return problem.objective == "color-sum" and problem.can_pause


def _urgency(problem: Problem) -> Ints:
    """Exact ranks for Smith's rule: by weight per color, which under color-sum is the weight."""
    by_color = problem.objective == "color-sum"
    return urgencies(
        problem.weights, np.ones_like(problem.demands) if by_color else problem.demands
    )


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
    order = smith_order(urgency, np.ones_like(urgency), centers)
    return order, work_before(demands, centers, order)[order] + 1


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
