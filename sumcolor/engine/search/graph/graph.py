"""A weighted conflict graph in the layout of the kernels. Colors count from 0 here."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sumcolor.encodings.dominance import pays_per_job
from sumcolor.engine.core.kernel import lean_kernel
from sumcolor.engine.structure.neighbors import neighbors_fit, rivals_of
from sumcolor.model.arrays import Floats, Ints, Ragged, ints
from sumcolor.model.problem import Problem

Small = NDArray[np.int32]
Indices = NDArray[np.uint32]

_MOST_CELLS = 50_000_000


def is_sum_coloring(problem: Problem, colors: int) -> bool:
    """Whether the problem is of this kind, and its tables for this many colors fit."""
    if not pays_per_job(problem) or len(problem.limited_bundles):
        return False
    count = problem.job_count
    if not problem.unit_demands or count * colors > _MOST_CELLS or not neighbors_fit(problem):
        return False
    return 2 * count * (int(rivals_of(problem).sizes.max()) + 2) < 2**31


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

    def induced(self, vertices: Ints) -> Graph:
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

    def table(self, colors: Ints, width: int, marks: Ints) -> Small:
        """Entry [c, v] is the sum of `marks` over the neighbours of v that have color c."""
        owners = np.repeat(np.arange(len(self)), np.diff(self.offsets))
        cells = colors[owners] * len(self) + self.neighbors
        sums = np.bincount(cells, marks[owners], width * len(self))
        return sums.astype(np.int32).reshape(width, len(self))

    def completed(self, colors: Ints, rng: np.random.Generator) -> Ints:
        """A proper coloring: vertices with a conflict or with color -1 move to a free color."""
        colors, order = colors.copy(), ints(rng.permutation(len(self)))
        seen_by = np.full(len(self) + int(colors.max(initial=0)) + 1, -1, dtype=np.int64)
        _complete.compiled(self.offsets, self.neighbors, order, colors, seen_by)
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
