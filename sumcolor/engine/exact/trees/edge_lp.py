"""`tree-edge-lp`: preemptive color-sum on the edges of a forest (Marx, Lemma 4.2).

Color i costs edge e its weight times i, and the linear program of that has an integer optimum.
"""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.trees.flow import cheapest_choices, flow_seconds, why_too_large
from sumcolor.engine.exact.trees.job_sum import job_sum, why_not_job_sum
from sumcolor.model.arrays import Ragged, block_positions, offsets_of
from sumcolor.model.problem import Problem


def why_not(problem: Problem) -> str | None:
    if reason := why_not_job_sum(problem, preemptive=True):
        return reason
    summed, horizons = job_sum(problem), job_sum(problem).horizons
    if not (summed.every_color or summed.unit_demands):
        return "it minimises color-sum, and finish only where all demands are equal"
    ceiling = (summed.weights.astype(float) * summed.demands).sum() * horizons.max(initial=0)
    return why_too_large(horizons.sum(dtype=float), ceiling)


def estimate_seconds(problem: Problem) -> float:
    summed = job_sum(problem)
    return flow_seconds(summed.forest, summed.demands, job_sum(problem).horizons)


def solve(task: Task) -> None:
    summed, horizons = job_sum(task.problem), job_sum(task.problem).horizons
    allowed = Ragged(offsets_of(horizons), block_positions(np.ones_like(horizons), horizons))
    task.report.details["variables"] = len(allowed.members)
    costs = summed.weights[allowed.owners] * allowed.members
    cheapest = cheapest_choices(summed.forest, summed.demands, allowed, costs, task.budget)
    assert cheapest is not None, "the horizons leave room for first fit"
    summed.settle(task, *cheapest, "tree-edge-lp")
