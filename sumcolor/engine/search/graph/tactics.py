"""The tactics for sum coloring proper."""

from __future__ import annotations

from functools import partial

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.search.graph.ejection import anneal
from sumcolor.engine.search.graph.extraction import extract
from sumcolor.engine.search.graph.graph import Graph
from sumcolor.engine.search.graph.penalty import anneal_with_conflicts
from sumcolor.engine.search.graph.population import Population
from sumcolor.engine.search.race import Tactic
from sumcolor.model.arrays import Ints, ints
from sumcolor.model.coloring import Coloring

# Temperatures are multiples of the mean color. Random graphs need heat; graphs that are made
# of cliques keep moving when cold.
_HOT, _WARM, _COLD = (0.6, 0.08), (0.25, 0.03), (0.06, 0.01)
_WITH_CONFLICTS = (0.35, 0.04)
_EXTRACTED_SHARE = 0.88
_MOST_FOR_EXTRACTION = 5000


class GraphTactics:
    def __init__(self, task: Task, rng: np.random.Generator) -> None:
        self._task, self._rng, self._graph = task, rng, Graph.of(task.problem)
        self._population = Population(self._graph)
        self._current = self._graph.ranked(task.incumbent.known_coloring.start_times)
        self._population.add(self._current)
        self.starts: list[Tactic] = [
            partial(self._annealing, _WARM),
            partial(self._annealing, _HOT),
            partial(self._annealing, _COLD),
            self._annealing_with_conflicts,
        ]
        self.refiners: list[Tactic] = [self._reheating, self._crossover]
        weights = task.problem.weights
        if len(weights) <= _MOST_FOR_EXTRACTION and (weights == weights[0]).all():
            self.starts.append(self._extraction)
            self.refiners.append(self._partial_extraction)

    def _annealing(self, heat: tuple[float, float], seconds: float) -> float:
        start = self._graph.completed(np.full(len(self._graph), -1), self._rng)
        start = self._best() if heat is _COLD else start
        return self._offer(self._anneal(self._graph, start, heat, seconds), "annealing")

    def _annealing_with_conflicts(self, seconds: float) -> float:
        graph, start = self._graph, self._best()
        heat = _scaled(_WITH_CONFLICTS, graph, start)
        colors = anneal_with_conflicts(self._task, graph, start, heat, 0.9 * seconds, self._rng)
        colors = self._anneal(graph, colors, _COLD, 0.1 * seconds)
        return self._offer(colors, "annealing with conflicts")

    def _extraction(self, seconds: float) -> float:
        colors = self._extracted(self._graph, 0.9 * seconds)
        return self._offer(self._anneal(self._graph, colors, _COLD, 0.1 * seconds), "extraction")

    def _partial_extraction(self, seconds: float) -> float:
        """Extraction on the vertices of some classes: the last ones, and a few more."""
        colors, rng = self._best().copy(), self._rng
        width = int(colors.max()) + 1
        freed = (np.arange(width) >= rng.integers(width * 2 // 3 + 1)) | (rng.random(width) < 0.2)
        vertices = ints(np.flatnonzero(freed[colors]))
        seconds *= len(vertices) / len(colors)
        colors[vertices] = width + self._extracted(self._graph.induced(vertices), 0.85 * seconds)
        colors = self._anneal(self._graph, self._graph.ranked(colors), _COLD, 0.15 * seconds)
        return self._offer(colors, "extraction")

    def _reheating(self, seconds: float) -> float:
        colors = self._anneal(self._graph, self._best(), self._mild_heat(), seconds)
        return self._offer(colors, "annealing")

    def _crossover(self, seconds: float) -> float:
        child = self._population.child(self._rng)
        return self._offer(self._anneal(self._graph, child, self._mild_heat(), seconds), "memetic")

    def _mild_heat(self) -> tuple[float, float]:
        heat = float(np.exp(self._rng.uniform(np.log(0.02), np.log(0.4))))
        return heat, heat / 4

    def _extracted(self, graph: Graph, seconds: float) -> Ints:
        colors = extract(self._task, graph, _EXTRACTED_SHARE, 0.87 * seconds, self._rng)
        left = ints(np.flatnonzero(colors < 0))
        if len(left):
            rest = graph.induced(left)
            start = rest.completed(colors[left], self._rng)
            colors[left] = colors.max() + 1 + self._anneal(rest, start, _WARM, 0.13 * seconds)
        return graph.ranked(colors)

    def _anneal(self, graph: Graph, start: Ints, heat: tuple[float, float], seconds: float) -> Ints:
        return anneal(self._task, graph, start, _scaled(heat, graph, start), seconds, self._rng)

    def _best(self) -> Ints:
        """The run's best coloring, or a later one of the same cost, so that plateaus are walked."""
        shared = self._graph.ranked(self._task.incumbent.known_coloring.start_times)
        if self._graph.cost(shared) < self._graph.cost(self._current):
            self._current = shared
            self._population.add(shared)
        return self._current

    def _offer(self, colors: Ints, tactic: str) -> float:
        self._task.incumbent.offer(Coloring.from_starts(colors + 1), f"search ({tactic})")
        self._population.add(colors)
        if (cost := self._graph.cost(colors)) <= self._graph.cost(self._current):
            self._current = colors
        return cost


def _scaled(heat: tuple[float, float], graph: Graph, colors: Ints) -> tuple[float, float]:
    mean_color = max(1.0, graph.cost(colors) / len(graph))
    return heat[0] * mean_color, heat[1] * mean_color
