"""Random graphs. Each function returns `size` jobs with their conflicts, and nothing else."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np
from numpy.random import Generator

from sumcolor.families.bundles import partition
from sumcolor.families.settings import FamilySettings, check_edge_count
from sumcolor.model.arrays import Ints, ints, offsets_of
from sumcolor.model.problem import Problem


def graph(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    """Uniform among the graphs with the edge count that `density` or `degree` gives."""
    pairs = math.comb(size, 2)
    if settings.density is not None:
        count = round(pairs * settings.density)
    else:
        count = min(pairs, round(size * (settings.degree or min(size / 2, 10)) / 2))
    return _on_vertices(size, _random_pairs(size, count, rng), rng, settings)


def graph_edges(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    fewest = math.ceil((1 + math.sqrt(1 + 8 * size)) / 2)
    vertices = max(fewest, round(2 * size / (settings.degree or min(math.sqrt(size), 10))))
    return _on_edges(_random_pairs(min(vertices, 2 * size), size, rng), rng, settings)


def bipartite(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    left, right = size // 2, size - size // 2
    count = min(left * right, round(size * (settings.degree or min(size / 4, 10)) / 2))
    check_edge_count(count)
    first, second = np.divmod(rng.choice(left * right, count, replace=False), right)
    return _on_vertices(size, np.column_stack([first, left + second]), rng, settings)


def path(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    steps = np.column_stack([np.arange(size - 1), np.arange(1, size)])
    return _on_vertices(size, steps, rng, settings)


def tree(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    return _on_vertices(size, _tree(size, rng, settings), rng, settings)


def tree_edges(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    return _on_edges(_tree(size + 1, rng, settings), rng, settings)


def partial_k_tree(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    edges = _k_tree(size, settings.width, rng)
    return _on_vertices(size, _thinned(edges, settings, rng), rng, settings)


def partial_k_tree_edges(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    core = _core_size(size, settings)
    width = min(settings.width, size)
    vertices = math.ceil((core / (settings.density or 1) + math.comb(width + 1, 2)) / width)
    edges = _k_tree(max(vertices, width + 1), width, rng)
    return _on_edges(_with_pendants(edges, size, rng, settings), rng, settings)


def planar(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    return _on_vertices(size, _thinned(_triangulation(size, rng), settings, rng), rng, settings)


def planar_edges(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    vertices = math.ceil(_core_size(size, settings) / (settings.density or 1) / 3) + 2
    edges = _with_pendants(_triangulation(vertices, rng), size, rng, settings)
    return _on_edges(edges, rng, settings)


def chordal(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    """Each new vertex joins part of an earlier clique, so the order is an elimination order."""
    check_edge_count(size * min(settings.width, size))
    cliques, edges = [[0]], []
    for vertex, (pick, share) in enumerate(rng.random((size - 1, 2)).tolist(), start=1):
        clique = cliques[int(pick * vertex)]
        joined = clique[: min(settings.width, 1 + int(share**0.25 * len(clique)))]
        edges += [(earlier, vertex) for earlier in joined]
        cliques.append([vertex, *joined])
    return _on_vertices(size, ints(edges), rng, settings)


def coflows(size: int, rng: Generator, settings: FamilySettings) -> Problem:
    """Flows from input ports to output ports. A few coflows are wide, and most are narrow."""
    ports = max(2, round(size / (settings.degree or math.sqrt(size))))
    count = min(size, settings.bundles or max(2, size // 10))
    bundles = partition(size, count, rng, shares=rng.pareto(1.2, count) + 1)
    flows = np.empty((size, 2), dtype=np.int64)
    for side in (0, 1):
        first = rng.integers(ports, size=count)
        width = np.ceil(np.sqrt(bundles.sizes) * rng.uniform(0.5, 2, count))
        port = first[bundles.owners] + ints(rng.random(size) * width[bundles.owners])
        flows[bundles.members, side] = side * ports + port % ports
    used, ends = np.unique(flows.ravel(), return_inverse=True)
    return Problem.of(len(used), ends, color="edges", bundles=bundles)


def _random_pairs(vertices: int, count: int, rng: Generator) -> Ints:
    check_edge_count(count)
    ranks = rng.choice(math.comb(vertices, 2), count, replace=False)
    first_rank = offsets_of(np.arange(vertices))
    higher = np.searchsorted(first_rank, ranks, side="right") - 1
    return np.column_stack([ranks - first_rank[higher], higher])


def _tree(vertices: int, rng: Generator, settings: FamilySettings) -> Ints:
    """Each vertex hangs from a random earlier one that has room, or from a hub."""
    children = np.arange(1, vertices)
    choices = children
    if settings.hubs:
        to_hub = rng.random(len(children)) < 0.5
        choices = np.where(to_hub, np.minimum(children, settings.hubs), children)
    parents = ints(rng.random(len(children)) * choices)
    if settings.max_degree is not None:
        degrees, open_vertices = [0] + [1] * len(children), [0]
        draws = zip(parents.tolist(), rng.random(len(children)).tolist(), strict=True)
        for child, (parent, pick) in enumerate(draws, start=1):
            while degrees[parent] == settings.max_degree:
                slot = int(pick * len(open_vertices))
                open_vertices[slot], open_vertices[-1] = open_vertices[-1], open_vertices[slot]
                parent = open_vertices[-1]
                if degrees[parent] == settings.max_degree:
                    open_vertices.pop()
            parents[child - 1] = parent
            degrees[parent] += 1
            open_vertices.append(child)
    return np.column_stack([parents, children])


def _k_tree(vertices: int, width: int, rng: Generator) -> Ints:
    """Each new vertex joins a random bag less one of its vertices."""
    check_edge_count(vertices * min(width, vertices))
    first = list(range(min(vertices, width + 1)))
    bags, edges = [first], [(u, v) for v in first for u in range(v)]
    draws = rng.random((vertices - len(first), 2)).tolist()
    for vertex, (pick, drop) in enumerate(draws, start=len(first)):
        bag = bags[int(pick * len(bags))].copy()
        del bag[int(drop * len(bag))]
        edges += [(earlier, vertex) for earlier in bag]
        bags.append([*bag, vertex])
    return ints(edges).reshape(-1, 2)


def _triangulation(vertices: int, rng: Generator) -> Ints:
    """Delaunay's, of random points inside a triangle: a maximal planar graph."""
    if vertices < 5:
        return np.column_stack(np.triu_indices(vertices, 1))
    from scipy.spatial import Delaunay

    check_edge_count(3 * vertices)
    corners = [[-2.0, -1.0], [3.0, -1.0], [0.5, 4.0]]
    triangles = ints(Delaunay(np.vstack([corners, rng.random((vertices - 3, 2))])).simplices)
    sides = np.sort(triangles[:, [0, 1, 1, 2, 0, 2]].reshape(-1, 2), axis=1)
    return np.column_stack(np.divmod(np.unique(sides[:, 0] * vertices + sides[:, 1]), vertices))


def _thinned(edges: Ints, settings: FamilySettings, rng: Generator) -> Ints:
    return edges[rng.random(len(edges)) < (settings.density or 1)]


def _core_size(size: int, settings: FamilySettings) -> int:
    return size - size // 2 if settings.hubs else size


def _with_pendants(edges: Ints, size: int, rng: Generator, settings: FamilySettings) -> Ints:
    """`size` edges: a sample of these, and pendant edges at the hubs."""
    core = rng.permutation(edges)[: _core_size(size, settings)]
    hubs = rng.permutation(np.unique(core))[: settings.hubs]
    leaves = edges.max() + 1 + np.arange(size - len(core))
    return np.vstack([core, np.column_stack([rng.choice(hubs, len(leaves)), leaves])])


def within_degree(edges: Ints, max_degree: int | None) -> Ints:
    """Without each edge that would raise a degree past the limit."""
    if max_degree is None or np.bincount(edges.ravel()).max(initial=0) <= max_degree:
        return edges
    degrees, kept = Counter[int](), []
    for u, v in edges.tolist():
        if max(degrees[u], degrees[v]) < max_degree:
            degrees.update((u, v))
            kept.append((u, v))
    return ints(kept)


# Jobs are shuffled: the order of construction would give a coloring away to first-fit.


def _on_vertices(size: int, edges: Ints, rng: Generator, settings: FamilySettings) -> Problem:
    return Problem.of(size, rng.permutation(size)[within_degree(edges, settings.max_degree)])


def _on_edges(edges: Ints, rng: Generator, settings: FamilySettings) -> Problem:
    kept = within_degree(rng.permutation(edges), settings.max_degree)
    used, ends = np.unique(kept.ravel(), return_inverse=True)
    return Problem.of(len(used), rng.permutation(len(used))[ends], color="edges")
