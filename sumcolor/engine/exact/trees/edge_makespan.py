"""`tree-edge-makespan`: the fewest colors for the edges of a forest (Marx, Theorem 2.3).

The busiest vertex needs as many colors as its edges demand (the paper's C), and that is enough.
Put the colors on a circle. From the root down, the edges of each vertex take consecutive arcs,
beginning with the edge above it. An arc is one interval, or two if it passes the last color.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.trees.effort import STEPS_PER_VERTEX, seconds_for
from sumcolor.engine.exact.trees.job_sum import why_not_forest
from sumcolor.engine.structure.forest import RootedForest, rooted_forest
from sumcolor.model.arrays import Ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import SplitRow, WeightSplit


def why_not(problem: Problem) -> str | None:
    if reason := why_not_forest(problem):
        return reason
    # Bundles that each hold every job cost a multiple of the makespan.
    partial = problem.terms.sizes < problem.job_count
    if problem.term_weights[partial].any():
        return f"it minimises makespan, not {problem.objective}"
    if not problem.preemptive and (problem.demands != problem.demands[:1]).any():
        return "the instance is non-preemptive, and its demands are not all equal"
    return None


def estimate_seconds(problem: Problem) -> float:
    return seconds_for(STEPS_PER_VERTEX * problem.vertex_count)


def solve(task: Task) -> None:
    problem, forest = task.problem, rooted_forest(task.problem)
    assert forest is not None
    loads = problem.groups.sums(problem.demands)
    colors = int(loads.max(initial=0))
    task.budget.spend(estimate_seconds(problem))
    task.report.guarantee, task.report.details["colors"] = 1, colors
    optimum = colors * sum(problem.term_weights.tolist())
    busiest = problem.groups[loads.argmax()].tolist() if colors else []
    rows = [
        SplitRow(busiest, [term], [1]) for term in np.flatnonzero(problem.term_weights).tolist()
    ]
    coloring = circular_coloring(forest, problem.demands, colors)
    task.incumbent.settle(coloring, optimum, "tree-edge-makespan", WeightSplit(1, rows))


def circular_coloring(forest: RootedForest, demands: Ints, colors: int) -> Coloring:
    """Color the edges with `colors` colors, which no vertex's total demand may exceed."""
    waits, arc_ends = np.zeros_like(demands), np.zeros_like(forest.parent)
    lay_arcs = _lay_arcs.for_steps(5 * len(demands))
    lay_arcs(forest.non_roots, forest.parent, forest.parent_edge, demands, colors, arc_ends, waits)
    wrapped = np.flatnonzero(waits + demands > colors)
    return Coloring.from_pieces(
        len(demands),
        np.append(np.arange(len(demands)), wrapped),
        np.append(waits + 1, np.ones_like(wrapped)),
        np.append(np.minimum(waits + demands, colors), (waits + demands - colors)[wrapped]),
    )


@kernel
def _lay_arcs(
    downwards: Ints,
    parent: Ints,
    parent_edge: Ints,
    demands: Ints,
    colors: int,
    arc_ends: Ints,
    waits: Ints,
) -> None:
    for lower in downwards:
        edge, upper = parent_edge[lower], parent[lower]
        waits[edge] = arc_ends[upper]
        arc_ends[upper] = arc_ends[lower] = (waits[edge] + demands[edge]) % colors
