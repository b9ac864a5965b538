"""`lp-rounding-concurrency`: Darbouy and Friggstad, Theorems 5 and 7 and Corollary 6."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.approx import group_coloring, rounding
from sumcolor.engine.approx.conditions import too_many_to_list
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.graph_classes import classify
from sumcolor.model.problem import Problem


def why_not(problem: Problem) -> str | None:
    if np.bincount(problem.bundles.members).max(initial=0) > 1:
        return "it needs bundles that do not overlap"
    return too_many_to_list(problem)


def estimate_seconds(problem: Problem) -> float:
    return rounding.estimate_seconds(problem)


def solve(task: Task) -> None:
    graph_class = classify(task.problem)
    rule = group_coloring.rule_with_concurrency(graph_class, task.problem.job_count)
    rounding.solve(task, graph_class, rule, whole_bundles=True)
