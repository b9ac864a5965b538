"""`shortest-first`: edges take their lowest free colors in order of demand / weight.

An edge waits only for earlier edges at its two ends. At one vertex alone this order is optimal
(Smith's rule), so the cost is at most the sum of those optima, which counts each edge twice.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from sumcolor.engine.approx.conditions import sums_finish_times
from sumcolor.engine.approx.proof_steps import ProofSteps
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.arrays import Ints, exact_dot, ints
from sumcolor.model.problem import Problem
from sumcolor.model.smith import smith_order, work_before


def why_not(problem: Problem) -> str | None:
    if not sums_finish_times(problem):
        return "it needs the finish objective without bundles"
    return None


def estimate_seconds(problem: Problem) -> float:
    return 5e-6 * problem.job_count


def solve(task: Task) -> None:
    problem = task.problem
    task.budget.spend(estimate_seconds(problem))
    order = smith_order(problem.weights, problem.demands)
    first_end, second_end = finish_times_at_each_end(problem, order)
    stars = exact_dot(problem.weights, first_end + second_end)
    task.incumbent.offer_bound(-(-stars // 2), "vertices solved alone")
    coloring = first_fit(problem, order)
    task.incumbent.offer(coloring, "shortest-first")
    if not (problem.preemptive or problem.unit_demands):
        task.report.details["no_guarantee"] = (
            "without preemption an edge also waits for gaps too short"
        )
        return
    steps = ProofSteps(task)
    latest = first_end + second_end - problem.demands
    job = int((coloring.finish_times - latest).argmax())
    steps.colors(
        "finish time ≤ own demand + earlier demands at both ends, for the closest edge",
        int(coloring.finish_times[job]),
        int(latest[job]),
    )
    steps.costs("cost ≤ sum of the vertices' own optima", problem.cost(coloring), stars)
    if steps.all_hold:
        task.report.guarantee = Fraction(2)


def finish_times_at_each_end(problem: Problem, order: Ints) -> tuple[Ints, Ints]:
    """When each edge would finish if only the edges at its first, or second, end existed."""
    slots = ints((2 * order[:, None] + [0, 1]).ravel())
    ends, demands = problem.edges.ravel(), np.repeat(problem.demands, 2)
    finish = work_before(demands, ends, slots[np.argsort(ends[slots], kind="stable")]) + demands
    return finish[0::2], finish[1::2]
