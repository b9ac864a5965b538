"""Tree decompositions in near-linear time, and the check of a given one.

Eliminating a vertex joins its neighbours to each other and removes it; the vertex and those
neighbours are a bag. Two kinds of order are tried. The first takes the reductions of Arnborg and
Proskurowski where one applies, and else the vertex that adds the fewest edges. It is exact on
chordal graphs, such as k-trees, and on every graph of treewidth at most 3. The second sweeps
the graph from one end, which suits strips of grids.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

import numpy as np

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.structure.forest import RootedForest
from sumcolor.model.arrays import Ints, Ragged, ints, offsets_of
from sumcolor.model.decomposition import TreeDecomposition
from sumcolor.model.errors import InputError

_EXACT_UP_TO = 3

Neighbors = list[set[int]]
# Yields the next vertex to eliminate, and sees the graph change between its steps.
Order = Callable[[Neighbors, int], Iterator[int]]


def tree_decomposition(
    vertex_count: int, edges: Ints, max_width: int = 30, budget: Budget | None = None
) -> TreeDecomposition | None:
    """A narrow decomposition, or None if none of width at most `max_width` is found.

    There is one bag per vertex. Its first member is the vertex that it eliminates, which is in
    no later bag; its other members are all in its parent. Repeated edges are allowed.

    >>> tree_decomposition(4, ints([[0, 1], [1, 2], [2, 3], [3, 0]])).width
    2
    """
    best = None
    sweeps = [partial(_sweep_order, direction=direction) for direction in (1, -1)]
    orders: list[Order] = [_least_fill_order, *sweeps]
    for order in orders:
        graph = _neighbor_sets(vertex_count, edges)
        if sum(map(len, graph)) > 2 * max_width * vertex_count:
            break
        best = _eliminate(graph, order, max_width, budget or Budget()) or best
        if best is not None:
            max_width = best.width - 1
        if max_width <= _EXACT_UP_TO:
            break
    return best


def forest_decomposition(forest: RootedForest) -> TreeDecomposition:
    """A decomposition in the same form, much faster: each vertex's bag is it and its parent."""
    upwards = forest.order[::-1]
    above = forest.parent[upwards]
    pairs = np.column_stack([upwards, above])
    bags = Ragged(offsets_of(1 + (above >= 0)), pairs[pairs >= 0])
    bag_of = np.argsort(upwards)
    return TreeDecomposition(len(upwards), bags, np.where(above >= 0, bag_of[above], -1))


def check_decomposition(decomposition: TreeDecomposition, vertex_count: int, edges: Ints) -> None:
    """Raise `InputError` unless it decomposes this graph. Messages count vertices from 1."""
    if decomposition.vertex_count != vertex_count:
        raise InputError(
            f"the tree decomposition is for {decomposition.vertex_count} vertices, "
            f"but the graph has {vertex_count}"
        )
    bags = decomposition.bags
    entries = bags.owners * vertex_count + bags.members

    def holds(bag: Ints, vertex: Ints) -> np.ndarray:
        return np.isin(bag * vertex_count + vertex, entries)

    topmost = ~holds(decomposition.parents[bags.owners], bags.members)
    subtrees = np.bincount(bags.members[topmost], minlength=vertex_count)
    for vertex in np.flatnonzero(subtrees == 0)[:1]:
        raise InputError(f"vertex {vertex + 1} is in no bag of the tree decomposition")
    for vertex in np.flatnonzero(subtrees > 1)[:1]:
        raise InputError(f"the bags with vertex {vertex + 1} are not connected in the tree")
    # Two subtrees meet exactly when one holds the other's top.
    top = np.empty(vertex_count, dtype=np.int64)
    top[bags.members[topmost]] = bags.owners[topmost]
    tails, heads = edges.T
    for tail, head in edges[~(holds(top[tails], heads) | holds(top[heads], tails))][:1]:
        raise InputError(f"no bag holds both ends of the edge {tail + 1}–{head + 1}")


def _neighbor_sets(vertex_count: int, edges: Ints) -> Neighbors:
    both_ways = Ragged.grouping(edges.ravel(), edges[:, ::-1].ravel(), vertex_count)
    return [set(neighbors) for neighbors in both_ways]


def _eliminate(
    graph: Neighbors, order: Order, max_width: int, budget: Budget
) -> TreeDecomposition | None:
    """Eliminate every vertex of `graph`, or give up at the first bag that is too large."""
    bags = []
    for vertex in order(graph, max_width):
        budget.check()
        around = graph[vertex]
        if len(around) > max_width:
            return None
        bags.append([vertex, *sorted(around)])
        for neighbor in around:
            graph[neighbor] |= around
            graph[neighbor] -= {neighbor, vertex}
        graph[vertex] = set()
    if len(bags) < len(graph):
        return None
    bag_of = {bag[0]: index for index, bag in enumerate(bags)}
    parents = [min((bag_of[member] for member in bag[1:]), default=-1) for bag in bags]
    return TreeDecomposition(len(graph), Ragged.of(bags), ints(parents))


def _least_fill_order(graph: Neighbors, max_width: int) -> Iterator[int]:
    """Safe vertices first, then by edges added. Ends early if every degree is too large."""
    heap: list[tuple[bool, int, int, int]] = []
    current: dict[int, tuple[bool, int, int, int]] = {}
    last_with: dict[frozenset[int], int] = {}

    def has_buddy(vertex: int) -> bool:
        around = frozenset(graph[vertex])
        other = last_with.get(around, vertex)
        if other != vertex and graph[other] == around:
            return True
        last_with[around] = vertex
        return False

    def rank(vertex: int) -> None:
        degree = len(graph[vertex])
        if degree > max_width:
            current.pop(vertex, None)
            return
        fill = len(_missing_edges(graph, vertex))
        safe = fill == 0 or (
            degree <= 3 and (fill < 3 or has_buddy(vertex) or _is_on_cube(graph, vertex))
        )
        key = (not safe, fill, degree, vertex)
        if current.get(vertex) != key:
            current[vertex] = key
            heapq.heappush(heap, key)

    for vertex in range(len(graph)):
        rank(vertex)
    while heap:
        key = heapq.heappop(heap)
        vertex = key[-1]
        if current.get(vertex) != key:
            continue
        del current[vertex]
        around = graph[vertex]
        changed = around.union(*(graph[a] & graph[b] for a, b in _missing_edges(graph, vertex)))
        yield vertex
        # A neighbour left with degree 3 may have become the corner of a cube.
        changed.update(*(graph[near] for near in around if len(graph[near]) == 3))
        for other in changed - {vertex}:
            rank(other)


def _missing_edges(graph: Neighbors, vertex: int) -> list[tuple[int, int]]:
    return [(a, b) for a, b in combinations(graph[vertex], 2) if b not in graph[a]]


def _is_on_cube(graph: Neighbors, vertex: int) -> bool:
    """Whether a neighbour is the corner of a cube: it and its neighbours have degree 3, and
    each two of those share one more neighbour."""
    for corner in graph[vertex]:
        if len(graph[corner]) == 3 and all(len(graph[near]) == 3 for near in graph[corner]):
            faces = {frozenset(graph[near]) for near in graph[corner]}
            if len(faces) == 3 and len(set[int]().union(*faces)) == 4:
                return True
    return False


def _sweep_order(graph: Neighbors, _max_width: int, direction: int) -> Iterator[int]:
    """Each component layer by layer, towards one far end; each layer in this direction."""
    order: list[int] = []
    placed = set[int]()
    for start in range(len(graph)):
        if start not in placed:
            far_end = _layers(graph, start)[-1][-1]
            for layer in reversed(_layers(graph, far_end)):
                placed.update(layer)
                order += layer[::direction]
    return iter(order)


def _layers(graph: Neighbors, start: int) -> list[list[int]]:
    """The vertices by distance from `start`, each layer in the order of its links to the last."""
    layers, seen = [[start]], {start}
    for layer in layers:
        links: dict[int, list[int]] = {}
        for position, vertex in enumerate(layer):
            for following in graph[vertex] - seen:
                links.setdefault(following, []).append(position)
        seen.update(links)
        if links:
            layers.append(sorted(links, key=links.__getitem__))
    return layers
