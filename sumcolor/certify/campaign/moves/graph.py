"""Random changes to a graph. They know no algorithm and no family: the caller drops misfits.

Each is made at one place, or with `evenly` at all places that look alike, which keeps a
symmetric graph symmetric.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from random import Random

from sumcolor.certify.campaign.moves.sketch import Sketch

Move = Callable[[Sketch, Random, bool], Sketch]


def toggle_edge(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    """Join two vertices or part them. Evenly, their twins follow."""
    u, v = _vertex(graph, rng, evenly), _vertex(graph, rng, evenly)
    first, second = (_twins(graph, end) if evenly else [end] for end in (u, v))
    pairs = {(min(pair), max(pair)) for pair in product(first, second) if pair[0] != pair[1]}
    edges = [edge for edge in graph.edges if (min(edge[:2]), max(edge[:2])) not in pairs]
    if len(edges) == len(graph.edges):
        model = rng.choice(graph.models)
        edges += [(a, b, model) for a, b in sorted(pairs)]
    return graph.with_edges(edges)


def move_edge(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    """One end of an edge goes to another vertex. In a tree, a branch goes with it."""
    if not graph.edges:
        return graph
    edges, at = list(graph.edges), rng.randrange(len(graph.edges))
    kept, new = edges[at][rng.randrange(2)], rng.randrange(len(graph.vertices))
    edges[at] = kept, new, edges[at][2]
    return graph if new == kept else graph.with_edges(edges)


def add_leaf(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    model = rng.choice(graph.models)
    for vertex in _places(graph, rng, evenly):
        graph = graph.with_vertex(model, [vertex])
    return graph


def add_vertex(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    """With random neighbors, and often with all. Evenly, they are whole kinds of vertices."""
    labels, share = graph.kinds if evenly else range(len(graph.vertices)), 1.3 * rng.random()
    chosen = {label for label in dict.fromkeys(labels) if rng.random() < share}
    neighbors = [vertex for vertex, label in enumerate(labels) if label in chosen]
    return graph.with_vertex(rng.choice(graph.models), neighbors)


def add_twin(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    """A vertex gets a copy with the same neighbors, which is sometimes adjacent to it."""
    adjacent, model = rng.random() < 0.3, rng.choice(graph.models)
    for vertex in _places(graph, rng, evenly and rng.random() < 0.5):
        graph = graph.with_copy([vertex])
        if adjacent:
            graph = graph.with_edges([*graph.edges, (vertex, len(graph.vertices) - 1, model)])
    return graph


def drop_vertex(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    return graph.without(_places(graph, rng, evenly and rng.random() < 0.5))


def copy_branch(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    """What hangs from a vertex hangs from it once more."""
    for branch in _branches(graph, rng, evenly):
        graph = graph.with_copy(branch)
    return graph


def drop_branch(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    return graph.without({vertex for branch in _branches(graph, rng, evenly) for vertex in branch})


def subdivide(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    if not graph.edges:
        return graph
    chosen, model = [rng.choice(graph.edges)], rng.choice(graph.models)
    if evenly:
        kinds = {graph.kinds[end] for end in chosen[0][:2]}
        chosen = [edge for edge in graph.edges if {graph.kinds[end] for end in edge[:2]} == kinds]
    graph = graph.with_edges([edge for edge in graph.edges if edge not in chosen])
    for u, v, _ in chosen:
        graph = graph.with_vertex(model, [u, v])
    return graph


def contract(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    return graph.contracted(*rng.choice(graph.edges)[:2]) if graph.edges else graph


def double(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    """A component beside a copy of itself: apart, sharing a vertex, or joined at some."""
    places = _places(graph, rng, evenly and rng.random() < 0.5)
    part, how, model = graph.branch(places[0]), rng.random(), rng.choice(graph.models)
    if how < 0.2:
        return graph.with_copy(part[1:])
    both, copy = graph.with_copy(part), {v: new for new, v in enumerate(part, len(graph.vertices))}
    joins = [(vertex, copy[vertex], model) for vertex in places if vertex in copy and how > 0.4]
    return both.with_edges([*both.edges, *joins])


def add_component(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    """The disjoint union with a small random tree."""
    first, model = len(graph.vertices), rng.choice(graph.models)
    graph = graph.with_vertex(model, [])
    for _ in range(rng.randrange(5)):
        graph = graph.with_vertex(model, [rng.randrange(first, len(graph.vertices))])
    return graph


def _vertex(graph: Sketch, rng: Random, evenly: bool) -> int:
    """Evenly, each kind of vertex is as likely as any other, however few it has."""
    if not evenly:
        return rng.randrange(len(graph.vertices))
    kind = rng.choice(list(dict.fromkeys(graph.kinds)))
    return rng.choice([vertex for vertex, own in enumerate(graph.kinds) if own == kind])


def _places(graph: Sketch, rng: Random, evenly: bool) -> list[int]:
    vertex = _vertex(graph, rng, evenly)
    if not evenly:
        return [vertex]
    return [other for other, kind in enumerate(graph.kinds) if kind == graph.kinds[vertex]]


def _twins(graph: Sketch, vertex: int) -> list[int]:
    own, near = set(graph.near[vertex]), graph.near
    alike = (other for other in range(len(near)) if len(near[other]) == len(near[vertex]))
    return [other for other in alike if set(near[other]) - {vertex} == own - {other}]


def _branches(graph: Sketch, rng: Random, evenly: bool) -> list[list[int]]:
    """At each place, what lies beyond one neighbor, unless that is most of the graph."""
    places = _places(graph, rng, evenly)
    if not graph.near[places[0]]:
        return [places[:1]]
    first = rng.choice(graph.near[places[0]])
    roots = [first]
    if evenly:
        kind = graph.kinds[first]
        roots = [next((v for v in graph.near[p] if graph.kinds[v] == kind), p) for p in places]
    branches = [graph.branch(root, place) for root, place in zip(roots, places, strict=True)]
    return branches if sum(map(len, branches)) < len(graph.vertices) else []


# Each move with how often it is tried.
MOVES: dict[Move, int] = {
    toggle_edge: 8,
    move_edge: 3,
    add_leaf: 2,
    add_vertex: 2,
    add_twin: 3,
    drop_vertex: 2,
    copy_branch: 2,
    drop_branch: 2,
    subdivide: 1,
    contract: 1,
    double: 1,
    add_component: 1,
}


def changed(graph: Sketch, rng: Random, evenly: bool) -> Sketch:
    return rng.choices(list(MOVES), list(MOVES.values()))[0](graph, rng, evenly)
