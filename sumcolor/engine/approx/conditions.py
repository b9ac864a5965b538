"""Conditions that several approximations share."""

from __future__ import annotations

from sumcolor.engine.structure.conflicts import too_many_conflicts
from sumcolor.engine.structure.graph_classes import is_bipartite_line_graph
from sumcolor.model.problem import Problem

MOST_JOBS = 20_000


def too_many_to_list(problem: Problem) -> str | None:
    """Why the conflicts cannot be listed, or None."""
    if problem.job_count > MOST_JOBS:
        return f"it takes at most {MOST_JOBS:,} jobs"
    return None if is_bipartite_line_graph(problem) else too_many_conflicts(problem)


def sums_finish_times(problem: Problem) -> bool:
    """Whether the cost is Σ weight × highest color over the jobs themselves."""
    if problem.objective == "color-sum":
        return problem.unit_demands
    return problem.objective == "finish" and not problem.has_bundles
