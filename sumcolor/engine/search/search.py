"""`search`: local search from a greedy start. It proves nothing."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.search import greedy
from sumcolor.engine.search.graph.graph import is_sum_coloring
from sumcolor.engine.search.graph.tactics import GraphTactics
from sumcolor.engine.search.neighborhoods import Neighborhoods, can_resolve
from sumcolor.engine.search.orders.tactics import OrderTactics
from sumcolor.engine.search.race import race


def solve(task: Task) -> None:
    greedy.solve(task)
    improve(task)


def improve(task: Task) -> None:
    """Search from the run's best coloring until the run is finished, or the search is stuck."""
    if task.finished:
        return
    problem, rng = task.problem, np.random.default_rng(task.seed)
    on_graph = is_sum_coloring(problem, int(task.incumbent.known_coloring.finish_times.max()))
    tactics = (GraphTactics if on_graph else OrderTactics)(task, rng)
    resolving = [Neighborhoods(task, rng).resolve] if can_resolve(problem) else []
    race(task, tactics.starts, tactics.refiners + resolving, patience=(problem.job_count / 50) ** 3)
