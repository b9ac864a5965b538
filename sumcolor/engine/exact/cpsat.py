"""`cpsat`: CP-SAT on a clique model, from a greedy start."""

from __future__ import annotations

from sumcolor.encodings.dominance import permutable
from sumcolor.encodings.horizons import horizons
from sumcolor.encodings.size import too_many_variables
from sumcolor.engine.core.task import Task
from sumcolor.engine.search import greedy
from sumcolor.model.arrays import exact_dot
from sumcolor.model.problem import Problem

# CP-SAT reports bounds as doubles, which hold integers exactly only up to here.
LARGEST_COST = 2**53


def why_not(problem: Problem) -> str | None:
    last = horizons(problem)
    scale = problem.demands if problem.objective == "color-sum" else 1
    if permutable(problem):
        variables = sum(last.tolist())
        # CP-SAT adds up a row's coefficients without knowing that few colors are taken.
        scale = int(last.max(initial=0))
    else:
        variables = problem.job_count
    if reason := too_many_variables(variables):
        return reason
    worst = exact_dot(problem.term_weights, problem.terms.maxima(last).astype(object) * scale)
    if max(worst, int(last.max(initial=0))) >= LARGEST_COST:
        return "the weights and demands are too large for CP-SAT: its sums could pass 2^53"
    return None


def solve(task: Task) -> None:
    """Other workers may improve the task meanwhile; the search restarts from a far better cost."""
    greedy.solve(task)
    if not task.finished:
        from sumcolor.engine.exact.cpsat_search import search

        search(task)
