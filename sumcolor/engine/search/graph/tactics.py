"""The heuristics for sum coloring proper. Each returns the cost that it reached."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import Heat, random_heat
from sumcolor.engine.search.graph.ejection import anneal
from sumcolor.engine.search.graph.extraction import extract
from sumcolor.engine.search.graph.graph import Graph, why_not_a_graph
from sumcolor.engine.search.graph.penalty import anneal_with_conflicts
from sumcolor.engine.search.graph.population import Population
from sumcolor.engine.search.memory import BRIEF, random_of, remembered
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.coloring import Coloring
from sumcolor.model.problem import Problem

# Temperatures are multiples of the mean color. Random graphs need heat; graphs that are made
# of cliques keep moving when cold.
HOT, WARM, COLD = (0.6, 0.08), (0.25, 0.03), (0.06, 0.01)
_WITH_CONFLICTS, _MILD = (0.35, 0.04), (0.02, 0.4)
_EXTRACTED_SHARE = 0.88
_MOST_FOR_EXTRACTION = 5000


def why_not(problem: Problem) -> str | None:
    return why_not_a_graph(problem)


def why_not_extract(problem: Problem) -> str | None:
    if problem.job_count > _MOST_FOR_EXTRACTION or (problem.weights != problem.weights[0]).any():
        return f"it needs equal weights, and at most {_MOST_FOR_EXTRACTION:,} jobs"
    return why_not(problem)


def class_annealing(task: Task, work: float = BRIEF, heat: Heat | None = None) -> float:
    """A hot run starts afresh. Others start from the best coloring, by default at a random heat."""
    pool = remembered(task, _Pool)
    graph, start = pool.graph, pool.best(task)
    if heat in (HOT, WARM):
        start = graph.completed(task, np.full(len(graph), -1))
    return pool.offer(task, _anneal(task, graph, start, heat, work), "annealing")


def conflict_annealing(task: Task, work: float = BRIEF) -> float:
    pool = remembered(task, _Pool)
    graph, start = pool.graph, pool.best(task)
    heat = _scaled(_WITH_CONFLICTS, graph, start)
    colors = anneal_with_conflicts(task, graph, start, heat, 0.9 * work)
    colors = _anneal(task, graph, colors, COLD, 0.1 * work)
    return pool.offer(task, colors, "annealing with conflicts")


def crossover(task: Task, work: float = BRIEF) -> float:
    pool = remembered(task, _Pool)
    child = pool.population.child(task)
    return pool.offer(task, _anneal(task, pool.graph, child, None, work), "memetic")


def extraction(task: Task, work: float = BRIEF) -> float:
    pool = remembered(task, _Pool)
    colors = _extracted(task, pool.graph, 0.9 * work)
    return pool.offer(task, _anneal(task, pool.graph, colors, COLD, 0.1 * work), "extraction")


def partial_extraction(task: Task, work: float = BRIEF) -> float:
    """Extraction on the vertices of some classes: the last ones, and a few more."""
    pool, rng = remembered(task, _Pool), random_of(task)
    graph, colors = pool.graph, pool.best(task).copy()
    width = int(colors.max()) + 1
    freed = (np.arange(width) >= rng.integers(width * 2 // 3 + 1)) | (rng.random(width) < 0.2)
    vertices = ints(np.flatnonzero(freed[colors]))
    work *= len(vertices) / len(colors)
    colors[vertices] = width + _extracted(task, graph.induced(task, vertices), 0.85 * work)
    colors = _anneal(task, graph, graph.ranked(colors), COLD, 0.15 * work)
    return pool.offer(task, colors, "extraction")


class _Pool:
    """A worker's colorings."""

    def __init__(self, task: Task) -> None:
        self.graph = Graph.of(task.problem)
        self._current = self.graph.ranked(task.incumbent.known_coloring.start_times)
        self.population = Population(self.graph)
        self.population.add(self._current)

    def best(self, task: Task) -> Ints:
        """The incumbent, or a later coloring of the same cost, so that plateaus are walked."""
        shared = self.graph.ranked(task.incumbent.known_coloring.start_times)
        if self.graph.cost(shared) < self.graph.cost(self._current):
            self._current = shared
            self.population.add(shared)
        return self._current

    def offer(self, task: Task, colors: Ints, tactic: str) -> float:
        task.incumbent.offer(Coloring.from_starts(colors + 1), f"search ({tactic})")
        self.population.add(colors)
        if (cost := self.graph.cost(colors)) <= self.graph.cost(self._current):
            self._current = colors
        return cost


def _extracted(task: Task, graph: Graph, work: float) -> Ints:
    colors = extract(task, graph, _EXTRACTED_SHARE, 0.87 * work)
    left = ints(np.flatnonzero(colors < 0))
    if len(left):
        rest = graph.induced(task, left)
        start = rest.completed(task, colors[left])
        colors[left] = colors.max() + 1 + _anneal(task, rest, start, WARM, 0.13 * work)
    return graph.ranked(colors)


def _anneal(task: Task, graph: Graph, start: Ints, heat: Heat | None, work: float) -> Ints:
    heat = heat or random_heat(task, _MILD)
    return anneal(task, graph, start, _scaled(heat, graph, start), work)


def _scaled(heat: Heat, graph: Graph, colors: Ints) -> Heat:
    mean_color = max(1.0, graph.cost(colors) / len(graph))
    return heat[0] * mean_color, heat[1] * mean_color
