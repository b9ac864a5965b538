"""Reductions as a user would write them."""

from sumcolor import Instance


def with_windows(graph, lists):
    vertices = [{"id": v, "allowed": sorted(lists[v])} for v in graph]
    edges = [list(edge) for edge in graph.edges]
    return Instance.from_dict({"vertices": vertices, "edges": edges}), 9 * len(graph)


def in_bundles(graph, size, weight=1):
    """An edge's two ends conflict, and each vertex is a bundle of its ends."""
    ends = [[f"{u}>{v}", f"{v}>{u}"] for u, v in graph.edges]
    bundles = [{"members": [v, *(f"{v}>{u}" for u in graph[v])], "weight": weight} for v in graph]
    jobs = [job for bundle in bundles for job in bundle["members"]]
    instance = Instance.from_dict({"vertices": jobs, "edges": ends, "bundles": bundles})
    return instance, weight * (2 * len(graph) - size)


def halved(graph, size):
    return in_bundles(graph, size, 0.5)


def forgets_triangles(graph, size):
    graph.remove_edges_from([(u, v) for u, v in graph.edges if set(graph[u]) & set(graph[v])])
    return in_bundles(graph, size)


def always_yes(clauses):
    print(clauses)
    return Instance.from_dict({"vertices": [1]}), 1


def needs_two_literals(clauses):
    return always_yes([clause[1] for clause in clauses])


def no_threshold(clauses):
    return always_yes(clauses)[0]


def endless(clauses):
    import time

    while True:
        time.sleep(0.01)
