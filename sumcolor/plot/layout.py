"""Places for the vertices of a graph, with an edge about one unit long."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from sumcolor.model.arrays import Floats, Ints

_MOST_FOR_SPRINGS = 150
_MOST_EDGES_FOR_TRIES = 60
_TRIES = 6
_PIVOTS = 30


def places(vertex_count: int, edges: Ints, aspect: float) -> Floats:
    """A row (x, y) per vertex. Components are set in lines, to fill this width per height."""
    import networkx as nx

    graph: Any = nx.empty_graph(vertex_count)
    graph.add_edges_from(edges.tolist())
    result = np.zeros((vertex_count, 2))
    parts = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    for part in parts:
        component = graph if len(parts) == 1 else graph.subgraph(part).copy()
        found = _component_places(component, aspect)
        points = np.array([found[vertex] for vertex in part], dtype=float)
        result[part] = points - points.min(axis=0)
    sizes = [result[part].max(axis=0) + 1 for part in parts]
    line_width = math.sqrt(aspect * sum(width * height for width, height in sizes))
    left = top = line_height = 0.0
    for part, (width, height) in zip(parts, sizes, strict=True):
        if left + width / 2 > line_width and left > 0:
            left, top, line_height = 0.0, top + line_height, 0.0
        result[part] += left, top
        left, line_height = left + width, max(line_height, height)
    return result


def _component_places(graph: Any, aspect: float) -> dict[int, Any]:
    import networkx as nx

    ends = [vertex for vertex, degree in graph.degree if degree <= 1]
    if graph.number_of_edges() == len(graph) - 1:
        if len(ends) <= 2:
            return _winding(list(nx.dfs_preorder_nodes(graph, ends[0])), aspect)
        if len(graph) > 30:
            return _radial(graph)
    found = _by_springs(graph) if len(graph) <= _MOST_FOR_SPRINGS else _by_distances(graph)
    points = np.array(list(found.values()))
    points -= points.mean(axis=0)
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T  # the long side across
    return dict(zip(found, points * 1.3 * math.sqrt(len(graph)) / np.ptp(points), strict=True))


def _winding(path: list[int], aspect: float) -> dict[int, Any]:
    """A path in lines that run right and left in turn."""
    width = max(4, math.ceil(math.sqrt(aspect * len(path))))
    cells = (divmod(index, width) for index in range(len(path)))
    return {
        vertex: (width - 1 - column if line % 2 else column, line)
        for vertex, (line, column) in zip(path, cells, strict=True)
    }


def _radial(tree: Any) -> dict[int, Any]:
    """Rings around the tree's centroid, each subtree in a wedge that follows its leaves."""
    import networkx as nx

    def hung_from(root: int) -> tuple[list[tuple[int, int]], dict[int, int]]:
        arcs, leaves = list(nx.bfs_edges(tree, root)), dict.fromkeys(tree, 0)
        for parent, child in reversed(arcs):
            leaves[child] = max(leaves[child], 1)
            leaves[parent] += leaves[child]
        return arcs, leaves

    _, leaves = hung_from(next(iter(tree)))
    half = max(leaves.values()) / 2
    root = min((vertex for vertex in tree if leaves[vertex] > half), key=leaves.__getitem__)
    arcs, leaves = hung_from(root)
    depth, free_from, turns = {root: 0}, {root: 0}, {root: 0.0}
    for parent, child in arcs:
        depth[child], free_from[child] = depth[parent] + 1, free_from[parent]
        turns[child] = (free_from[child] + leaves[child] / 2) / leaves[root]
        free_from[parent] += leaves[child]
    ring = math.sqrt(len(tree)) / max(depth.values())
    points = {vertex: ring * depth[vertex] * np.exp(2j * np.pi * turns[vertex]) for vertex in tree}
    return {vertex: (point.real, point.imag) for vertex, point in points.items()}


def _by_springs(graph: Any) -> dict[int, Any]:
    """Kamada and Kawai's layout. A small graph gets the least cluttered of several starts."""
    import networkx as nx

    tries = _TRIES if graph.number_of_edges() <= _MOST_EDGES_FOR_TRIES else 0
    starts = [None, *(nx.random_layout(graph, seed=seed) for seed in range(tries))]
    layouts: list[dict[int, Any]] = [nx.kamada_kawai_layout(graph, pos=start) for start in starts]
    return min(layouts, key=lambda layout: _clutter(graph, layout)) if tries else layouts[0]


def _clutter(graph: Any, layout: dict[int, Any]) -> float:
    """Crossings, and above all vertices that lie close to an edge that is not theirs."""
    point = {vertex: complex(*place) for vertex, place in layout.items()}
    tails, heads = np.array([(point[tail], point[head]) for tail, head in graph.edges]).T[..., None]

    def seen_from_edges(points: np.ndarray) -> np.ndarray:
        """In the frame of each edge, which runs from 0 to 1."""
        return np.asarray((points.ravel() - tails) / (heads - tails))

    separates = seen_from_edges(tails).imag * seen_from_edges(heads).imag < -1e-9
    vertices = seen_from_edges(np.array(list(point.values())))
    grazes = (abs(vertices.imag) < 0.15) & (abs(vertices.real - 0.5) < 0.49)
    return float((separates & separates.T).sum() / 2 + 3 * grazes.sum())


def _by_distances(graph: Any) -> dict[int, Any]:
    """Pivot MDS (Brandes and Pich): the two main axes of the distances to a few far vertices."""
    import networkx as nx

    vertices, rows = list(graph), []
    nearest = np.full(len(vertices), np.inf)
    for _ in range(_PIVOTS):
        distance = nx.single_source_shortest_path_length(graph, vertices[nearest.argmax()])
        rows.append([distance[vertex] for vertex in vertices])
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows, dtype=float).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    points = np.linalg.svd(squares, full_matrices=False)[0][:, :2]
    # Vertices with equal distances would lie on each other.
    points += np.random.default_rng(0).normal(0, 0.012 * np.ptp(points), points.shape)
    return dict(zip(vertices, points, strict=True))
