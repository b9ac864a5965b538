"""Refuting by counting: jobs that share a resource need more colors than it has for them.

This is Hall's condition. For one resource and preemptive jobs it is also sufficient.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sumcolor.engine.core.budget import ARRAY_STEP, PYTHON_STEP, Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.arrays import Ints, block_positions, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.machines import CLIQUE, Machines
from sumcolor.model.problem import Problem
from sumcolor.model.proof import ColorPrices, Part, Parts, PriceRow, WeightSplit
from sumcolor.model.windows import NEVER

# Pairs of a job and a stretch of time. A larger network takes too long to build.
_MOST_ARCS = 500_000
_WORK_PER_FLOW, _WORK_PER_ARC = 3e-4, 3e-7


class Overload(NamedTuple):
    """At most `capacity` of these jobs may share a color, which leaves them only `room`."""

    jobs: Ints
    capacity: int
    demand: int
    room: int
    certificate: ColorPrices


def solve(task: Task) -> None:
    problem = task.problem
    if len(problem.misfits):
        task.incumbent.refute("overload", problem.misfits[:1], WeightSplit(1, []))
    elif task.incumbent.coloring is None and len(jobs := bounded_jobs(problem)):
        found = overload(problem.restricted_to(jobs), task.budget)
        if found is not None:
            certificate = Parts([Part(jobs.tolist(), found.certificate)])
            task.incumbent.refute("overload", jobs[found.jobs], certificate)


def bounded_jobs(problem: Problem) -> Ints:
    """The jobs whose windows end. The others can wait until these are done, so they always fit."""
    return ints(np.flatnonzero(problem.deadlines < NEVER))


def overload(problem: Problem, budget: Budget) -> Overload | None:
    """An overload, counted anew from its jobs; None if none was found."""
    machines = _crowded_machines(problem, budget)
    for machine, jobs in _suspects(problem, machines, budget):
        capacity, demand = int(machines.capacities[machine]), int(problem.demands[jobs].sum())
        stretches = _stretches(problem.allowed.select(jobs))
        room = sum(length * min(windows, capacity) for _, length, windows in stretches)
        if demand > room:
            # The jobs cannot keep out of the colors that more of them want than may have.
            wanted = [(first, length) for first, length, count in stretches if count > capacity]
            name = jobs.tolist() if machines.bundles[machine] == CLIQUE else machines.name(machine)
            row = PriceRow(name, [c for c, _ in wanted], [1] * len(wanted), [n for _, n in wanted])
            return Overload(np.sort(jobs), capacity, demand, room, ColorPrices(0, [row]))
    return None


def _crowded_machines(problem: Problem, budget: Budget) -> Machines:
    cliques = problem.groups
    if problem.color == "vertices" and len(problem.edges):
        cliques = problem.cliques + covering_cliques(problem, budget)
    machines = Machines.of(problem, cliques)
    budget.spend(20 * ARRAY_STEP * len(machines.jobs.members))
    # Where each window alone could hold all the work, nothing is short.
    shortest = -machines.jobs.maxima(-problem.allowed.sizes)
    return machines.select(np.flatnonzero(machines.jobs.sums(problem.demands) > shortest))


def _suspects(problem: Problem, machines: Machines, budget: Budget) -> Iterator[tuple[int, Ints]]:
    """The quick test on every machine, then the exact one where windows have gaps."""
    capacities, pieces = machines.capacities.tolist(), np.diff(problem.allowed.offsets)
    for machine, capacity in enumerate(capacities):
        budget.check(PYTHON_STEP * (50 + 5 * len(members := machines.jobs[machine])))
        if (jobs := _late_jobs(problem, members, capacity)) is not None:
            yield machine, jobs
    for machine, capacity in enumerate(capacities):
        if capacity > 1 or pieces[machines.jobs[machine]].max() > 1:
            yield machine, _hall_set(problem, machines.jobs[machine], capacity, budget)


def _late_jobs(problem: Problem, members: Ints, capacity: int) -> Ints | None:
    """Jobs that are released after one time and due by another, with too much work between."""
    releases, deadlines = problem.releases[members], problem.deadlines[members]
    rows = zip(
        releases.tolist(), deadlines.tolist(), problem.demands[members].tolist(), strict=True
    )
    if (missed := _missed_deadline(sorted(rows), capacity)) is None:
        return None
    due = members[deadlines <= missed]
    due = due[np.argsort(-problem.releases[due], kind="stable")]
    room = (missed - problem.releases[due]).astype(object) * capacity
    count = int(np.argmax(np.cumsum(problem.demands[due]) > room)) + 1
    # The longest of them alone may already be too much.
    longest = due[:count][np.argsort(-problem.demands[due[:count]], kind="stable")]
    return longest[: int(np.argmax(np.cumsum(problem.demands[longest]) > room[count - 1])) + 1]


def _missed_deadline(jobs: list[tuple[int, int, int]], speed: int) -> int | None:
    """Run the earliest deadline first, with preemption, on one machine of this speed."""
    waiting: list[list[int]] = []
    now = 0
    for release, deadline, demand in [*jobs, (2 * NEVER, 0, 0)]:
        while waiting and now < speed * release:
            worked = min(waiting[0][1], speed * release - now)
            now, waiting[0][1] = now + worked, waiting[0][1] - worked
            if now + waiting[0][1] > speed * waiting[0][0]:
                return waiting[0][0]
            if waiting[0][1] == 0:
                heapq.heappop(waiting)
        now = speed * release
        heapq.heappush(waiting, [deadline, demand])
    return None


def _hall_set(problem: Problem, members: Ints, capacity: int, budget: Budget) -> Ints:
    """The jobs on the source's side of a minimum cut between jobs and stretches of time."""
    allowed, demands = problem.allowed.select(members), problem.demands[members]
    times = np.unique(np.concatenate([allowed.lows - 1, allowed.highs]))
    first = np.searchsorted(times, allowed.lows - 1)
    spans = np.searchsorted(times, allowed.highs) - first
    if spans.sum() > _MOST_ARCS:
        return members[:0]
    from ortools.graph.python.max_flow import SimpleMaxFlow  # type: ignore[import-untyped]

    budget.check(_WORK_PER_FLOW + _WORK_PER_ARC * int(spans.sum()))
    count, total = len(members), int(demands.sum())
    lengths, stretches = np.minimum(np.diff(times), total), block_positions(first, spans)
    source, sink, flow = count + len(lengths), count + len(lengths) + 1, SimpleMaxFlow()
    room = ints(np.minimum(lengths.astype(object) * capacity, total))
    for tails, heads, limits in (
        (np.full(count, source), np.arange(count), demands),
        (np.repeat(allowed.owners, spans), count + stretches, lengths[stretches]),
        (count + np.arange(len(lengths)), np.full(len(lengths), sink), room),
    ):
        flow.add_arcs_with_capacity(tails, heads, limits)
    flow.solve(source, sink)
    return members[[node for node in flow.get_source_side_min_cut() if node < count]]


def _stretches(allowed: Coloring) -> list[tuple[int, int, int]]:
    """Runs of colors: the first, how many, and how many of these jobs may have them."""
    times = np.concatenate([allowed.lows - 1, allowed.highs])
    order = np.argsort(times, kind="stable")
    windows = np.cumsum(np.where(order < len(allowed.lows), 1, -1))[:-1]
    rows = np.column_stack([times[order][:-1] + 1, np.diff(times[order]), windows])
    return [(first, length, count) for first, length, count in rows.tolist() if length]
