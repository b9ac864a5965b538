"""`cpsat`: CP-SAT on a clique model, from a greedy start."""

from __future__ import annotations

from sumcolor.encodings.dominance import permutable
from sumcolor.encodings.horizons import horizons, usable_colors
from sumcolor.encodings.size import LARGEST_SUM, largest_objective, term_ranges, too_many_variables
from sumcolor.engine import gate
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.finish_order import has_long_preemptive_jobs
from sumcolor.model.problem import Problem

# Weights of any size are taken in stages, if this much of a sum's digits is all that colors need.
_LARGEST_RANGE_IN_STAGES = 2**40
# From this mean demand on, ordering the finishes beats a variable for each color.
_MEAN_DEMAND_FOR_ORDERS = 10


def why_not(problem: Problem) -> str | None:
    return None if _goes_by_order(problem) else _why_no_model(problem)


def _goes_by_order(problem: Problem) -> bool:
    is_long = has_long_preemptive_jobs(problem, _MEAN_DEMAND_FOR_ORDERS)
    return is_long and gate.refusal("finish-order", problem) is None


def _why_no_model(problem: Problem) -> str | None:
    last, by_color = horizons(problem), permutable(problem)
    variables = sum(usable_colors(problem, last).sizes.tolist()) if by_color else problem.job_count
    if reason := too_many_variables(variables):
        return reason
    if (
        not by_color
        and int(last.max(initial=0)) - int(problem.releases.min(initial=2**62)) >= LARGEST_SUM
    ):
        return "the times are too large for CP-SAT: they span more than 2^53"
    in_stages = largest_objective(problem, last, by_color) >= LARGEST_SUM
    if in_stages and sum(term_ranges(problem, last, by_color)) > _LARGEST_RANGE_IN_STAGES:
        return "the weights and demands are too large for CP-SAT: its sums could pass 2^53"
    return None


def solve(task: Task) -> None:
    """Other workers may improve the task meanwhile; the search restarts from a far better cost."""
    if task.incumbent.coloring is None:
        gate.always("greedy", task)
    if task.incumbent.coloring is None:
        gate.run("feasibility", task, solver="cpsat")
    if _goes_by_order(task.problem):
        task.report.details["large_demands"] = "solved by finish-order"
        gate.attempt("order-tree", task)
        if _why_no_model(task.problem):
            return
    if task.incumbent.coloring is not None and not task.finished:
        from sumcolor.engine.exact.cpsat_search import search

        search(task)
