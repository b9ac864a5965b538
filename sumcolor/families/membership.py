"""Whether a small graph is in a family. A hunt asks after each change, so these are quick."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from sumcolor.families.settings import FamilySettings

# For each vertex, the other end of each of its edges.
Neighbors = Sequence[Sequence[int]]
# No graph with fewer edges than K(3,3) fails to be planar.
_ALWAYS_PLANAR = 8


def simple(graph: Neighbors, settings: FamilySettings) -> bool:
    most = settings.max_degree or len(graph)
    return all(len(set(near)) == len(near) <= most for near in graph)


def two_sided(graph: Neighbors, settings: FamilySettings) -> bool:
    """Bipartite, with parallel edges allowed."""
    depth = _depths(graph)
    return all((depth[u] + depth[v]) % 2 for u, near in enumerate(graph) for v in near)


def bipartite(graph: Neighbors, settings: FamilySettings) -> bool:
    return simple(graph, settings) and two_sided(graph, settings)


def tree(graph: Neighbors, settings: FamilySettings) -> bool:
    return (
        _edge_count(graph) == len(graph) - 1
        and _depths(graph).count(0) == 1
        and simple(graph, settings)
    )


def path(graph: Neighbors, settings: FamilySettings) -> bool:
    return max(map(len, graph)) <= 2 and tree(graph, settings)


def planar(graph: Neighbors, settings: FamilySettings) -> bool:
    import networkx as nx

    if (edges := _edge_count(graph)) <= _ALWAYS_PLANAR or not simple(graph, settings):
        return simple(graph, settings)
    drawn: Any = nx.Graph((u, v) for u, near in enumerate(graph) for v in near if u < v)
    return edges <= 3 * len(graph) - 6 and bool(nx.is_planar(drawn))


def partial_k_tree(graph: Neighbors, settings: FamilySettings) -> bool:
    """Shown by eliminating with the least fill. That may miss a member, but admits no other."""
    return simple(graph, settings) and _eliminated(graph, settings.width, may_fill=True)


def chordal(graph: Neighbors, settings: FamilySettings) -> bool:
    return simple(graph, settings) and _eliminated(graph, settings.width, may_fill=False)


def _eliminated(graph: Neighbors, width: int, may_fill: bool) -> bool:
    left = {vertex: set(near) for vertex, near in enumerate(graph)}

    def fill(vertex: int) -> int:
        return sum(v not in left[u] for u, v in combinations(left[vertex], 2))

    while left:
        vertex = min((v for v in left if len(left[v]) <= width), key=fill, default=None)
        if vertex is None or (not may_fill and fill(vertex)):
            return False
        near = left.pop(vertex)
        for other in near:
            left[other] = (left[other] | near) - {vertex, other}
    return True


def _edge_count(graph: Neighbors) -> int:
    return sum(map(len, graph)) // 2


def _depths(graph: Neighbors) -> list[int]:
    """Each vertex's distance from the first of its component."""
    depth = [-1] * len(graph)
    for root in range(len(graph)):
        if depth[root] < 0:
            depth[root], reached = 0, [root]
            for vertex in reached:
                for other in graph[vertex]:
                    if depth[other] < 0:
                        depth[other] = depth[vertex] + 1
                        reached.append(other)
    return depth
