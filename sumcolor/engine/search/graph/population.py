"""The memetic part: good, distinct colorings, and greedy partition crossover between them."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.core.task import Task
from sumcolor.engine.search.graph.graph import Graph
from sumcolor.engine.search.memory import random_of
from sumcolor.model.arrays import Ints

_SIZE = 8
# Colorings that differ in fewer than this share of the vertices compete for one place.
_CLOSE = 0.08


class Population:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._members: list[tuple[float, Ints]] = []

    def add(self, colors: Ints) -> None:
        cost = self._graph.cost(colors)
        close = [_distance(colors, other) < _CLOSE * len(colors) for _, other in self._members]
        rivals = [member for member, near in zip(self._members, close, strict=True) if near]
        if all(cost <= other for other, _ in rivals):
            others = [member for member, near in zip(self._members, close, strict=True) if not near]
            self._members = sorted([(cost, colors), *others], key=lambda member: member[0])[:_SIZE]

    def child(self, task: Task) -> Ints:
        """Two parents take turns to give their heaviest class of what is still uncolored."""
        rng = random_of(task)
        chosen = rng.permutation(len(self._members))[:2]
        parents, weights = [self._members[index][1] for index in chosen], self._graph.weights
        colors = np.full(len(weights), -1, dtype=np.int64)
        for color in range(min(int(parent.max()) for parent in parents)):
            parent = parents[color % len(parents)]
            loads = np.bincount(parent, weights * (colors < 0))
            heaviest = (loads + 1e-6 * rng.random(len(loads))).argmax()
            colors[(parent == heaviest) & (colors < 0)] = color
        return self._graph.completed(task, colors)


def _distance(first: Ints, second: Ints) -> int:
    """The vertices that are outside their class's best match in the other coloring."""
    width = int(second.max()) + 1
    shared = np.bincount(first * width + second, minlength=(int(first.max()) + 1) * width)
    return len(first) - int(shared.reshape(-1, width).max(axis=1).sum())
