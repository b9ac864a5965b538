"""Closing the gap that column generation leaves, where few sets can be in a better coloring.

A coloring costs the bound of the prices plus what each class falls short of the greatest
surplus at its color. So a cheap coloring uses only sets that fall little short. They are
listed, and CP-SAT picks the best partition of the jobs among them.
"""

from __future__ import annotations

from itertools import pairwise

from ortools.sat.python import cp_model

from sumcolor.engine.backends import cpsat
from sumcolor.engine.bounds.graphs.column_generation import ColumnGeneration, Pricing
from sumcolor.engine.bounds.graphs.outlook import SCALE
from sumcolor.engine.bounds.graphs.outlook import why_not as why_not
from sumcolor.engine.bounds.graphs.set_search import SetSearch
from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.task import Task
from sumcolor.model.arrays import Ragged

Jobs = tuple[int, ...]

SOURCE = "set partitioning"
MOST_SETS = 30_000
_STRATEGY = {
    "linearization_level": 2,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "add_lp_constraints_lazily": False,
}


def solve(task: Task) -> None:
    rule_out(task, SetSearch.of(task), ColumnGeneration.of(task).proved, task.budget)


def rule_out(task: Task, search: SetSearch, pricing: Pricing, budget: Budget) -> None:
    """Rule out the costs up to a ceiling: just below the best cost, or as high as fits."""
    ceiling, brief = task.incumbent.known_cost - 1, budget.share(0.25)
    while ceiling >= task.incumbent.bound:
        if (sets := promising_sets(task, search, pricing, ceiling, brief)) is not None:
            best_partition(task, search, sets, ceiling, budget)
            return
        # A lower ceiling cannot close the gap, so it gets less time.
        ceiling, budget = (task.incumbent.bound + ceiling - 1) // 2, brief


def promising_sets(
    task: Task, search: SetSearch, pricing: Pricing, ceiling: int, budget: Budget
) -> set[Jobs] | None:
    """Every class of every coloring that costs at most `ceiling`; None if they are too many."""
    shortfall, sets = ceiling * SCALE - pricing.bound, set()
    # Between two of these colors a set's shortfall is linear, so it is least at one of them.
    for color, surplus in pricing.surpluses.items():
        gains = pricing.prices - color * SCALE * task.problem.weights
        for jobs in search.sets.heavier_than(gains, surplus - shortfall - 1, budget):
            sets.add(tuple(sorted(jobs.tolist())))
            if len(sets) > MOST_SETS:
                return None
    return sets


def best_partition(
    task: Task, search: SetSearch, promising: set[Jobs], ceiling: int, budget: Budget
) -> None:
    # With the best coloring's classes there is always a solution, and no need to trust "none".
    start = set(search.best_classes())
    sets = sorted(promising | start)
    model, taken = _model(task, Ragged.of(sets))
    for jobs, chosen in zip(sets, taken, strict=True):
        model.add_hint(chosen, jobs in start)

    def report_bound(bound: int) -> None:
        task.incumbent.offer_bound(min(bound, ceiling + 1), SOURCE)

    def report_solution(values: list[int]) -> None:
        search.offer((jobs for jobs, value in zip(sets, values, strict=False) if value), SOURCE)

    answer = cpsat.solve(
        model,
        budget,
        task.seed,
        _STRATEGY,
        on_solution=report_solution,
        on_bound=report_bound,
        until=lambda: task.goal_met or task.incumbent.bound > ceiling,
    )
    if answer.bound is not None:
        report_bound(answer.bound)


def _model(task: Task, sets: Ragged) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    """If q classes weigh at least W, they fill the colors 1 … q, and each pays for that level."""
    model, count = cp_model.CpModel(), task.problem.job_count
    taken = [model.new_bool_var("") for _ in range(len(sets))]
    for holders in sets.transposed(count):
        model.add_exactly_one(taken[index] for index in holders)
    set_weights, total = sets.sums(task.problem.weights), int(task.problem.weights.sum())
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
