"""Recognising forests, and rooting them so that a loop can stand in for recursion."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sumcolor.engine.core.kernel import kernel
from sumcolor.engine.structure.per_problem import once_per_problem
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.problem import Problem


@dataclass(frozen=True, eq=False)
class RootedForest:
    """A forest in which every tree hangs from its lowest-numbered vertex.

    `order` lists the trees one after another, each breadth first: a parent comes before its
    children, and siblings are consecutive. `parent_edge[v]` is the row of the edge from `v` to
    `parent[v]`, which is the job where edges are colored. Both are -1 at a root.
    """

    order: Ints
    parent: Ints
    parent_edge: Ints

    @cached_property
    def roots(self) -> Ints:
        return ints(np.flatnonzero(self.parent < 0))

    @cached_property
    def non_roots(self) -> Ints:
        """The vertices that have a parent, in `order`."""
        return self.order[self.parent[self.order] >= 0]

    @cached_property
    def children(self) -> Ragged:
        return Ragged.grouping(self.parent[self.non_roots], self.non_roots, len(self.order))

    @cached_property
    def child_edges(self) -> Ragged:
        """For each vertex, the rows of the edges to its children."""
        return Ragged(self.children.offsets, self.parent_edge[self.children.members])

    @cached_property
    def degrees(self) -> Ints:
        below = np.bincount(self.parent[self.non_roots], minlength=len(self.order))
        return ints(below + (self.parent >= 0))


@once_per_problem
def rooted_forest(problem: Problem) -> RootedForest | None:
    """The problem's graph, rooted, or None if it has a cycle. Worked out once per problem.

    Parallel edges are a cycle. A clique of two vertices is an edge, and a larger one a cycle.
    """
    edges, sizes = problem.edges, problem.cliques.sizes
    if (sizes > 2).any():
        return None
    if (sizes == 2).any():
        pairs = problem.cliques.select(np.flatnonzero(sizes == 2)).members.reshape(-1, 2)
        edges = Problem.of(problem.vertex_count, np.vstack([edges, pairs])).edges
    return root_edges(problem.vertex_count, edges)


def root_edges(vertex_count: int, edges: Ints) -> RootedForest | None:
    """The graph with one edge per row of `edges`, rooted, or None if it has a cycle."""
    if len(edges) >= max(vertex_count, 1):
        return None
    incident = Ragged.of_rows(edges).transposed(vertex_count)
    other_end = edges.sum(axis=1)[incident.members] - incident.owners
    order, parent, parent_edge = np.full((3, vertex_count), -1, dtype=np.int64)
    search = _breadth_first.for_steps(5 * vertex_count)
    trees = search(incident.offsets, other_end, incident.members, order, parent, parent_edge)
    if len(edges) != vertex_count - trees:
        return None
    return RootedForest(order, parent, parent_edge)


@kernel
def _breadth_first(
    offsets: Ints, other_end: Ints, edge: Ints, order: Ints, parent: Ints, parent_edge: Ints
) -> int:
    """Fill the last three arrays with a spanning forest, and count its trees."""
    trees = head = tail = 0
    for root in range(len(order)):
        if parent[root] >= 0:
            continue
        trees += 1
        order[tail] = root
        tail += 1
        while head < tail:
            vertex = order[head]
            head += 1
            for slot in range(offsets[vertex], offsets[vertex + 1]):
                child = other_end[slot]
                if child != root and parent[child] < 0:
                    parent[child], parent_edge[child] = vertex, edge[slot]
                    order[tail] = child
                    tail += 1
    return trees
