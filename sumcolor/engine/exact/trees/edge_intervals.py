"""`tree-edge-intervals`: non-preemptive sums on the edges of a forest (Bonomo et al., Theorem 4).

An edge's table (the paper's S) gives, for each number of colors that it may wait, the least cost
of the edge and all below it. Some of its child edges come before it and the rest after it. So at
each vertex, every subset of the child edges is packed into every prefix and suffix of the colors.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.trees.effort import Effort
from sumcolor.engine.exact.trees.job_sum import IMPOSSIBLE, job_sum, why_not_job_sum
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Ints, block_positions, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem


class _Tables(NamedTuple):
    """If edge e waits for w colors, its subtree costs `costs[offsets[e] + w]`."""

    demands: Ints
    offsets: Ints
    costs: Ints


def why_not(problem: Problem) -> str | None:
    return (
        why_not_job_sum(problem, preemptive=False)
        or _effort(problem).why_too_large()
        or job_sum(problem).why_too_costly(job_sum(problem).horizons.max(initial=0))
    )


def estimate_seconds(problem: Problem) -> float:
    return _effort(problem).seconds


def solve(task: Task) -> None:
    summed, effort = job_sum(task.problem), _effort(task.problem)
    counts = job_sum(task.problem).horizons - summed.demands + 1
    costs = block_positions(summed.demands, counts)
    costs *= np.repeat(summed.weights, counts)
    task.report.details["table_entries"] = len(costs)
    forest, tables = summed.forest, _Tables(summed.demands, offsets_of(counts), costs)
    below = forest.child_edges
    shared = forest.parent_edge, below.offsets, below.members, _spans(task.problem), tables
    inner = forest.order[below.sizes[forest.order] > 0]
    for batch in effort.batches(inner[forest.parent[inner] >= 0][::-1], task.budget):
        _fill_tables.for_steps(effort.total_steps)(batch, *shared)
    waits, optimum = np.zeros_like(summed.demands), 0
    for batch in effort.batches(inner, task.budget):
        optimum += _choose_waits.for_steps(effort.total_steps)(batch, *shared, waits)
    summed.settle(
        task, Coloring.from_starts(waits + 1, summed.demands), optimum, "tree-edge-intervals"
    )


def _spans(problem: Problem) -> Ints:
    """For each vertex, the highest color that a child edge may need."""
    return job_sum(problem).forest.child_edges.maxima(job_sum(problem).horizons)


@once_per_problem
def _effort(problem: Problem) -> Effort:
    children = job_sum(problem).forest.child_edges.sizes
    # 2^100 is as far out of reach as any higher power, and is still a float.
    packings = (_spans(problem) + 1) * 2.0 ** np.minimum(children, 100)
    entries = job_sum(problem).horizons.sum(dtype=float)
    return Effort(3 * packings * (children + 1), 24 * entries + 32 * packings.max(initial=0))


@kernel
def _fill_tables(
    upwards: Ints, parent_edge: Ints, offsets: Ints, below: Ints, spans: Ints, tables: _Tables
) -> None:
    for vertex in upwards:
        edge, span = parent_edge[vertex], spans[vertex]
        children = below[offsets[vertex] : offsets[vertex + 1]]
        prefixes = _pack(children, span, tables, False, 0, 0)
        suffixes = _pack(children, span, tables, True, 0, 0)
        everyone = (1 << len(children)) - 1
        for wait in range(tables.offsets[edge + 1] - tables.offsets[edge]):
            before, after = min(wait, span), max(span - wait - tables.demands[edge], 0)
            lowest = IMPOSSIBLE
            for early in range(everyone + 1):
                lowest = min(lowest, prefixes[before, early] + suffixes[after, everyone ^ early])
            tables.costs[tables.offsets[edge] + wait] += lowest


@kernel
def _choose_waits(
    downwards: Ints,
    parent_edge: Ints,
    offsets: Ints,
    below: Ints,
    spans: Ints,
    tables: _Tables,
    waits: Ints,
) -> int:
    """Place the child edges of each vertex. Returns the cost of the roots' trees."""
    total = 0
    for vertex in downwards:
        edge, colors = parent_edge[vertex], spans[vertex]
        children = below[offsets[vertex] : offsets[vertex + 1]]
        busy_after = waits[edge] if edge >= 0 else 0
        busy_until = busy_after + tables.demands[edge] if edge >= 0 else 0
        packed = _pack(children, colors, tables, False, busy_after, busy_until)
        left = (1 << len(children)) - 1
        if edge < 0:
            total += packed[colors, left]
        while left:
            rest, room = left, colors - 1
            for index, child in enumerate(children):
                wait, others = colors - tables.demands[child], left & ~(1 << index)
                cost = _cost_at(tables, child, wait, busy_after, busy_until)
                fits = others != left and cost < IMPOSSIBLE
                if fits and packed[wait, others] + cost == packed[colors, left]:
                    waits[child], rest, room = wait, others, wait
                    break
            left, colors = rest, room
    return total


@kernel
def _pack(
    edges: Ints, span: int, tables: _Tables, from_end: bool, busy_after: int, busy_until: int
) -> Ints:
    """Entry [t, S]: the least cost of the subset S of `edges` in the first, or last, t colors."""
    subsets = 1 << len(edges)
    packed = np.empty((span + 1, subsets), np.int64)
    for subset in range(subsets):
        packed[0, subset] = IMPOSSIBLE if subset else 0
    for colors in range(1, span + 1):
        for subset in range(subsets):
            packed[colors, subset] = packed[colors - 1, subset]
        for index, edge in enumerate(edges):
            room = colors - tables.demands[edge]
            wait = span - colors if from_end else room
            cost = _cost_at(tables, edge, wait, busy_after, busy_until)
            if room < 0 or cost == IMPOSSIBLE:
                continue
            for subset in range(subsets):
                if subset >> index & 1:
                    with_edge = packed[room, subset ^ 1 << index] + cost
                    packed[colors, subset] = min(packed[colors, subset], with_edge)
    return packed


@kernel
def _cost_at(tables: _Tables, edge: int, wait: int, busy_after: int, busy_until: int) -> int:
    """The table's entry, or IMPOSSIBLE outside the horizon and on the busy colors."""
    entry: int = tables.offsets[edge] + wait
    if wait < 0 or entry >= tables.offsets[edge + 1]:
        return IMPOSSIBLE
    if busy_after - tables.demands[edge] < wait < busy_until:
        return IMPOSSIBLE
    return int(tables.costs[entry])
