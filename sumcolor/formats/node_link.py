"""Graphs in JSON, as NetworkX and D3 write them: node-link data, and NetworkX's adjacency data.

The NetworkX reader makes up a vertex for an unknown end, so it misreads D3's links by position.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from sumcolor.formats.files import Source
from sumcolor.formats.instance_json import parse_json
from sumcolor.formats.named_graph import ATTRIBUTES, Listed, NamedGraph
from sumcolor.model.draft import Variant
from sumcolor.model.entries import as_list
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.values import identifier, shown

_LINKS = ("edges", "links", "adjacency")


def parse(source: Source, variant: Variant) -> Instance:
    document = parse_json(source.text)
    for wrapper in ("elements", "graph"):  # Cytoscape's, and that of the JSON Graph Format
        if isinstance(document, dict) and "nodes" not in document:
            document = document.get(wrapper, document)
    keys = [key for key in _LINKS if key in document] if isinstance(document, dict) else []
    if len(keys) != 1 or "nodes" not in document:
        raise InputError("node-link data has the key 'nodes', and one of 'edges' and 'links'")
    graph = NamedGraph()
    graph.vertices.place, graph.edges.place = "nodes[{}]", keys[0] + "[{}]"
    nodes = [_object(node, "id") for node in as_list(document["nodes"], "nodes")]
    for at, node in enumerate(nodes):
        graph.add_vertex(_name(node.get("id", node.get("name", at)), f"nodes[{at}]"), at)
        _set_attributes(graph.vertices, node)
    by_position = not any("id" in node for node in nodes)
    for at, link in _links(document, keys[0], graph.names):
        ends = [link.get("source", link.get("from")), link.get("target", link.get("to"))]
        for side, end in enumerate(ends):
            if by_position and type(end) is int and 0 <= end < len(nodes):
                ends[side] = graph.names[end]
        place = graph.edges.place.format(at)
        graph.add_edge(_name(ends[0], place), _name(ends[1], place), at)
        _set_attributes(graph.edges, link)
        if "id" in link and keys[0] != "adjacency":
            graph.edges.set_on_last("id", _name(link["id"], place))
    return graph.instance(variant)


def _object(entry: object, key: str) -> Mapping[str, Any]:
    if not isinstance(entry, dict):
        return {key: entry}
    return entry | entry["data"] if isinstance(entry.get("data"), dict) else entry


def _links(
    document: Mapping[str, Any], key: str, names: list[str]
) -> Iterator[tuple[int, Mapping[str, Any]]]:
    entries = as_list(document[key], key)
    if key != "adjacency":
        for at, entry in enumerate(entries):
            link = _object(entry, "ends")
            if isinstance(ends := link.get("ends"), list) and len(ends) == 2:
                link = {"source": ends[0], "target": ends[1]}
            yield at, link
        return
    if len(entries) != len(names):
        raise InputError(f"expected a list for each of the {len(names):,} nodes", key)
    done: set[str] = set()
    for at, (name, neighbors) in enumerate(zip(names, entries, strict=True)):
        for neighbor in (_object(entry, "id") for entry in as_list(neighbors, f"{key}[{at}]")):
            other = _name(neighbor.get("id"), f"{key}[{at}]")
            if document.get("directed") or other not in done:
                yield at, {**neighbor, "source": name, "target": other}
        done.add(name)


def _name(value: object, place: str) -> str:
    """A list is a node that was a tuple, and an object is the node itself, as D3 leaves it."""
    if isinstance(value, dict):
        value = value.get("id", value.get("name"))
    if value is None or isinstance(value, dict):
        raise InputError(f"expected the id of a node, not {shown(value)}", place)
    try:
        return str(identifier(str(tuple(value) if isinstance(value, list) else value)))
    except InputError as error:
        raise InputError(error.cause, place) from None


def _set_attributes(listed: Listed, entry: Mapping[str, Any]) -> None:
    for name in ATTRIBUTES:
        if entry.get(name) is not None:
            listed.set_on_last(name, entry[name])
