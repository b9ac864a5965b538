"""`tree-vertex-intervals`: non-preemptive sums on a forest's vertices (Bonomo et al., section 1).

A vertex's table gives, for each time at which it may finish, the least cost of its subtree.
A child ends before the vertex starts or starts after it ends, so the minima of the child's table
from the left and from the right answer for all of the vertex's times in one sweep.
A time window only takes entries out of a table.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sumcolor.encodings.horizons import block_starts
from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.trees.effort import MAX_BYTES, Effort
from sumcolor.engine.exact.trees.job_sum import IMPOSSIBLE, JobSum, job_sum, why_not_job_sum
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Ints, Ragged, block_positions, ints, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import WeightSplit

NAME = "tree-vertex-intervals"
BYTES_PER_TIME = 24
BYTES_PER_CHAIN = 80
SECONDS_PER_CHAIN = 5e-7
# A vertex ends some dozens of chains, so they are not worth counting for shorter horizons.
TYPICAL_CHAINS = 64


@dataclass(frozen=True, eq=False)
class _Plan:
    """`chains` counts the chains where those give the finish times, and is 0 otherwise."""

    horizons: Ints
    chains: int
    effort: Effort


def why_not(problem: Problem) -> str | None:
    return (
        why_not_job_sum(problem, preemptive=False)
        or _plan(problem).effort.why_too_large()
        or job_sum(problem).why_too_costly(_plan(problem).horizons.max(initial=0))
    )


def estimate_seconds(problem: Problem) -> float:
    return _plan(problem).effort.seconds + SECONDS_PER_CHAIN * _plan(problem).chains


def solve(task: Task) -> None:
    summed, plan = job_sum(task.problem), _plan(task.problem)
    forest, effort = summed.forest, plan.effort
    if len(misfits := task.problem.misfits):
        task.incumbent.refute(NAME, misfits[:1], WeightSplit(1, []))
        return
    times = (_chain_times if plan.chains else _all_times)(summed, plan.horizons)
    costs = np.repeat(summed.weights, times.sizes)
    costs *= times.members
    task.report.details["table_entries"] = len(costs)
    tables = forest.parent, summed.demands, times.offsets, times.members, costs
    for batch in effort.batches(forest.non_roots[::-1], task.budget):
        _fill_tables.for_steps(effort.total_steps)(batch, *tables)
    if len(costs) and np.minimum.reduceat(costs, times.offsets[:-1]).max() >= IMPOSSIBLE:
        task.incumbent.refute(NAME, certificate=summed.table() if task.goal.proof else None)
        return
    finish, optimum = np.zeros_like(summed.demands), 0
    for batch in effort.batches(forest.order, task.budget):
        optimum += _choose_times.for_steps(effort.total_steps)(batch, *tables, finish)
    coloring = Coloring.from_starts(finish - summed.demands + 1, summed.demands)
    summed.settle(task, coloring, optimum, NAME)


@once_per_problem
def _plan(problem: Problem) -> _Plan:
    summed = job_sum(problem)
    horizons = summed.horizons
    counts = block_starts(summed.divided, horizons).sizes.astype(float)
    chains, table_bytes = 0, BYTES_PER_TIME * counts.sum()
    most_chains = min(table_bytes, MAX_BYTES) / BYTES_PER_CHAIN
    if most_chains > TYPICAL_CHAINS * len(counts) and not problem.constraints:
        ends = [last for last, _ in _chains(summed, horizons, most_chains)]
        if len(ends[-1]) == 0:
            ending = np.bincount(np.concatenate(ends)).astype(float)
            chains = int(ending.sum())
            counts, table_bytes = ending, BYTES_PER_CHAIN * chains
    steps = 4 * counts + 2 * counts[summed.forest.parent] * (summed.forest.parent >= 0)
    return _Plan(horizons, chains, Effort(steps, table_bytes))


def _all_times(summed: JobSum, horizons: Ints) -> Ragged:
    starts = block_starts(summed.divided, horizons)
    first_ends = starts.lows + summed.demands[starts.owners] - 1
    ends = block_positions(first_ends, starts.highs - starts.lows + 1)
    return Ragged(offsets_of(starts.sizes), ends)


def _chain_times(summed: JobSum, horizons: Ints) -> Ragged:
    vertices, times = map(np.concatenate, zip(*_chains(summed, horizons), strict=True))
    by_time = np.argsort(times)
    return Ragged.grouping(vertices[by_time], times[by_time], len(horizons))


def _chains(summed: JobSum, horizons: Ints, most: float = np.inf) -> Iterator[tuple[Ints, Ints]]:
    """The last vertices and total demands of the paths within the horizons, by length.

    In a settled coloring a job starts at once or as a neighbour ends, so these totals include
    its finish time. The last batch is empty, unless more than `most` paths had to be tried.
    """
    child = summed.forest.non_roots
    parent = summed.forest.parent[child]
    neighbours = Ragged.grouping(np.append(child, parent), np.append(parent, child), len(horizons))
    last, times = ints(np.arange(len(horizons))), summed.demands
    previous = last
    yield last, times
    while len(last) and (most := most - neighbours.sizes[last].sum()) >= 0:
        onward = neighbours.select(last)
        times = times[onward.owners] + summed.demands[onward.members]
        kept = (onward.members != previous[onward.owners]) & (times <= horizons[onward.members])
        previous, last, times = last[onward.owners[kept]], onward.members[kept], times[kept]
        yield last, times


@kernel
def _fill_tables(
    upwards: Ints, parent: Ints, demands: Ints, offsets: Ints, times: Ints, costs: Ints
) -> None:
    for child in upwards:
        vertex, begin, end = parent[child], offsets[child], offsets[child + 1]
        cheapest_from = np.empty(end - begin + 1, np.int64)
        cheapest_from[end - begin] = IMPOSSIBLE
        for entry in range(end - 1, begin - 1, -1):
            cheapest_from[entry - begin] = min(costs[entry], cheapest_from[entry - begin + 1])
        cheapest_before, before, after = IMPOSSIBLE, begin, begin
        for entry in range(offsets[vertex], offsets[vertex + 1]):
            while before < end and times[before] <= times[entry] - demands[vertex]:
                cheapest_before = min(cheapest_before, costs[before])
                before += 1
            while after < end and times[after] - demands[child] < times[entry]:
                after += 1
            cheapest = min(cheapest_before, cheapest_from[after - begin])
            costs[entry] = min(costs[entry] + cheapest, IMPOSSIBLE)


@kernel
def _choose_times(
    downwards: Ints,
    parent: Ints,
    demands: Ints,
    offsets: Ints,
    times: Ints,
    costs: Ints,
    finish: Ints,
) -> int:
    """Give each vertex its best time beside its parent's. Returns the cost of the roots' trees."""
    total = 0
    for vertex in downwards:
        above, lowest = parent[vertex], IMPOSSIBLE
        for entry in range(offsets[vertex], offsets[vertex + 1]):
            clash = above >= 0 and -demands[above] < times[entry] - finish[above] < demands[vertex]
            if not clash and costs[entry] < lowest:
                finish[vertex], lowest = times[entry], costs[entry]
        if above < 0:
            total += lowest
    return total
