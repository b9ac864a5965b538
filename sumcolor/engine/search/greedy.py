"""`greedy`: a first coloring in near-linear time. Under deadlines it may find none."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from sumcolor.engine import gate
from sumcolor.engine.core.budget import ARRAY_STEP, Budget
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.dispatching import dispatch, is_crowded
from sumcolor.engine.search.first_fit import NoFitError, is_on_time, quick_fit
from sumcolor.engine.search.priorities import bottlenecks as bottlenecks
from sumcolor.engine.search.priorities import greedy_order, window_orders
from sumcolor.model.arrays import Ints, ints, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# From this many memberships on, one pass takes long enough to notice.
_LARGE = 150_000


class _Colored:
    """Marks a task that has had its greedy coloring, so that no method computes it again."""


def solve(task: Task) -> None:
    gate.always("basic-bound", task)
    problem, best = task.problem, task.incumbent
    if task.findings.get(_Colored) is not None or best.infeasible:
        return
    # An interrupted run then has a result, even while the compiler is at work.
    large = len(problem.resources.members) >= _LARGE
    if large and best.cost is None and (serial := _one_after_another(problem)) is not None:
        best.offer(serial, "one job after another")
    for coloring in _colorings(problem, task.budget):
        best.offer(coloring, "greedy")
    task.findings.keep(_Colored())


def greedy_coloring(problem: Problem) -> Coloring:
    """Only deadlines can cause `NoFitError`."""
    if (coloring := try_greedy(problem)) is None:
        raise NoFitError("greedy missed a deadline")
    return coloring


def try_greedy(problem: Problem) -> Coloring | None:
    return min(_colorings(problem, Budget()), key=problem.cost, default=None)


def _colorings(problem: Problem, budget: Budget) -> Iterator[Coloring]:
    memberships = len(problem.resources.members)
    if problem.constraints and len(problem.misfits):
        return
    if problem.job_count >= max(_LARGE, 4 * memberships):
        yield from _with_most_jobs_alone(problem, budget)
        return
    order = greedy_order(problem)
    budget.spend(20 * ARRAY_STEP * (problem.job_count + memberships))
    if not problem.constraints:
        gaps_are_useless = not (problem.preemptive or problem.unit_demands)
        if is_crowded(problem) and (gaps_are_useless or memberships >= 4 * _LARGE):
            yield dispatch(problem, order, budget)
        else:
            yield quick_fit(problem, order, budget)
        return
    found, orders = False, list(window_orders(problem, order))
    # Jobs in no order of time would each be inserted in the middle of long lists.
    orders.insert(int(memberships >= _LARGE and is_crowded(problem)), order)
    for tried in orders:
        if memberships >= _LARGE and (found or budget.seconds_left == 0):
            return
        if is_on_time(problem, coloring := quick_fit(problem, tried, budget)):
            found = True
            yield coloring


def _with_most_jobs_alone(problem: Problem, budget: Budget) -> Iterator[Coloring]:
    if not len(busy := busy_jobs(problem)):
        yield problem.earliest
        return
    for part in _colorings(problem.restricted_to(busy), budget):
        yield with_others_alone(problem, busy, part)


def busy_jobs(problem: Problem) -> Ints:
    return ints(np.unique(problem.resources.members))


def with_others_alone(problem: Problem, busy: Ints, part: Coloring) -> Coloring:
    """`part` for the jobs in `busy`, and its earliest colors for each other job."""
    alone = problem.earliest
    if len(alone.lows) == len(alone) and len(part.lows) == len(part):  # one run each
        lows, highs = alone.lows.copy(), alone.highs.copy()
        lows[busy], highs[busy] = part.lows, part.highs
        return Coloring(alone.offsets, lows, highs)
    rows = np.arange(problem.job_count)
    rows[busy] = problem.job_count + np.arange(len(busy))
    return _stacked(alone, part).select(rows)


def _stacked(first: Coloring, second: Coloring) -> Coloring:
    offsets = np.append(first.offsets, second.offsets[1:] + first.offsets[-1])
    lows, highs = np.append(first.lows, second.lows), np.append(first.highs, second.highs)
    return Coloring(offsets, lows, highs)


def _one_after_another(problem: Problem) -> Coloring | None:
    if "allowed" in problem.constraints:
        return None
    coloring = Coloring.from_starts(
        offsets_of(problem.demands)[:-1] + 1 + problem.releases.max(), problem.demands
    )
    return coloring if is_on_time(problem, coloring) else None
