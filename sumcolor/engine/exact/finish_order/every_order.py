"""`every-order`: a second opinion on tiny instances, which shares no logic with `finish-order`.

Fix the order of the terms. A color class then runs just before the first term that it serves
finishes, and each of its colors delays that term and all later ones. So the best coloring for
the order is an integer program with one variable for each class. All orders are tried.
"""

from __future__ import annotations

import math
from itertools import combinations, permutations

import numpy as np

from sumcolor.engine.core.budget import PYTHON_STEP, Budget
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.task import Task
from sumcolor.model.arrays import Ints, exact_dot, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

_MOST_JOBS, _MOST_TERMS = 10, 7
# The LP only says which orders need not be tried. It is trusted to this relative error.
_LP_ERROR = 1e-6


def why_not(problem: Problem) -> str | None:
    if problem.job_count > _MOST_JOBS or len(problem.terms) > _MOST_TERMS:
        return f"it takes at most {_MOST_JOBS} jobs, and orders at most {_MOST_TERMS}"
    if int(problem.demands.sum()) * sum(problem.term_weights.tolist()) >= 2**50:
        return "the weights and demands are too large for CP-SAT"
    return None


def estimate_seconds(problem: Problem) -> float:
    return 0.02 + 2e-3 * math.factorial(len(problem.terms))


def solve(task: Task) -> None:
    problem, best = task.problem, task.incumbent
    holds = _classes(problem)
    serves = np.array([holds[:, jobs].any(axis=1) for jobs in problem.terms])
    programs = []
    for order in map(list, permutations(range(len(problem.terms)))):
        task.budget.check(1_000 * PYTHON_STEP)
        waits = np.logical_or.accumulate(serves[order])
        costs = problem.term_weights[order] @ waits
        programs.append((_lp_value(holds, costs, problem.demands, task.budget), costs, waits))
    least = math.inf
    for value, costs, waits in sorted(programs, key=lambda program: program[0]):
        if value * (1 - _LP_ERROR) > least - 1:
            break
        lengths = _whole_lengths(holds, costs, problem.demands, task.budget)
        least = min(least, exact_dot(costs, lengths))
        sequence = np.argsort(-waits.sum(axis=0), kind="stable")
        ends = np.cumsum(lengths[sequence])
        rows, jobs = np.nonzero(holds[sequence])
        lows = (ends - lengths[sequence] + 1)[rows]
        best.offer(Coloring.from_pieces(problem.job_count, jobs, lows, ends[rows]), "every-order")
    best.settle(best.known_coloring, int(least), "every-order")


def _classes(problem: Problem) -> Ints:
    """A row of zeros and ones for each set of jobs that may share a color."""
    jobs = range(problem.job_count)
    limits = list(zip(map(set, problem.resources), problem.capacities.tolist(), strict=True))
    return ints(
        [
            [job in chosen for job in jobs]
            for size in jobs
            for chosen in combinations(jobs, size + 1)
            if all(len(members.intersection(chosen)) <= most for members, most in limits)
        ]
    )


def _lp_value(holds: Ints, costs: Ints, demands: Ints, budget: Budget) -> float:
    from sumcolor.engine.backends.lp import LinearProgram

    program, (classes, jobs), unit = LinearProgram(), np.nonzero(holds), demands.max()
    rows = program.add_rows(demands / unit, demands / unit)
    program.add_entries(rows[jobs], program.add_columns(costs)[classes])
    # Less an error of the LP in each job's share of the largest demand.
    return float((program.solve(budget).value - _LP_ERROR * costs.max()) * unit)


def _whole_lengths(holds: Ints, costs: Ints, demands: Ints, budget: Budget) -> Ints:
    from ortools.sat.python import cp_model

    from sumcolor.engine.backends import cpsat

    model, weighted = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    lengths = [model.new_int_var(0, int(demands[row > 0].min()), "") for row in holds]
    for column, demand in zip(holds.T.tolist(), demands.tolist(), strict=True):
        model.add(weighted(lengths, column) == demand)
    model.minimize(weighted(lengths, costs.tolist()))
    answer = cpsat.solve(model, budget, strategy={"linearization_level": 2})
    if answer.status != "optimal":
        raise OutOfTimeError
    return ints(answer.solution)
