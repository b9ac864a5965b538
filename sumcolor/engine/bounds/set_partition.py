"""Closing the gap that column generation leaves, where few sets can be in a better coloring.

A coloring costs the bound of the prices plus what each class falls short of the greatest
surplus at its color. So a cheap coloring uses only sets that fall little short. They are
listed, and CP-SAT picks the best partition of the jobs among them.
"""

from __future__ import annotations

from itertools import pairwise

from ortools.sat.python import cp_model

from sumcolor.engine.bounds.column_generation import SCALE, Pricing
from sumcolor.engine.bounds.set_search import SetSearch
from sumcolor.engine.core.run import Budget, Run
from sumcolor.engine.core.threads import stopping
from sumcolor.engine.exact.cpsat_search import new_solver
from sumcolor.model.arrays import Ragged

Jobs = tuple[int, ...]

SOURCE = "set partitioning"
MOST_SETS = 30_000


def raise_partitioning_bound(run: Run, search: SetSearch, pricing: Pricing, budget: Budget) -> None:
    """Rule out the costs up to a ceiling: just below the best cost, or as high as fits."""
    ceiling, brief = run.best_cost - 1, budget.part(budget.seconds_left / 4)
    while ceiling >= run.bound:
        if (sets := promising_sets(run, search, pricing, ceiling, brief)) is not None:
            best_partition(run, search, sets, ceiling, budget)
            return
        # A lower ceiling cannot close the gap, so it gets less time.
        ceiling, budget = (run.bound + ceiling - 1) // 2, brief


def promising_sets(
    run: Run, search: SetSearch, pricing: Pricing, ceiling: int, budget: Budget
) -> set[Jobs] | None:
    """Every class of every coloring that costs at most `ceiling`; None if they are too many."""
    shortfall, sets = ceiling * SCALE - pricing.bound, set()
    # Between two of these colors a set's shortfall is linear, so it is least at one of them.
    for color, surplus in pricing.surpluses.items():
        gains = pricing.prices - color * SCALE * run.problem.weights
        for jobs in search.sets.heavier_than(gains, surplus - shortfall - 1, budget):
            sets.add(tuple(sorted(jobs.tolist())))
            if len(sets) > MOST_SETS:
                return None
    return sets


def best_partition(
    run: Run, search: SetSearch, promising: set[Jobs], ceiling: int, budget: Budget
) -> None:
    # With the best coloring's classes there is always a solution, and no need to trust "none".
    start = set(search.best_classes())
    sets = sorted(promising | start)
    model, taken = _model(run, Ragged.of(sets))
    for jobs, chosen in zip(sets, taken, strict=True):
        model.add_hint(chosen, jobs in start)

    def report_bound(bound: float) -> None:
        run.raise_bound(min(round(bound - 0.25), ceiling + 1), SOURCE)

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            values = list(self.response_proto.solution)
            search.offer((jobs for jobs, value in zip(sets, values, strict=False) if value), SOURCE)

    solver = new_solver(run)
    solver.parameters.linearization_level = 2
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    solver.parameters.add_lp_constraints_lazily = False
    solver.best_bound_callback = report_bound
    with stopping(
        solver.stop_search, lambda: budget.expired or run.finished or run.bound > ceiling
    ):
        status = solver.solve(model, Reporter())
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        report_bound(solver.best_objective_bound)


def _model(run: Run, sets: Ragged) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    """If q classes weigh at least W, they fill the colors 1 … q, and each pays for that level."""
    model, count = cp_model.CpModel(), run.problem.job_count
    taken = [model.new_bool_var("") for _ in range(len(sets))]
    for holders in sets.transposed(count):
        model.add_exactly_one(taken[index] for index in holders)
    set_weights, total = sets.sums(run.problem.weights), int(run.problem.weights.sum())
    heavier: cp_model.LinearExprT = 0
    costs = []
    for level, below in pairwise(sorted({0, *set_weights.tolist()}, reverse=True)):
        most = min(count, total // level)
        classes = model.new_int_var(0, most, "")
        color_sum = model.new_int_var(0, most * (most + 1) // 2, "")
        equal = [taken[index] for index in (set_weights == level).nonzero()[0]]
        model.add(classes == cp_model.LinearExpr.sum([heavier, *equal]))
        for color in range(1, most + 1):
            model.add(color_sum >= color * classes - color * (color - 1) // 2)
        costs.append((level - below) * color_sum)
        heavier = classes
    model.minimize(cp_model.LinearExpr.sum(costs))
    return model, taken
