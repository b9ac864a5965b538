"""Changes to a graph that are aimed by two of its colorings: an optimum, and the answer given.

An edge between two classes of the optimum leaves it proper, so the optimum does not rise. If the
edge lies within a class of the answer, the algorithm must find another, whatever it is.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import combinations
from random import Random

from sumcolor.certify.campaign.moves.order import Guides
from sumcolor.certify.campaign.moves.sketch import Sketch


def changed(graph: Sketch, rng: Random, guides: Guides) -> Sketch:
    best, given = map(list, guides)
    vertices, kind = range(len(best)), rng.random()
    if kind < 0.35:
        pairs = combinations(vertices, 2)
        spoilers = [(u, v, 0) for u, v in pairs if given[u] == given[v] and best[u] != best[v]]
        return graph.with_edges([*graph.edges, rng.choice(spoilers)]) if spoilers else graph
    if kind < 0.45:
        return _saturated(graph, vertices, best, given)
    # Wish one or two vertices into other classes, and give them the edges that fit the wish.
    moved = rng.sample(vertices, min(len(vertices), rng.choice([1, 1, 2])))
    for vertex in moved:
        if (which := rng.random()) < 0.7:
            given[vertex] = rng.randint(1, max(given) + 1)
        if which > 0.4:
            best[vertex] = rng.randint(1, max(best) + 1) if rng.random() < 0.3 else rng.choice(best)
    graph = _saturated(graph, moved, best, given)
    return graph.on(sorted(vertices, key=given.__getitem__)) if rng.random() < 0.5 else graph


def _saturated(
    graph: Sketch, at: Collection[int], best: Sequence[int], given: Sequence[int]
) -> Sketch:
    """At these vertices, just the edges that both colorings allow."""
    edges = [edge for edge in graph.edges if edge[0] not in at and edge[1] not in at]
    for u, v in combinations(range(len(best)), 2):
        if (u in at or v in at) and best[u] != best[v] and given[u] != given[v]:
            edges.append((u, v, 0))
    return graph.with_edges(edges)
