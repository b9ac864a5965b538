"""`tree-edge-lp`: preemptive color-sum on the edges of a forest (Marx, Lemma 4.2).

Color i costs edge e its weight times i, and the linear program of that has an integer optimum.
A time window only takes choices away.
"""

from __future__ import annotations

from dataclasses import replace

from sumcolor.encodings.horizons import horizons
from sumcolor.engine.core.task import Task
from sumcolor.engine.exact.trees.flow import cheapest_choices, flow_seconds, why_too_large
from sumcolor.engine.exact.trees.job_sum import job_sum, why_not_job_sum
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Ragged, block_positions, offsets_of
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

NAME = "tree-edge-lp"


def why_not(problem: Problem) -> str | None:
    if reason := why_not_job_sum(problem, preemptive=True):
        return reason
    summed, choices = job_sum(problem), _choices(problem)
    if not (summed.every_color or summed.unit_demands):
        return "it minimises color-sum, and finish only where all demands are equal"
    ceiling = (summed.weights.astype(float) * summed.demands).sum() * choices.highs.max(initial=0)
    return why_too_large(choices.sizes.sum(dtype=float), ceiling)


def estimate_seconds(problem: Problem) -> float:
    summed = job_sum(problem)
    return flow_seconds(summed.forest, summed.demands, _choices(problem).sizes)


def solve(task: Task) -> None:
    summed, choices = job_sum(task.problem), _choices(task.problem)
    colors = block_positions(choices.lows, choices.highs - choices.lows + 1)
    allowed = Ragged(offsets_of(choices.sizes), colors)
    task.report.details["variables"] = len(colors)
    costs = summed.weights[allowed.owners] * colors
    found = cheapest_choices(summed.forest, summed.demands, allowed, costs, task.budget)
    if found is None:
        task.incumbent.refute(NAME)
        return
    ports = found.vertices, found.colors, found.prices
    summed.settle(task, found.coloring, found.cost, NAME, lambda: summed.prices(*ports))


@once_per_problem
def _choices(problem: Problem) -> Coloring:
    """One allowed color more than an edge can need, so that the prices hold for all colors."""
    divided = job_sum(problem).divided
    return divided.allowed.lowest(horizons(replace(divided, constraints={})) + 1)
