"""The time-indexed LP bound, and whether a coloring meets it.

This is for problems in which each color of each job has its own price: unit demands, or the
preemptive color sum. Take any multipliers λ for the demands and π ≥ 0 for "at most one job of a
group per color", and let ρ be the reduced prices. Then every coloring costs exactly

    bound + Σ ρ over the taken colors with ρ > 0 + Σ |ρ| over the skipped colors with ρ < 0
          + Σ π over the colors that a group leaves unused.

So a coloring within a target pays no single term above target − bound. Where the bound is
tight, that fixes most choices, and a SAT solver settles the rest. The LP solver only suggests
the multipliers: they are rounded to integers, and every claim is worked out from those.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from sumcolor.encodings.horizons import horizons
from sumcolor.engine.backends.sat import Formula
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.model.arrays import Ints, Ragged, block_positions, ints, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

SOURCE = "LP bound"
_MOST_ENTRIES = 3_000_000
# Multipliers are multiples of 1 / _SCALE, which holds every denominator up to 16 exactly.
_SCALE = 720_720


class _Program(NamedTuple):
    """One variable per job and color. `rows` lists those of which at most one may be taken."""

    of_job: Ragged
    colors: Ints
    prices: Ints
    demands: Ints
    rows: Ragged


class _Dual(NamedTuple):
    """The bound, ρ and π, all times `_SCALE`."""

    bound: int
    reduced_prices: Ints
    row_prices: Ints


def solve(task: Task) -> None:
    meet_lp_bound(task, task.budget.work_left)


def meet_lp_bound(task: Task, seconds: float) -> None:
    """Raise the LP bound, then look for a coloring at it, or at the run's threshold.

    Does nothing where the LP does not apply or is too large, and stops after `seconds`.
    """
    if (program := _program(task.problem)) is None:
        return
    budget = task.budget.part(seconds)
    with suppress(OutOfTimeError):
        if (dual := _dual(program, budget)) is None:
            return
        bound = -(-dual.bound // _SCALE)
        task.incumbent.offer_bound(bound, SOURCE)
        target = bound if task.goal.threshold is None else task.goal.threshold
        if task.goal_met or task.incumbent.bound > target:
            return
        coloring = _within_slack(program, dual, target * _SCALE - dual.bound, budget)
        if coloring is None:
            task.incumbent.offer_bound(target + 1, f"{SOURCE}, which cannot be met")
        else:
            task.incumbent.offer(coloring, SOURCE)


def _program(problem: Problem) -> _Program | None:
    if problem.objective == "color-sum":
        linear = problem.preemptive or problem.unit_demands
    else:
        linear = problem.objective == "finish" and problem.unit_demands and not problem.has_bundles
    if not linear or len(problem.limited_bundles) or problem.job_count == 0:
        return None
    last, groups = horizons(problem), problem.groups
    entries = last.sum(dtype=float) + last[groups.members].sum(dtype=float)
    if entries > _MOST_ENTRIES or int(problem.weights.max()) * int(last.max()) >= 2**32:
        return None
    of_job = Ragged(offsets_of(last), ints(np.arange(last.sum())))
    colors = of_job.members - of_job.offsets[of_job.owners] + 1
    first_row, sizes = offsets_of(groups.maxima(last)), last[groups.members]
    row = block_positions(first_row[groups.owners], sizes)
    rows = Ragged.grouping(row, of_job.select(groups.members).members, first_row[-1])
    prices = problem.weights[of_job.owners] * colors
    rows = rows.select(np.flatnonzero(rows.sizes > 1))
    return _Program(of_job, colors, prices, problem.demands, rows)


def _dual(program: _Program, budget: Budget) -> _Dual | None:
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    def matrix(rows: Ragged) -> Any:  # the stubs of linprog omit sparse matrices
        entries = np.ones(len(rows.members)), rows.members, rows.offsets
        return csr_array(entries, shape=(len(rows), len(program.prices)))

    budget.check()
    result = linprog(
        program.prices,
        A_ub=matrix(program.rows),
        b_ub=np.ones(len(program.rows)),
        A_eq=matrix(program.of_job),
        b_eq=program.demands,
        bounds=(0, 1),
        options={"time_limit": budget.seconds_left},
    )
    if not result.success:
        return None
    job_prices = np.rint(result.eqlin.marginals * _SCALE)
    row_prices = np.rint(np.maximum(-result.ineqlin.marginals, 0) * _SCALE)
    if max(np.abs(job_prices).max(), row_prices.sum()) >= 2.0**61:
        return None
    return _exact_dual(program, ints(job_prices), ints(row_prices))


def _exact_dual(program: _Program, job_prices: Ints, row_prices: Ints) -> _Dual:
    reduced = program.prices * _SCALE - job_prices[program.of_job.owners]
    np.add.at(reduced, program.rows.members, row_prices[program.rows.owners])
    bound = (
        (job_prices.astype(object) * program.demands).sum()
        - sum(row_prices.tolist())
        + sum(reduced[reduced < 0].tolist())
    )
    return _Dual(int(bound), reduced, row_prices)


def _within_slack(program: _Program, dual: _Dual, slack: int, budget: Budget) -> Coloring | None:
    """A coloring that pays no term above `slack`, or None if there is none."""
    formula = Formula(len(program.prices))
    literal = np.where(dual.reduced_prices > slack, -1, np.arange(1, len(program.prices) + 1))
    formula.clauses += literal[-dual.reduced_prices > slack, None].tolist()
    for options, demand in zip(
        program.of_job.renamed(literal), program.demands.tolist(), strict=True
    ):
        budget.check()
        formula.at_least(options, demand)
        formula.at_most(options, demand)
    for rivals, price in zip(program.rows.renamed(literal), dual.row_prices.tolist(), strict=True):
        budget.check()
        formula.at_most(rivals, 1)
        if price > slack:
            formula.at_least(rivals, 1)
    if (true := formula.solve(budget)) is None:
        return None
    taken = np.isin(literal, list(true))
    colors = program.colors[taken]
    return Coloring.from_pieces(len(program.demands), program.of_job.owners[taken], colors, colors)
