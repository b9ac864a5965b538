"""Telling a file's format: by content that only one format has, then by name, then by shape."""

from __future__ import annotations

import re
from functools import partial

from sumcolor.formats import foreign, shapes
from sumcolor.formats.choices import Choices
from sumcolor.formats.decoding import decoded
from sumcolor.formats.files import Source, split_lines
from sumcolor.model.errors import InputError

SUFFIXES = {
    suffix: format
    for format, suffixes in {
        "json": ".json",
        "csv": ".csv",
        "tsv": ".tsv",
        "dimacs": ".col .clq .dimacs",
        "dimacs-binary": ".b",
        "pace": ".gr",
        "graph6": ".g6 .graph6",
        "sparse6": ".s6 .sparse6",
        "graphml": ".graphml",
        "gml": ".gml",
        "edge-list": ".edges .edgelist .el",
        "adjacency-list": ".adjlist",
        "metis": ".metis",
        "toronto": ".stu",
    }.items()
    for suffix in suffixes.split()
}
_HEAD_BYTES = 2**18
_BINARY_DIMACS = re.compile(rb"\d{1,9}\r?\n[cp]\s")
# How the content starts after its comments.
_SIGNATURES = {
    "json": r'\{\s*"',
    "graphml": r"<(\?xml|graphml|!--|!doctype)",
    "gml": r"((creator|version)\s.*\s+)*graph\s*\[",
    "dimacs": r"p\s+[a-z]+\s+[\d.]+\s+[\d.]+\s*$",
    "graph6": r">>(graph6|sparse6|digraph6)<<",
}
# How the content starts, in formats that could pass for edge lists.
_GRAPH_SIGNATURES = {
    "matrix-market": r"%%?MatrixMarket",
    "konect": r"%\s*(bip|sym|asym)\s+[a-z]+\s*$",
    "pajek": r"([%#].*\n)*+\*(network|vertices)\b",
    "adjacency-list": r"#.*\n# GMT |([%#].*\n)*+([^\s{:,;]++( ?:(?=\s|\Z)| ?[-=]>).*(\n|\Z)){2}"
    r"|(\d+:[\d ]*(\n|\Z))+\Z",
}
_NODES_KEY = r'"nodes"\s*:\s*\['


def detect_format(source: Source, choices: Choices) -> str:
    """The name of the format. Raises `InputError` where the content fits none, or two."""
    if source.data.startswith(b"PK\x03\x04"):
        return "xlsx"
    if _BINARY_DIMACS.match(source.data):
        return "dimacs-binary"
    head, lines = _head(source)
    if not lines and len(source.data) <= _HEAD_BYTES:
        raise InputError("the file is empty")
    content = [line for line in lines if line[0] not in "#%"]
    first = next((at for at, line in enumerate(content) if not re.match(r"[cC](\s|$)", line)), 0)
    opening = "\n".join(content[first : first + 10])
    foreign.refuse_by_content(opening)
    for name, signature in _SIGNATURES.items():
        if re.match(signature, opening, re.IGNORECASE | re.MULTILINE):
            return _kind_of_json(source, head) if name == "json" else name
    if opening.startswith("s td "):
        raise InputError("this is a tree decomposition, not an instance")
    named = SUFFIXES.get(source.suffix)
    if named not in (None, "csv", "tsv", "edge-list"):
        return named
    if named != "edge-list" and _has_header(head, choices):
        return "adjacency-matrix" if shapes.is_matrix(source, head) else named or "csv"
    if named in ("csv", "tsv") and not shapes.is_matrix(source, head):
        return "edge-list" if choices.first_line or shapes.are_separated_pairs(content) else named
    if other := other_graph_format(source):
        return other
    if named == "edge-list" or choices.first_line:
        return "edge-list"
    foreign.refuse_by_name(source.suffix)
    foreign.refuse_by_shape(lines)
    return shapes.by_shape(source, head, content)


def other_graph_format(source: Source) -> str | None:
    """The format of a graph that is no edge list, though its lines may look like edges."""
    head, lines = _head(source)
    for name, signature in _GRAPH_SIGNATURES.items():
        if re.match(signature, "\n".join(lines[:200]), re.IGNORECASE | re.MULTILINE):
            return name if name != "konect" or _needs_konect(lines) else None
    rows = [line.split() for line in lines if line[0] not in "#%"]
    if shapes.is_metis(source, rows):
        return "metis"
    is_wide = any(len(re.split(r"[\s,;]+", line)) > 2 for line in lines[-1:])
    return "adjacency-matrix" if is_wide and shapes.is_matrix(source, head) else None


def _head(source: Source) -> tuple[str, list[str]]:
    """The start of the text, and its whole lines that are not empty."""
    head = decoded(source.data[:_HEAD_BYTES], source.encoding, exact=False)
    lines = [line for line in map(str.strip, split_lines(head)) if line]
    return head, lines[:-1] if len(source.data) > _HEAD_BYTES and lines[1:] else lines


def _needs_konect(lines: list[str]) -> bool:
    return "bip" in lines[0] or any(len(line.split()) > 3 for line in lines if line[0] != "%")


def _kind_of_json(source: Source, head: str) -> str:
    has_nodes = re.search(_NODES_KEY, head) or re.search(_NODES_KEY.encode(), source.data)
    return "node-link" if has_nodes and '"vertices"' not in head else "json"


def _has_header(head: str, choices: Choices) -> bool:
    from sumcolor.formats.tables.delimited import find_header
    from sumcolor.formats.tables.headings import lacking_roles

    try:
        find_header(head, partial(lacking_roles, told=choices.columns))
    except InputError as error:
        if error.place == "--column":
            raise
        return False
    return True
