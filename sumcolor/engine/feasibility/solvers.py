"""The solvers that say whether jobs with bounded windows have a coloring. None means they do not.

Each raises a `GaveUpError` if it cannot say. They ignore the objective.
"""

from __future__ import annotations

from contextlib import ExitStack, suppress
from dataclasses import replace

import numpy as np

from sumcolor.encodings.cnf import variable_estimate
from sumcolor.encodings.dominance import permutable
from sumcolor.encodings.horizons import horizons
from sumcolor.encodings.size import LARGEST_SUM, MOST_ENTRIES, time_indexed_entries
from sumcolor.engine import gate
from sumcolor.engine.backends.sat import incremental
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError, TooLargeError
from sumcolor.engine.feasibility.sequences import Sequences
from sumcolor.engine.feasibility.stretches import Stretches
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# The work of building a formula, for each variable and each entry of a resource.
_WORK_PER_ENTRY = 1.5e-5
_MOST_FORMULA_WORK = 40.0
_FIRST_TURN = 0.02
# From this mean demand on, stretches are fewer than colors, and clauses count too slowly.
_LONG_DEMAND = 4
# The search over orders holds a copy of the jobs at each level.
_MOST_JOBS_IN_SEQUENCE = 500


def by_cpsat(problem: Problem, budget: Budget, seed: int, workers: int = 1) -> Coloring | None:
    """Its None is only CP-SAT's word."""
    from sumcolor.engine.backends import cpsat

    if (stretches := _stretches(problem, budget)) is not None:
        return stretches.by_cpsat(budget, seed)
    problem = _without_objective(problem)
    cliques, last = covering_cliques(problem, budget), horizons(problem)
    name = "slot-model" if permutable(problem) else "interval-model"
    if name == "slot-model" and time_indexed_entries(problem, cliques, last) > MOST_ENTRIES // 10:
        raise TooLargeError("the windows hold too many colors")
    if name == "interval-model" and int(last.max()) - int(problem.releases.min()) >= LARGEST_SUM:
        raise TooLargeError("the times span more than 2^53")
    encoding = gate.call(name, problem, cliques, last, budget.check)
    strategy = {**cpsat.LIGHT_PRESOLVE, "linearization_level": 0, **encoding.parameters}
    answer = cpsat.solve(encoding.model, budget, seed, strategy, workers=workers)
    if answer.status == "unknown":
        raise OutOfTimeError
    return None if answer.status == "infeasible" else encoding.decode(answer.solution)


def by_second_solver(problem: Problem, budget: Budget) -> tuple[Coloring | None, str]:
    """The answer of Glucose or of the search over orders, which take turns, and which it was."""
    if (stretches := _stretches(problem, budget)) and stretches.refuted_by_prices(budget):
        return None, "prices on the jobs"
    problem = _without_objective(problem)
    cliques, last = covering_cliques(problem, budget), horizons(problem)
    entries = variable_estimate(problem, last) + time_indexed_entries(problem, cliques, last)
    building = _WORK_PER_ENTRY * entries
    orders = None
    if not permutable(problem) and problem.job_count <= _MOST_JOBS_IN_SEQUENCE:
        orders = Sequences(problem, budget)
    elif building > min(_MOST_FORMULA_WORK, budget.work_allowed):
        raise TooLargeError("the windows hold too many colors")
    with ExitStack() as stack:
        work, encoding = _FIRST_TURN, None
        while True:
            budget.check()
            if orders is not None:
                with suppress(OutOfTimeError):
                    return orders.coloring(budget.part(work)), "a search over orders"
            if encoding is None and (orders is None or building <= min(work, _MOST_FORMULA_WORK)):
                solver = stack.enter_context(incremental(budget))
                encoding = gate.call("cnf-model", problem, cliques, last, solver.formula)
            if encoding is not None:
                conflicts = np.inf if orders is None else work / _WORK_PER_ENTRY / 4
                if (answer := solver.satisfiable((), conflicts)) is not None:
                    return encoding.decode(solver.model()) if answer else None, "sat"
            work *= 2


def _stretches(problem: Problem, budget: Budget) -> Stretches | None:
    if problem.preemptive and problem.demands.mean() >= _LONG_DEMAND:
        with suppress(TooLargeError):
            return Stretches(problem, budget)
    return None


def _without_objective(problem: Problem) -> Problem:
    return replace(problem, objective="color-sum", weights=np.zeros_like(problem.demands))
