"""The conflict graph as a sparse matrix, for algorithms that need each job's neighbours."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from sumcolor.engine.structure.components import components_of as components_of
from sumcolor.engine.structure.neighbors import rivals_of
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.problem import Problem

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    Graph = csr_array[np.bool_]

MOST_PAIRS = 25_000_000


def too_many_conflicts(problem: Problem) -> str | None:
    """Why `conflict_graph` would not fit in memory, or None."""
    sizes = problem.cliques.sizes if problem.color == "vertices" else problem.groups.sizes
    pairs = min(int(sizes @ sizes) + 2 * len(problem.edges), problem.job_count**2)
    if pairs > MOST_PAIRS:
        return f"it would list {pairs:,} conflicts; the limit is {MOST_PAIRS:,}"
    return None


def conflict_graph(problem: Problem) -> Graph:
    from scipy.sparse import csr_array

    rivals = rivals_of(problem)
    entries = np.ones(len(rivals.members), dtype=bool), rivals.members, rivals.offsets
    return csr_array(entries, shape=(problem.job_count,) * 2, copy=True)


def neighbor_lists(graph: Graph) -> Ragged:
    return Ragged(ints(graph.indptr), ints(graph.indices))


def induced(graph: Graph, vertices: Ints) -> Graph:
    return graph[vertices][:, vertices]


def bipartite_sides(vertex_count: int, edges: Ints) -> Ints | None:
    """A side, 0 or 1, for each vertex, or None if there is an odd cycle."""
    # Each edge joins a copy of one end to the other end. Only an odd walk leads to one's copy.
    doubled = np.column_stack([edges.ravel(), edges[:, ::-1].ravel() + vertex_count])
    own, copy = components_of(2 * vertex_count, doubled).reshape(2, -1)
    return None if (own == copy).any() else ints(own > copy)


def smallest_last_order(graph: Graph) -> Ints:
    """The order in which the most earlier neighbours that any vertex has is least."""
    neighbors = neighbor_lists(graph)
    degrees, order = neighbors.sizes.copy(), np.empty(len(neighbors), dtype=np.int64)
    for position in reversed(range(len(order))):
        order[position] = vertex = int(degrees.argmin())
        degrees[neighbors[vertex]] -= 1
        degrees[vertex] = 2 * len(order)
    return order
