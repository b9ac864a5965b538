"""A first coloring under tight deadlines: jobs stay in their windows, and overlaps are repaired.

A job that overlaps a rival moves to the nearby start with the least weighted overlap. The
weights of the overlaps that remain then rise, until some other move pays. No job is interrupted.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sumcolor.engine import gate
from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import cooling, count_steps, fitting
from sumcolor.engine.search.memory import BRIEF, random_of, remembered
from sumcolor.engine.search.neighborhoods import Neighborhoods
from sumcolor.engine.search.randomness import new_counter, random_bits
from sumcolor.engine.structure.neighbors import neighbors_fit, rivals_of
from sumcolor.model.arrays import Floats, Ints, Ragged, ints, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# What a visit does to the weight of an overlap that stays, and to that of a rival that is clear.
_HEAVIER, _LIGHTER, _HEAVIEST = 1.02, 0.997, 1e15
# Once this share of the jobs is left in overlaps, CP-SAT does more for them than single moves.
_FEW = 0.05


class _Layout(NamedTuple):
    """Only rivals whose windows meet are listed. Both entries of a pair name one weight."""

    demands: Ints
    windows: Ints
    opens: Ints
    closes: Ints
    offsets: Ints
    rivals: Ints
    pairs: Ints
    weights: Floats
    starts: Ints
    unsure: Ints
    near: Ints
    usual_demand: int


def why_not(problem: Problem) -> str | None:
    if not neighbors_fit(problem):
        return "its conflicts are too many to list"
    if not problem.allowed.starts(problem.demands).sizes.all():
        return "a job fits its window only in pieces"
    return None


def solve(task: Task, work: float = BRIEF) -> float:
    """Goes on where its last call ended. Returns the number of jobs that may still overlap."""
    layout, until = remembered(task, _layout), task.budget.work_done + work
    few_left = layout.unsure.mean() < _FEW and _may_ask_cpsat(task)
    for steps, _ in cooling(task, work / 10 if few_left else work / 2):
        count_steps(task, fitting(_repair, task)(layout, steps, new_counter(task)))
        if not layout.unsure.any():
            break
    if layout.unsure.any() and _may_ask_cpsat(task):
        _mend(task, layout, until)
    if not layout.unsure.any():
        coloring = Coloring.from_starts(layout.starts.copy(), layout.demands)
        task.incumbent.offer(coloring, "search (overlap repair)")
    return float(layout.unsure.sum())


def _may_ask_cpsat(task: Task) -> bool:
    whole = not task.problem.can_pause
    return whole and gate.admits("cpsat-neighborhood", task)


def _mend(task: Task, layout: _Layout, until_work: float) -> None:
    """CP-SAT undoes the knots that moving one job at a time does not."""
    starts, ones, others = (
        layout.starts,
        Ragged(layout.offsets, layout.rivals).owners,
        layout.rivals,
    )
    while True:
        ends = starts + layout.demands
        overlapping = ones[(starts[ones] < ends[others]) & (starts[others] < ends[ones])]
        layout.unsure[:] = np.bincount(overlapping, minlength=len(starts)) > 0
        task.budget.spend(ARRAY_STEP * len(ones))
        if len(overlapping) == 0 or task.budget.work_done >= until_work or task.finished:
            return
        job, now = (
            int(random_of(task).choice(overlapping)),
            Coloring.from_starts(starts, layout.demands),
        )
        if (mended := remembered(task, Neighborhoods).mended(task, now, job)) is not None:
            starts[:] = mended.start_times


def _layout(task: Task) -> _Layout:
    problem, rivals = task.problem, rivals_of(task.problem)
    one, other, count = rivals.owners, rivals.members, problem.job_count
    opens, closes = problem.releases, problem.deadlines
    meet = (opens[one] < closes[other]) & (opens[other] < closes[one])
    one, other = one[meet], other[meet]
    pairs = np.unique(np.minimum(one, other) * count + np.maximum(one, other), return_inverse=True)
    task.budget.spend(1e-7 * len(meet))
    starts = problem.allowed.starts(problem.demands)
    return _Layout(
        problem.demands, starts.offsets, starts.lows, starts.highs,
        offsets_of(np.bincount(one, minlength=count)), other, ints(pairs[1]),
        np.ones(len(pairs[0])), starts.start_times, np.ones(count, dtype=np.int64),
        np.zeros((int(rivals.sizes.max()) + 1, 4), dtype=np.int64), int(problem.demands.mean()) + 1,
    )  # fmt: skip


@lean_kernel
def _repair(layout: _Layout, steps: int, counter: int) -> int:
    """`unsure` marks every job that overlaps a rival, and some that no longer do."""
    done, busy = 0, True
    while busy and done < steps:
        busy, done = False, done + len(layout.starts)
        for job in range(len(layout.starts)):
            if layout.unsure[job]:
                busy, counter = True, counter + 1
                done += _visit(layout, job, random_bits(counter))
    return done


@lean_kernel
def _visit(layout: _Layout, job: int, bits: int) -> int:
    starts, near, weights, usual = layout.starts, layout.near, layout.weights, layout.usual_demand
    first_window, last_window = layout.windows[job], layout.windows[job + 1] - 1
    reach = int(min((layout.demands[job] + usual) * 512.0 / (1 + (bits & 511)), 2.0**60))
    low = max(starts[job] - reach, layout.opens[first_window])
    high, seen = min(starts[job] + reach, layout.closes[last_window]), 0
    for position in range(layout.offsets[job], layout.offsets[job + 1]):
        rival = layout.rivals[position]
        # The job clears this rival if it starts by `before`, or from `after` on.
        before, after = starts[rival] - layout.demands[job], starts[rival] + layout.demands[rival]
        if after > low and before < high:
            near[seen, 0], near[seen, 1] = before, after
            near[seen, 2], near[seen, 3], seen = layout.pairs[position], rival, seen + 1
    steps: int = 60 + 4 * (layout.offsets[job + 1] - layout.offsets[job])
    least = _overlap(near, seen, weights, starts[job], usual)
    if least == 0:
        layout.unsure[job] = 0
        return steps
    for window in range(first_window, last_window + 1):
        first, last = max(low, layout.opens[window]), min(high, layout.closes[window])
        near[seen, 0], near[seen, 1] = first, last
        for index in range(2 * seen + 2 if first <= last else 0):
            start, steps = near[index >> 1, index & 1], steps + 3
            if first <= start <= last:
                overlap, steps = _overlap(near, seen, weights, start, usual), steps + 3 * seen
                if overlap < least:
                    least, starts[job] = overlap, start
    for index in range(seen):
        pair = near[index, 2]
        if near[index, 0] < starts[job] < near[index, 1]:
            layout.unsure[near[index, 3]] = 1
            weights[pair] = min(weights[pair] * (_HEAVIER + (bits >> 20 & 255) / 2560), _HEAVIEST)
        else:
            weights[pair] = max(1.0, weights[pair] * _LIGHTER)
    return steps


@lean_kernel
def _overlap(near: Ints, seen: int, weights: Floats, start: int, base: int) -> float:
    """Each overlap counts as far as the job would have to move to end it, plus `base`."""
    total = 0.0
    for index in range(seen):
        depth = min(start - near[index, 0], near[index, 1] - start)
        if depth > 0:
            total += weights[near[index, 2]] * (depth + base)
    return total
