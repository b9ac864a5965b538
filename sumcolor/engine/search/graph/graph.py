"""A weighted conflict graph in the layout of the kernels. Colors count from 0 here."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sumcolor.encodings.dominance import pays_per_job
from sumcolor.engine.core.budget import ARRAY_STEP
from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.core.task import Task
from sumcolor.engine.search.cooling import count_steps, fitting
from sumcolor.engine.search.memory import random_of
from sumcolor.engine.structure.neighbors import neighbors_fit, rivals_of
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Floats, Ints, Ragged, ints
from sumcolor.model.problem import Problem

Small = NDArray[np.int32]
Indices = NDArray[np.uint32]

_MOST_CELLS = 50_000_000


@once_per_problem
def why_not_a_graph(problem: Problem) -> str | None:
    """Why the problem is not of this kind, or its tables would not fit."""
    if not (pays_per_job(problem) and problem.unit_demands) or len(problem.limited_bundles):
        return "it needs jobs that each pay for one color"
    if neighbors_fit(problem):
        # The bound of Welsh and Powell on the colors that first-fit needs.
        degrees, count = np.sort(rivals_of(problem).sizes)[::-1], problem.job_count
        colors = int((degrees >= np.arange(count)).sum())
        if count * colors <= _MOST_CELLS and 2 * count * (int(degrees[0]) + 2) < 2**31:
            return None
    return "its tables would not fit"


@dataclass(frozen=True, eq=False)
class Graph:
    """The neighbours of `v` are `neighbors[offsets[v]:offsets[v + 1]]`. Weights average 1."""

    offsets: Ints
    neighbors: Indices
    weights: Floats

    @classmethod
    def of(cls, problem: Problem) -> Graph:
        lists = rivals_of(problem)
        weights = problem.weights / max(problem.weights.mean(), 1e-9)
        return cls(lists.offsets, lists.members.astype(np.uint32), weights)

    def __len__(self) -> int:
        return len(self.weights)

    def induced(self, task: Task, vertices: Ints) -> Graph:
        task.budget.spend(2e-4 + ARRAY_STEP * len(self.neighbors))
        new_name = np.full(len(self), -1, dtype=np.int64)
        new_name[vertices] = np.arange(len(vertices))
        lists = Ragged(self.offsets, ints(self.neighbors)).select(vertices).renamed(new_name)
        return Graph(lists.offsets, lists.members.astype(np.uint32), self.weights[vertices])

    def ranked(self, colors: Ints) -> Ints:
        """The same classes, the heaviest first, with no color left out."""
        classes = np.unique(colors, return_inverse=True)[1]
        return ints(np.argsort(np.argsort(-np.bincount(classes, self.weights)))[classes])

    def cost(self, colors: Ints) -> float:
        """For comparing only: the run recomputes the cost exactly."""
        return float((self.weights * (colors + 1)).sum())

    def table(self, task: Task, colors: Ints, width: int, marks: Ints) -> Small:
        """Entry [c, v] is the sum of `marks` over the neighbours of v that have color c."""
        task.budget.spend(1e-4 + ARRAY_STEP * (len(self.neighbors) + width * len(self)) / 2)
        owners = np.repeat(np.arange(len(self)), np.diff(self.offsets))
        cells = colors[owners] * len(self) + self.neighbors
        sums = np.bincount(cells, marks[owners], width * len(self))
        return sums.astype(np.int32).reshape(width, len(self))

    def completed(self, task: Task, colors: Ints) -> Ints:
        """A proper coloring: vertices with a conflict or with color -1 move to a free color."""
        colors, order = colors.copy(), ints(random_of(task).permutation(len(self)))
        seen_by = np.full(len(self) + int(colors.max(initial=0)) + 1, -1, dtype=np.int64)
        fitting(_complete, task)(self.offsets, self.neighbors, order, colors, seen_by)
        count_steps(task, 2 * len(self.neighbors))
        return self.ranked(colors)


@lean_kernel
def _complete(offsets: Ints, neighbors: Indices, order: Ints, colors: Ints, seen_by: Ints) -> None:
    for vertex in order:
        for position in range(offsets[vertex], offsets[vertex + 1]):
            if colors[neighbors[position]] >= 0:
                seen_by[colors[neighbors[position]]] = vertex
        if colors[vertex] < 0 or seen_by[colors[vertex]] == vertex:
            colors[vertex] = 0
            while seen_by[colors[vertex]] == vertex:
                colors[vertex] += 1


@lean_kernel
def spread(row: Small, offsets: Ints, neighbors: Indices, vertex: int, amount: int) -> None:
    """Add `amount` to the entries of the vertex's neighbours."""
    for position in range(np.uint64(offsets[vertex]), np.uint64(offsets[vertex + 1])):
        row[neighbors[position]] += amount


@lean_kernel
def sort_classes(class_at: Ints, rank_of: Ints, loads: Floats) -> float:
    """Bring nearly sorted classes into order of falling weight, and return the cost."""
    for rank in range(1, len(class_at)):
        moved, place = class_at[rank], rank
        while place and loads[class_at[place - 1]] < loads[moved] - 1e-9:
            class_at[place] = class_at[place - 1]
            place -= 1
        class_at[place] = moved
    cost = 0.0
    for rank in range(len(class_at)):
        rank_of[class_at[rank]] = rank
        cost += (rank + 1) * loads[class_at[rank]]
    return cost
