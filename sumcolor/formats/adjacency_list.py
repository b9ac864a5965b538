"""Adjacency lists: a vertex and its neighbors on each line, or NetworkX's multiline form."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sumcolor.formats.edge_lines import attributes_in
from sumcolor.formats.files import Source
from sumcolor.formats.named_graph import NamedGraph
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.values import shown

_Line = tuple[int, str]
_HEAD = re.compile(r"(.+?)(?::(?=\s|$)|(?<=\d):(?=[\d ]*+$)|->|=>)(.*)")
_NAME = re.compile(r"\([^()]*+\)|\S+")
# NetworkX lists each edge once, so there a repeat is a parallel edge.
_BY_NETWORKX = re.compile(r"^# GMT ", re.MULTILINE)


def parse(source: Source, variant: Variant) -> Instance:
    stripped = ((number, line.strip()) for number, line in source.lines(has_names=True))
    lines = [(number, line) for number, line in stripped if line and line[0] not in "#%"]
    graph = NamedGraph()
    if _is_multiline(lines):
        heads = _read_multiline(iter(lines), graph)
    else:
        heads = _read_lists(lines, graph, bool(_BY_NETWORKX.search(source.text[:10_000])))
    for name in dict.fromkeys([*heads, *graph.end_names]):
        graph.add_vertex(name, 1)
    return graph.instance(variant)


def _read_lists(lines: list[_Line], graph: NamedGraph, once_each: bool) -> list[str]:
    heads, seen = [], set()
    headed = not once_each and any(_HEAD.match(line[:200]) for _, line in lines[:10])
    for number, line in lines:
        if not headed:
            head, *others = _names(line)
        elif match := _HEAD.match(line):
            head, others = match[1].strip(" '\""), _names(match[2].strip(" \t[]{},"))
        else:
            raise InputError(f"expected 'VERTEX: NEIGHBOR…', not {shown(line)}", f"line {number}")
        heads.append(head)
        for other in others:
            if once_each or (other, head) not in seen:
                graph.add_edge(head, other, number)
                seen.add((head, other))
    return heads


def _names(text: str) -> list[str]:
    mark = next((mark for mark in ";,\t" if mark in text and "(" not in text), None)
    names = text.split(mark) if mark else _NAME.findall(text)
    return list(filter(None, (name.strip(" '\"") for name in names))) or [text] * bool(text)


def _is_multiline(lines: list[_Line]) -> bool:
    """Each vertex has a line with its degree, and each of its neighbors one with attributes."""
    if any(line.endswith("}") and ": {" not in line and " {" in line for _, line in lines):
        return not any(_HEAD.match(line.partition("{")[0][:200]) for _, line in lines)
    return bool(lines) and all(line.endswith(" 0") and line.count(" ") == 1 for _, line in lines)


def _read_multiline(lines: Iterator[_Line], graph: NamedGraph) -> list[str]:
    heads = []
    for number, line in lines:
        head, _, degree = line.rpartition(" ")
        if not head or not degree.isdecimal() or len(degree) > 9:
            raise InputError(f"expected 'VERTEX DEGREE', not {shown(line)}", f"line {number}")
        heads.append(head)
        for _ in range(int(degree)):
            if (following := next(lines, None)) is None:
                raise InputError(f"{shown(head)} lacks neighbors; is the file cut off?")
            other, brace, attributes = following[1].partition("{")
            graph.add_edge(head, other.strip(), following[0])
            for name, value in attributes_in(brace + attributes or "{}", following[0]):
                graph.edges.set_on_last(name, value)
    return heads
