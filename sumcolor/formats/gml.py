"""GML, with the jobs' attributes. Vertices go by their labels, if distinct.

It is parsed as a stream: the NetworkX reader is recursive, and too slow for large files.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

from sumcolor.formats.files import Source
from sumcolor.formats.named_graph import ATTRIBUTES, NamedGraph
from sumcolor.model import limits
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.values import shown

# One match for each key with its value. The first branch is a short cut for the usual edge.
_ENTRY = re.compile(
    r"""(?:\s++|\#[^\n]*+)*+(?:
      edge\s*+\[\s*+source\s++(?P<source>\d++)\s++target\s++(?P<target>\d++)(?P<whole>\s*+\])?
    | (?P<key>[a-z_]\w*+)\s*+(?:(?P<open>\[)|"(?P<string>[^"]*+)"|(?P<word>[^\s\[\]"]++))
    | (?P<close>\])
    | (?P<other>\S++)
    | \Z)""",
    re.VERBOSE | re.IGNORECASE,
)
_LIST_START = "_networkx_list_start"
_LONGEST_LIST = 10_000
_IN_GRAPH = ["graph"]
_KEPT = {"node": (*ATTRIBUTES, "label"), "edge": (*ATTRIBUTES, "id")}


def parse(source: Source, variant: Variant) -> Instance:
    graph = NamedGraph()
    for kind, fields, line in _records(source.text):
        try:
            if kind == "edge":
                graph.add_edge(fields.pop("source"), fields.pop("target"), line)
            else:
                graph.add_vertex(fields.pop("id"), line)
        except KeyError as error:
            raise InputError(f"this {kind} lacks the key {error}", f"line {line}") from None
        for name, value in fields.items():
            if name in _KEPT[kind]:
                (graph.edges if kind == "edge" else graph.vertices).set_on_last(name, value)
    return graph.instance(variant)


def _records(text: str) -> Iterator[tuple[str, dict[str, str], int]]:
    """Each node and edge of the graph, with its own keys and the line on which it ends."""
    path: list[str] = []
    fields: dict[str, str] = {}
    graphs, line = 0, 1
    for match in _ENTRY.finditer(text):
        source, target, whole, key, opens, string, word, closes, other = match.groups()
        start, end = match.span()
        line += text.count("\n", start, end)
        if whole and path == _IN_GRAPH:
            yield "edge", {"source": source, "target": target}, line
            continue
        if source:
            key, opens, closes = "edge", "[", whole
        if opens:
            path.append(key.lower())
            if len(path) == 3 and path[2] in ATTRIBUTES and path[1] in _KEPT:
                raise InputError(f"the key {path[2]!r} must have a plain value", f"line {line}")
            if len(path) == 2:
                fields = {"source": source, "target": target} if source else {}
            elif path == _IN_GRAPH and (graphs := graphs + 1) > 1:
                raise InputError("there is a second graph", f"line {line}")
            limits.check_nesting(len(path))
        elif key and len(path) == 2:
            _set_field(fields, key.lower(), word or string, line)
        elif (other or closes) and (not path or (other and text[end:].strip())):
            raise InputError(f"not valid GML at {shown(other or closes)}", f"line {line}")
        if closes:
            kind = path.pop()
            if kind in _KEPT and path == _IN_GRAPH:
                yield kind, fields, line
    if path:
        raise InputError("not valid GML: the file is cut off", f"line {line}")
    if not graphs:
        raise InputError("there is no 'graph [ … ]'")


def _set_field(fields: dict[str, str], key: str, value: str, line: int) -> None:
    if key in ("id", "label", "source", "target", *ATTRIBUTES):
        if key == "allowed" and (key in fields or value == _LIST_START):
            # NetworkX writes a list as a repeated key.
            listed = fields.get(key, "").removeprefix("[").removesuffix("]")
            limits.check_size(len(listed), _LONGEST_LIST, "characters of allowed colors")
            fields[key] = f"[{listed}{',' * bool(listed)}{value * (value != _LIST_START)}]"
            return
        if key in fields:
            raise InputError(f"the key {key!r} is repeated", f"line {line}")
        try:
            fields[key] = html.unescape(value)
        except ValueError:
            raise InputError(f"{shown(value)} names no character", f"line {line}") from None
