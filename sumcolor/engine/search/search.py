"""`search`: local search from a greedy start. It proves nothing."""

from __future__ import annotations

from sumcolor.engine import gate
from sumcolor.engine.core.task import Task
from sumcolor.engine.search import greedy
from sumcolor.engine.search.cooling import is_tiny
from sumcolor.engine.search.graph.graph import why_not_a_graph
from sumcolor.engine.search.graph.tactics import COLD, HOT, WARM
from sumcolor.engine.search.race import Tactic, race

_ON_GRAPHS = (
    [
        *(Tactic("class-annealing", {"heat": heat}) for heat in (WARM, HOT, COLD)),
        Tactic("conflict-annealing"),
        Tactic("extraction"),
    ],
    [Tactic("class-annealing"), Tactic("crossover"), Tactic("partial-extraction")],
)
_ORDER_HEATS = ((1.5, 0.15), (0.6, 0.06), (0.2, 0.02), (0.05, 0.005))
# Below this many jobs, moving single jobs soon does better than ordering bundles.
_MANY_JOBS = 1000


def solve(task: Task) -> None:
    """Search from the best coloring until the task is finished, or the search is stuck."""
    greedy.solve(task)
    if task.finished:
        return
    problem = task.problem
    starts, refiners = _ON_GRAPHS if why_not_a_graph(problem) is None else _on_orders(task)
    work = max(0.002, 1e-4 * (problem.job_count + len(problem.resources.members) / 50))
    patience = (problem.job_count / 50) ** 3
    if is_tiny(problem):
        work = patience = 0.002 * problem.job_count
    race(task, starts, [*refiners, Tactic("cpsat-neighborhood")], work, patience)


def _on_orders(task: Task) -> tuple[list[Tactic], list[Tactic]]:
    many = task.problem.job_count >= _MANY_JOBS
    starts = [Tactic("bundle-order")] if many else []
    if not gate.admits("order-annealing", task):
        return starts, [Tactic("shaken-order")]
    starts += [Tactic("order-annealing", {"heat": heat}) for heat in _ORDER_HEATS[2 * many :]]
    return starts, [Tactic("order-annealing")]
