"""An instance from a NetworkX graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any

from sumcolor.formats.named_graph import warn_of_unused
from sumcolor.model.document import SHAPE_KEYS
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.features import job_constraints
from sumcolor.model.instance import Id, Instance, instance_from_document
from sumcolor.model.problem import Colored, Objective
from sumcolor.model.values import collector_paused, shown, warn


@collector_paused()
def from_networkx(
    graph: Any,
    color: Colored = "vertices",
    objective: Objective = "finish",
    preemptive: bool = True,
    *,
    demand: str | None = "demand",
    weight: str | None = "weight",
    bundles: Iterable[Any] = (),
) -> Instance:
    """The instance whose jobs are the nodes, or the edges, of any kind of NetworkX graph.

    `demand` and `weight` name the jobs' attributes; None ignores one. Where there is no "demand",
    a "duration" serves. "release", "deadline" and "allowed" are as in the instance file.

    A node that is neither a string nor an integer gets its text as its id, such as "(0, 1)". An
    edge's id is its `id` attribute, or "a-b", then "a-b#2". Directions are ignored, so opposite
    arcs are two jobs. A bundle is a list of jobs, or a mapping as in the instance file; a job is
    named by its id or as in the graph: a node, `(u, v)` or `(u, v, key)`.

    >>> import networkx as nx
    >>> from_networkx(nx.path_graph("abc"), color="edges").jobs
    ['a-b', 'b-c']
    """
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"expected a NetworkX graph, not {shown(graph)}")
    variant = Variant(color, objective, preemptive)
    ids = {node: _node_id(node) for node in graph}
    # Each key of the instance file with an attribute that holds it. Of two, the later counts.
    of_jobs = [("demand", "duration")] if demand == "demand" and weight != "duration" else []
    named = (("demand", demand), ("weight", weight))
    of_jobs += [(key, name) for key, name in named if name is not None]
    of_jobs += [(key, key) for key in job_constraints() if key not in (demand, weight)]
    document: dict[str, Any] = {"vertices": list(ids.values())}
    job_ids: Mapping[Any, Id] = ids
    if color == "edges":
        edges = _edges(graph, {"id", *(name for key, name in of_jobs if key != "weight")})
        attributes = [*of_jobs, ("id", "id")]
        document["edges"] = [
            _entry(data, attributes) | {"ends": (ids[u], ids[v])} for u, v, *_, data in edges
        ]
    else:
        attributes = [*of_jobs, *((key, key) for key in SHAPE_KEYS)]
        nodes = graph.nodes(data=True)
        document["vertices"] = [_entry(data, attributes) | {"id": ids[v]} for v, data in nodes]
        document["edges"] = [(ids[u], ids[v]) for u, v in graph.edges()]
    if bundles := list(bundles):
        if color == "edges":
            job_ids = _edge_ids(graph, edges, instance_from_document(document, Variant(color)))
        document["bundles"] = [_bundle(bundle, job_ids) for bundle in bundles]
    unused = graph.nodes(data=True) if color == "edges" else graph.edges(data=True)
    described = [item[-1] for item in unused if item[-1]]
    for key, name in of_jobs:
        warn_of_unused(key, (data[name] for data in described if name in data), color)
    return instance_from_document(document, variant)


def _node_id(node: Hashable) -> Id:
    return int(node) if isinstance(node, Integral) and not isinstance(node, bool) else str(node)


def _edges(graph: Any, of_a_job: set[str]) -> list[tuple[Any, ...]]:
    """`(u, v, data)` or `(u, v, key, data)` for each edge but the loops that are no jobs."""
    keys = {"keys": True} if graph.is_multigraph() else {}
    edges = list(graph.edges(data=True, **keys))
    kept = [edge for edge in edges if edge[0] != edge[1] or edge[-1].keys() & of_a_job]
    if len(kept) < len(edges):
        warn(f"ignored self-loops: {len(edges) - len(kept):,} of the edges")
    return kept


def _entry(data: Mapping[Any, Any], attributes: Iterable[tuple[str, str]]) -> dict[str, Any]:
    return {key: data[name] for key, name in attributes if name in data} if data else {}


def _edge_ids(graph: Any, edges: list[tuple[Any, ...]], instance: Instance) -> dict[Any, Id]:
    ids = {edge[:-1]: job for edge, job in zip(edges, instance.jobs, strict=True)}
    if graph.is_directed():
        return ids
    return {(v, u, *key): job for (u, v, *key), job in ids.items()} | ids


def _bundle(bundle: Any, job_ids: Mapping[Any, Id]) -> dict[str, Any]:
    entry = dict(bundle) if isinstance(bundle, Mapping) else {"members": bundle}
    members = entry.get("members")
    if isinstance(members, Iterable) and not isinstance(members, str):
        entry["members"] = [job_ids.get(m, m) if isinstance(m, Hashable) else m for m in members]
    return entry
