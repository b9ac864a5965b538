"""`shortest-first`: edges take their lowest free colors in order of demand / weight.

An edge waits only for earlier edges at its two ends. At one vertex alone this order is optimal
(Smith's rule), so the cost is at most the sum of those optima, which counts each edge twice.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from sumcolor.engine.approx.conditions import sums_finish_times
from sumcolor.engine.approx.proof_steps import ProofSteps
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.arrays import Ints, Ragged, exact_dot, ints, offsets_of
from sumcolor.model.problem import Problem


def why_not(problem: Problem) -> str | None:
    if not sums_finish_times(problem):
        return "it needs the finish objective without bundles"
    return None


def estimate_seconds(problem: Problem) -> float:
    return 5e-6 * problem.job_count


def solve(task: Task) -> None:
    problem = task.problem
    task.budget.spend(estimate_seconds(problem))
    order = smith_order(problem)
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


def smith_order(problem: Problem) -> Ints:
    """The jobs by demand / weight, compared exactly."""
    demands, weights = problem.demands, problem.weights
    if (weights == weights[0]).all():
        return ints(np.argsort(demands, kind="stable"))
    # Distinct ratios differ by at least 1 / (largest weight)², so these integers order them.
    scale = int(weights.max()) ** 2
    pairs = zip(demands.tolist(), weights.tolist(), strict=True)
    keys = [demand * scale // weight if weight else math.inf for demand, weight in pairs]
    return ints(sorted(range(len(keys)), key=keys.__getitem__))


def finish_times_at_each_end(problem: Problem, order: Ints) -> tuple[Ints, Ints]:
    """When each edge would finish if only the edges at its first, or second, end existed."""
    slots = ints((2 * order[:, None] + [0, 1]).ravel())
    stars = Ragged.grouping(problem.edges.ravel()[slots], slots, problem.vertex_count)
    elapsed = offsets_of(problem.demands[stars.members // 2])
    finish = np.empty(len(slots), dtype=np.int64)
    finish[stars.members] = elapsed[1:] - elapsed[stars.offsets[stars.owners]]
    return finish[0::2], finish[1::2]
