"""`tree-vertex-sets`: preemptive sums on the vertices of a forest (Bonomo et al., Theorem 2).

A vertex's table (the paper's S_v) gives, for each set of colors that it may have, the least cost
of its subtree. That is the set's own cost plus, for each child, the cheapest disjoint entry.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.trees.effort import Effort
from sumcolor.engine.exact.trees.job_sum import job_sum, why_not_job_sum
from sumcolor.engine.exact.trees.set_tables import (
    SetTables,
    add_cheapest_disjoint,
    cheapest_avoiding,
    coloring_of_masks,
    set_counts,
    set_tables,
    why_too_many_colors,
)
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Ints
from sumcolor.model.problem import Problem


def why_not(problem: Problem) -> str | None:
    return (
        why_not_job_sum(problem, preemptive=True)
        or why_too_many_colors(job_sum(problem).horizons)
        or job_sum(problem).why_too_costly(job_sum(problem).horizons.max(initial=0))
        or _effort(problem).why_too_large()
    )


def estimate_seconds(problem: Problem) -> float:
    return _effort(problem).seconds


def solve(task: Task) -> None:
    summed, effort = job_sum(task.problem), _effort(task.problem)
    forest, tables = summed.forest, set_tables(summed, job_sum(task.problem).horizons)
    task.report.details["table_entries"] = len(tables.costs)
    for batch in effort.batches(forest.non_roots[::-1], task.budget):
        _fill_tables.for_steps(effort.total_steps)(batch, forest.parent, tables)
    chosen, optimum = np.zeros_like(summed.demands), 0
    for batch in effort.batches(forest.order, task.budget):
        optimum += _choose_sets.for_steps(effort.total_steps)(batch, forest.parent, tables, chosen)
    summed.settle(task, coloring_of_masks(chosen), optimum, "tree-vertex-sets")


@once_per_problem
def _effort(problem: Problem) -> Effort:
    summed = job_sum(problem)
    demands, child = summed.demands, summed.forest.non_roots
    parent = summed.forest.parent[child]
    counts = set_counts(job_sum(problem).horizons, demands)
    # About one scan of the child's table for each way to interleave its colors with the parent's.
    scans = np.minimum(counts[parent], set_counts(demands[child] + demands[parent], demands[child]))
    steps = 2 * counts
    steps[child] += scans * counts[child] + 2 * counts[parent] * demands[parent]
    return Effort(steps, 40 * counts.sum())


@kernel
def _fill_tables(upwards: Ints, parent: Ints, tables: SetTables) -> None:
    for child in upwards:
        costs = tables.costs[tables.offsets[child] : tables.offsets[child + 1]]
        masks = tables.masks[tables.first[child] :]
        add_cheapest_disjoint(tables, parent[child], masks, costs, child)


@kernel
def _choose_sets(downwards: Ints, parent: Ints, tables: SetTables, chosen: Ints) -> int:
    """Give each vertex its best set beside its parent's. Returns the cost of the roots' trees."""
    total = 0
    for vertex in downwards:
        costs = tables.costs[tables.offsets[vertex] : tables.offsets[vertex + 1]]
        masks = tables.masks[tables.first[vertex] :]
        is_root = parent[vertex] < 0
        best = cheapest_avoiding(masks, costs, 0 if is_root else chosen[parent[vertex]])
        chosen[vertex] = masks[best]
        if is_root:
            total += costs[best]
    return total
