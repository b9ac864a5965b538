"""`lp-rounding`: Darbouy and Friggstad, Algorithm 1 (Theorem 2 and Corollary 3)."""

from __future__ import annotations

from sumcolor.engine.approx import group_coloring, rounding
from sumcolor.engine.approx.conditions import too_many_to_list
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.graph_classes import classify
from sumcolor.model.problem import Problem


def why_not(problem: Problem) -> str | None:
    return too_many_to_list(problem)


def estimate_seconds(problem: Problem) -> float:
    return rounding.estimate_seconds(problem)


def solve(task: Task) -> None:
    graph_class = classify(task.problem)
    rounding.solve(task, graph_class, group_coloring.rule_without_concurrency(graph_class))
