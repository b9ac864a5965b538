"""`cpsat`: CP-SAT on a clique model, from a greedy start."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sumcolor.encodings.horizons import horizons, horizons_within
from sumcolor.encodings.size import require_room, time_indexed_entries, too_many_variables
from sumcolor.engine.run import Run
from sumcolor.engine.search import greedy
from sumcolor.engine.structure.cliques import covering_cliques
from sumcolor.model.arrays import exact_dot
from sumcolor.model.problem import Problem

if TYPE_CHECKING:
    from sumcolor.encodings.cpsat.base import Encoding

# CP-SAT reports bounds as doubles, which hold integers exactly only up to here.
LARGEST_COST = 2**53


def why_not(problem: Problem) -> str | None:
    last = horizons(problem)
    scale = problem.demands if problem.objective == "color-sum" else 1
    if time_indexed(problem):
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


def estimate_seconds(problem: Problem) -> float:
    return float("inf")


def solve(run: Run) -> None:
    greedy.solve(run)
    if not run.finished:
        improve(run, run.workers)


def improve(run: Run, workers: int) -> None:
    """Search from the run's best coloring until the run is finished."""
    from sumcolor.engine.exact.cpsat_search import search

    search(run, encode(run), workers)


def time_indexed(problem: Problem) -> bool:
    return problem.preemptive or problem.unit_demands


def encode(run: Run) -> Encoding:
    """A model that keeps an optimal coloring, hinted with the run's best."""
    from sumcolor.encodings.cpsat.intervals import IntervalEncoding
    from sumcolor.encodings.cpsat.slots import SlotEncoding

    problem = run.problem
    assert run.cost is not None
    assert run.coloring is not None
    cliques = covering_cliques(problem, run.budget)
    run.budget.check()
    last = horizons_within(problem, run.cost)
    if time_indexed(problem):
        require_room("cpsat", time_indexed_entries(problem, cliques, last))
    kind = SlotEncoding if time_indexed(problem) else IntervalEncoding
    encoding = kind(problem, cliques, last, run.budget.check)
    encoding.add_machine_cuts()
    encoding.hint(run.coloring)
    return encoding
