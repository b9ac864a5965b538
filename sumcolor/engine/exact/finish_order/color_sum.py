"""Preemptive color-sum, in a size that does not depend on the demands.

Heavier color classes come first. So a coloring is just how long each class runs, and if the
classes of weight at least v run for T colors in all, the cost is Σ over v of T(T + 1) / 2.
That is convex. Its LP gives prices, the prices give a bound, and the bound leaves so little room
around the LP's solution that CP-SAT can search all of it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from ortools.sat.python import cp_model

from sumcolor.engine.backends import cpsat
from sumcolor.engine.backends.lp import LinearProgram
from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import TooLargeError
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order.coloring import with_unpaid_jobs
from sumcolor.engine.exact.finish_order.compatibility import Compatibility, mask_of
from sumcolor.engine.exact.finish_order.inspector import SOURCE
from sumcolor.engine.structure.cliques import members_of
from sumcolor.model.arrays import Floats, Ragged
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem
from sumcolor.model.proof import JobPrices

_MOST_CLASSES, _MOST_SECANTS = 100_000, 200_000
# The LP has this many segments of each level's cost on either side of its last solution.
_SEGMENTS = 4
_MOST_ROUNDS = 200
# Prices are counted in units of 1 / _SCALE.
_SCALE = 2**20


class _Levels:
    """Level k holds the classes of the k-th largest weight, and `drops[k]` leads to the next."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        weights, compatible = problem.weights.tolist(), Compatibility(problem)
        self.classes: list[list[int]] = []
        paying = mask_of(job for job, weight in enumerate(weights) if weight)
        self.problem, self.unpaid = problem, [job for job, w in enumerate(weights) if not w]
        self.demands = [
            demand * bool(w) for demand, w in zip(problem.demands.tolist(), weights, strict=True)
        ]
        stack = [(0, paying)]
        while stack:
            chosen, free = stack.pop()
            for job in members_of(free):
                budget.check(40 * PYTHON_STEP)
                grown, free = chosen | 1 << job, free ^ 1 << job
                self.classes.append(list(members_of(grown)))
                stack.append((grown, free & ~compatible.blocked_by(job, grown)))
            if len(self.classes) > _MOST_CLASSES:
                raise TooLargeError(f"there are more than {_MOST_CLASSES:,} color classes")
        heights = [sum(weights[job] for job in jobs) for jobs in self.classes]
        distinct = sorted(set(heights), reverse=True)
        self.drops = [high - low for high, low in zip(distinct, [*distinct[1:], 0], strict=True)]
        place = {height: level for level, height in enumerate(distinct)}
        self.level_of = [place[height] for height in heights]

    def coloring(self, lengths: dict[int, int]) -> Coloring:
        pieces, end = [], 0
        for number in sorted(lengths, key=self.level_of.__getitem__):
            pieces += [(job, end + 1, end + lengths[number]) for job in self.classes[number]]
            end += lengths[number]
        return with_unpaid_jobs(self.problem, self.unpaid, pieces)


@dataclass(frozen=True)
class _Dual:
    """cost × _SCALE = `bound` + Σ slack × length of each class + Σ excess of each level.

    `rates[k]` is the price of a color of levels up to k, and `ends[k]` their best number at it.
    """

    bound: int
    prices: list[int]
    slacks: list[int]
    rates: list[int]
    ends: list[int]


def solve_color_sum(task: Task) -> None:
    levels, best = _Levels(task.problem, task.budget), task.incumbent
    lengths, prices, rates = _fractional(levels, task.budget)
    dual = _exact_dual(levels, prices, rates)
    best.offer_bound(-(-dual.bound // _SCALE), SOURCE, JobPrices(_SCALE, dual.prices))
    best.offer(levels.coloring(_rounded_down(levels, lengths)), SOURCE)
    # The optimum is seldom far above the bound, and a small room is quickly searched.
    step = max(levels.drops)
    while not (task.finished or best.certified_only):
        limit = min(task.goal.cutoff(best.known_cost) - 1, best.bound + step)
        answer, found = _search(levels, dual, lengths, limit * _SCALE - dual.bound, task.budget)
        if found:
            best.offer(levels.coloring(found), SOURCE)
        if answer.status not in ("optimal", "infeasible"):
            return
        best.offer_bound(min(best.known_cost, limit + 1), SOURCE)
        step *= 4


def _fractional(levels: _Levels, budget: Budget) -> tuple[Floats, Floats, Floats]:
    """Each class's length, each job's price and each level's rate.

    A level's cost is replaced by a few secants, which close in on the solution round by round.
    """
    members, count = Ragged.of(levels.classes), len(levels.drops)
    top, total = max(levels.drops), float(sum(levels.demands))
    drops = np.array([drop / top for drop in levels.drops])[:, None]
    ends, width = np.full(count, total // 2), 2.0 ** math.ceil(math.log2(total / _SEGMENTS + 1))
    for _ in range(_MOST_ROUNDS):
        marks = np.maximum(ends[:, None] + width * np.arange(-_SEGMENTS, _SEGMENTS + 1), 0)
        marks = np.column_stack([np.zeros(count), marks, marks[:, -1] + total])
        program = LinearProgram()
        lengths = program.add_columns(np.zeros(len(members)))
        job_rows = program.add_rows(levels.demands, levels.demands)
        program.add_entries(job_rows[members.members], lengths[members.owners])
        slopes = drops * (marks[:, 1:] + marks[:, :-1] + 1) / 2
        parts = program.add_columns(slopes.ravel(), 0, np.diff(marks).ravel()).reshape(count, -1)
        # Row k says that level k ends after level k − 1 and its own classes.
        level_rows = program.add_rows(np.zeros(count), 0)
        program.add_entries(level_rows[:, None], parts)
        program.add_entries(level_rows[1:, None], parts[:-1], -1)
        program.add_entries(level_rows[levels.level_of], lengths, -1)
        optimum = program.solve(budget)
        earlier, ends = ends, np.round(optimum.columns[parts].sum(axis=1))
        if (np.abs(ends - earlier) < (_SEGMENTS - 1) * width).all():
            if width == 1:
                break
            width = max(1, width // _SEGMENTS)
    duals = optimum.duals * top
    return optimum.columns[lengths], duals[job_rows], -np.diff(duals[level_rows], append=0)


def _exact_dual(levels: _Levels, prices: Floats, rates: Floats) -> _Dual:
    """The rates are raised until no class earns more than its colors cost."""
    paying = zip(prices.tolist(), levels.demands, strict=True)
    whole = [max(0, round(price * _SCALE)) if demand else 0 for price, demand in paying]
    earnings = [sum(whole[job] for job in jobs) for jobs in levels.classes]
    charges = list(accumulate(round(rate * _SCALE) for rate in rates[::-1].tolist()))[::-1]
    for earned, level in zip(earnings, levels.level_of, strict=True):
        charges[level] = max(charges[level], earned)
    exact = [high - low for high, low in zip(charges, [*charges[1:], 0], strict=True)]
    ends = [max(0, rate // (drop * _SCALE)) for rate, drop in zip(exact, levels.drops, strict=True)]
    bound = sum(price * demand for price, demand in zip(whole, levels.demands, strict=True))
    bound += sum(map(_net_cost, levels.drops, exact, ends))
    slacks = [
        charges[level] - earned for earned, level in zip(earnings, levels.level_of, strict=True)
    ]
    return _Dual(bound, whole, slacks, exact, ends)


def _net_cost(drop: int, rate: int, end: int) -> int:
    return _SCALE * drop * math.comb(end + 1, 2) - rate * end


def _rounded_down(levels: _Levels, lengths: Floats) -> dict[int, int]:
    """Jobs then get what they lack alone."""
    lacking, whole = list(levels.demands), {}
    for number in np.flatnonzero(lengths > 0.5).tolist():
        jobs = levels.classes[number]
        whole[number] = min(math.floor(lengths[number] + 1e-3), *(lacking[job] for job in jobs))
        for job in jobs:
            lacking[job] -= whole[number]
    for number, jobs in enumerate(levels.classes):
        if len(jobs) == 1:
            whole[number] = whole.get(number, 0) + lacking[jobs[0]]
    return whole


def _search(
    levels: _Levels, dual: _Dual, near: Floats, room: int, budget: Budget
) -> tuple[cpsat.Answer, dict[int, int]]:
    """The cheapest lengths that cost at most `room` above the dual's bound."""
    model, secants = cp_model.CpModel(), 0
    centers: dict[int, int] = {}
    of_job: list[list[cp_model.LinearExpr]] = [[] for _ in levels.demands]
    of_level: list[list[cp_model.LinearExpr]] = [[] for _ in levels.drops]
    for number, (jobs, slack) in enumerate(zip(levels.classes, dual.slacks, strict=True)):
        most = min(levels.demands[job] for job in jobs)
        if most := min(most, room // slack if slack else most):
            center = centers[number] = min(most, round(near[number]))
            length = center + model.new_int_var(-center, most - center, "")
            for users in (of_level[levels.level_of[number]], *(of_job[job] for job in jobs)):
                users.append(length)
    for demand, users in zip(levels.demands, of_job, strict=True):
        model.add(cp_model.LinearExpr.sum(users) == demand)
    costs, previous, base = [], cp_model.LinearExpr.sum([]), 0
    for drop, end, users in zip(levels.drops, dual.ends, of_level, strict=True):
        # A level that ends k colors from its best has an excess of at least drop × k(k − 1) / 2.
        reach = math.isqrt(2 * room // (drop * _SCALE)) + 1
        if (secants := secants + 2 * reach) > _MOST_SECANTS:
            raise TooLargeError("the bound leaves too much room")
        budget.check(200 * reach * PYTHON_STEP)
        move = model.new_int_var(-min(reach, end), reach, "")
        triangle = model.new_int_var(0, math.comb(reach + 1, 2), "")
        for step in range(-reach, reach):
            model.add(triangle >= step * (step + 1) // 2 + (step + 1) * (move - step))
        model.add(end + move == previous + cp_model.LinearExpr.sum(users))
        previous, base = end + move, base + drop * math.comb(end + 1, 2)
        costs.append(drop * end * move + drop * triangle)
    model.add(cp_model.LinearExpr.sum(costs) <= (dual.bound + room) // _SCALE - base)
    model.minimize(cp_model.LinearExpr.sum(costs))
    if model.validate():
        raise TooLargeError("the weights and demands are too large for CP-SAT")
    answer = cpsat.solve(model, budget, strategy={"linearization_level": 2})
    moves = zip(centers.items(), answer.solution, strict=False)
    return answer, {number: center + move for (number, center), move in moves}
