"""`tree-edge-sets`: preemptive sums on the edges of a forest (Marx, Theorem 2.2).

An edge's table (the paper's S) gives, for each set of colors that it may have, the least cost
of the edge and all below it. At a vertex, a second program (the paper's P) adds the child edges
one by one, and keeps the least cost for each union of their sets.
"""

from __future__ import annotations

from typing import NamedTuple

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
from sumcolor.model.arrays import Ints, offsets_of
from sumcolor.model.problem import Problem

# The unions are looked up in an array with a place for every set of colors.
MAX_COLORS = 25


class _Unions(NamedTuple):
    """The unions reached at one vertex, with their costs and the set that each got last."""

    masks: Ints
    costs: Ints
    last: Ints
    place_of: Ints


def why_not(problem: Problem) -> str | None:
    return (
        why_not_job_sum(problem, preemptive=True)
        or why_too_many_colors(job_sum(problem).horizons, MAX_COLORS)
        or job_sum(problem).why_too_costly(MAX_COLORS)
        or _effort(problem).why_too_large()
    )


def estimate_seconds(problem: Problem) -> float:
    return _effort(problem).seconds


def solve(task: Task) -> None:
    summed, effort, horizons = (
        job_sum(task.problem),
        _effort(task.problem),
        job_sum(task.problem).horizons,
    )
    forest, tables = summed.forest, set_tables(summed, horizons)
    task.report.details["table_entries"] = len(tables.costs)
    unions = _Unions(*np.zeros((4, 1 << int(horizons.max(initial=0))), dtype=np.int64))
    below = forest.child_edges
    shared = forest.parent_edge, below.offsets, below.members, tables, unions
    for batch in effort.batches(forest.non_roots[::-1], task.budget):
        _fill_tables.for_steps(effort.total_steps)(batch, *shared)
    chosen, optimum = np.zeros_like(summed.demands), 0
    for batch in effort.batches(forest.order, task.budget):
        optimum += _choose_sets.for_steps(effort.total_steps)(batch, *shared, chosen)
    summed.settle(task, coloring_of_masks(chosen), optimum, "tree-edge-sets")


@once_per_problem
def _effort(problem: Problem) -> Effort:
    summed, horizons = job_sum(problem), job_sum(problem).horizons
    forest, below = summed.forest, summed.forest.child_edges
    counts, colors = set_counts(horizons, summed.demands), below.maxima(horizons)
    running = offsets_of(summed.demands[below.members])
    earlier_demand = running[:-1] - running[below.offsets[below.owners]]
    pairs = set_counts(colors[below.owners], earlier_demand) * counts[below.members]
    steps = np.bincount(below.owners, 2 * pairs, minlength=len(below)).astype(float)
    full_unions = set_counts(colors, below.sums(summed.demands))
    lower = forest.non_roots
    steps[lower] += (full_unions[lower] + 4) * counts[forest.parent_edge[lower]]
    return Effort(steps, 40 * counts.sum() + 32 * 2.0 ** horizons.max(initial=0))


@kernel
def _fill_tables(
    upwards: Ints, parent_edge: Ints, offsets: Ints, below: Ints, tables: SetTables, unions: _Unions
) -> None:
    for vertex in upwards:
        begin, end = _unite(below[offsets[vertex] : offsets[vertex + 1]], tables, unions)
        masks, costs = unions.masks[begin:end], unions.costs[begin:end]
        add_cheapest_disjoint(tables, parent_edge[vertex], masks, costs, vertex)


@kernel
def _choose_sets(
    downwards: Ints,
    parent_edge: Ints,
    offsets: Ints,
    below: Ints,
    tables: SetTables,
    unions: _Unions,
    chosen: Ints,
) -> int:
    """Color the child edges of each vertex. Returns the cost of the roots' trees."""
    total = 0
    for vertex in downwards:
        begin, end = _unite(below[offsets[vertex] : offsets[vertex + 1]], tables, unions)
        is_root = parent_edge[vertex] < 0
        taken = 0 if is_root else chosen[parent_edge[vertex]]
        place = begin + cheapest_avoiding(unions.masks[begin:end], unions.costs[begin:end], taken)
        if is_root:
            total += unions.costs[place]
        for slot in range(offsets[vertex + 1] - 1, offsets[vertex] - 1, -1):
            chosen[below[slot]] = unions.last[place]
            place = unions.place_of[unions.masks[place] ^ unions.last[place]]
    return total


@kernel
def _unite(edges: Ints, tables: SetTables, unions: _Unions) -> tuple[int, int]:
    """List the unions of disjoint sets for the first 0, 1, 2, … edges. Returns the last span."""
    masks, costs, last, place_of = unions
    begin, end = 0, 1
    for edge in edges:
        edge_masks = tables.masks[tables.first[edge] :]
        edge_costs = tables.costs[tables.offsets[edge] : tables.offsets[edge + 1]]
        top = end
        for earlier in range(begin, end):
            used, spent = masks[earlier], costs[earlier]
            for index in range(len(edge_costs)):
                added = edge_masks[index]
                if used & added:
                    continue
                union, cost = used | added, spent + edge_costs[index]
                place = place_of[union]
                # `place_of` is never cleared: a stale place is out of range or holds another set.
                if not (end <= place < top and masks[place] == union):
                    place_of[union], masks[top], costs[top], last[top] = top, union, cost, added
                    top += 1
                elif cost < costs[place]:
                    costs[place], last[place] = cost, added
        begin, end = end, top
    return begin, end
