"""Edges directed upwards, and the vertex colors that choose their zones (Planar, Lemma 2)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.structure.treewidth import tree_decomposition
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.decomposition import TreeDecomposition
from sumcolor.model.problem import Problem

# Wider decompositions are slow to find, and the dynamic program could not use them.
_WIDEST_SOUGHT = 12


@dataclass(frozen=True, eq=False)
class Orientation:
    """Each edge runs from the end that is eliminated first, its tail, to its head.

    `rank` is each vertex's place in that order. `width` is that of the decomposition behind it.
    """

    rank: Ints
    tails: Ints
    heads: Ints
    width: int | None

    @classmethod
    def along(cls, problem: Problem, order: Ints, width: int | None) -> Orientation:
        rank = ints(np.argsort(order))
        one, other = problem.edges.T
        tails = np.where(rank[one] < rank[other], one, other)
        return cls(rank, tails, one + other - tails, width)

    @classmethod
    def of_decomposition(cls, problem: Problem, decomposition: TreeDecomposition) -> Orientation:
        """A vertex is eliminated at its highest bag, which holds all its out-neighbours."""
        highest = np.zeros(problem.vertex_count, dtype=np.int64)
        np.maximum.at(highest, decomposition.bags.members, decomposition.bags.owners)
        return cls.along(problem, ints(np.argsort(highest, kind="stable")), decomposition.width)

    @classmethod
    def computed(cls, problem: Problem, budget: Budget) -> Orientation:
        """By a narrow decomposition; without one, by peeling off vertices of low degree."""
        found = tree_decomposition(problem.vertex_count, problem.edges, _WIDEST_SOUGHT, budget)
        if found is None:
            return cls.along(problem, _peeling_order(problem), None)
        return cls.of_decomposition(problem, found)

    @cached_property
    def outdegree(self) -> int:
        """The most edges that leave one vertex: at most k, unless edges are parallel."""
        return int(np.bincount(self.tails).max(initial=0))

    @cached_property
    def vertex_colors(self) -> list[int]:
        """Different for a vertex and all its out-neighbours: at most k + 1, two in a tree."""
        in_neighbors = list(Ragged.grouping(self.heads, self.tails, len(self.rank)))
        colors = [0] * len(self.rank)
        # For each vertex, a bit for the color of each out-neighbour that has one.
        above = [0] * len(self.rank)
        for vertex in np.argsort(-self.rank).tolist():
            taken = above[vertex]
            for tail in in_neighbors[vertex]:
                taken |= above[tail]
            colors[vertex] = (~taken & (taken + 1)).bit_length()
            for tail in in_neighbors[vertex]:
                above[tail] |= 1 << (colors[vertex] - 1)
        return colors


def _peeling_order(problem: Problem) -> Ints:
    """In turn, all vertices of at most 1.25 times the average degree: a fifth or more each time."""
    left, edges, peeled = np.arange(problem.vertex_count), problem.edges, []
    while len(left):
        degrees = np.bincount(edges.ravel(), minlength=problem.vertex_count)
        is_low = 2 * degrees * len(left) <= 5 * len(edges)
        low = left[is_low[left]]
        peeled.append(low[np.argsort(degrees[low], kind="stable")])
        left, edges = left[~is_low[left]], edges[~is_low[edges].any(axis=1)]
    return ints(np.concatenate(peeled))
