"""Small graphs of each class, drawn choice by choice so that Hypothesis can shrink them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from itertools import combinations
from typing import Literal

import numpy as np
from hypothesis import strategies as st
from hypothesis.strategies import DrawFn

from sumcolor.families.geometric import with_shapes
from sumcolor.families.random_graphs import within_degree
from sumcolor.families.settings import FamilySettings
from sumcolor.model.arrays import ints
from sumcolor.model.problem import Colored, Problem

Edges = list[tuple[int, int]]
# From the number of vertices to the edges; from the number of jobs to the bare problem.
EdgeDrawer = Callable[[DrawFn, int, FamilySettings], Edges]
Drawer = Callable[[DrawFn, int, FamilySettings], Problem]


def any_graph(draw: DrawFn, jobs: int, color: Colored) -> Problem:
    """With what the families lack: parallel edges, and listed cliques."""
    if color == "edges":
        vertices = draw(st.integers(2, jobs + 2))
        pairs = st.sampled_from(list(combinations(range(vertices), 2)))
        return Problem.of(vertices, [draw(pairs) for _ in range(jobs)], color=color)
    clique = draw(st.sets(st.integers(0, jobs - 1)))
    edges = _graph(draw, jobs, FamilySettings())
    return Problem.of(jobs, edges, cliques=[sorted(clique)] if len(clique) > 2 else [])


def _some(draw: DrawFn, edges: Edges) -> Edges:
    return [edge for edge in edges if draw(st.booleans())]


def _graph(draw: DrawFn, vertices: int, settings: FamilySettings) -> Edges:
    return _some(draw, [(u, v) for v in range(vertices) for u in range(v)])


def _bipartite(draw: DrawFn, vertices: int, settings: FamilySettings) -> Edges:
    sides = [draw(st.booleans()) ^ (vertex % 2) for vertex in range(vertices)]
    return _some(draw, [(u, v) for v in range(vertices) for u in range(v) if sides[u] != sides[v]])


def _path(draw: DrawFn, vertices: int, settings: FamilySettings) -> Edges:
    return [(vertex - 1, vertex) for vertex in range(1, vertices)]


def _tree(draw: DrawFn, vertices: int, settings: FamilySettings) -> Edges:
    edges, degrees = [], [0]
    for child in range(1, vertices):
        with_room = [v for v in range(child) if degrees[v] < (settings.max_degree or vertices)]
        parent = draw(st.sampled_from(with_room))
        edges.append((parent, child))
        degrees[parent] += 1
        degrees.append(1)
    return edges


def _chordal(draw: DrawFn, vertices: int, settings: FamilySettings) -> Edges:
    """Each vertex joins at most `width` vertices of an earlier clique."""
    cliques, edges = [[0]], []
    for vertex in range(1, vertices):
        clique = draw(st.sampled_from(cliques))
        joined = [other for other in clique if draw(st.integers(0, 3))][: settings.width]
        edges += [(other, vertex) for other in joined]
        cliques.append([vertex, *joined])
    return edges


def _partial_k_tree(draw: DrawFn, vertices: int, settings: FamilySettings) -> Edges:
    return [edge for edge in _chordal(draw, vertices, settings) if draw(st.integers(0, 3))]


def _planar(draw: DrawFn, vertices: int, settings: FamilySettings) -> Edges:
    import networkx as nx

    edges: Edges = []
    for edge in _graph(draw, vertices, settings):
        if nx.is_planar(nx.Graph([*edges, edge])):
            edges.append(edge)
    return edges


def _vertices_of(
    edges_of: EdgeDrawer, draw: DrawFn, jobs: int, settings: FamilySettings
) -> Problem:
    edges = ints(edges_of(draw, jobs, settings)).reshape(-1, 2)
    return Problem.of(jobs, within_degree(edges, settings.max_degree))


def _edges_of(edges_of: EdgeDrawer, draw: DrawFn, jobs: int, settings: FamilySettings) -> Problem:
    edges = ints(edges_of(draw, jobs + 1, settings) or [(0, 1)])
    return Problem.of(jobs + 1, within_degree(edges, settings.max_degree)[:jobs], color="edges")


def _flows(draw: DrawFn, jobs: int, settings: FamilySettings) -> Problem:
    inputs, outputs = st.integers(0, jobs // 2), st.integers(jobs, jobs + jobs // 2)
    return Problem.of(2 * jobs, [(draw(inputs), draw(outputs)) for _ in range(jobs)], color="edges")


def _shapes(
    kind: Literal["interval", "arc", "center"], draw: DrawFn, jobs: int, settings: FamilySettings
) -> Problem:
    """On a coarse grid, so that shapes often just touch."""
    points = st.integers(0, {"interval": 2 * jobs, "arc": 23, "center": jobs + 4}[kind])
    pairs = ints([(draw(points), draw(points)) for _ in range(jobs)])
    if kind == "interval":
        return with_shapes(kind, np.sort(pairs, axis=1))
    return with_shapes(kind, 15 * pairs) if kind == "arc" else with_shapes(kind, pairs, unit=2)


# The families that are missing here have no random choices.
DRAWERS: Mapping[str, Drawer] = {
    "graphs": partial(_vertices_of, _graph),
    "graph-edges": partial(_edges_of, _graph),
    "bipartite": partial(_vertices_of, _bipartite),
    "paths": partial(_vertices_of, _path),
    "trees": partial(_vertices_of, _tree),
    "tree-edges": partial(_edges_of, _tree),
    "partial-k-trees": partial(_vertices_of, _partial_k_tree),
    "partial-k-tree-edges": partial(_edges_of, _partial_k_tree),
    "planar": partial(_vertices_of, _planar),
    "planar-edges": partial(_edges_of, _planar),
    "chordal": partial(_vertices_of, _chordal),
    "intervals": partial(_shapes, "interval"),
    "interval-bundles": partial(_shapes, "interval"),
    "circular-arc": partial(_shapes, "arc"),
    "unit-disk": partial(_shapes, "center"),
    "coflows": _flows,
}
