"""Conditions that several approximations share."""

from __future__ import annotations

from sumcolor.engine.structure.conflicts import too_many_conflicts
from sumcolor.engine.structure.graph_classes import is_bipartite_line_graph
from sumcolor.model.problem import Problem

MOST_JOBS = 20_000


def why_not_unit_jobs(problem: Problem) -> str | None:
    """Why these are not unit jobs whose conflicts can be listed, or None."""
    if not problem.unit_demands:
        return "it needs every demand to be 1"
    if problem.job_count > MOST_JOBS:
        return f"it takes at most {MOST_JOBS:,} jobs"
    return None if is_bipartite_line_graph(problem) else too_many_conflicts(problem)


def sums_finish_times(problem: Problem) -> bool:
    """Whether the cost is Σ weight × highest color over the jobs themselves."""
    if problem.objective == "color-sum":
        return problem.unit_demands
    return problem.objective == "finish" and not problem.has_bundles
