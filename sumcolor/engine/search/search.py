"""`search`: local search from a greedy start. It proves nothing."""

from __future__ import annotations

import math

import numpy as np

from sumcolor.engine.core.run import Run
from sumcolor.engine.search import greedy
from sumcolor.engine.search.graph.graph import is_sum_coloring
from sumcolor.engine.search.graph.tactics import GraphTactics
from sumcolor.engine.search.neighborhoods import Neighborhoods, can_resolve
from sumcolor.engine.search.orders.tactics import OrderTactics
from sumcolor.engine.search.race import race
from sumcolor.model.problem import Problem


def why_not(problem: Problem) -> str | None:
    return None


def estimate_seconds(problem: Problem) -> float:
    return math.inf


def solve(run: Run) -> None:
    greedy.solve(run)
    improve(run)


def improve(run: Run) -> None:
    """Search from the run's best coloring until the run is finished, or the search is stuck."""
    if run.finished:
        return
    problem, rng = run.problem, np.random.default_rng(run.seed)
    on_graph = is_sum_coloring(problem, int(run.best_coloring.finish_times.max()))
    tactics = (GraphTactics if on_graph else OrderTactics)(run, rng)
    resolving = [Neighborhoods(run, rng).resolve] if can_resolve(problem) else []
    race(run, tactics.starts, tactics.refiners + resolving, patience=(problem.job_count / 50) ** 3)
