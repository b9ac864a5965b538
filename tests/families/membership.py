"""Whether an instance is in a family, decided by NetworkX and from the definitions."""

from itertools import combinations

import networkx as nx


def graph_of(instance):
    """The graph whose vertices or edges are the jobs."""
    if instance.color == "edges":
        return nx.MultiGraph([edge["ends"] for edge in instance.to_dict()["edges"]])
    return nx.Graph({job: instance.neighbors(job) for job in instance.jobs})


def has_width(graph, width):
    """Whether some elimination order shows the treewidth to be at most `width`."""
    graph, seen, stack = nx.Graph(graph), set(), [frozenset()]
    while stack:
        gone = stack.pop()
        if len(graph) - len(gone) <= width + 1:
            return True
        for vertex in graph.nodes - gone:
            after = gone | {vertex}
            if after not in seen:
                reach = nx.node_connected_component(graph.subgraph(after), vertex)
                if len(nx.node_boundary(graph, reach)) <= width:
                    seen.add(after)
                    stack.append(after)
    return False


def shapes_decide_conflicts(instance, kind):
    def meet(first, second):
        (a, b), (c, d) = first, second
        if kind == "center":
            return (a - c) ** 2 + (b - d) ** 2 <= 4
        if kind == "interval":
            return a <= d and c <= b
        return (c - a) % 360 <= (b - a) % 360 or (a - c) % 360 <= (d - c) % 360

    geometry, graph = instance.problem.geometry, graph_of(instance)
    shapes = dict(zip(instance.jobs, geometry.shapes, strict=True))
    pairs = combinations(instance.jobs, 2)
    return geometry.kind == kind and all(
        graph.has_edge(u, v) == meet(shapes[u], shapes[v]) for u, v in pairs
    )


_GRAPH_TESTS = {
    "graphs": lambda graph: True,
    "graph-edges": lambda graph: nx.Graph(graph).size() == graph.size(),
    "bipartite": nx.is_bipartite,
    "coflows": nx.is_bipartite,
    "paths": lambda graph: nx.is_tree(graph) and all(d <= 2 for _, d in graph.degree),
    "trees": nx.is_tree,
    "tree-edges": nx.is_tree,
    "partial-k-trees": lambda graph: has_width(graph, 3),
    "partial-k-tree-edges": lambda graph: has_width(graph, 3),
    "planar": nx.is_planar,
    "planar-edges": nx.is_planar,
    "chordal": nx.is_chordal,
}
_SHAPES = {
    "intervals": "interval",
    "interval-bundles": "interval",
    "circular-arc": "arc",
    "unit-disk": "center",
}
RANDOM_FAMILIES = [*_GRAPH_TESTS, *_SHAPES]


def is_member(instance, family):
    on_edges = family.endswith("edges") or family == "coflows"
    if on_edges != (instance.color == "edges"):
        return False
    if family in _SHAPES:
        return shapes_decide_conflicts(instance, _SHAPES[family])
    return _GRAPH_TESTS[family](graph_of(instance))
