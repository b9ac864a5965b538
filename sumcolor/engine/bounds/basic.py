"""The bound that needs no search, so that every result has one."""

from __future__ import annotations

from sumcolor.engine.core.task import Task
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem


def solve(task: Task) -> None:
    task.incumbent.offer_bound(basic_bound(task.problem), "basic bound")


def basic_bound(problem: Problem) -> int:
    """The cost if no jobs conflicted; for the makespan, also the busiest resource's load."""
    demands = problem.demands
    alone = problem.cost(Coloring.from_starts(demands * 0 + 1, demands))
    if problem.objective != "makespan":
        return alone
    loads = -(-problem.resources.sums(demands) // problem.capacities)
    return max(alone, int(loads.max(initial=0)))
